"""Plans side by side, in one table."""

import importlib
import itertools
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from bedlab._arguments import as_list, require_choice
from bedlab._checks.changes import without_effect
from bedlab.case import TABLES, Case
from bedlab.errors import InputError
from bedlab.plan import Plan, shared_currency
from bedlab.solve import solve
from bedlab.uncertainty import robust_plan

__all__ = ["compare", "sweep"]

_COSTS = ("total_cost", "care_cost", "transfer_cost", "rejection_cost", "other_cost")


class _Plot(pd.plotting.PlotAccessor):
    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if arguments or options:
            return super().__call__(*arguments, **options)
        return importlib.import_module("bedlab.figures._shown").show_plans(vars(self)["_parent"])


class Comparison(pd.DataFrame):
    """An ordinary DataFrame, whose bare `plot()` shows the cost beside the people turned away."""

    @property
    def plot(self) -> _Plot:
        """With no arguments, bedlab's picture. With any, pandas' own."""
        return _Plot(self)


def compare(plans: Mapping[Any, Plan] | Iterable[Plan]) -> Comparison:
    """A row for each plan: its costs, and the people whom it turns away. `.plot()` draws it.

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
        rows.append(row | refused.add_prefix("turned_away_").to_dict())
    table = Comparison(rows, names)
    if not table["other_cost"].any():
        del table["other_cost"]
    if any(plan.policy == "optimal" and not plan.proved_optimal for plan in given):
        table["status"] = [plan.status for plan in given]
    table.attrs["currency"] = shared_currency(given)
    return table


def sweep(case: Case, **settings: Any) -> Comparison:
    """Plan again for each value of a setting, or each combination of several. `.plot()` draws it.

    The table has the columns of `compare`, and the values as its index.

    Args:
        case: Where to start from.
        **settings: A list of values for any argument of `Case`, or for `policy`, `field_sites`
            (how many) or `r` (the share by which demand may be too low, as in `robust_plan`
            with no outbreak). Sweep one severity's price with `rejection_cost={"mild": [...]}`.

    Example:
        >>> import bedlab
        >>> sweep(bedlab.load_case("toy"), buffer_beds=[0, 20, 40])["total_cost"].idxmin()
        np.int64(40)
    """
    if not isinstance(case, Case) or not settings:
        raise InputError("sweep takes a case and some values: sweep(case, buffer_beds=[0, 200]).")
    known = [*case.settings, *TABLES, "rejection_cost", "policy", "field_sites", "r"]
    prices = {f"rejection_cost_{severity}": severity for severity in case.severities}
    if isinstance(settings.get("rejection_cost"), Mapping):
        for severity, values in settings.pop("rejection_cost").items():
            require_choice("severity", severity, case.severities)
            settings[f"rejection_cost_{severity}"] = values
    axes = {}
    for name, values in settings.items():
        if name in case.severities and name not in known:
            name = f"rejection_cost_{name}"
        require_choice("setting", name, [*known, *prices])
        axes[name] = as_list(values)
    cases, plans = [], []
    for values in itertools.product(*axes.values()):
        changes = dict(zip(axes, values, strict=True))
        own = {prices[name]: changes.pop(name) for name in axes if name in prices}
        policy, r = changes.pop("policy", "optimal"), changes.pop("r", 0)
        sites = changes.pop("field_sites", None)
        varied = case.replace(**changes).replace(rejection_cost=own)
        cases.append(varied if sites is None else varied.with_field_sites(sites))
        plans.append(solve(robust_plan(cases[-1], r=r).case if r else cases[-1], policy))
    for name, values in axes.items():
        if len(values) > 1 and all(without_effect(varied, name) for varied in cases):
            raise InputError(f"{name} can have no effect here: {without_effect(cases[0], name)}")
    table = compare(plans)
    labels = [[_label(name, value, n) for n, value in enumerate(axes[name], 1)] for name in axes]
    index = pd.MultiIndex.from_product(labels, names=list(axes))
    table.index = index if len(axes) > 1 else index.get_level_values(0)
    return table


def _label(setting: str, value: object, place: int) -> object:
    """A table or a list cannot be a label, so it goes by its place among the values."""
    if value is None:
        return "no limit" if setting in ("tents", "max_stretch") else "none"
    return value if np.isscalar(value) else f"{setting} {place}"
