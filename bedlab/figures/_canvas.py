"""A figure in the course's style: its panels, title and legends, and showing it in a notebook."""

import itertools
import math
import re
import textwrap
from typing import Any

import numpy as np
from IPython.core.getipython import get_ipython
from IPython.display import publish_display_data
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.category import UnitData
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.text import Text
from matplotlib.ticker import AutoLocator, FuncFormatter, LogFormatter, ScalarFormatter

from bedlab._arrays import Floats
from bedlab.errors import InputError
from bedlab.figures import _numbers, _output
from bedlab.figures._style import rendering, styled

Panels = Any  # what `canvas` returns: one Axes, or a list of them
WIDTH = 10.0  # inches, at 100 dots each
SPARE = 10.0  # points beside each panel of a slider's picture, into which its labels may grow


class CourseFigure(Figure):
    """An ordinary figure, which a notebook shows with alt text and a table of its numbers."""

    finding = ""
    _shown_in: int | None = None  # the number of the cell

    def savefig(self, *arguments: Any, **options: Any) -> None:
        """As matplotlib's own, at 300 dots an inch and with a PDF's fonts embedded."""
        with styled():
            super().savefig(*arguments, **options)

    def _ipython_display_(self) -> None:
        """`show` returns the figure, and a cell that ends with it must not show it twice."""
        shell = get_ipython()
        if shell is None or shell.execution_count == self._shown_in:
            return
        self._shown_in = shell.execution_count
        freeze_layout(self)  # once, for both renderings
        html = _output.picture_html(_output.source(self), self.finding, _numbers.tables_html(self))
        # JupyterLab gives alt text only to HTML. The PNG is for what reads none, such as LaTeX.
        data = {"text/html": html, "text/plain": self.finding, "image/png": _output.png(self)}
        self.set_layout_engine("constrained")  # the user may save it at another size
        publish_display_data(data, _output.metadata("picture", data, self.finding))


def show(axes: Panels, finding: str = "") -> Figure:
    """Show a canvas in the notebook, with a table of its numbers folded under it.

    Args:
        axes: What `canvas` returned.
        finding: One sentence on what the picture shows. It is the title and the alt text.

    Returns:
        The figure, whose `savefig` writes it as a PDF, SVG or PNG file.
    """
    figure = finish(axes, finding)
    figure._ipython_display_()
    return figure


