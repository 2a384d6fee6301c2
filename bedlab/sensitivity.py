"""Sensitivity analysis: plans side by side, sweeps, tornado charts and shadow prices.

Each function returns an ordinary DataFrame, whose bare `plot()` draws the usual picture of it.
"""

import importlib
import itertools
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from bedlab._arguments import as_list, require_choice, require_number
from bedlab._checks.changes import without_effect
from bedlab._scaled import scale_bed_costs, scale_beds, scale_demand, scale_prices, scale_stays
from bedlab.case import TABLES, Case
from bedlab.errors import InputError, SolveError
from bedlab.plan import Plan, shared_currency
from bedlab.solve import Extension, solve
from bedlab.uncertainty import robust_plan

__all__ = ["compare", "shadow_prices", "sweep", "tornado"]

_COSTS = ("total_cost", "care_cost", "transfer_cost", "rejection_cost", "other_cost")
_SCALES = {
    "demand_scale": scale_demand,
    "stay_scale": scale_stays,
    "beds_scale": scale_beds,
    "bed_cost_scale": scale_bed_costs,
}


class _Plot(pd.plotting.PlotAccessor):
    def __init__(self, table: "_Results") -> None:
        super().__init__(table)
        self._table = table

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if arguments or options:
            return super().__call__(*arguments, **options)
        pictures = importlib.import_module("bedlab.figures._shown")  # slow to import
        return getattr(pictures, self._table.attrs["picture"])(self._table)


class _Results(pd.DataFrame):
    @property
    def plot(self) -> _Plot:
        """With no arguments, bedlab's picture, which is returned. With any, pandas' own."""
        return _Plot(self)


def compare(plans: Mapping[Any, Plan] | Iterable[Plan]) -> pd.DataFrame:
    """A row for each plan: its costs, the people whom it turns away, and its peak of beds in use.

    Args:
        plans: A dict of plans by name, or a list, in which they go by their policies.

    Example:
        >>> import bedlab
        >>> case = bedlab.load_case("toy")
        >>> compare([bedlab.solve(case, "triage"), bedlab.solve(case)])["total_cost"].idxmin()
        'optimal'
    """
    given = as_list(plans.values() if isinstance(plans, Mapping) else plans)
    if not given or not all(isinstance(plan, Plan) for plan in given):
        raise InputError("compare takes a list or a dict of plans, each from bedlab.solve(case).")
    if isinstance(plans, Mapping):
        names = list(plans)
    elif len({plan.policy for plan in given}) == len(given):
        names = [plan.policy for plan in given]
    else:
        names = [f"{number}: {plan.policy}" for number, plan in enumerate(given, 1)]
    rows = []
    for plan in given:
        refused = plan.turned_away.sum()
        row = {cost: getattr(plan, cost) for cost in _COSTS} | {"turned_away": refused.sum()}
        peak = {"peak_beds": plan.schedule.occupied.sum(axis=1).max()}
        if plan.case.needs:
            peak |= plan.occupied_by_type.max().add_prefix("peak_beds_").to_dict()
        rows.append(row | refused.add_prefix("turned_away_").to_dict() | peak)
    table = _Results(rows, names)
    if not table["other_cost"].any():
        del table["other_cost"]
    if any(plan.policy == "optimal" and not plan.proved_optimal for plan in given):
        table["status"] = [plan.status for plan in given]
    table.attrs = {"currency": shared_currency(given), "picture": "show_plans"}
    return table


def sweep(case: Case, *, extend: Extension | None = None, **settings: Any) -> pd.DataFrame:
    """Plan again for each value of a setting, or each combination of several.

    The table has the columns of `compare`, and the values as its index. `.plot()` draws lines for
    one setting, and heat maps for two.

    Args:
        case: Where to start from.
        extend: A function that adds to the Pyomo model, as for `solve`.
        **settings: A list of values for any argument of `Case`, or for `policy`, `field_sites`
            (how many) or `r` (the share by which demand may be too low, as in `robust_plan`
            with no outbreak). Sweep one severity's price with `rejection_cost={"mild": [...]}`.
            `demand_scale`, `stay_scale`, `beds_scale` and `bed_cost_scale` multiply those inputs.
            Starting patients who no longer fit in the beds count as new in the first period.

    Example:
        >>> import bedlab
        >>> sweep(bedlab.load_case("toy"), buffer_beds=[0, 20, 40])["total_cost"].idxmin()
        np.int64(40)
    """
    if not isinstance(case, Case) or not settings:
        raise InputError("sweep takes a case and some values: sweep(case, buffer_beds=[0, 200]).")
    axes = _by_setting(case, settings)
    combinations = itertools.product(*axes.values())
    plans = [_plan(case, dict(zip(axes, values, strict=True)), extend) for values in combinations]
    for name, values in axes.items():
        _require_effect(name, values, plans)
    table = compare(plans)
    labels = [[_label(name, value, n) for n, value in enumerate(axes[name], 1)] for name in axes]
    index = pd.MultiIndex.from_product(labels, names=list(axes))
    table.index = index if len(axes) > 1 else index.get_level_values(0)
    return table


