"""Drawings of a case and its plans."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import wraps
from typing import Any, TypeVar, cast

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from bedlab._arrays import Floats
from bedlab._words import count, money, period_name, period_word
from bedlab.case import Case
from bedlab.errors import InputError
from bedlab.figures._canvas import figure_of, legend
from bedlab.figures._numbers import Series, Table, crumb, noted
from bedlab.figures._style import COLOURS, styled
from bedlab.plan import Plan, shared_currency
from bedlab.rules import with_tents

_SPARE = ("#56B4E9", "#009E73", "#F0C442", "#D55E00", "#332288", "#CC79A7", "#777777", "#661100")
_MOST_SITES = 24
_AWAY = ", turned away"


Parts = Sequence[tuple[str, str, Floats]]  # each with its name and colour
Drawing = TypeVar("Drawing", bound=Callable[..., str])


def drawing(function: Drawing) -> Drawing:
    """Give a drawing the course's style, and say what to call when it is given the wrong thing."""
    subject = list(inspect.signature(function).parameters)[1]
    kind = {"case": Case, "plan": Plan, "plans": Mapping}[subject]

    @wraps(function)
    def checked(*given: Any, **named: Any) -> str:
        if given:
            figure_of(given[0])
        if len(given) > 1 and not isinstance(given[1], kind):
            hint = ', such as {"optimal": plan}' if subject == "plans" else ""
            raise InputError(f"{function.__name__} takes the axes, and then the {subject}{hint}.")
        with styled():
            return function(*given, **named)

    return cast(Drawing, checked)


def _severity_colours(severities: Sequence[str]) -> list[str]:
    names = [name.casefold() for name in severities]
    named = {name: COLOURS[name] for name in names if name in ("mild", "moderate", "severe")}
    if len(names) == 1 and not named:
        return ["#004488"]  # patients of no stated severity, who must not look mild
    spare = [colour for colour in _SPARE if colour not in named.values()] * len(names)
    return [named.get(name) or spare.pop(0) for name in names]


def shortened(name: str, most: int = 42) -> str:
    """Cut from the middle, since the names in one list often differ only at their ends."""
    return name if len(name) <= most else f"{name[: most - 11]}…{name[-10:]}"


def _key(ax: Axes, marks: Sequence[tuple[str, Artist]]) -> None:
    legend(ax, [mark for _, mark in marks], [shortened(label, 24) for label, _ in marks])


