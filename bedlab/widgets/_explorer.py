"""Sliders over a picture that is redrawn in place."""

import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from html import escape
from numbers import Real
from typing import Any

import ipywidgets as ipw
import numpy as np

from bedlab.errors import BedlabError, InputError
from bedlab.figures._output import Bundle
from bedlab.widgets._guard import guard
from bedlab.widgets._picture import Frame, Picture
from bedlab.widgets._record import SHOWN, Recorded, walk
from bedlab.widgets._remembered import remembered

WIDE = {"width": "fit-content"}  # a layout with room for all of a label
_SLOW = 0.25  # seconds for a picture, above which drawing ahead would be felt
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
        self.sliders, self.picture, self.draw, self._moving = sliders, picture, draw, False
        self._seconds = 0.0  # that the last picture took
        self._last_move = (0, 1)  # which slider, and which way
        start = self.values
        self.message = ipw.HTML()
        self.reset = ipw.Button(description="Reset", tooltip="Put the sliders back", layout=WIDE)
        self.reset.on_click(lambda _: self.move(**start))
        grid = ipw.Box([*sliders.values()]).add_class("bedlab-sliders")
        picture.above = _SLIDER_HEIGHT * ((len(sliders) + 1) // 2)
        super().__init__([row(grid, self.reset), self.message, picture])
        self._widget_ids = {widget.model_id for widget in walk(self)}
        # The browser sends no new value until the last is dealt with, so a drag cannot queue up.
        for control in sliders.values():
            control.observe(self._update, "value")
            if isinstance(control, ipw.SelectionSlider):
                control.observe(self._note_direction, "index")
        picture.on_msg(self._when_idle)
        self._update()

    @property
    def values(self) -> dict[str, Any]:
        """The sliders as they stand."""
        return {name: control.value for name, control in self.sliders.items()}

    def move(self, **values: Any) -> None:
        """Set several sliders, and draw afresh, once."""
        self._moving = True
        try:
            for name, value in values.items():
                self.sliders[name].value = value
        finally:
            self._moving = False
        remembered().forget()
        self._update()

    def draw_ahead(self) -> bool:
        """Draw one picture that the next key press may need. Returns whether there was one."""
        if self._seconds > _SLOW or guard().busy:
            return False
        frames = remembered().of(self._widget_ids)
        for values in self._neighbours():
            if (key := self._key(values)) is not None and key not in frames:
                try:
                    frames[key] = self._timed(self.picture.render_ahead, values)
                except Exception:  # it will be shown if the slider goes there
                    return False
                return True
        return False

    def _update(self, _: object = None) -> None:
        if self._moving:
            return
        frames, key = remembered().of(self._widget_ids), self._key(self.values)
        try:
            frame = frames.pop(key, None) or self._timed(self.picture.render, self.values)
        except Exception as error:
            said = f"No picture for these settings. {describe(error)}"
            frame, self.message.value = None, paragraph(said, alert=True)
        else:
            self.message.value = ""
        if frame and key is not None:
            frames[key] = frame
        self.picture.show(frame)
        self.picture.layout.visibility = "visible" if frame else "hidden"

    def _timed(self, render: Callable[..., Frame], values: dict[str, Any]) -> Frame:
        """The first picture is also laid out, so its time says little about the next."""
        start, is_first = time.perf_counter(), self.picture.frame is None
        frame = render(lambda axes: self.draw(axes, **values))
        self._seconds = (time.perf_counter() - start) / (3 if is_first else 1)
        return frame

    @staticmethod
    def _key(values: dict[str, Any]) -> Hashable:
        """None, if a value is something whose content could change."""
        is_plain = all(isinstance(v, str | Real | None) for v in values.values())
        return tuple(values.values()) if is_plain else None

    def _note_direction(self, change: Any) -> None:
        number = list(self.sliders.values()).index(change.owner)
        self._last_move = number, 1 if change.new > change.old else -1

    def _neighbours(self) -> Iterator[dict[str, Any]]:
        """The settings that are a key press or two away on the slider in use, likeliest first."""
        number, way = self._last_move
        for name, control in list(self.sliders.items())[number : number + 1]:
            if isinstance(control, ipw.SelectionSlider):
                stops = [s[1] if isinstance(s, tuple) else s for s in control.options]
                for place in (control.index + step for step in (way, -way, 2 * way)):
                    if 0 <= place < len(stops):
                        yield self.values | {name: stops[place]}

    def _when_idle(self, _: object, content: Any, __: object) -> None:
        """The browser asks for one picture at a time, so a real move waits for one at most."""
        if (focused := content.get("slider", -1)) not in (-1, self._last_move[0]):
            self._last_move = focused, 1
        if self.draw_ahead():
            self.picture.send("drawn")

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
        draw: Called as `draw(axes, **values)`. It returns the picture's title. It is also called
            for neighbouring stops while the kernel is idle, so it should do nothing but draw.
        columns: As for `figures.canvas`, and so are `rows` and `height`.
        **sliders: A `slider`, or any other control, for each argument of `draw`.
    """
    for name, control in sliders.items():
        if not isinstance(control, ipw.Widget):
            raise InputError(f'explore takes sliders: {name}=slider("{name}", range(0, 101, 10)).')
    return Explorer(draw, Picture(columns, rows, height), sliders)
