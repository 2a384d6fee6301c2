"""Plan for a band of demand, and score a plan on demand that it did not expect."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from bedlab._arguments import require_choice, require_number
from bedlab._arrays import Floats, Positions
from bedlab._engine.schedule import NOISE
from bedlab._matching import in_order, require_periods
from bedlab._notes import Note
from bedlab._words import positions
from bedlab.case import Case
from bedlab.epidemic import Outbreak
from bedlab.errors import InputError
from bedlab.plan import Plan
from bedlab.rules import RULES, check_tents_at_start, follow
from bedlab.solve import Extension, solve

__all__ = ["robust_plan", "score", "score_rule"]

Demands = ArrayLike | Iterable[pd.DataFrame]
_Outcome = tuple[Floats | float, Floats | float, Floats]  # care, transfers, and who is refused
_AT_ONCE = 1_000_000  # numbers in a working array, however many epidemics there are


def robust_plan(
    case: Case,
    outbreak: Outbreak | None = None,
    r: float | None = None,
    *,
    extend: Extension | None = None,
    **options: Any,
) -> Plan:
    """Proposition 2: the plan for each period's highest demand, within a band.

    Args:
        case: The region and its prices.
        outbreak: With none, the band is the case's own demand, give or take the share `r`. With
            one, the outbreak's demand takes the place of the case's, and the band is β(1 ± r).
        r: The half-width of the band, from 0 to 1.
        extend: A function that adds to the Pyomo model, as for `solve`.
        **options: Those of `Outbreak.demands`.

    Example:
        >>> import bedlab
        >>> case = bedlab.load_case("toy")
        >>> robust_plan(case, r=0.3).total_cost > bedlab.solve(case).total_cost
        True
    """
    if r is None or not isinstance(case, Case) or (options and outbreak is None):
        raise InputError("Call robust_plan(case, r=0.3), or robust_plan(case, outbreak, r=0.3).")
    require_number("r", r, 0, 1)
    if outbreak is None:
        highest = case.demand * (1 + r)
        said = f"Demand is {100 * r:.4g}% above the case's own in every period (r on demand)."
        highest.attrs["notes"] = (*highest.attrs.get("notes", ()), Note(said, is_caution=True))
        return solve(case.replace(demand=highest) if r else case, extend=extend)
    if case.period_days not in (1, 7):
        raise InputError(
            f"An outbreak's demand is weekly or daily, but period_days is {case.period_days:g}."
        )
    horizon: dict[str, Any] = {"weeks" if case.period_days == 7 else "days": len(case.periods)}
    _, highest = outbreak.demand_band(r, **horizon, **options)
    if positions(case.severities, highest.columns) is None:
        raise InputError(
            f"The outbreak's demand is split into {list(highest.columns)}, and the case's into "
            f"{case.severities}. Give each of the case's its share: severities={{name: share}}."
        )
    highest = highest.set_axis(case.periods)
    said = (
        "Demand is the outbreak's highest in each period, with transmission (β) up to "
        f"{100 * r:.4g}% lower or higher (r on transmission)."
    )
    highest.attrs["notes"] = (Note(said, is_caution=True),) if r else ()
    return solve(case.replace(demand=highest), extend=extend)


def score(plan: Plan, demands: Demands, how: str) -> pd.DataFrame:
    """What a fixed plan costs in each epidemic: one row each, with no solver.

    `demands` is a demand table or a list of them, matched to the case by their labels, or an
    array by epidemic, period and severity. Arrivals beyond a severity's planned admissions are
    turned away. With `how="committed"`, the paper's objective, planned beds are paid for whether
    used or not. With `how="quota"`, only patients who came are paid for, and they are spread over
    facilities and transfers as planned. A plan's `other_cost` is paid in full either way.
    """
    require_choice("way of scoring", how, ("committed", "quota"))

    def outcome(arrivals: Floats) -> _Outcome:
        admitted = np.minimum(arrivals, plan.schedule.admitted)
        if how == "committed":
            return plan.care_cost, plan.transfer_cost, arrivals - admitted
        return *_pay_for_those_who_came(plan, admitted), arrivals - admitted

    return _table(plan.case, demands, outcome, plan.other_cost)


def score_rule(case: Case, rule: str, demands: Demands) -> pd.DataFrame:
    """The table of `score`, for a rule of thumb, which reacts to each epidemic as it comes.

    Args:
        case: The region and its prices.
        rule: "current" or "triage".
        demands: As for `score`.
    """
    require_choice("rule of thumb", rule, RULES)
    check_tents_at_start(case)
    arrays, price = case.arrays, case.arrays.care_price

    def outcome(arrivals: Floats) -> _Outcome:
        care, refused = np.zeros(len(arrivals)), arrivals.copy()
        for period, (admitted, _, occupied) in enumerate(follow(arrays, rule, arrivals)):
            care += occupied @ price[period]
            refused[:, period] -= admitted
        return care, 0.0, refused

    return _table(case, demands, outcome)


def _pay_for_those_who_came(plan: Plan, admitted: Floats) -> tuple[Floats, Floats]:
    arrays, (planned, admissions, held, moves) = plan.case.arrays, plan.schedule
    passing, price = (
        held / arrays.bed_share + moves.totals(moves.source, held.shape),
        arrays.care_price,
    )
    care, fares = np.zeros(len(admitted)), np.zeros(len(admitted))
    occupied = np.tile(arrays.occupied, (len(admitted), 1))
    needs = np.eye(len(arrays.by_type))[arrays.severity_type]  # sums severities by type of bed
    for period in range(len(held)):
        came = (admitted[:, period] @ needs) / np.maximum(planned[period] @ needs, 1e-12)
        patients = arrays.staying * occupied + came[:, arrays.site_type] * admissions[period]
        occupied = arrays.bed_share * patients
        if (now := moves.period == period).any():
            sites, ends = np.unique([moves.source[now], moves.target[now]], return_inverse=True)
            source, target = ends.reshape(2, -1)
            moved = moves.patients[now]
            share = _shares(patients[:, sites], passing[period, sites], source, target, moved)
            occupied[:, sites] = share * held[period, sites]
            prices = arrays.route_costs(moves.source[now], moves.target[now])
            fares += share @ np.bincount(source, moved * prices, len(sites))
        care += occupied @ price[period]
    return care, fares


def _shares(
    patients: Floats, passing: Floats, source: Positions, target: Positions, moved: Floats
) -> Floats:
    """By epidemic and facility, the patients who pass through as a share of those planned.

    A hospital moves the planned share of all who pass through it, arrivals included.
    """
    from scipy import sparse  # slow to import
    from scipy.sparse.linalg import splu

    # The tiny excess keeps this solvable if a plan sends patients round in a circle.
    through = sparse.diags_array(np.maximum(passing, NOISE) * (1 + 1e-13))
    flows = through - sparse.coo_array((moved, (target, source)), through.shape)
    return np.asarray(splu(sparse.csc_array(flows)).solve(patients.T).T, dtype=float)


def _as_array(case: Case, demands: Demands) -> Floats:
    def matched(table: Any) -> Any:
        if not isinstance(table, pd.DataFrame):
            return table
        table = in_order(table, case, "The demand table")
        require_periods(table, case.periods, "The demand table")
        return table.to_numpy()

    several = np.iterable(demands) and not isinstance(demands, pd.DataFrame | np.ndarray)
    given = [matched(table) for table in demands] if several else matched(demands)  # type: ignore[union-attr]
    periods, severities = case.arrays.demand.shape
    needs = f"Each epidemic needs {periods} periods and {severities} severities, like the case"
    try:
        values = np.array(given, dtype=float, ndmin=3, copy=None)
    except (TypeError, ValueError):
        raise InputError(f"{needs}, and a number for each.") from None
    if values.shape[1:] != (periods, severities):
        raise InputError(f"{needs}, but the shape given is {values.shape}.")
    if not 0 <= values.min(initial=0) <= values.max(initial=0) < np.inf:
        raise InputError("Demand must be 0 or more in every period, with no blanks.")
    return values


def _table(
    case: Case, demands: Demands, outcome: Callable[[Floats], _Outcome], other: float = 0.0
) -> pd.DataFrame:
    arrays, arrivals = case.arrays, _as_array(case, demands)
    care, transfer, rejection, turned_away = np.empty((4, len(arrivals)))
    step = max(_AT_ONCE // max(len(arrays.beds), arrays.demand.size), 1)
    for start in range(0, len(arrivals), step):
        some = slice(start, start + step)
        care[some], transfer[some], refused = outcome(arrivals[some])
        rejection[some] = (refused * arrays.rejection_cost).sum(axis=(1, 2))
        turned_away[some] = refused.sum(axis=(1, 2))
    columns = {
        "total_cost": care + transfer + rejection + other,
        "care_cost": care,
        "transfer_cost": transfer,
        "rejection_cost": rejection,
        **({"other_cost": other} if other else {}),
        "turned_away": turned_away,
    }
    return pd.DataFrame(columns).rename_axis("epidemic")
