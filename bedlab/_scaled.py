"""A case with one of its inputs multiplied by a factor."""

import numpy as np

from bedlab._checks.changes import overruled
from bedlab.case import Case


def scale_demand(case: Case, factor: float) -> Case:
    return case.replace(demand=factor * case.demand)


def scale_stays(case: Case, factor: float) -> Case:
    """The region's stay, and each facility's own."""
    sites = case.facilities
    if "discharge_rate" in sites:
        sites["discharge_rate"] = (sites["discharge_rate"] / factor).clip(upper=1)
    if "stay_days" in sites:
        sites["stay_days"] *= factor
    if overruled(case, "stay_days"):
        return case.replace(facilities=sites)
    if case.stay_days:
        return case.replace(facilities=sites, stay_days=case.stay_days * factor)
    rate = case.discharge_rate
    return case.replace(facilities=sites, discharge_rate=rate and min(rate / factor, 1))


def scale_beds(case: Case, factor: float, field_sites_too: bool = True) -> Case:
    """Those in bed at the start stay. Any who no longer fit count as new in the first period."""
    arrays, demand = case.arrays, case.demand
    factors = np.where(arrays.is_field & (not field_sites_too), 1, factor)
    occupied = np.minimum(arrays.occupied, factors * np.maximum(arrays.beds, arrays.occupied))
    still_in_need = (arrays.occupied - occupied) * arrays.staying
    for of_type, severities in arrays.by_type:
        dearest = case.severities[np.where(severities, arrays.rejection_cost[0], -1).argmax()]
        demand[dearest] += still_in_need[of_type].sum() * (np.arange(len(demand)) == 0)
    sites = case.facilities.assign(beds=factors * arrays.beds, occupied=occupied)
    return case.replace(facilities=sites, demand=demand)


def scale_bed_costs(case: Case, factor: float) -> Case:
    sites, costs = case.facilities, case.costs
    sites["cost"] *= factor
    return case.replace(facilities=sites, costs=None if costs is None else factor * costs)


def scale_prices(case: Case, factor: float) -> Case:
    """The rejection costs."""
    prices = case.rejection_cost
    scaled = {name: np.multiply(factor, prices[name]).tolist() for name in prices}
    return case.replace(rejection_cost=scaled)
