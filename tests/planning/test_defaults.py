"""A default, a blank or a change never becomes a wrong number in silence."""

import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import ROOT, load, small

import bedlab
from bedlab.epidemic import WINTER_WAVE
from bedlab.widgets import explore_region

WEEKS = pd.DataFrame({"week": [1, 2, 3], "mild": 60})


def region(demand=WEEKS, columns=None, **settings):
    sites = {"name": ["Ash", "Birch", "Gym"], "kind": ["hospital", "hospital", "field"]}
    sites = pd.DataFrame(
        sites | {"beds": [50, 30, 80], "cost": [700, 1400, 2100]} | (columns or {})
    )
    defaults = {"rejection_cost": {"mild": 20_000}, "stay_days": 21}
    return bedlab.Case(sites, demand, **defaults | settings)


@pytest.mark.parametrize("weeks", [4, 8, 16])
def test_advice_does_not_depend_on_where_the_table_ends(weeks):
    # The cheapest stay costs 2,100, and a refusal 2,000.
    demand = pd.DataFrame({"week": range(1, weeks + 1), "mild": 10})
    plan = bedlab.solve(region(demand, rejection_cost={"mild": 2000}))
    assert plan.admitted["mild"].tolist() == [0] * weeks


@pytest.mark.parametrize(("stated", "pays"), [(1, False), (2, False), (3, True), (None, True)])
def test_only_a_file_that_states_an_older_format_keeps_the_older_default(tmp_path, stated, pays):
    folder = shutil.copytree(ROOT / "data/toy", tmp_path / "case")
    version = f"format_version = {stated}\n" if stated else ""
    prices = "[rejection_cost]\nmild = 1\nsevere = 2\n"
    (folder / "case.toml").write_text(f"{version}stay_days = 9\n{prices}")
    assert bedlab.load_case(folder).pay_whole_stays is pays


def test_the_papers_saving_for_northern_virginia():
    current, optimal = (bedlab.solve(load("nova"), policy) for policy in ("current", "optimal"))
    assert round(100 * (1 - optimal.total_cost / current.total_cost), 1) == 56.7


def test_the_winter_wave_is_the_courses_own_demand():
    case = load("nova-wave")
    robust = bedlab.robust_plan(case, WINTER_WAVE, r=0)
    assert robust.total_cost == approx(bedlab.solve(case).total_cost, rel=1e-4)
    doubled = WINTER_WAVE.replace(admitted_share=0.03).demand()
    assert doubled.to_numpy() == approx(2 * WINTER_WAVE.demand().to_numpy())
    with pytest.raises(bedlab.InputError, match="no effect"):
        WINTER_WAVE.demand(measure="infected", admitted_share=0.5)


def test_a_robust_plan_says_what_its_r_is_about():
    case = load("nova-wave")
    assert "r on demand" in bedlab.robust_plan(case, r=0.2).case.notes[-1]
    assert "r on transmission" in bedlab.robust_plan(case, WINTER_WAVE, r=0.2).case.notes[-1]


def test_weeks_are_not_planned_as_days():
    prices = {"mild": 1, "severe": 2}
    with pytest.raises(bedlab.InputError, match="numbers the rows as weeks"):
        region(WINTER_WAVE.demand(22), period_days=1, rejection_cost=prices)
    daily = region(WINTER_WAVE.demand(days=154), period_days=1, rejection_cost=prices)
    by_week = daily.demand.to_numpy().reshape(22, 7, 2).sum(axis=1)
    assert by_week == approx(WINTER_WAVE.demand(22).to_numpy())
    assert len(bedlab.robust_plan(daily, WINTER_WAVE, r=0.1).admitted) == 154


def test_a_new_period_length_needs_new_bed_costs():
    case, days = region(), pd.DataFrame({"day": range(1, 22), "mild": 1})
    with pytest.raises(bedlab.InputError, match="still for 7 days: facilities"):
        case.replace(period_days=1, demand=days)
    sites = case.facilities.assign(cost=case.facilities["cost"] / 7)
    daily = case.replace(period_days=1, demand=days, facilities=sites)
    assert bedlab.solve(daily).total_cost == approx(21 * 21 * 100)
    with pytest.raises(bedlab.InputError, match="still for 7 days: discharge_rate"):
        case.replace(discharge_rate=0.5).replace(period_days=1, demand=days, facilities=sites)


@pytest.mark.parametrize(
    ("columns", "settings", "named"),
    [
        ({"tents": np.nan}, {"tents": 0}, "row 3"),
        ({}, {"tents": 3}, "Gym"),
        ({"kind": ["hospital", "field", "field"], "tents": [None, 4, None]}, {}, "row 3"),
        ({"occupied": [40, None, None]}, {}, "row 2"),
    ],
)
def test_a_blank_beside_a_figure_is_asked_about(columns, settings, named):
    with pytest.raises(bedlab.InputError, match=f"{named}.*Write 0"):
        region(columns=columns, **settings)


def test_a_blank_that_can_only_be_0_is_0():
    case = region(columns={"occupied": [40, 0, None], "tents": [None, None, 2]}, tents=2)
    assert case.facilities[["occupied", "tents"]].to_numpy().tolist() == [[40, 0], [0, 0], [0, 2]]


def test_a_route_with_no_price_is_not_free():
    routes = pd.DataFrame({"from": ["Ash"], "to": ["Birch"], "cost": [5000]})
    for make in (region, region().replace):
        with pytest.raises(bedlab.InputError, match=r"3 of the routes.*transfer_cost"):
            make(transfer_costs=routes)
        assert make(transfer_costs=routes, transfer_cost=0).transfer_cost == 0


def test_a_site_is_not_removed_with_its_patients():
    case = region(columns={"occupied": [0, 0, 80]})
    for remove in (
        lambda: case.with_field_sites(0),
        lambda: bedlab.sweep(case, field_sites=[0, 1]),
        lambda: case.replace(facilities=case.facilities.drop("Gym")),
    ):
        with pytest.raises(bedlab.InputError, match="'Gym' starts with 80 patients"):
            remove()
    assert explore_region(case).case.field_sites == ["Gym"]


@pytest.mark.parametrize(
    ("case", "values"),
    [
        (region(columns={"discharge_rate": 0.5}), {"stay_days": [7, 14]}),
        (region(), {"tents": [0, 5]}),
        (region(), {"max_stretch": [0, 1]}),
        (region(max_stretch=0), {"buffer_beds": [0, 100]}),
    ],
)
def test_a_sweep_of_what_can_have_no_effect_is_refused(case, values):
    with pytest.raises(bedlab.InputError, match="can have no effect"):
        bedlab.sweep(case, **values)


def test_a_cost_that_another_table_overrules_is_refused():
    case = load("every-feature")
    with pytest.raises(bedlab.InputError, match="can have no effect"):
        case.replace(facilities=case.facilities.assign(cost=1))


def test_no_limit_is_labelled_so():
    assert list(bedlab.sweep(load("toy"), tents=[1, 4, None]).index) == [1, 4, "no limit"]


def test_two_currencies_are_not_compared():
    case = small({"A": ("hospital", 5, 1)}, {"all": [9]}, {"all": 9})
    with pytest.raises(bedlab.InputError, match="different currencies"):
        bedlab.compare([bedlab.solve(case), bedlab.solve(case.replace(currency="£"))])