def tornado(case: Case, *, extend: Extension | None = None, **ranges: Any) -> pd.DataFrame:
    """One-way sensitivity analysis: the total cost with each setting low and high, in turn.

    Args:
        case: Where to start from.
        extend: A function that adds to the Pyomo model, as for `solve`.
        **ranges: A pair (low, high) for any setting of `sweep`. With none, the demand, the stay,
            the beds, the buffer and every cost are each varied by a fifth.

    Returns:
        A row for each setting, the widest first. `low` is the optimal plan's total cost at the
        setting's low value, and `high` at its high one, so `low` may be the larger.
        `attrs["base"]` is the cost of the case as it is.

    Example:
        >>> import bedlab
        >>> tornado(bedlab.load_case("toy")).index[0]
        'demand_scale'
    """
    if not isinstance(case, Case):
        raise InputError("tornado takes a case: tornado(case, buffer_beds=(0, 200)).")
    pairs = _by_setting(case, ranges) if ranges else _usual_ranges(case)
    costs = {}
    for name, values in pairs.items():
        if len(values) != 2:
            raise InputError(f"{name} needs two values, (low, high), and has {len(values)}.")
        plans = [_proved(_plan(case, {name: value}, extend)) for value in values]
        _require_effect(name, values, plans)
        costs[name] = [plan.total_cost for plan in plans]
    widest_first = sorted(costs, key=lambda name: -abs(costs[name][1] - costs[name][0]))
    index = pd.Index(widest_first, name="setting")
    table = _Results([costs[name] for name in index], index, ["low", "high"])
    table.attrs = {
        "base": _proved(_plan(case, {}, extend)).total_cost,
        "values": {s: [_label(s, v, n) for n, v in enumerate(pairs[s], 1)] for s in pairs},
        "currency": case.currency,
        "picture": "show_tornado",
    }
    return table


def shadow_prices(case: Case, *, extend: Extension | None = None) -> pd.DataFrame:
    """What one more bed would save, by period and facility, in the case's currency.

    Each is the dual value of a capacity constraint: the saving per bed, for a bed that is there
    for that period alone. It holds for small changes, and a large one saves less per bed. A
    bed that stays for several periods can save more than the sum of their prices.

    When tents are short, field sites must be chosen, and an integer programme has no dual values.
    The prices are then conditional on the optimal plan's choice: a closed site's price is 0, even
    if more beds would make it worth opening. `attrs["conditional"]` says whether that is so.
    With `extend`, which is as for `solve`, every whole-number choice is held in the same way.

    Example:
        >>> import bedlab
        >>> prices = shadow_prices(bedlab.load_case("toy").replace(buffer_beds=0))
        >>> bool(prices["H1"].max() > 0)
        True
    """
    if not isinstance(case, Case):
        raise InputError("shadow_prices takes a case. For a plan, give it plan.case.")
    from bedlab._duals import bed_values  # Pyomo is slow to import

    savings, is_conditional = bed_values(case, extend)
    table = _Results(case.by_site(savings))
    table.attrs = {
        "conditional": is_conditional,
        "currency": case.currency,
        "period_days": case.period_days,
        "picture": "show_shadow_prices",
    }
    return table


def _by_setting(case: Case, settings: dict[str, Any]) -> dict[str, list[Any]]:
    """The values of each setting, with a severity's price named like rejection_cost_mild."""
    known = [*case.settings, *TABLES, *_SCALES, "rejection_cost", "policy", "field_sites", "r"]
    prices = [f"rejection_cost_{severity}" for severity in case.severities]
    values = {}
    for name, given in settings.items():
        if name == "rejection_cost" and isinstance(given, Mapping):
            for severity in given:
                require_choice("severity", severity, case.severities)
                values[f"rejection_cost_{severity}"] = as_list(given[severity])
            continue
        if name in case.severities and name not in known:
            name = f"rejection_cost_{name}"
        if name in ("demand", "beds", "bed_cost") and isinstance(as_list(given)[0], Real):
            raise InputError(f"To multiply the {name}, write {name}_scale=[0.8, 1.2].")
        require_choice("setting", name, [*known, *prices])
        values[name] = as_list(given)
    return values


def _usual_ranges(case: Case) -> dict[str, list[Any]]:
    factors = [0.8, 1.2]
    ranges: dict[str, list[Any]] = dict.fromkeys(_SCALES, factors)
    for name in ("buffer_beds", "transfer_cost"):
        if getattr(case, name) and not without_effect(case, name):
            ranges[name] = [factor * getattr(case, name) for factor in factors]
    for severity in case.severities:
        prices = [scale_prices(case, factor).rejection_cost[severity] for factor in factors]
        ranges[f"rejection_cost_{severity}"] = prices
    return ranges


def _plan(case: Case, changes: dict[str, Any], extend: Extension | None) -> Plan:
    """The plan for the case with one value of each setting."""
    policy, r = changes.pop("policy", "optimal"), changes.pop("r", 0)
    sites = changes.pop("field_sites", None)
    factors = {name: changes.pop(name) for name in _SCALES if name in changes}
    priced = [name for name in changes if name.startswith("rejection_cost_")]
    prices = {name.removeprefix("rejection_cost_"): changes.pop(name) for name in priced}
    case = case.replace(**changes).replace(rejection_cost=prices)
    for name, factor in factors.items():
        require_number(name, factor, 1e-6 if name == "stay_scale" else 0)
        case = _SCALES[name](case, factor)
    if sites is not None:
        case = case.with_field_sites(sites)
    return solve(robust_plan(case, r=r).case if r else case, policy, extend=extend)


def _proved(plan: Plan) -> Plan:
    if plan.policy == "optimal" and not plan.proved_optimal:
        raise SolveError("A plan could not be proved optimal in time. Try a smaller case.")
    return plan


def _require_effect(name: str, values: list[Any], plans: list[Plan]) -> None:
    if len(values) > 1 and all(without_effect(plan.case, name) for plan in plans):
        raise InputError(f"{name} can have no effect here: {without_effect(plans[0].case, name)}")


def _label(setting: str, value: object, place: int) -> object:
    """A table or a list cannot be a label, so it goes by its place among the values."""
    if value is None:
        return "no limit" if setting in ("tents", "max_stretch") else "none"
    return value if np.isscalar(value) else f"{setting} {place}"