def time_axis(ax: Axes, case: Case) -> Floats:
    """Label the x axis with the case's periods, and return where they stand: 1, 2, 3, ..."""
    periods, word = case.periods, period_word(case.period_days)
    spec = ax.get_subplotspec()
    dated = isinstance(periods[0], date)
    most = 4 if dated and spec and spec.get_gridspec().ncols > 1 else 8
    at = range(0, len(periods), -(-len(periods) // most))
    form = "%b" if len(periods) * case.period_days < 366 else "%b %y"
    labels = [f"{periods[n].day} {periods[n]:{form}}" if dated else str(periods[n]) for n in at]
    ax.set_xticks([n + 1 for n in at], labels)
    years = "–".join(dict.fromkeys(str(periods[n].year) for n in (0, -1))) if dated else ""
    ax.set(xlim=(0.5, len(periods) + 0.5), xlabel=word.capitalize() + (years and f", {years}"))
    noted(ax)["names"] = list(enumerate(map(period_name if dated else str, periods), 1))
    return np.arange(1.0, len(periods) + 1)


def money_axis(axis: Axis, currency: str | None = None) -> None:
    """Write an `axis`, such as `ax.yaxis`, in the `currency`: $250 m, $1.5 bn."""

    def tick(value: float, _: object) -> str:
        value = 0 if abs(value) < crumb(axis) else value
        number, space, unit = money(value, currency).rpartition(" ")
        if unit not in ("m", "bn", "tn"):
            return money(value, currency)
        return (number.rstrip("0").rstrip(".") if "." in number else number) + space + unit

    if axis.get_scale() == "linear":
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    axis.set_major_formatter(FuncFormatter(tick))


def _shapes(ax: Axes, corners: Any, **style: Any) -> None:
    """One collection is made and drawn several times faster than `barh` or `fill_between`."""
    ax.add_collection(PolyCollection(corners, linewidth=0, **style), autolim=False)


def _stack(ax: Axes, case: Case, layers: Sequence[tuple[str, Floats, dict[str, Any]]]) -> float:
    at = time_axis(ax, case)
    x, base = np.c_[at - 0.5, at + 0.5].ravel(), np.zeros(len(at))
    for name, values, style in layers:
        noted(ax)["series"].append(Series(name, at, values))
        top = base + values
        if values.any():
            outline = np.c_[np.r_[x, x[::-1]], np.r_[top, base[::-1]].repeat(2)]
            _shapes(ax, [outline], **style)
        base = top
    ax.update_datalim([(x[0], 0), (x[-1], base.max())])
    ax.xaxis.grid(False)
    return float(base.max())


def _arrivals(ax: Axes, case: Case, parts: Mapping[str, Floats]) -> float:
    """Stack each named part by severity, the gravest lowest. Those turned away are hatched."""
    colours = _severity_colours(case.severities)
    marks = [(s, Patch(facecolor=c)) for s, c in zip(case.severities, colours, strict=True)]
    layers = []
    for part, values in parts.items():
        for i in np.argsort(case.arrays.rejection_cost.mean(axis=0), kind="stable")[::-1]:
            look = _hatched(colours[i]) if part == _AWAY else {"facecolor": colours[i]}
            layers.append((case.severities[i] + part, values[:, i], look))
    top = _stack(ax, case, layers)
    ax.set(ylabel=f"New patients a {period_word(case.period_days)}", ylim=(0, 1.05 * top or 1))
    if _AWAY in parts:
        marks.append(("turned away", Patch(**_hatched("#555555"))))
    _key(ax, marks)
    return top


def _hatched(colour: str) -> dict[str, Any]:
    return {"facecolor": "white", "hatch": "////", "edgecolor": colour}


@drawing
def demand(ax: Axes, case: Case) -> str:
    """New patients by period and severity."""
    top = _arrivals(ax, case, {"": case.arrays.demand})
    peak = period_name(case.demand.sum(axis=1).idxmax(), case.period_days)
    return f"Demand peaks at {count(top, 'patient')} a {period_word(case.period_days)} ({peak})"


@drawing
def patients(ax: Axes, plan: Plan) -> str:
    """Who is admitted (solid) and who is turned away (hatched), by period and severity."""
    away, came = plan.turned_away.to_numpy(), count(plan.case.arrays.demand.sum(), "patient")
    _arrivals(ax, plan.case, {", admitted": plan.schedule.admitted, _AWAY: away})
    if away.sum() < 0.5:
        return f"All {came} get a bed"
    return f"{away.sum():,.0f} of {came} are turned away"


def against_beds(ax: Axes, case: Case, parts: Parts, levels: Mapping[str, float]) -> float:
    """Stack the parts under two lines, for the hospitals' beds and all beds. Returns the peak."""
    peak = _stack(ax, case, [(name, values, {"facecolor": c}) for name, c, values in parts])
    marks: list[tuple[str, Artist]] = [(name, Patch(facecolor=c)) for name, c, _ in parts]
    for (label, level), dashes in zip(levels.items(), (":", "--"), strict=False):
        line = ax.axhline(level, color="black", linestyle=dashes, linewidth=1.3, label=label)
        marks.append((label, line))
    ax.set_ylim(0, 1.06 * max(peak, *levels.values()) or 1)
    _key(ax, marks)
    return peak


@drawing
def beds(ax: Axes, plan: Plan) -> str:
    """Beds in use by kind, beside what the region has. With types of bed, how full each is."""
    if len(plan.case.bed_types) > 1:
        return _beds_by_type(ax, plan)
    arrays, occupied = plan.case.arrays, plan.schedule.occupied
    own = np.minimum(occupied, arrays.beds)[:, ~arrays.is_field].sum(axis=1)
    field = occupied[:, arrays.is_field].sum(axis=1)
    kinds = {"hospital": own, "buffer": occupied.sum(axis=1) - own - field, "field": field}
    # Both stay in the key while either exists, so that it holds still as a slider passes nought.
    if not arrays.buffer_beds and not arrays.is_field.any():
        kinds = {"hospital": own}
    hospital = arrays.beds[~arrays.is_field].sum()
    everything = arrays.beds[with_tents(arrays)].sum() + arrays.usable_buffer
    layers = [(kind, COLOURS[kind], used) for kind, used in kinds.items()]
    peak = against_beds(ax, plan.case, layers, {"hospital beds": hospital, "all beds": everything})
    ax.set_ylabel("Beds in use")
    fullest = period_word(plan.case.period_days)
    return f"In the fullest {fullest}, {peak:,.0f} of {count(everything, 'bed')} are in use"


def _beds_by_type(ax: Axes, plan: Plan) -> str:
    """A total would hide a full intensive care unit among half-empty wards."""
    arrays, at, findings = plan.case.arrays, time_axis(ax, plan.case), []
    possible = arrays.beds * with_tents(arrays)
    marks: list[tuple[str, Artist]] = []
    for number, (name, used) in enumerate(plan.occupied_by_type.items()):
        everything = possible[arrays.site_type == number].sum()
        everything += arrays.usable_buffer if number == arrays.buffer_type else 0
        label, dashes = f"{name} ({everything:,.0f})", ("-", "--", "-.")[number % 3]
        share = used.to_numpy() / (everything or 1)
        (line,) = ax.plot(at, share, dashes, color=f"C{2 * number}", label=label)
        marks.append((label, line))
        findings.append(f"{used.max():,.0f} of {everything:,.0f} {name}")
    ax.axhline(1, color="black", linestyle=":", linewidth=1.3)
    ax.set(ylabel="Share in use", ylim=(0, 1.06))
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    _key(ax, marks)
    return f"At most, {' and '.join(findings)} beds are in use"


def bars(ax: Axes, names: Sequence[str], parts: Parts, labels: Sequence[str]) -> None:
    rows, left = np.arange(len(names)), np.zeros(len(names))
    corners, colours = [], []
    for name, colour, values in parts:
        noted(ax)["series"].append(Series(name, rows, values, sideways=True))
        for y, start, end in zip(rows, left, left + values, strict=True):
            corners.append([(start, y - 0.31), (end, y - 0.31), (end, y + 0.31), (start, y + 0.31)])
            colours.append(colour)
        left = left + values
    _shapes(ax, np.array(corners), facecolors=colours)
    ax.update_datalim([(0, -0.5), (left.max(), len(names) - 0.5)])
    for row, label in zip(rows, labels, strict=True):
        ax.text(left[row], float(row), f" {label}", va="center")
    ax.set_yticks(rows, names)
    ax.set(xlim=(0, 1.32 * left.max() or 1), ylim=(len(names) - 0.5, -0.5))
    ax.yaxis.grid(False)
    _key(ax, [(name, Patch(facecolor=colour)) for name, colour, _ in parts])


@drawing
def costs(ax: Axes, plans: Mapping[str, Plan]) -> str:
    """A bar for each named plan, split into care, transfers and rejections."""
    currency = shared_currency(plans.values())
    split = np.array([[*p.spending.to_numpy().sum(axis=0), p.other_cost] for p in plans.values()])
    kinds = ["care", "transfers", "rejections"]
    if split[:, 3].any():
        kinds.append("other")
    totals = {str(name): plan.total_cost for name, plan in plans.items()}
    parts = [(kind, COLOURS[kind], split[:, n]) for n, kind in enumerate(kinds)]
    bars(ax, list(totals), parts, [money(total, currency) for total in totals.values()])
    money_axis(ax.xaxis, currency)
    ax.set_xlabel("Total cost")
    first, least = next(iter(totals)), min(totals.values())
    best = next(name for name in reversed(totals) if totals[name] <= least + 1e-9 * abs(least))
    saving = 1 - totals[best] / totals[first] if totals[first] else 0
    if len(totals) == 1:
        return f"The total cost is {money(totals[first], currency)}"
    if saving < 0.0005:
        return (
            f"Nothing here is noticeably cheaper than {first}, at {money(totals[first], currency)}"
        )
    return f"{best[0].upper()}{best[1:]} costs {saving:.1%} less than {first}"


@drawing
def turned_away(ax: Axes, plans: Mapping[str, Plan]) -> str:
    """A bar for each named plan, split by severity."""
    by_name = pd.DataFrame([plan.turned_away.sum() for plan in plans.values()]).fillna(0)
    severities, refused = list(by_name.columns), by_name.to_numpy()
    parts = list(zip(severities, _severity_colours(severities), refused.T, strict=True))
    totals = refused.sum(axis=1)
    bars(ax, list(map(str, plans)), parts, [f"{total:,.0f}" for total in totals])
    ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 2.5, 5, 10]))
    ax.set_xlabel("Patients turned away")
    each = (f"{name} {total:,.0f}" for name, total in zip(plans, totals, strict=True))
    return f"Patients turned away: {', '.join(each)}"


