"""Forecast demand from the weeks seen so far."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from bedlab.core.arrays import Floats
from bedlab.core.errors import InputError
from bedlab.epidemic import Outbreak

_WINDOW = 4  # weeks fitted
_RUN_IN = 3  # weeks before them, in which the exposed and the infectious come into balance


def seird_forecast(
    seen: pd.DataFrame,
    weeks: int,
    *,
    population: float | None = None,
    admitted_share: float | None = None,
    factor: float = 1.0,
    disease: Outbreak | None = None,
) -> pd.DataFrame:
    """Fit β and the outbreak's size to the last four weeks, and forecast the demand.

    Args:
        seen: The demand so far, by week and severity.
        weeks: How far to look ahead.
        population: Of the region, if not the `disease`'s own.
        admitted_share: The share of new infections that need a bed, if not the `disease`'s own.
        factor: From today, the fitted β is multiplied by this.
        disease: Gives the rates of onset, recovery, death and waning. The default is `Outbreak()`.
    """
    disease = disease or Outbreak()
    if population is not None:
        # The fit chooses how many are infected, exposed and recovered at the start.
        disease = disease.replace(population=population, infected=0, exposed=0, recovered=0)
    if admitted_share is not None:
        disease = disease.replace(admitted_share=admitted_share)
    return fit(seen, disease)(weeks, factor)


def fit(seen: pd.DataFrame, disease: Outbreak) -> Callable[[int, float], pd.DataFrame]:
    """The forecast as a function of weeks and factor, so that several can share one fit."""
    if len(seen) < 2:
        raise InputError("A forecast needs at least two weeks of demand to fit.")
    population, admitted_share = disease.population, disease.admitted_share
    totals = seen.sum(axis=1).to_numpy()
    recent = totals[-_WINDOW:]
    known = _RUN_IN + len(recent)
    immune = min(totals[:-known].sum() / admitted_share, 0.6 * population)

    def admissions(guess: Floats, weeks: int, factor: float = 1.0) -> Floats:
        beta, infected = np.exp(guess)
        outbreak = disease.replace(
            infected=infected,
            exposed=0,
            recovered=immune,
            transmission=[beta] * 7 * known + [beta * factor],
        )
        by_severity = outbreak.demands([1], known + weeks)[0]
        return np.asarray(by_severity.sum(axis=1))

    def misfit(guess: Floats) -> Floats:
        return np.log1p(admissions(guess, 0)[_RUN_IN:]) - np.log1p(recent)

    size = np.clip(recent[0] / admitted_share, 1, 0.2 * population)
    # From a β at which the outbreak grows: a dying one is too flat to search from.
    beta = np.clip(1.5 * (disease.recovery + disease.death), 0.01, 1)
    bounds = np.log([[0.005, 0.01], [max(1, 3 * beta), 0.3 * population]])
    best = least_squares(misfit, np.log([beta, size]), bounds=(bounds[0], bounds[1])).x
    mix = (seen.sum() + 1e-9) / (seen.sum() + 1e-9).sum()

    def ahead(weeks: int, factor: float) -> pd.DataFrame:
        patients = np.outer(admissions(best, weeks, factor)[known:], mix)
        return pd.DataFrame(patients.round(1), columns=seen.columns)

    return ahead
