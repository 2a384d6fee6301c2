"""The course's look, and the way from axes to a picture."""

import inspect
import io
import itertools
import math
import textwrap
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any

import matplotlib as mpl
import numpy as np
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.category import UnitData
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import AutoLocator, FuncFormatter, LogFormatter, ScalarFormatter
from PIL import Image

from bedlab.errors import InputError
from bedlab.figures import _numbers

# From the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
COLOURS: Mapping[str, str] = MappingProxyType(
    {
        "mild": "#56B4E9",
        "moderate": "#F0C442",
        "severe": "#D55E00",
        "current": "#777777",
        "triage": "#CC79A7",
        "optimal": "#009E73",
        "average": "#E69F00",
        "robust": "#0072B2",
        "budget": "#999933",
        "two-stage": "#332288",
        "re-planning": "#332288",
        "hindsight": "#009E73",
        "you": "#882255",
        "hospital": "#44AA99",
        "buffer": "#DDCC77",
        "field": "#AA4499",
        "care": "#BBBBBB",
        "transfers": "#222222",
        "rejections": "#994455",
        "other": "#EECC66",
    }
)
Panels = Any  # what `canvas` returns: one Axes, or a list of them
WIDTH = 10.0  # inches, at 100 dots each
_STYLE: dict[Any, Any] = {
    "font.size": 12,
    "text.parse_math": False,  # a dollar sign is money, and a user's name is never mathematics
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 12.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.prop_cycle": cycler(color=["#332288", "#44AA99", "#AA4499", "#999933", "#661100"]),
    "grid.color": "#E8E8E8",
    "lines.linewidth": 2.4,
    "legend.frameon": False,
    "legend.fontsize": 11.5,
    "hatch.linewidth": 0.8,
}


@contextmanager
def styled() -> Iterator[None]:
    """The course's style, for the length of a `with` block or of a function that it decorates."""
    # Not rc_context, which copies every setting, and would take a third of a slider's time.
    before = {name: mpl.rcParams[name] for name in _STYLE if mpl.rcParams[name] != _STYLE[name]}
    mpl.rcParams.update({name: _STYLE[name] for name in before})
    try:
        yield
    finally:
        mpl.rcParams.update(before)


class _Panel(Axes):
    """Axes that draw in the course's style, and leave matplotlib's defaults as they were."""

    def ticklabel_format(self, **options: Any) -> None:
        for name, axis in (("x", self.xaxis), ("y", self.yaxis)):
            if options.get("axis", "both") in (name, "both"):
                axis.set_major_formatter(ScalarFormatter())  # the only kind that takes them
        super().ticklabel_format(**options)


for _name in (*vars(Axes), "twinx", "twiny", "set_xticks", "set_yticks"):
    if inspect.isfunction(_method := inspect.getattr_static(Axes, _name)) and _name[0] != "_":
        setattr(_Panel, _name, styled()(_method))


def canvas(columns: int = 1, rows: int = 1, height: float | None = None) -> Panels:
    """One Axes, or a list of them, in the course's style. Draw as usual, and then call `show`.

    A dollar sign on it is money. For mathematics, give the text `parse_math=True`.

    Args:
        columns: How many panels stand side by side.
        rows: How many stand above each other.
        height: In inches. The width is 10.
    """
    with styled():
        # Not through pyplot, which would keep every figure alive and show it a second time.
        figure = Figure((WIDTH, height or 1.2 + 3.2 * rows), dpi=100, layout="constrained")
        FigureCanvasAgg(figure)
        grid = figure.subplots(rows, columns, squeeze=False, subplot_kw={"axes_class": _Panel})
    for ax in grid.flat:
        _plain_ticks(ax.xaxis)
        _plain_ticks(ax.yaxis)
    return grid.item() if grid.size == 1 else list(grid.flat)


def _plain_ticks(axis: Axis) -> None:
    def tick(value: float, _: object) -> str:
        return _numbers.plain_tick(0 if abs(value) < _numbers.crumb(axis) else value)

    axis.set_major_locator(AutoLocator())
    axis.set_major_formatter(tick)
    axis.isDefault_majloc = axis.isDefault_majfmt = True  # so that names and dates bring their own


def figure_of(axes: Panels) -> Figure:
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


def headroom(figure: Figure) -> float:
    """The points that the tallest legend takes above its panel."""
    return float(max(getattr(ax.legend_, "bedlab_room", 0) for ax in figure.axes))


@styled()
def finish(axes: Panels, finding: str, spare_line: bool = False) -> Figure:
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
        for axis in (ax.xaxis, ax.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):  # it writes mathematics
                axis.set_major_formatter(FuncFormatter(_numbers.plain_tick))
            if isinstance(axis.get_minor_formatter(), LogFormatter):
                axis.set_minor_formatter(LogFormatter())
    for twins in panels.values():
        marks = [pair for ax in twins for pair in zip(*ax.get_legend_handles_labels(), strict=True)]
        if marks and not any(ax.get_legend() for ax in twins):
            legend(twins[0], [mark for mark, _ in marks], [label for _, label in marks])
    lines = textwrap.wrap(finding, 84, max_lines=2 if spare_line else None, placeholder=" …")
    lines += [" "] * (spare_line and len(lines) == 1)
    # A second call of suptitle would move the title from where the layout put it.
    if "bedlab_title" not in vars(figure):
        title = figure.suptitle("", x=0.008, ha="left", fontsize=13.5, fontweight="bold")
        vars(figure)["bedlab_title"] = title
    vars(figure)["bedlab_title"].set_text("\n".join(lines))
    return figure


@contextmanager
def rendering() -> Iterator[None]:
    """Ticks are made as a figure is rendered, so that needs the style too."""
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables spell the name in full
        yield


def freeze_layout(figure: Figure, room: float | None = None) -> None:
    """`room` is the inches beside each panel, into which its tick labels may grow."""
    with rendering():
        ConstrainedLayoutEngine(w_pad=room).execute(figure)
    figure.set_layout_engine("none")


def render(figure: Figure) -> Image.Image:
    surface: Any = figure.canvas
    with rendering():
        surface.draw()
    return Image.fromarray(np.asarray(surface.buffer_rgba())).convert("RGB")


def still(figure: Figure, dpi: int = 100, small: bool = True) -> bytes:
    """A PNG. `small` is for keeping: a third of the size, and too slow for a slider."""
    before, buffer = figure.dpi, io.BytesIO()
    figure.set_dpi(dpi)
    try:
        image = render(figure)
    finally:
        figure.set_dpi(before)
    if small:
        image = image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(buffer, "png", compress_level=9 if small else 1)
    return buffer.getvalue()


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