def sites_height(case: Case) -> float:
    """The height of canvas, in inches, at which `sites` reads well."""
    return max(3.0, 1.7 + 0.27 * min(len(case.site_names), _MOST_SITES))


@drawing
def sites(ax: Axes, plan: Plan) -> str:
    """How full each facility is, by period. In a long list, the smallest share a row."""
    case, held, sizes = plan.case, plan.occupied.T.clip(lower=0), plan.case.facilities["beds"]
    table = case.facilities.assign(cost=case.cost_by_period.mean())
    table = table.sort_values(["kind", "cost"], ascending=[False, True], kind="stable")
    rest = table.drop(index=table["beds"].nlargest(_MOST_SITES - 2).index)
    rest = rest if len(table) > _MOST_SITES else rest[:0]
    groups = [(shortened(name), [name]) for name in table.index.drop(rest.index)]
    for kind, small in rest.groupby("kind", sort=False):
        noun = "other hospital" if kind == "hospital" else "other field site"
        groups.append((count(len(small), noun), list(small.index)))
    rows, full = [], []
    for label, names in groups:
        size, used = sizes[names].sum(), held.loc[names].sum()
        rows.append([f"{label} ({size:,.0f})", *map("{:,.0f}".format, used)])
        full.append(used / max(size, 1e-9))
    shades = mpl.colormaps["Greens"].with_extremes(over=COLOURS["buffer"])
    edges = np.r_[0, time_axis(ax, case)] + 0.5
    ax.pcolormesh(edges, np.arange(len(rows) + 1), full, cmap=shades, vmin=0, vmax=1.001)
    head = ["Facility (beds)", *(period_name(p, case.period_days) for p in case.periods)]
    noted(ax)["tables"].append(Table("Beds in use", [head, *rows]))
    ax.set_yticks(np.arange(len(rows)) + 0.5, [row[0] for row in rows], fontsize=11)
    ax.set(ylim=(len(rows), 0), ylabel="Facility (beds)")
    ax.grid(False)
    steps = {"empty": 0.0, "half full": 0.5, "full": 1.0, "using buffer beds": 2.0}
    _key(ax, [(name, Patch(fc=shades(share), ec="#999999")) for name, share in steps.items()])
    filled = (held.max(axis=1) >= sizes.clip(lower=1) - 0.5).sum()
    return f"Facilities that are full at some point: {filled:,} of {len(table):,}"


@drawing
def overview(axes: Sequence[Axes], plans: Mapping[str, Plan]) -> str:
    """Four `axes`: the last plan's patients and beds, then every plan's cost and rejections."""
    if np.size(axes) < 4:  # type: ignore[arg-type]
        raise InputError("overview needs four panels: axes = figures.canvas(2, 2).")
    name, plan = list(plans.items())[-1]
    axes[0].set_title(f"Patients, {name} plan")
    axes[1].set_title(f"Beds, {name} plan")
    axes[2].set_title("Cost")
    axes[3].set_title("Who is turned away")
    who, _ = patients(axes[0], plan), beds(axes[1], plan)
    saving, _ = costs(axes[2], plans), turned_away(axes[3], plans)
    return f"{saving}. In the {name} plan, {who[0].lower()}{who[1:]}."
