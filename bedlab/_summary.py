"""A case and a plan in plain words."""

from functools import partial
from typing import TYPE_CHECKING

from bedlab._arrays import Flags
from bedlab._priced_out import priced_out_warnings
from bedlab._words import count, money, period_name, period_word, span

if TYPE_CHECKING:
    from bedlab.case import Case
    from bedlab.plan import Plan


def case_facts(case: "Case") -> dict[str, str]:
    """What a case shows of itself, a line for each fact."""
    arrays = case.arrays
    word, price = period_word(case.period_days), partial(money, currency=case.currency)

    def group(which: Flags) -> str:
        if not which.any():
            return "none"
        cost = span(arrays.bed_cost[:, which], price)
        return f"{which.sum()}, with {count(arrays.beds[which].sum(), 'bed')} at {cost} a {word}"

    ends = (period_name(case.periods[end], case.period_days) for end in (0, -1))
    each = list(enumerate(case.severities))
    facts = {
        "Hospitals": group(~arrays.is_field),
        "Field sites": group(arrays.is_field),
        "Tents": "no limit" if case.tents is None else f"{case.tents:,g}",
        "Buffer beds": f"{case.buffer_beds:,.0f}",
        "Time": f"{count(len(arrays.demand), word)}, {' to '.join(ends)}",
        "Patients to come": "; ".join(f"{s}: {arrays.demand[:, i].sum():,.0f}" for i, s in each),
        "In beds at the start": f"{arrays.occupied.sum():,.0f}",
        "Discharged": f"{span(1 - arrays.staying, '{:.0%}'.format)} of patients each {word}",
        "Cost of a transfer": span([arrays.transfer_cost, *arrays.pair_costs.values()], price),
        "Cost of turning one away": "; ".join(
            f"{s}: {span(arrays.rejection_cost[:, i], price)}" for i, s in each
        ),
    }
    if (share := arrays.bed_share.min()) < 1:
        days = share * case.period_days
        facts["Short stays"] = f"a stay of {days:.4g} days uses {share:.0%} of a bed for a {word}"
    for name, (sites, needing) in zip(case.bed_types, arrays.by_type, strict=False):
        severities = ", ".join(s for i, s in each if needing[i])
        facts[f"Beds of type {name}"] = f"{arrays.beds[sites].sum():,.0f}, for {severities}"
    if case.buffer_type:
        facts["Buffer beds"] += f", of type {case.buffer_type}"
    if case.max_stretch is not None:
        facts["Most a hospital borrows"] = f"{100 * case.max_stretch:,g}% of its own beds"
    if case.pay_whole_stays:
        facts["Whole stays"] = f"paid for, including the care expected after the last {word}"
    return facts


def plan_facts(plan: "Plan", warn: bool) -> tuple[str, dict[str, str]]:
    """A plan's title and facts. With `warn`, these say who is refused for their price alone."""
    costs = {
        "Total cost": plan.total_cost,
        "Care": plan.care_cost,
        "Transfers": plan.transfer_cost,
        "Rejections": plan.rejection_cost,
    }
    if plan.other_cost:
        costs["Other"] = plan.other_cost
    facts = {name: money(cost, plan.case.currency) for name, cost in costs.items()}
    for name, table in (("Admitted", plan.admitted), ("Turned away", plan.turned_away)):
        facts[name] = "; ".join(f"{s}: {total:,.0f}" for s, total in table.sum().items())
    opened = plan.open_sites.any()
    facts["Patients moved"] = f"{plan.schedule.moves.patients.sum():,.1f}"
    if plan.case.needs:
        peaks = plan.occupied_by_type.max().items()
        facts["Most beds in use"] = "; ".join(f"{name}: {peak:,.0f}" for name, peak in peaks)
    facts["Most buffer beds in use"] = f"{plan.borrowed.sum(axis=1).max():,.0f}"
    facts["Field sites used"] = ", ".join(opened.index[opened]) or "none"
    if warn and (warnings := priced_out_warnings(plan)):
        facts["Warning"] = " ".join(warnings)
    return f"Plan for {plan.case.name}: {plan.policy} ({plan.status})", facts
