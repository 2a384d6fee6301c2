"""What every way of planning returns."""

import importlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from bedlab._arrays import Floats
from bedlab._engine.schedule import NOISE, Schedule, clean
from bedlab._summary import plan_facts
from bedlab._words import facts_html, facts_text
from bedlab.case import Case
from bedlab.errors import InputError

__all__ = ["Plan"]


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Who is admitted where and when, and what it costs. Each table is a fresh copy.

    Attributes:
        case: The case that it plans for.
        policy: How it was made, such as "optimal" or "triage".
        proved_optimal: Whether a solver proved that no plan is cheaper.
        other_cost: What an extension of the model added to the objective.
    """

    case: Case
    policy: str
    proved_optimal: bool
    _schedule: Schedule
    other_cost: float = 0.0
    # A model that was in the user's hands may refuse patients for reasons other than the prices.
    _extended: bool = field(default=False, kw_only=True)

    @property
    def follows_base_model(self) -> bool:
        """False for a plan from `extend`, `solve_model` or a `Season`: it may obey other rules."""
        return not self._extended

    @property
    def schedule(self) -> Schedule:
        """The plan as bare arrays, which must not be changed."""
        return self._schedule

    @cached_property
    def _refused(self) -> Floats:
        return clean(self.case.arrays.demand - self.schedule.admitted)

    @cached_property
    def _spending(self) -> Floats:
        arrays, moves = self.case.arrays, self.schedule.moves
        fares = moves.patients * arrays.route_costs(moves.source, moves.target)
        care = (arrays.care_price * self.schedule.occupied).sum(axis=1)
        transfer = np.bincount(moves.period, fares, minlength=len(care))
        return np.column_stack(
            [care, transfer, (arrays.rejection_cost * self._refused).sum(axis=1)]
        )

    @property
    def care_cost(self) -> float:
        """The cost of the occupied beds, over all periods, in the case's currency."""
        return float(self._spending[:, 0].sum())

    @property
    def transfer_cost(self) -> float:
        """The cost of moving patients between facilities."""
        return float(self._spending[:, 1].sum())

    @property
    def rejection_cost(self) -> float:
        """The price put on the patients who were turned away."""
        return float(self._spending[:, 2].sum())

    @property
    def total_cost(self) -> float:
        """Care, transfers, rejections and any other cost: equation (8)."""
        return float(self._spending.sum()) + self.other_cost

    @property
    def spending(self) -> pd.DataFrame:
        """The cost of care, transfers and rejections, by period.

        With `pay_whole_stays`, the last period's care includes all that is expected after it.
        """
        columns = ["care", "transfer", "rejection"]
        return pd.DataFrame(self._spending, self.case.periods, columns, copy=True)

    @property
    def admitted(self) -> pd.DataFrame:
        """New patients given a bed, by period and severity."""
        return self.case.by_severity(self.schedule.admitted)

    @property
    def turned_away(self) -> pd.DataFrame:
        """By period and severity: s."""
        return self.case.by_severity(self._refused)

    @property
    def admissions(self) -> pd.DataFrame:
        """New patients given a bed, by period and facility: x, summed over severities."""
        return self.case.by_site(self.schedule.admissions)

    @property
    def occupied(self) -> pd.DataFrame:
        """Beds in use after the period's admissions, by period and facility: H."""
        return self.case.by_site(self.schedule.occupied)

    @property
    def occupied_by_type(self) -> pd.DataFrame:
        """Beds in use, by period and type of bed. A case with no types has the one column "all"."""
        occupied, names = self.schedule.occupied, self.case.bed_types or ["all"]
        totals = [occupied[:, sites].sum(axis=1) for sites, _ in self.case.arrays.by_type]
        return pd.DataFrame(np.transpose(totals), self.case.periods, names)

    @property
    def borrowed(self) -> pd.DataFrame:
        """Buffer beds in use, by period and hospital: b."""
        arrays = self.case.arrays
        return self.case.by_site(clean(self.schedule.occupied - arrays.beds), ~arrays.is_field)

    @property
    def open_sites(self) -> pd.DataFrame:
        """Whether each field site holds patients, by period: u."""
        return self.case.by_site(self.schedule.occupied > 10 * NOISE, self.case.arrays.is_field)

    @property
    def transfers(self) -> pd.DataFrame:
        """One row for each move, with the period, `from`, `to` and `patients`: y."""
        moves, names = self.schedule.moves, self.case.site_names
        return pd.DataFrame(
            {
                "period": self.case.periods[moves.period],
                "from": names[moves.source],
                "to": names[moves.target],
                "patients": moves.patients,
            }
        )

    @property
    def status(self) -> str:
        """In words, whether the plan is known to be the cheapest."""
        if self.proved_optimal:
            return "proved optimal"
        if self.policy == "optimal":
            return (
                "not proved optimal: the solver stopped early or was misled by a large M, and a "
                "cheaper plan may exist"
            )
        return "not optimised"

    def plot(self) -> Any:
        """Show who is admitted or turned away, and which beds are in use. Returns the figure."""
        return importlib.import_module("bedlab.figures._shown").show_plan(self)

    def __repr__(self) -> str:
        return facts_text(*plan_facts(self, warn=self.follows_base_model))

    def _repr_html_(self) -> str:
        return facts_html(*plan_facts(self, warn=self.follows_base_model))


def shared_currency(plans: Iterable[Plan]) -> str:
    """The one currency of plans that are to be set side by side."""
    first, *others = dict.fromkeys(plan.case.currency for plan in plans)
    if others:
        raise InputError(
            f"These plans are in different currencies ({first} and {others[0]}), so their costs "
            "cannot be compared. Convert one case's prices, and set its currency to match."
        )
    return first
