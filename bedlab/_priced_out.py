"""Find who is turned away from empty beds because refusing them is priced below their care."""

from typing import TYPE_CHECKING

import numpy as np

from bedlab._arrays import Arrays, Floats
from bedlab._words import count, money

if TYPE_CHECKING:
    from bedlab.plan import Plan


def priced_out(plan: "Plan") -> list[tuple[str, float, float, float]]:
    """Each severity that an optimal plan refuses for its price alone, and how many patients.

    With them go their price, and what a stay costs in the cheapest of the beds left empty, in the
    period when most are refused.
    A bed that is worth giving, but is kept for graver patients to come, does not count.
    """
    if plan.policy != "optimal":
        return []
    arrays, refused = plan.case.arrays, plan.turned_away.to_numpy()
    held, stay = plan.schedule.occupied, _cost_of_a_stay(arrays)
    own, over = np.maximum(arrays.beds - held, 0), np.maximum(held - arrays.beds, 0)
    if arrays.tents_can_bind:  # a shut site counts only if its tents are never needed elsewhere
        spare = arrays.tents - ((held > 1e-6) @ arrays.site_tents).max()
        own *= (held > 1e-6) | (arrays.site_tents <= spare + 1e-9)
    lendable = np.maximum(arrays.most_borrowed - over, 0)
    buffer = np.maximum(arrays.buffer_beds - over.sum(axis=1, keepdims=True), 0)
    usable = own + np.minimum(lendable, buffer) > 1e-4
    found, taken = {}, np.zeros((len(arrays.by_type), len(held)))
    for i in np.argsort(-arrays.rejection_cost.mean(axis=0), kind="stable"):
        bed_type = arrays.severity_type[i]
        too_dear = (
            usable
            & (arrays.site_type == bed_type)
            & (stay > arrays.rejection_cost[:, [i]] * (1 + 1e-9))
        )
        lent = lendable * too_dear
        lent *= np.minimum(buffer / np.maximum(lent.sum(axis=1, keepdims=True), 1e-9), 1)
        room = ((own * too_dear + lent) / arrays.bed_share).sum(axis=1)
        patients = np.minimum(refused[:, i], np.maximum(room - taken[bed_type], 0))
        taken[bed_type] += patients
        if patients.sum() >= 0.5:
            t = patients.argmax()
            cheapest = stay[t, too_dear[t]].min()
            found[i] = (
                plan.case.severities[i],
                patients.sum(),
                arrays.rejection_cost[t, i],
                cheapest,
            )
    return [found[i] for i in sorted(found)]


def priced_out_warnings(plan: "Plan") -> list[str]:
    currency = plan.case.currency
    return [
        f"The plan turns away {count(max(patients, 1), f'{severity} patient')} while beds "
        f"stand empty, because rejection_cost.{severity} ({money(price, currency)}) is "
        f"less than a stay in those beds costs ({money(break_even, currency)} or more). "
        "If they should be admitted, raise that price."
        for severity, patients, price, break_even in priced_out(plan)
    ]


def _cost_of_a_stay(arrays: Arrays) -> Floats:
    """What one more admission adds to the care cost, by period and facility."""
    cost = arrays.care_price.copy()
    for period in range(len(cost) - 2, -1, -1):
        cost[period] += arrays.staying * cost[period + 1]
    return cost * arrays.bed_share
