"""The two rules of thumb. A leading axis of scenarios lets one pass serve many epidemics."""

from collections.abc import Iterator

import numpy as np

from bedlab._arrays import Arrays, Flags, Floats
from bedlab._choices import RULES
from bedlab._engine.schedule import Moves, Schedule
from bedlab.case import Case
from bedlab.errors import SolveError
from bedlab.plan import Plan

__all__ = ["RULES"]


def fill_in_order(amount: Floats, room: Floats) -> Floats:
    """Pour each amount into the places along the last axis of `room`, first to last."""
    before = np.cumsum(room, axis=-1) - room
    return np.minimum(np.maximum(amount[..., None] - before, 0), room)


def check_tents_at_start(case: Case) -> None:
    """The only way in which a case that was read without fault can have no plan at all."""
    arrays = case.arrays
    in_use = arrays.open_at_start
    if not arrays.tents_suffice(in_use):
        names, needed = ", ".join(case.site_names[in_use]), arrays.site_tents[in_use].sum()
        raise SolveError(
            f"No plan is feasible: the field sites that start with patients "
            f"({names}) need {needed:g} tents, and the region has {arrays.tents:g}. "
            "Nobody leaves a field site by transfer, so add tents or empty a site."
        )


def place(
    arrays: Arrays, period: int, staying: Floats, arriving: Floats, bed_type: int = 0
) -> Floats:
    """Admissions by scenario and facility: the cheapest free beds of the type first."""
    order = np.argsort(arrays.bed_cost[period], kind="stable")
    staying, is_field, beds = staying[:, order], arrays.is_field[order], arrays.beds[order]
    room = np.maximum(beds - staying, 0)
    # The cheapest hospital is asked first, so it gets every free buffer bed that it may take.
    in_use = np.maximum(staying - beds, 0)
    may_take = np.maximum(arrays.most_borrowed[order] - in_use, 0)
    room += fill_in_order(arrays.buffer_beds - in_use.sum(axis=1), may_take)
    room /= arrays.bed_share[order]  # from beds to patients
    of_type = arrays.site_type[order] == bed_type
    room *= of_type
    if arrays.tents_can_bind:
        tents = arrays.site_tents[order]
        spare = arrays.tents - (staying > 0) @ tents
        cheaper, counted = np.zeros(len(room)), 0
        for site in np.flatnonzero(is_field & of_type).tolist():
            cheaper, counted = cheaper + room[:, counted:site].sum(axis=1), site
            closed, fits = staying[:, site] <= 0, tents[site] <= spare + 1e-9 * max(arrays.tents, 1)
            needed = (arriving > cheaper + 1e-9) & (beds[site] > 0)
            room[closed & ~(fits & needed), site] = 0
            spare = spare - tents[site] * (closed & fits & needed)
    admissions = np.empty_like(room)
    admissions[:, order] = fill_in_order(arriving, room)
    return admissions


def dearest_first(beds: Floats, demand: Floats, rejection_cost: Floats) -> Floats:
    """Share beds among the severities on the last axis. Ties are turned away in file order."""
    order = np.argsort(rejection_cost, kind="stable")[::-1]
    admitted = np.empty_like(demand)
    admitted[..., order] = fill_in_order(beds, demand[..., order])
    return admitted


def in_proportion(beds: Floats, demand: Floats) -> Floats:
    """Share beds among the severities on the last axis, so that all have the same chance."""
    total = demand.sum(axis=-1)
    share: Floats = np.minimum(beds / np.where(total > 0, total, 1), 1)
    return demand * share[..., None]


def follow(arrays: Arrays, rule: str, demands: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each period: admitted by severity, admissions by facility, and beds occupied."""
    occupied = np.tile(arrays.occupied, (len(demands), 1))
    for period in range(demands.shape[1]):
        occupied = arrays.staying * occupied
        admitted, admissions = np.empty_like(demands[:, period]), np.zeros_like(occupied)
        for bed_type, (_, severities) in enumerate(arrays.by_type):
            demand = demands[:, period, severities]
            placed = place(arrays, period, occupied, demand.sum(axis=1), bed_type)
            if rule == "triage":
                prices = arrays.rejection_cost[period, severities]
                admitted[:, severities] = dearest_first(placed.sum(axis=1), demand, prices)
            else:
                admitted[:, severities] = in_proportion(placed.sum(axis=1), demand)
            occupied, admissions = occupied + arrays.bed_share * placed, admissions + placed
        yield admitted, admissions, occupied


def plan_by_rule(case: Case, rule: str) -> Plan:
    """The plan that the `rule` "current" or "triage" follows on the case's own demand."""
    steps = follow(case.arrays, rule, case.arrays.demand[None])
    admitted, admissions, occupied = (np.concatenate(part) for part in zip(*steps, strict=True))
    return Plan(case, rule, False, Schedule(admitted, admissions, occupied, Moves.of([])))


def with_tents(arrays: Arrays) -> Flags:
    """The facilities that give the most beds for the region's tents."""
    if not arrays.tents_can_bind:
        return np.ones(len(arrays.beds), bool)
    from scipy.optimize import Bounds, LinearConstraint, milp

    in_use = ~arrays.is_field | arrays.open_at_start
    best = milp(
        -arrays.beds,
        integrality=np.ones(len(arrays.beds), int),
        bounds=Bounds(in_use.astype(float), 1),
        constraints=LinearConstraint(arrays.site_tents[None], ub=arrays.tents),
        options={"time_limit": 10},
    )
    return in_use if best.x is None else best.x > 0.5
