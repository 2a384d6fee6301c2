"""Policies: functions from a season to this week's decision."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from bedlab.core.errors import require_choice
from bedlab.core.plan import Plan
from bedlab.core.rules import RULES
from bedlab.model import build_model, solve_model
from bedlab.weekly import Decision, Season

Policy = Callable[[Season], Decision]
_CRUMB = 1e-4  # of a patient: what a solver may leave over


def best_ahead(season: Season, forecast: pd.DataFrame) -> Plan:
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


def _decide(season: Season, forecast: pd.DataFrame, quotas: bool) -> Decision:
    plan = best_ahead(season, forecast)
    in_use = plan.open_sites.iloc[: season.lead_weeks + 1].any()
    order = [site for site in in_use.index[in_use] if site not in season.ready_in]
    waits = season.ready_in | dict.fromkeys(order, season.lead_weeks)
    ready = plan.case.hospitals + [site for site in waits if waits[site] == 0]
    empty = (plan.case.facilities["beds"] - plan.occupied.iloc[0])[ready]
    capped = (plan.turned_away.iloc[0] > _CRUMB) & (quotas or bool(empty.max() > _CRUMB))
    return Decision(
        order=order,
        borrow=min(plan.borrowed.iloc[0].sum(), plan.case.buffer_beds),
        limits={str(name): most for name, most in plan.admitted.iloc[0][capped].items()},
        follow=plan,
    )


def replan(
    forecast: Callable[[pd.DataFrame, int], pd.DataFrame], *, quotas: bool = False
) -> Policy:
    """Each week: call `forecast(seen, weeks_left)`, plan to the end, and act on the first week.

    Admissions are limited only in a week when the plan itself keeps beds empty. With `quotas`, a
    severity that the plan turns away is always held to its planned admissions. That is usually
    worse, because beds then stand empty when fewer of the others come than were forecast.
    """
    return lambda season: _decide(season, forecast(season.seen, season.weeks_left), quotas)


def hindsight(season: Season) -> Decision:
    """The policy that cheats: it plans on the demand that will really come."""
    return _decide(season, season._case.demand.iloc[season.week :], quotas=True)


def rule_of_thumb(rule: str) -> Policy:
    """The `rule` "current" or "triage", acting as if a fifth more will come than came last week.

    It borrows the beds that this would need, and orders the next site when the buffer and the
    sites already ordered would not be enough.
    """
    require_choice("rule of thumb", rule, RULES)

    def policy(season: Season) -> Decision:
        case, waits = season._case, season.ready_in
        n, names = case.arrays, case.site_names
        expected = 1.2 * season.seen.tail(1).to_numpy().sum()
        need = n.staying @ season._occupied + n.bed_share.max() * expected
        short = need - n.beds[~n.is_field].sum()
        buffer = n.usable_buffer
        ordered = names.isin(list(waits))
        ready = names.isin([site for site in waits if waits[site] == 0])
        new = names[n.is_field & ~ordered]
        choices = [site for site in new if n.tents_suffice(ordered | (names == site))]
        in_time = season.weeks_left > season.lead_weeks
        wanted = in_time and short > buffer + n.beds[ordered].sum()
        return Decision(
            order=choices[:1] if wanted else [],
            borrow=float(np.clip(short - n.beds[ready].sum(), 0, buffer)),
            triage=rule == "triage",
        )

    return policy
