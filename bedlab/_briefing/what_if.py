"""Whether a plan's advice survives more patients, a longer stay, fewer beds and other prices."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from bedlab._briefing.shortage import Shortage, shortages
from bedlab._scaled import scale_beds, scale_demand, scale_prices, scale_stays
from bedlab._words import count
from bedlab.case import Case
from bedlab.errors import BedlabError
from bedlab.plan import Plan
from bedlab.rules import RULES
from bedlab.solve import solve

_SECONDS = 20  # for each trial


class Outcome:
    """What a planner would act on."""

    def __init__(self, plan: Plan) -> None:
        self.refused, self.shortages = plan.turned_away.sum(), shortages(plan.case)
        in_use = plan.occupied_by_type.to_numpy().T
        for short, used in zip(self.shortages.values(), in_use, strict=True):
            if short.more and self.refused.sum() < 1e-4:
                # Where stays differ, a plan can make room by moving patients. It is its own proof.
                short.needed = used.clip(max=short.beds)
        self.more = sum(short.more for short in self.shortages.values())
        self.reserve = sum(short.reserve for short in self.shortages.values())
        self.by_triage = solve(plan.case, "triage").turned_away.sum().sum()
        self.sites = plan.open_sites.any().sum()
        self.changes: list[str] = []  # from the figures as they were given

    def beds_in_words(self, figure: Callable[[Shortage], int]) -> str:
        """Such as "12 icu beds and 40 ward beds", or "" if the figure is 0 for every type."""
        each = {bed: figure(short) for bed, short in self.shortages.items()}
        return " and ".join(count(number, bed) for bed, number in each.items() if number)


Trials = dict[str, Outcome | None]  # None if it could not be planned


def trials(plan: Plan, base: Outcome) -> tuple[Trials, Trials]:
    """Those of the figures, and those of the prices."""

    def tried(change: Callable[..., Case], *by: float) -> Outcome | None:
        if not (again := _planned(plan, change, *by)):
            return None
        outcome = Outcome(again)
        outcome.changes = list(_changes(base, outcome, change is not _at_one_price))
        return outcome

    figures = {
        "20% more patients": tried(scale_demand, 1.2),
        "stays 25% longer": tried(scale_stays, 1.25),
        "20% fewer hospital beds": tried(_scale_hospital_beds, 0.8),
    }
    prices = {"prices halved": tried(scale_prices, 0.5), "prices doubled": tried(scale_prices, 2)}
    if np.ptp(plan.case.arrays.rejection_cost, axis=1).any():
        prices["the highest price for everyone, so no priority by severity"] = tried(_at_one_price)
    return figures, prices


def turning_points(case: Case, bed: str) -> Iterator[tuple[str, float]]:
    """By what factor each figure alone must change for all such beds to just suffice."""

    def beds_short(factor: float, change: Callable[..., Case]) -> float:
        short = shortages(change(case, factor))[bed]
        return float(short.needed.max() - short.beds)

    figures = {"patients": scale_demand, "stay": scale_stays, "hospital beds": _scale_hospital_beds}
    for name, change in figures.items():
        with suppress(ValueError):  # the answer is the same at both ends
            yield name, brentq(beds_short, 0.05, 20, (change,), rtol=1e-4)


def _planned(plan: Plan, change: Callable[..., Case], *by: float) -> Plan | None:
    try:
        again = solve(change(plan.case, *by), plan.policy, time_limit=_SECONDS)
    except BedlabError:
        return None
    return again if again.proved_optimal or plan.policy in RULES else None


def _scale_hospital_beds(case: Case, factor: float) -> Case:
    return scale_beds(case, factor, field_sites_too=False)


def _at_one_price(case: Case) -> Case:
    highest = case.arrays.rejection_cost.max(axis=1).tolist()
    return case.replace(rejection_cost=dict.fromkeys(case.severities, highest))


def _changes(before: Outcome, after: Outcome, by_severity: bool) -> Iterator[str]:
    if after.more > before.more:
        yield "the shortage grows" if before.more else "the beds run out"
    if after.sites != before.sites:
        yield f"it opens {count(after.sites, 'field site')}, not {before.sites}"
    was, now = before.refused, after.refused
    if not by_severity:  # at one price, which severity goes without is a tie
        was, now = was.agg(["sum"]), now.agg(["sum"])
    for words, change in (("more", now - was), ("fewer", was - now)):
        # A change of a twentieth is well inside what anyone knows of the demand.
        if names := ", ".join(was.index[change > np.maximum(0.05 * was, 0.5)]):
            yield f"{words} are turned away" + (f" ({names})" if len(was) > 1 else "")
