"""The two rules of thumb. A leading axis of scenarios lets one pass serve many epidemics."""

from collections.abc import Iterator

import numpy as np

from bedlab.core.arrays import Arrays, Flags, Floats
from bedlab.core.case import Case
from bedlab.core.engine.schedule import Moves, Schedule
from bedlab.core.errors import SolveError
from bedlab.core.plan import Plan

RULES = ("current", "triage")


def fill_in_order(amount: Floats, room: Floats) -> Floats:
    """Pour each amount into the places along the last axis of `room`, first to last."""
    before = np.cumsum(room, axis=-1) - room
    return np.minimum(np.maximum(amount[..., None] - before, 0), room)


def check_tents_at_start(case: Case) -> None:
    """The only way in which a case that was read without fault can have no plan at all."""
    n = case.arrays
    in_use = n.open_at_start
    if not n.tents_suffice(in_use):
        names, needed = ", ".join(case.site_names[in_use]), n.site_tents[in_use].sum()
        raise SolveError(
            f"No plan is feasible: the field sites that start with patients "
            f"({names}) need {needed:g} tents, and the region has "
            f"{n.tents:g}. Nobody leaves a field site by transfer, so add tents or empty a site."
        )


def place(n: Arrays, period: int, staying: Floats, arriving: Floats) -> Floats:
    """Admissions by scenario and facility: the cheapest free beds first."""
    order = np.argsort(n.bed_cost[period], kind="stable")
    staying, is_field, beds = staying[:, order], n.is_field[order], n.beds[order]
    room = np.maximum(beds - staying, 0)
    # The cheapest hospital is asked first, so it gets every free buffer bed that it may take.
    in_use = np.maximum(staying - beds, 0)
    may_take = np.maximum(n.most_borrowed[order] - in_use, 0)
    room += fill_in_order(n.buffer_beds - in_use.sum(axis=1), may_take)
    room /= n.bed_share[order]  # from beds to patients
    if n.tents_can_bind:
        tents = n.site_tents[order]
        spare = n.tents - (staying > 0) @ tents
        cheaper, counted = np.zeros(len(room)), 0
        for site in np.flatnonzero(is_field).tolist():
            cheaper, counted = cheaper + room[:, counted:site].sum(axis=1), site
            closed, fits = staying[:, site] <= 0, tents[site] <= spare + 1e-9 * max(n.tents, 1)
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
    total = demand.sum(axis=-1)
    share: Floats = np.minimum(beds / np.where(total > 0, total, 1), 1)
    return demand * share[..., None]


def follow(n: Arrays, rule: str, demands: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """For each period: admitted by severity, admissions by facility, and beds occupied."""
    occupied = np.tile(n.occupied, (len(demands), 1))
    for period in range(demands.shape[1]):
        demand, staying = demands[:, period], n.staying * occupied
        admissions = place(n, period, staying, demand.sum(axis=1))
        occupied, beds = staying + n.bed_share * admissions, admissions.sum(axis=1)
        if rule == "triage":
            yield dearest_first(beds, demand, n.rejection_cost[period]), admissions, occupied
        else:
            yield in_proportion(beds, demand), admissions, occupied


def plan_by_rule(case: Case, rule: str) -> Plan:
    steps = follow(case.arrays, rule, case.arrays.demand[None])
    admitted, admissions, occupied = (np.concatenate(part) for part in zip(*steps, strict=True))
    return Plan(case, rule, False, Schedule(admitted, admissions, occupied, Moves.of([])))


def with_tents(n: Arrays) -> Flags:
    """The facilities that give the most beds for the region's tents."""
    if not n.tents_can_bind:
        return np.ones(len(n.beds), bool)
    from scipy.optimize import Bounds, LinearConstraint, milp

    in_use = ~n.is_field | n.open_at_start
    best = milp(
        -n.beds,
        integrality=np.ones(len(n.beds), int),
        bounds=Bounds(in_use.astype(float), 1),
        constraints=LinearConstraint(n.site_tents[None], ub=n.tents),
        options={"time_limit": 10},
    )
    return in_use if best.x is None else best.x > 0.5
