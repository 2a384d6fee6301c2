"""Forecasts, and ways to play a Season. Lesson 12 builds these in the open; the game uses them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo
from scipy.optimize import least_squares

from bedlab._errors import InputError
from bedlab._input.faults import require_choice
from bedlab._plan import Plan
from bedlab._rules import RULES
from bedlab.epidemic import Outbreak
from bedlab.model import build_model, solve_model
from bedlab.weekly import Decision, Season

__all__ = ["hindsight", "replan", "rule_of_thumb", "seird_forecast"]

Policy = Callable[[Season], Decision]
_WINDOW = 4  # weeks fitted
_RUN_IN = 3  # weeks before them, in which the exposed and the infectious come into balance


def seird_forecast(
    seen: pd.DataFrame,
    weeks: int,
    *,
    population: float = 2_500_000,
    admitted_share: float = 0.02,
    factor: float = 1.0,
) -> pd.DataFrame:
    """Fit β and the outbreak's size to the last four weeks, and run on with β times `factor`."""
    if len(seen) < 2:
        raise InputError("A forecast needs at least two weeks of demand to fit.")
    totals = seen.sum(axis=1).to_numpy()
    recent = totals[-_WINDOW:]
    known = _RUN_IN + len(recent)
    immune = min(totals[:-known].sum() / admitted_share, 0.6 * population)

    def admissions(guess: Any, weeks: int, factor: float = 1.0) -> Any:
        beta, infected = np.exp(guess)
        outbreak = Outbreak(
            population=population,
            infected=infected,
            recovered=immune,
            transmission=[beta] * 7 * known + [beta * factor],
        )
        return outbreak.demands([1], known + weeks, admitted_share=admitted_share)[0].sum(axis=1)

    def misfit(guess: Any) -> Any:
        return np.log1p(admissions(guess, 0)[_RUN_IN:]) - np.log1p(recent)

    size = np.clip(recent[0] / admitted_share, 1, 0.2 * population)
    bounds = np.log([[0.005, 0.01], [1, 0.3 * population]])
    best = least_squares(misfit, np.log([0.1, size]), bounds=(bounds[0], bounds[1])).x
    mix = (seen.sum() + 1e-9) / (seen.sum() + 1e-9).sum()
    ahead = np.outer(admissions(best, weeks, factor)[known:], mix)
    return pd.DataFrame(ahead.round(1), columns=seen.columns)


def _best_ahead(season: Season, forecast: pd.DataFrame) -> Plan:
    case, waits = season.outlook(forecast), season.ready_in
    model = build_model(case)
    new = [site for site in case.field_sites if site not in waits]
    model.chosen = pyo.Var(new, domain=pyo.Binary)
    model.building = pyo.ConstraintList()
    for site, week in model.is_open:
        built = int(week > waits.get(site, season.lead_weeks))
        ordered = model.chosen[site] if site in new else 1
        model.building.add(model.is_open[site, week] <= built * ordered)
    if case.tents is not None and any(model.tents[site] for site in new):
        pitched = sum(model.tents[site] for site in waits)
        pitched += sum(model.tents[site] * model.chosen[site] for site in new)
        model.building.add(pitched <= case.tents)
    model.other_cost.expr += season.opening_cost * sum(model.beds[k] * model.chosen[k] for k in new)
    model.other_cost.expr += season.buffer_price * sum(model.borrowed.values())
    return solve_model(model)


def _decide(season: Season, forecast: pd.DataFrame) -> Decision:
    plan = _best_ahead(season, forecast)
    in_use = plan.open_sites.iloc[: season.lead_weeks + 1].any()
    rationed = plan.turned_away.iloc[0] > 1e-4
    return Decision(
        order=[site for site in in_use.index[in_use] if site not in season.ready_in],
        borrow=min(plan.borrowed.iloc[0].sum(), plan.case.buffer_beds),
        limits={str(name): most for name, most in plan.admitted.iloc[0][rationed].items()},
        follow=plan,
    )


def replan(forecast: Callable[[pd.DataFrame, int], pd.DataFrame]) -> Policy:
    """Each week: call `forecast(seen, weeks_left)`, plan to the end, and act on the first week."""
    return lambda season: _decide(season, forecast(season.seen, season.weeks_left))


def hindsight(season: Season) -> Decision:
    """The policy that cheats: it plans on the demand that will really come."""
    return _decide(season, season._case.demand.iloc[season.week :])


def rule_of_thumb(rule: str) -> Policy:
    """`current` or `triage`, reacting to last week's arrivals as if a fifth more will come.

    It borrows the beds that this would need, and orders the next site when the buffer and the
    sites already ordered would not be enough.
    """
    require_choice("rule of thumb", rule, RULES)

    def policy(season: Season) -> Decision:
        case, waits = season._case, season.ready_in
        n, names = case._arrays, case._names
        need = n.staying @ season._occupied + 1.2 * season.seen.tail(1).to_numpy().sum()
        short = need - n.beds[~n.is_field].sum()
        ordered = names.isin(list(waits))
        ready = names.isin([site for site in waits if waits[site] == 0])
        fits = n.site_tents <= n.tents - n.site_tents[ordered].sum()
        choices = names[n.is_field & ~ordered & fits]
        in_time = season.weeks_left > season.lead_weeks
        wanted = in_time and short > n.buffer_beds + n.beds[ordered].sum()
        return Decision(
            order=list(choices[:1]) if wanted else [],
            borrow=float(np.clip(short - n.beds[ready].sum(), 0, n.buffer_beds)),
            triage=rule == "triage",
        )

    return policy
