"""Sliders over a picture that is redrawn in place."""

from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets as ipw
import numpy as np

from bedlab.errors import BedlabError, InputError
from bedlab.figures._output import Bundle
from bedlab.widgets._picture import Picture
from bedlab.widgets._record import SHOWN, Recorded, changed, walk

WIDE = {"width": "fit-content"}  # a layout with room for all of a label
_SLIDER_HEIGHT = 38  # pixels, with a label of two lines


def paragraph(text: str, alert: bool = False) -> str:
    """Text that stays text, and that a screen reader announces."""
    style = "line-height:1.4;white-space:pre-wrap"
    role = "alert" if alert else "status"
    return f'<div role="{role}" class="tex2jax_ignore" style="{style}">{escape(text)}</div>'


def prose(html: str = "") -> ipw.HTML:
    """HTML of our own making, set as the notebook sets its text."""
    classes = ["bedlab-prose", "jp-RenderedHTMLCommon", "tex2jax_ignore", "mathjax_ignore"]
    return ipw.HTML(html, _dom_classes=classes)


def describe(error: Exception) -> str:
    return str(error) if isinstance(error, BedlabError) else f"{type(error).__name__}: {error}"


def slider(
    label: str,
    values: Iterable[Any],
    start: Any = None,
    show: str | Callable[[Any], str] | None = None,
) -> ipw.SelectionSlider:
    """A slider that stops at each of some values.

    Args:
        label: What it is called on the screen.
        values: Numbers or words, in order.
        start: It opens at the value nearest to this.
        show: How a value is written: a format such as "{:.0%}", or a function such as `money`.
    """
    stops = [v.item() if isinstance(v, np.generic) else v for v in values]
    stops = [float(f"{v:.12g}") if isinstance(v, float) else v for v in stops]
    if not stops:
        raise InputError(f"The slider {label!r} needs at least one value.")
    if show is None:
        show = "{}" if isinstance(stops[0], str) else "{:,.10g}"
    write = show.format if isinstance(show, str) else show
    if start is not None and start not in stops:
        start = min(stops, key=lambda value: abs(value - start))
    return ipw.SelectionSlider(
        options=[(write(value), value) for value in stops],
        index=0 if start is None else stops.index(start),
        description=label,
        tooltip=label,
        style={"description_width": "14em"},
        layout={"width": "490px", "max_width": "98%"},
    )


def row(*children: ipw.Widget) -> ipw.HBox:
    return ipw.HBox(children, layout={"flex_flow": "row wrap", "align_items": "center"})


class Explorer(Recorded):
    """Sliders over a picture. Its record holds their settings, and the picture."""

    kind = "explorer"

    def __init__(
        self, draw: Callable[..., str], picture: Picture, sliders: dict[str, ipw.ValueWidget]
    ) -> None:
        self.sliders, self.picture, self._draw, self._moving = sliders, picture, draw, False
        start = self.values
        self.message = ipw.HTML()
        self.reset = ipw.Button(description="Reset", tooltip="Put the sliders back", layout=WIDE)
        self.reset.on_click(lambda _: self.move(**start))
        grid = ipw.Box([*sliders.values()]).add_class("bedlab-sliders")
        picture.above = _SLIDER_HEIGHT * ((len(sliders) + 1) // 2)
        super().__init__([row(grid, self.reset), self.message, picture])
        # The browser sends no new value until the last is dealt with, so a drag cannot queue up.
        for control in sliders.values():
            control.observe(self._update, "value")
        self._update()

    @property
    def values(self) -> dict[str, Any]:
        return {name: control.value for name, control in self.sliders.items()}

    def _update(self, _: object = None) -> None:
        if self._moving:
            return
        try:
            self.picture.redraw(lambda axes: self._draw(axes, **self.values))
        except Exception as error:
            self.message.value = paragraph(
                f"No picture for these settings. {describe(error)}", True
            )
            changed()
        else:
            self.message.value = ""
        self.picture.layout.visibility = "hidden" if self.message.value else "visible"

    def move(self, **values: Any) -> None:
        """Set several sliders, and draw once."""
        self._moving = True
        try:
            for name, value in values.items():
                self.sliders[name].value = value
        finally:
            self._moving = False
        self._update()

    def record(self, png: bool = True) -> Bundle:
        settings = " · ".join(
            f"{escape(c.description)}: <b>{escape(str(getattr(c, 'label', c.value)))}</b>"
            for c in self.sliders.values()
            if getattr(c, "description", "")
        )
        if settings:
            settings = (
                f'<p class="bedlab-settings tex2jax_ignore mathjax_ignore">{settings}'
                '<i class="bedlab-note"> (Run the lesson to change this.)</i></p>'
            )
        data = self.picture.record(png)
        html = f'<div class="bedlab-explorer">{settings}{data["text/html"]}</div>'
        return data | {"text/html": html}


def explorers_shown() -> list[Explorer]:
    """Those that this kernel has shown, alone or inside something else, in order."""
    found = (w for shown in SHOWN for w in walk(shown) if isinstance(w, Explorer))
    return list(dict.fromkeys(found))


def explore(
    draw: Callable[..., str],
    columns: int = 1,
    rows: int = 1,
    height: float | None = None,
    **sliders: ipw.ValueWidget,
) -> Explorer:
    """A picture that is drawn again whenever a slider moves.

    Args:
        draw: Called as `draw(axes, **values)`. It returns the picture's title.
        columns: As for `figures.canvas`, and so are `rows` and `height`.
        **sliders: A `slider`, or any other control, for each argument of `draw`.
    """
    for name, control in sliders.items():
        if not isinstance(control, ipw.Widget):
            raise InputError(f'explore takes sliders: {name}=slider("{name}", range(0, 101, 10)).')
    return Explorer(draw, Picture(columns, rows, height), sliders)
