"""A lesson's own pictures laid out for a phone: half as wide, with their panels stacked."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import combinations
from typing import Any

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FixedLocator

from bedlab.figures import _canvas, _output
from bedlab.figures._style import rendering, styled
from bedlab.widgets._explorer import Explorer
from bedlab.widgets._picture import Picture

# Legends and dates take their room from the number of columns, so each panel spans several.
SPANS = range(2, 6)


def _stack(figure: Figure, columns: int, rows: int) -> None:
    width, height = figure.get_size_inches()
    each = (height - 0.6) / rows * (0.85 if columns > 1 else 1.05)
    figure.set_size_inches(width * (0.5 if columns > 1 else 0.56), each * columns * rows)


def _span(figure: Figure, spans: int) -> None:
    grid = figure.add_gridspec(len(figure.axes), spans)
    for n, ax in enumerate(figure.axes):
        ax.set_subplotspec(grid[n, :])


def _fewer_dates(ax: Any) -> None:
    """A lesson may label eight dates of its own choosing, and a phone has room for four."""
    if isinstance(ax.xaxis.get_major_locator(), FixedLocator):
        places = ax.get_xticks()
        labels = ax.xaxis.get_major_formatter().format_ticks(places)
        if len(labels) > 5 and all(re.match(r"\d+ [A-Z][a-z]{2}\b", label) for label in labels):
            step = math.ceil(len(labels) / 4)
            ax.set_xticks(places[::step], labels[::step])


@contextmanager
def _trying_a_layout() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "constrained_layout not applied")
        yield


def _fits(figure: Figure) -> bool:
    """Whether long labels have left the panels some width, and each legend is on the page."""
    renderer = figure.canvas.get_renderer()
    keys = filter(None, (ax.get_legend() for ax in figure.axes))
    widest = max(ax.get_position(original=True).width for ax in figure.axes)
    return widest > 0.45 and all(
        key.get_window_extent(renderer).x1 <= figure.bbox.width for key in keys
    )


def _legible(figure: Figure) -> bool:
    """Whether every label is on the page, and clear of the others."""
    with rendering():
        figure.draw_without_rendering()  # labels find their places as they are drawn
    texts: list[Text] = []
    for ax in figure.axes:
        texts += [*ax.texts, ax._left_title, ax.xaxis.label, ax.yaxis.label]
        for axis in (ax.xaxis, ax.yaxis) * ax.axison:
            texts += [tick.label1 for tick in axis._update_ticks()]
    shown = (text for text in texts if text.get_visible() and text.get_text().strip())
    renderer = figure.canvas.get_renderer()
    boxes = [
        Text.get_window_extent(text, renderer).padded(-1) for text in shown
    ]  # without any arrow
    inside = all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for box in boxes)
    return inside and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


@styled()
def still(axes: _canvas.Panels) -> dict[str, Any] | None:
    """A finished canvas, laid out afresh. None if its words need the whole width."""
    figure = _canvas.figure_of(axes)
    rows, columns = figure.axes[0].get_gridspec().get_geometry()
    if len(figure.axes) != rows * columns:  # a twin or a colour bar, say
        return None
    keys = {ax: ax.get_legend_handles_labels() for ax in figure.axes}
    for ax in figure.axes:
        _fewer_dates(ax)
        if key := ax.get_legend():
            keys[ax] = key.legend_handles, [text.get_text() for text in key.get_texts()]
    _stack(figure, columns, rows)
    for spans in SPANS:
        _span(figure, spans)
        for ax, (handles, labels) in keys.items():
            vars(ax).pop("bedlab_legend", None)
            if labels:
                _canvas.legend(ax, handles, labels)
        with _trying_a_layout():
            _canvas.freeze_layout(figure, spare=True)
        if _fits(figure):
            if not _legible(figure):
                return None
            return {"source": _output.source(figure), "size": figure.bbox.size.round().tolist()}
    return None


class Upright(Picture):
    """An explorer's picture, drawn again for a phone at each setting."""

    spans = SPANS[0]

    def _start_afresh(self) -> None:
        super()._start_afresh()
        _stack(self._figure, *self.shape[:2])
        _span(self._figure, self.spans)

    def copy(self, explorer: Explorer) -> str | None:
        """None if the labels leave no room."""

        def untitled(axes: Any) -> str:
            explorer.draw(axes, **explorer.values)
            for ax in self._figure.axes:
                _fewer_dates(ax)
            return " "  # the page writes the title, where it can wrap

        while True:
            with _trying_a_layout():
                self.redraw(untitled)
            if _fits(self.figure):
                return self.source
            if self.spans == SPANS[-1]:
                return None
            self.spans += 1
            self._start_afresh()
