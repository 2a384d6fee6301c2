"""What several test files share."""

import io
import os
import urllib.error
import urllib.request
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import bedlab
from bedlab.model import build_model, solve_model

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
PUBLIC = Path(os.environ.get("BEDLAB_PUBLIC_DATA", ROOT.parent / "shared" / "data"))
SOLVERS = ("highs", "glpk")
needs_public_data = pytest.mark.skipif(
    not PUBLIC.is_dir(), reason="no public downloads: set BEDLAB_PUBLIC_DATA"
)


def case_path(name):
    return CASES / name if (CASES / name).is_dir() else ROOT / "data" / name


def load(name):
    return bedlab.load_case(case_path(name))


def small(sites, demand, prices, **settings):
    """`sites` maps a name to (kind, beds, cost), and `demand` a severity to its list by week.

    As in the paper, care after the last week is not paid for unless a setting says so.
    """
    table = pd.DataFrame.from_dict(sites, orient="index", columns=["kind", "beds", "cost"])
    weeks = pd.DataFrame(demand)
    weeks.index = pd.RangeIndex(1, len(weeks) + 1, name="week")
    return bedlab.Case(
        table,
        weeks,
        rejection_cost=prices,
        **{"discharge_rate": 0.5, "pay_whole_stays": False} | settings,
    )


def random_case(seed, pair_costs=True, stays_and_stretch=False):
    """Every feature of the paper's model, each switched on by chance, with ties and zeros.

    `stays_and_stretch` adds ours: short stays, `pay_whole_stays` and `max_stretch`.
    """
    rng = np.random.default_rng(seed)

    def sometimes(chance=0.5):
        return rng.random() < chance

    count, weeks = int(rng.integers(1, 7)), int(rng.integers(1, 9))
    names = [f"Site {n}" for n in range(count)]
    field = rng.random(count) < 0.4
    beds = rng.choice([0, 10, 25, 40.5, 80], count, p=[0.05, 0.25, 0.3, 0.2, 0.2])
    sites = pd.DataFrame(
        {
            "kind": np.where(field, "field", "hospital"),
            "beds": beds,
            "cost": rng.choice([100, 100, 250], count)
            if sometimes(0.3)
            else rng.uniform(50, 900, count),
            "occupied": beds * rng.choice([0, 0.5, 1], count) * sometimes(),
            "tents": rng.integers(0, 4, count) * field,
        },
        names,
    )
    if sometimes():
        sites["discharge_rate"] = rng.choice([0, 0.1, 0.5, 0.9, 1], count)
    index = pd.RangeIndex(1, weeks + 1, name="week")
    severities = ["mild", "moderate", "severe"][: rng.integers(1, 4)]
    shape = (weeks, len(severities))
    demand = pd.DataFrame(rng.uniform(0, 50, shape) * (rng.random(shape) < 0.8), index, severities)
    routes = [
        (source, target, rng.uniform(0, 300))
        for source in sites.index[~field]
        for target in names
        if source != target and sometimes()
    ]
    case = bedlab.Case(
        sites,
        demand,
        rejection_cost={
            name: list(rng.uniform(0, 5000, weeks)) if sometimes(0.3) else rng.uniform(100, 9000)
            for name in severities
        },
        pay_whole_stays=False,
        discharge_rate=rng.choice([0.2, 0.7, 1]),
        buffer_beds=rng.choice([0, 15, 60]),
        transfer_cost=rng.choice([0, 20, 150]),
        tents=sites["tents"][sites["occupied"] > 0].sum() + rng.integers(0, 4)
        if sometimes(0.7)
        else None,
        costs=pd.DataFrame(rng.uniform(50, 900, (weeks, count)), index, names)
        if sometimes(0.4)
        else None,
        transfer_costs=pd.DataFrame(routes, columns=["from", "to", "cost"])
        if pair_costs and routes and sometimes(0.4)
        else None,
    )
    return _with_stays_and_stretch(case, rng) if stays_and_stretch else case


def _with_stays_and_stretch(case, rng):
    changes, sites = {}, case.facilities
    if rng.random() < 0.6:
        changes["stay_days"] = rng.choice([0.5, 2, 4, 6.9, 7.01, 7.5, 30])
        own = rng.choice([np.nan, np.nan, np.nan, 0.1, 0.5, 1], len(sites))
        changes["facilities"] = sites = sites.assign(discharge_rate=own)
        if not np.isnan(own).any():
            del changes["stay_days"]
    if rng.random() < 0.5 and not (sites.get("discharge_rate", np.ones(1)) == 0).any():
        changes["pay_whole_stays"] = True
    if rng.random() < 0.5:
        changes["max_stretch"] = rng.choice([0, 0.1, 0.5, 2])
    return case.replace(**changes)


def in_unit(case, factor):
    """The same case with every price multiplied."""
    sites, routes = case.facilities, case.transfer_costs
    return case.replace(
        facilities=sites.assign(cost=sites["cost"] * factor),
        costs=None if case.costs is None else case.costs * factor,
        transfer_cost=case.transfer_cost * factor,
        transfer_costs=None if routes is None else routes.assign(cost=routes["cost"] * factor),
        rejection_cost={s: np.multiply(c, factor).tolist() for s, c in case.rejection_cost.items()},
    )


def over_weeks(case, weeks):
    """The case's demand, repeated to fill a longer horizon."""
    demand = np.resize(case.demand.to_numpy(), (weeks, len(case.severities)))
    index = pd.RangeIndex(1, weeks + 1, name="week")
    return case.replace(demand=pd.DataFrame(demand, index, case.severities))


def refuses_strangers(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
            return "login" in reply.url
    except urllib.error.HTTPError as error:
        return error.code == 403


def with_extension(case, extension, *arguments, solver="highs"):
    model = build_model(case)
    extension(model, *arguments)
    return solve_model(model, solver), model


def ward(demand, beds=10, **settings):
    return small({"A": ("hospital", beds, 100)}, {"severe": demand}, {"severe": 1000}, **settings)


def zipped(files, name="book.xlsx"):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for member, content in files.items():
            archive.writestr(member, content)
    file.name = name
    file.seek(0)
    return file
