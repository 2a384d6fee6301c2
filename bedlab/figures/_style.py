"""The course's colours, and its style sheet, which is in force only while bedlab draws."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from types import MappingProxyType
from typing import Any

import matplotlib as mpl

STYLE = Path(__file__).with_name("course.mplstyle")
_SETTINGS = dict(mpl.rc_params_from_file(STYLE, use_default_template=False))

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


@contextmanager
def styled(more: Mapping[Any, Any] = MappingProxyType({})) -> Iterator[None]:
    """The course's style, for the length of a `with` block or of a function that it decorates."""
    # Not rc_context, which copies all of matplotlib's settings, at every drawing.
    wanted = _SETTINGS | dict(more)
    before = {name: mpl.rcParams[name] for name in wanted if mpl.rcParams[name] != wanted[name]}
    mpl.rcParams.update({name: wanted[name] for name in before})
    try:
        yield
    finally:
        mpl.rcParams.update(before)


@contextmanager
def rendering(more: Mapping[Any, Any] = MappingProxyType({})) -> Iterator[None]:
    """Ticks are made as a figure is rendered, so that needs the style too."""
    with styled({"savefig.bbox": None, **more}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # the tables spell the name in full
        yield
