"""The pictures that an explorer has drawn, kept for as long as nothing else has happened."""

from collections.abc import Collection, Hashable
from functools import cache
from typing import Any

from IPython.core.getipython import get_ipython

from bedlab.widgets._guard import guard
from bedlab.widgets._picture import Frame

MOST_PICTURES = 64


class Remembered:
    """Pictures by the sliders' values. Only the explorer in use has any, which bounds the memory.

    A cell, or another widget's callback, may change anything that a picture is drawn from. So
    they are all forgotten whenever the kernel does work that is not for this explorer.
    """

    def __init__(self) -> None:
        self._frames: dict[Hashable, Frame] = {}
        self._owner: Collection[str] = ()
        if shell := get_ipython():
            for event in ("pre_execute", "post_execute"):
                shell.events.register(event, lambda: self._on_request(shell))

    def of(self, widget_ids: Collection[str]) -> dict[Hashable, Frame]:
        """The pictures of the explorer that is made of these widgets. It may add to them."""
        if widget_ids != self._owner or guard().busy:  # a cell is running
            self.forget()
        self._owner = widget_ids
        while len(self._frames) >= MOST_PICTURES:
            del self._frames[next(iter(self._frames))]
        return self._frames

    def forget(self) -> None:
        self._frames = {}

    def _on_request(self, shell: Any) -> None:
        request = getattr(shell, "parent_header", None) or {}
        if request.get("content", {}).get("comm_id") not in self._owner:
            self.forget()


@cache
def remembered() -> Remembered:
    """This kernel's one store of pictures."""
    return Remembered()
