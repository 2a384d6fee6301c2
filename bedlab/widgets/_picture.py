"""A figure that is redrawn in place."""

from collections.abc import Callable
from dataclasses import dataclass

import anywidget
import numpy as np
import traitlets
from matplotlib.category import UnitData
from matplotlib.figure import Figure

from bedlab._arrays import Floats
from bedlab.figures import _canvas, _output
from bedlab.figures._canvas import Panels
from bedlab.figures._numbers import tables_html
from bedlab.figures._style import styled
from bedlab.widgets._guard import script
from bedlab.widgets._record import DRAWING, changed


@dataclass(eq=False)
class Frame:
    """One finished picture, and the function that would draw it again."""

    draw: Callable[[Panels], str]
    finding: str
    source: str
    numbers: str | None = None  # these two are slow to make, and wait until they are needed
    png: str | None = None


class Picture(anywidget.AnyWidget):  # type: ignore[misc]
    """One figure, laid out once and then only redrawn, so that nothing jumps or piles up."""

    _esm = script("picture.js")
    source = traitlets.Unicode().tag(sync=True)
    finding = traitlets.Unicode().tag(sync=True)
    numbers = traitlets.Unicode().tag(sync=True)
    unfolded = traitlets.Bool().tag(sync=True)
    above = traitlets.Int().tag(sync=True)  # pixels of controls that must share the screen

    def __init__(self, columns: int = 1, rows: int = 1, height: float | None = None) -> None:
        super().__init__()
        self.shape = columns, rows, height
        self.frame: Frame | None = None  # the one on the screen
        self._on_figure: Frame | None = None  # another, if a picture has been drawn ahead
        self._start_afresh()
        self.observe(self._show_numbers, "unfolded")

    @property
    def axes(self) -> Panels:
        """Those of the picture on the screen."""
        with DRAWING:
            if self.frame and self._on_figure is not self.frame:
                self.render(self.frame.draw)
                self._on_figure = self.frame
            return self._axes

    @property
    def figure(self) -> Figure:
        """That of the picture on the screen."""
        return _canvas.figure_of(self.axes)

    def redraw(self, draw: Callable[[Panels], str]) -> None:
        """Show what `draw` puts on the axes. It returns the title."""
        self.show(self.render(draw))

    def show(self, frame: Frame | None) -> None:
        """Put a finished picture on the screen."""
        with DRAWING, self.hold_sync():
            self.frame, self.finding = frame, frame.finding if frame else ""
            self.source = frame.source if frame else self.source
            self._show_numbers()
            changed()

    def render(self, draw: Callable[[Panels], str]) -> Frame:
        """Draw a picture, and do not show it yet."""
        with DRAWING, styled():
            self._on_figure = None
            if self._is_altered():
                self._start_afresh()
            for ax in self._figure.axes:
                _canvas.wipe(ax)
            finding = draw(self._axes)
            _canvas.finish(self._axes, finding, spare_line=True)
            self._make_room()
            self._on_figure = Frame(draw, finding, _output.source(self._figure))
            return self._on_figure

    def render_ahead(self, draw: Callable[[Panels], str]) -> Frame:
        """As `render`, with the tables of numbers made while there is time."""
        with DRAWING:
            self.tables()
            frame = self.render(draw)
            frame.numbers = tables_html(self._figure)
            return frame

    def tables(self) -> str:
        """The numbers in the picture on the screen, as HTML."""
        with DRAWING:
            if self.frame and self.frame.numbers is None:
                self.frame.numbers = tables_html(self.figure)
            return (self.frame and self.frame.numbers) or ""

    def record(self, png: bool = True) -> _output.Bundle:
        """What a saved notebook keeps of it."""
        if not (frame := self.frame):
            return dict.fromkeys(("text/html", "text/plain"), "Nothing could be drawn.")
        html = _output.picture_html(frame.source, frame.finding, self.tables())
        data = {"text/html": html, "text/plain": frame.finding}
        if png:
            frame.png = data["image/png"] = frame.png or _output.png(self.figure)
        return data

    def _start_afresh(self) -> None:
        self._axes = _canvas.canvas(*self.shape)
        self._figure = _canvas.figure_of(self._axes)
        self._names = set(vars(self._figure.axes[0]))
        self._room: Floats = np.empty(0)

    def _is_altered(self) -> bool:
        """Whether the last picture left what cannot be wiped: a twin, dates, or pandas' records."""
        figure, (columns, rows, _) = self._figure, self.shape
        names = {name for ax in figure.axes for name in vars(ax) if not name.startswith("bedlab")}
        added = figure.legends or figure.artists or figure.texts[1:] or names - self._names
        axes = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
        dated = any(axis.have_units() and not isinstance(axis.units, UnitData) for axis in axes)
        return bool(added) or dated or len(figure.axes) != columns * rows

    def _make_room(self) -> None:
        """The panels move only when a legend or a label has outgrown its room."""
        needed = _canvas.margins(self._figure)
        if needed.shape != self._room.shape or (needed > self._room + _canvas.SPARE).any():
            _canvas.freeze_layout(self._figure, spare=True)
            self._room = needed

    def _show_numbers(self, _: object = None) -> None:
        self.numbers = (self.tables() or "It has no table.") if self.unfolded else ""
