"""A case to fill in with a region of one's own."""

import math

import numpy as np
import pandas as pd

from bedlab._files.settings import TEMPLATE_NOTE
from bedlab._tables.source import Source
from bedlab._words import period_word
from bedlab.case import TABLES, Case


def template_from(case: Case) -> Case:
    """The case's beds and patients as examples, with the settings that suit a real region."""
    arrays, word = case.arrays, period_word(case.period_days)
    names = []
    for site, is_field in enumerate(arrays.is_field):
        number = (arrays.is_field[: site + 1] == is_field).sum()
        names.append(f"Example {'field site' if is_field else 'hospital'} {number}")
    sites = {"kind": np.where(arrays.is_field, "field", "hospital"), "beds": arrays.beds}
    stay_days = case.stay_days or round(case.period_days / max(1 - arrays.staying.mean(), 0.01), 1)
    # An example's prices should not be the reason that anyone is turned away from an empty bed.
    dearest = arrays.bed_cost[0].max() * stay_days / case.period_days
    prices = np.maximum(arrays.rejection_cost[0], 1e-3 * (dearest or 1))
    prices = prices * max(1, math.ceil(2 * dearest / prices.min()))
    return Case(
        pd.DataFrame(sites | {"cost": arrays.bed_cost[0]}, pd.Index(names, name="name")),
        pd.DataFrame(
            arrays.demand, pd.RangeIndex(1, len(arrays.demand) + 1, name=word), case.severities
        ),
        rejection_cost=dict(zip(case.severities, prices.tolist(), strict=True)),
        name="My region",
        currency=case.currency,
        period_days=case.period_days,
        stay_days=stay_days,
        max_stretch=0.25,
        totals=[],
        _sources=dict.fromkeys((*TABLES, "settings"), Source("template", notes=[TEMPLATE_NOTE])),
    )