def canvas(columns: int = 1, rows: int = 1, height: float | None = None) -> Panels:
    """One Axes, or a list of them, in the course's style. Draw as usual, and then call `show`.

    A dollar sign on it is money. For mathematics, write `$\\beta$` as usual; in a slider's
    picture, also give the text `parse_math=True`.

    Args:
        columns: How many panels stand side by side.
        rows: How many stand above each other.
        height: In inches. The width is 10.
    """
    with styled():
        # Not through pyplot, which would keep every figure alive and show it a second time.
        figure = CourseFigure((WIDTH, height or 1.2 + 3.2 * rows), dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        grid = figure.subplots(rows, columns, squeeze=False)
    for ax in grid.flat:
        _plain_ticks(ax.xaxis)
        _plain_ticks(ax.yaxis)
    return grid.item() if grid.size == 1 else list(grid.flat)


class _PlainNumbers(ScalarFormatter):
    """1,200,000 and not 1.2e6."""

    def __call__(self, value: float, place: int | None = None) -> str:
        return _numbers.plain_tick(0 if abs(value) < _numbers.crumb(self.axis) else value)

    def get_offset(self) -> str:
        return ""


def _plain_ticks(axis: Axis) -> None:
    axis.set_major_locator(AutoLocator())
    axis.set_major_formatter(_PlainNumbers())
    axis.isDefault_majloc = axis.isDefault_majfmt = True  # so that names and dates bring their own


def figure_of(axes: Panels) -> CourseFigure:
    first = axes if isinstance(axes, Axes) else next(iter(np.ravel(axes)), None)
    if not isinstance(first, Axes):
        raise InputError(
            "The axes come first: ax = figures.canvas(), then figures.show(ax, "
            "figures.beds(ax, plan)). For a quick look, call plan.plot() or case.plot()."
        )
    return first.get_figure()  # type: ignore[return-value]


def legend(ax: Axes, handles: list[Any], labels: list[str]) -> None:
    """Above the plot, where it can cover no data, in as few rows as fit."""
    look = [(label, _look(handle)) for label, handle in zip(labels, handles, strict=True)]
    made = vars(ax).get("bedlab_legend")
    # A slider's redraw seldom changes the legend, which is slow to make.
    if not made or made.bedlab_look != look:
        made = vars(ax)["bedlab_legend"] = _make_legend(ax, handles, labels)
        made.bedlab_look = look
    ax.legend_ = made
    ax.set_title(ax.get_title(loc="left"), pad=made.bedlab_room)


def _look(handle: Any) -> str:
    mark = handle[0] if isinstance(handle, tuple) and handle else handle  # bars come as a tuple
    traits = ("get_facecolor", "get_color", "get_linestyle", "get_marker", "get_hatch")
    return str([getattr(mark, trait)() for trait in traits if hasattr(mark, trait)])


def _make_legend(ax: Axes, handles: list[Any], labels: list[str]) -> Any:
    spec = ax.get_subplotspec()
    room = WIDTH / (spec.get_gridspec().ncols if spec else 1) - 0.85
    need = [0.085 * len(label) + 0.45 for label in labels]

    def width(columns: int) -> float:
        return float(sum(map(max, np.array_split(need, columns))))

    fit = next((n for n in range(len(labels), 1, -1) if width(n) <= room), 1)
    rows = math.ceil(len(labels) / fit)
    made: Any = ax.legend(
        handles,
        [" "] * len(labels),
        loc="lower left",
        bbox_to_anchor=(0, 1),
        ncols=math.ceil(len(labels) / rows),
        borderaxespad=0.1,
        borderpad=0.2,
        handlelength=1.4,
        handletextpad=0.4,
        columnspacing=1.0,
        labelspacing=0.25,
    )
    for text, label in zip(made.get_texts(), labels, strict=True):
        text.set_text(label)  # given to legend(), a name that starts with _ would be dropped
    made.bedlab_room = 10 + 15.5 * rows
    return made


def _title_to_the_left(ax: Axes) -> None:
    """A title that was set outside the style is centred, and has dropped onto any legend."""
    if centred := ax.get_title("center"):
        ax.set_title("", loc="center")
        ax.set_title(centred, pad=getattr(ax.get_legend(), "bedlab_room", None))


def margins(figure: Figure) -> Floats:
    """Roughly, the points that each panel needs for its labels, on its left, above and below."""
    needed = []
    for ax in figure.axes:
        ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
        left = 7.5 * max(map(len, ticks), default=0) + 17 * len(ax.get_ylabel().splitlines())
        above = getattr(ax.get_legend(), "bedlab_room", 0) + 17 * len(
            ax.get_title("left").splitlines()
        )
        needed.append([left, above, 17 * len(ax.get_xlabel().splitlines())])
    return np.array(needed, float)


@styled()
def finish(axes: Panels, finding: str, spare_line: bool = False) -> CourseFigure:
    """Add the title, and a legend to each panel whose marks have labels."""
    if not isinstance(finding, str) or not finding:
        raise InputError(
            "A figure needs a title: one sentence that says what it shows. Give it to show(ax, "
            "title), or return it from the function that explore calls."
        )
    figure = figure_of(axes)
    panels: dict[object, list[Axes]] = {}  # twins stand in one place, and share a legend
    for ax in figure.axes:
        panels.setdefault(ax.get_position().bounds, []).append(ax)
        _title_to_the_left(ax)
        for axis in (ax.xaxis, ax.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):  # it writes mathematics
                axis.set_major_formatter(FuncFormatter(_numbers.plain_tick))
            if isinstance(axis.get_minor_formatter(), LogFormatter):
                axis.set_minor_formatter(LogFormatter())
    for twins in panels.values():
        marks = [pair for ax in twins for pair in zip(*ax.get_legend_handles_labels(), strict=True)]
        if marks and not any(ax.get_legend() for ax in twins):
            legend(twins[0], [mark for mark, _ in marks], [label for _, label in marks])
    for text in figure.findobj(Text) if not spare_line else ():
        if re.search(r"\$\d[^$]*$", text.get_text()):  # "$5 to $6" is money, and no formula
            text.set_parse_math(False)
    figure.finding = finding
    lines = textwrap.wrap(finding, 84, max_lines=2 if spare_line else None, placeholder=" …")
    lines += [" "] * (spare_line and len(lines) == 1)
    # A second call of suptitle would move the title from where the layout put it.
    if "bedlab_title" not in vars(figure):
        title = figure.suptitle("", x=0.008, ha="left", fontsize=13.5, fontweight="bold")
        vars(figure)["bedlab_title"] = title
    vars(figure)["bedlab_title"].set_text("\n".join(lines))
    return figure


def freeze_layout(figure: Figure, spare: bool = False) -> None:
    """Place the panels, perhaps with `SPARE` room beside them, and keep them there."""
    with rendering():
        ConstrainedLayoutEngine(w_pad=SPARE / 72 if spare else None).execute(figure)
        figure.set_layout_engine(None)  # with "none", savefig would still draw everything twice


def wipe(ax: Axes) -> None:
    """Remove what was drawn but keep the ticks, which take longest to make."""
    marks = (ax.lines, ax.collections, ax.patches, ax.texts, ax.images, ax.tables, ax.artists)
    for artist in [*itertools.chain(*marks), *ax.child_axes]:
        artist.remove()
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(axis.units, UnitData):  # or the last picture's names would keep their places
            axis.set_units(UnitData())
        elif not axis.have_units():
            if axis.get_scale() != "linear":
                (ax.set_xscale if axis is ax.xaxis else ax.set_yscale)("linear")
            _plain_ticks(axis)
        if axis.get_inverted():
            axis.set_inverted(False)
        axis.label.set_text("")
    ax.set_axis_on()
    ax.containers.clear()
    ax.legend_ = None
    ax.set_title("")
    ax.relim()
    ax.set_autoscale_on(True)
    ax.set_prop_cycle(None)
    _numbers.noted(ax).clear()
