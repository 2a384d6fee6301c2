"""A case to fill in with a region of one's own."""

import math

import numpy as np
import pandas as pd

from bedlab._reading.case import Case, with_examples
from bedlab._reading.leftovers import NAMED
from bedlab.core import case as core
from bedlab.core.wording.words import period_word


def template_from(case: core.Case) -> Case:
    """The case's beds and patients as marked examples, with the settings that suit a real region.

    Whatever can be left out is left out. What a case must have is put on record, so that the
    reader can say which of it is still there.
    """
    n, word = case.arrays, period_word(case.period_days)
    names = [
        f"{NAMED}{'field site' if field else 'hospital'} {(n.is_field[: site + 1] == field).sum()}"
        for site, field in enumerate(n.is_field)
    ]
    sites = {"kind": np.where(n.is_field, "field", "hospital"), "beds": n.beds}
    stay_days = case.stay_days or round(case.period_days / max(1 - n.staying.mean(), 0.01), 1)
    # An example's prices should not be the reason that anyone is turned away from an empty bed.
    dearest = n.bed_cost[0].max() * stay_days / case.period_days
    prices = np.maximum(n.rejection_cost[0], 1e-3 * (dearest or 1))
    prices = prices * max(1, math.ceil(2 * dearest / prices.min()))
    example = Case(
        pd.DataFrame(sites | {"cost": n.bed_cost[0]}, pd.Index(names, name="name")),
        pd.DataFrame(n.demand, pd.RangeIndex(1, len(n.demand) + 1, name=word), case.severities),
        rejection_cost=dict(zip(case.severities, prices.tolist(), strict=True)),
        name="My region",
        currency=case.currency,
        period_days=case.period_days,
        stay_days=stay_days,
        max_stretch=0.25,
    )
    return with_examples(example)
