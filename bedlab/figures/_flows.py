"""The paper's Figure 1, with one period's solved flows on its arrows."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from bedlab._arguments import require_choice
from bedlab._words import period_name
from bedlab.errors import InputError
from bedlab.figures._drawings import drawing
from bedlab.figures._style import COLOURS
from bedlab.plan import Plan

Point = tuple[float, float]
_LEFT, _RIGHT = 5.6, 8.6  # the edges of the facilities' boxes
_FAINT = "#C8C8C8"


@drawing
def flows(ax: Axes, plan: Plan, period: Any) -> str:
    """Where one period's patients go, in a region of up to six facilities."""
    case, sites = plan.case, plan.case.facilities
    if len(sites) > 6:
        raise InputError("flows draws up to six facilities. For more, use figures.sites.")
    if period not in case.periods:
        require_choice("period", str(period), map(str, case.periods))
    arrivals, refused = case.demand.loc[period], plan.turned_away.loc[period]
    scale = 9 / max(case.demand.sum(axis=1).max(), 1)
    level = {name: len(sites) - 1.0 - n for n, name in enumerate(sites.index)}
    middle = (len(sites) - 1) / 2

    def arrow(start: Point, end: Point, patients: float, colour: str, bend: float = 0) -> None:
        mark = FancyArrowPatch(
            start,
            end,
            color=colour if patients >= 0.05 else _FAINT,
            linewidth=1 + scale * patients,
            arrowstyle="-|>",
            connectionstyle=f"arc3,rad={bend}",
            mutation_scale=18,
            shrinkB=5,
        )
        ax.add_patch(mark)

    def node(x: float, y: float, title: str, counts: "pd.Series[float]") -> None:
        lines = [title, *(f"{number:,.0f} {name}" for name, number in counts.items())]
        box = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": "#555555"}
        ax.text(x, y, "\n".join(lines), ha="center", va="center", bbox=box)

    node(0.8, middle + 0.5, "Pandemic", arrivals)
    node(3.0, middle + 0.5, "Planner admits", arrivals - refused)
    node(3.0, middle - 1.2, "Turned away", refused)
    arrow((1.45, middle + 0.5), (2.25, middle + 0.5), arrivals.sum(), "#555555")
    arrow((3.0, middle + 0.05), (3.0, middle - 0.8), refused.sum(), COLOURS["rejections"])
    for name, y in level.items():
        kind, beds = str(sites["kind"][name]), sites["beds"][name]
        held, admitted = plan.occupied[name][period], plan.admissions[name][period]
        arrow((3.85, middle + 0.5), (_LEFT - 0.45, y), admitted, COLOURS[kind])
        ax.text(_LEFT - 0.05, y, f"{admitted:,.0f}", ha="right", va="center")
        width, colour = _RIGHT - _LEFT, COLOURS[kind]
        ax.barh(y, width * min(held / (beds or 1), 1), 0.72, _LEFT, color=colour, alpha=0.4)
        ax.barh(y, width, 0.72, _LEFT, fill=False, edgecolor=colour, lw=2)
        state = f"{min(held, beds):,.0f} of {beds:,.0f} beds"
        if held > beds + 0.05:
            state += f" + {held - beds:,.0f} buffer"
        elif kind == "field" and held < 1e-6:
            state = "closed"
        ax.text(
            _LEFT + 0.1, y, f"{name}, {kind.replace('field', 'field site')}\n{state}", va="center"
        )
    moves = plan.transfers[plan.transfers["period"] == period]
    for _, source, target, moved in moves.to_numpy():
        start, end = level[source], level[target]
        arrow((_RIGHT, start), (_RIGHT, end), moved, "#222222", 0.9 / (end - start))
        ax.text(_RIGHT + 0.4, (start + end) / 2, f"{moved:,.0f} moved", va="center")
    ax.set(xlim=(0, 10.2), ylim=(min(-0.5, middle - 1.7), max(len(sites) - 0.5, middle + 1)))
    ax.set_axis_off()
    return (
        f"{period_name(period, case.period_days).capitalize()}: {arrivals.sum():,.0f} arrive, "
        f"{refused.sum():,.0f} are turned away and {moves['patients'].sum():,.0f} are moved"
    )
