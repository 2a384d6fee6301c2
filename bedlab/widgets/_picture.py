"""A figure that is redrawn in place."""

from collections.abc import Callable

import anywidget
import traitlets
from matplotlib.category import UnitData

from bedlab.figures import _canvas, _output
from bedlab.figures._canvas import Panels
from bedlab.figures._numbers import tables_html
from bedlab.figures._svg import Writer
from bedlab.widgets._guard import script
from bedlab.widgets._record import DRAWING, changed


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
        self._shape = columns, rows, height
        self._start_afresh()
        self.observe(self._show_numbers, "unfolded")
        self._record: _output.Bundle = {}

    def _start_afresh(self) -> None:
        self.axes = _canvas.canvas(*self._shape)
        self.figure = _canvas.figure_of(self.axes)
        self._names = set(vars(self.figure.axes[0]))
        self._writer, self._headroom = Writer(self.figure), -1.0

    def redraw(self, draw: Callable[[Panels], str]) -> None:
        with DRAWING, _canvas.styled(), self.hold_sync():
            if self._altered():
                self._start_afresh()
            for ax in self.figure.axes:
                _canvas.wipe(ax)
            self.finding, self._record = "", {}
            finding = draw(self.axes)
            _canvas.finish(self.axes, finding, spare_line=True)
            self.finding, self.source = finding, self._written()
            self._show_numbers()
            changed()

    def _altered(self) -> bool:
        """Whether the last picture left what cannot be wiped: a twin, dates, or pandas' records."""
        figure, (columns, rows, _) = self.figure, self._shape
        names = {name for ax in figure.axes for name in vars(ax) if not name.startswith("bedlab")}
        added = figure.legends or figure.artists or figure.texts[1:] or names - self._names
        axes = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
        dated = any(axis.have_units() and not isinstance(axis.units, UnitData) for axis in axes)
        return bool(added) or dated or len(figure.axes) != columns * rows

    def _written(self) -> str:
        """The panels move only when a legend or a label has outgrown its room."""
        if _canvas.headroom(self.figure) <= self._headroom:
            source = _output.source(self.figure, self._writer)
            if not self._writer.cramped:
                return source
        self._headroom = _canvas.headroom(self.figure)
        _canvas.freeze_layout(self.figure, room=0.14)
        return _output.source(self.figure, self._writer)

    def _show_numbers(self, _: object = None) -> None:
        with DRAWING:
            numbers = self.unfolded and self.finding and tables_html(self.figure)
            self.numbers = numbers or ("It has no table." if self.unfolded else "")

    def record(self, png: bool = True) -> _output.Bundle:
        if not self.finding:
            return dict.fromkeys(("text/html", "text/plain"), "Nothing could be drawn.")
        if not self._record or (png and "image/png" not in self._record):
            self._record = _output.bundle(self.figure, self.finding, self.source, png)
        return self._record
