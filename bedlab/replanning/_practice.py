"""The game's synthetic region and epidemics, on which any policy can be tried.

The prices, and the spread of the waves' sizes, were chosen to make the choice hard: a site is
wasted on a small wave, and sorely missed in a large one.
"""

import numpy as np
import pandas as pd

from bedlab._reading.case import Case
from bedlab.core.arrays import Floats
from bedlab.core.errors import require_whole
from bedlab.epidemic import WINTER_WAVE
from bedlab.weekly import Season

DISEASE = WINTER_WAVE.replace(population=1_000_000, admitted_share=0.02)
_WEEKS, _SEEN, _RUN_IN = 12, 4, 2
_SPLIT = {"mild": 0.65, "severe": 0.35}
_SITES = {"School gym": 100, "Hotel": 200, "Arena": 400}
# These epidemics were picked from many draws, to teach with. Every other is its first draw.
# 9 needs an order while half the beds are empty; 2 starts like 9, and fades; 1 surges late;
# 4 and 5 stay small, so that no blind plan passes exercise 12.3.
_PICKED = {9: 265, 2: 644, 1: 45, 4: 12, 5: 10}


def game_season(number: int) -> Season:
    """The start of one of the game's epidemics. A number always gives the same one."""
    require_whole("The epidemic's number", number, 0)
    demand = _wave(np.random.default_rng([number, _PICKED.get(int(number), 0)]))
    history = demand.iloc[:_SEEN]
    in_beds = round(history.sum(axis=1) @ 0.5 ** np.arange(_SEEN)[::-1])
    facilities = pd.DataFrame(
        [("Hospitals", "hospital", 800, 10_000, in_beds)]
        + [(name, "field", beds, 14_000, 0) for name, beds in _SITES.items()],
        columns=["name", "kind", "beds", "cost", "occupied"],
    )
    case = Case(
        facilities,
        demand.iloc[_SEEN:],
        rejection_cost={"mild": 80_000, "severe": 300_000},
        stay_days=14,
        buffer_beds=300,
        transfer_cost=940,
        name=f"synthetic epidemic {number}",
    )
    return Season(case, history, lead_weeks=3, opening_cost=100_000, buffer_price=20_000)


def _wave(rng: np.random.Generator) -> pd.DataFrame:
    """The winter wave, with an R0 that starts between 1.1 and 1.5 and drifts about 5% a week."""
    weeks = _RUN_IN + _SEEN + _WEEKS
    r0 = rng.uniform(1.1, 1.5) * np.exp(rng.normal(0, 0.05, weeks).cumsum())
    transmission = np.repeat(r0 * (DISEASE.recovery + DISEASE.death), 7)

    def patients(start: float) -> Floats:
        outbreak = DISEASE.replace(infected=start, exposed=start, transmission=transmission)
        return outbreak.demands([1], weeks, severities=_SPLIT)[0, _RUN_IN:]

    # Every game opens at about the same level, so that only the trend says what is coming.
    start = 100 * rng.uniform(110, 170) / patients(100)[_SEEN - 1].sum()
    index = pd.RangeIndex(1 - _SEEN, _WEEKS + 1, name="week")
    return pd.DataFrame(rng.poisson(patients(start)), index, list(_SPLIT))
