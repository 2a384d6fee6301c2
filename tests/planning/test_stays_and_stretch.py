"""Short stays, `pay_whole_stays` and `max_stretch`, on every path."""

import numpy as np
import openpyxl
import pytest
from pytest import approx
from support import ROOT, SOLVERS, load, random_case, small, ward

import bedlab
from bedlab.examples import synthetic_region, vary
from bedlab.model import build_model, solve_model
from bedlab.uncertainty import score, score_rule
from bedlab.weekly import Decision, Season


def start(case):
    return Season(case, case.demand.iloc[:0])


def every_plan(case):
    yield bedlab.solve(case)
    yield bedlab.solve(case, formulation="pairwise")
    yield from (solve_model(build_model(case), solver) for solver in SOLVERS)
    yield from (bedlab.solve(case, rule) for rule in ("current", "triage"))
    yield start(case).play(lambda _: Decision(borrow=case.buffer_beds)).plan()


@pytest.mark.parametrize(("beds", "filled", "refused"), [(200, 160, 0), (100, 100, 105)])
def test_280_a_week_who_stay_four_days_fill_160_beds(beds, filled, refused):
    case = ward([280] * 3, beds).replace(stay_days=4)
    for plan in every_plan(case):
        assert plan.occupied["A"].tolist() == approx([filled] * 3)
        assert plan.turned_away["severe"].tolist() == approx([refused] * 3)
        assert plan.care_cost == approx(300 * filled)
        assert bedlab.audit(plan) == []
    assert "57% of a bed" in repr(case)


def test_a_site_with_its_own_rate_uses_whole_beds():
    sites = {"A": ("hospital", 40, 100), "B": ("hospital", 40, 100)}
    case = small(sites, {"all": [200]}, {"all": 1000})
    case = case.replace(stay_days=3.5, facilities=case.facilities.assign(discharge_rate=[None, 1]))
    for plan in every_plan(case):
        assert plan.admissions.loc[1].tolist() == approx([80, 40])


def test_a_bed_in_the_last_period_costs_the_whole_stay():
    case = ward([0, 8], pay_whole_stays=True, discharge_rate=0.25)
    for plan in every_plan(case):
        assert plan.spending["care"].tolist() == approx([0, 8 * 100 / 0.25])
        assert bedlab.audit(plan) == []
    cheap = case.replace(rejection_cost={"severe": 399})
    assert bedlab.solve(cheap).admitted.sum().sum() == 0
    assert bedlab.solve(cheap.replace(pay_whole_stays=False)).admitted.sum().sum() == approx(8)
    assert case.cost_by_period["A"].tolist() == [100, 100]


def test_a_hospital_borrows_at_most_its_stretch():
    sites = {"A": ("hospital", 100, 1), "B": ("hospital", 40, 2), "C": ("hospital", 40, 3)}
    case = small(sites, {"all": [300]}, {"all": 1000}, buffer_beds=38, max_stretch="25%")
    for plan in every_plan(case):
        assert plan.borrowed.loc[1].tolist() == approx([25, 10, 3])
    found = bedlab.audit(bedlab.solve(case.replace(max_stretch=None)), case)
    assert found == ["week 1: A borrows more than max_stretch allows."]


def test_settings_that_no_plan_could_keep_are_refused():
    with pytest.raises(bedlab.InputError, match="nobody ever leaves 'A'"):
        ward([1], pay_whole_stays=True, discharge_rate=0)
    case = ward([1], buffer_beds=5)
    with pytest.raises(bedlab.InputError, match=r"'A' starts with 14 .* within max_stretch"):
        case.replace(facilities=case.facilities.assign(occupied=14), max_stretch=0.2)


@pytest.mark.parametrize("seed", range(40))
def test_scores_and_seasons_agree_with_the_plan(seed):
    case = random_case(seed, stays_and_stretch=True)
    best = bedlab.solve(case)
    for how in ("committed", "quota"):
        assert score(best, case.demand, how)["total_cost"][0] == approx(best.total_cost)
    for rule in ("current", "triage"):
        cost = bedlab.solve(case, rule).total_cost
        assert score_rule(case, rule, case.demand)["total_cost"][0] == approx(cost)
    case = case.replace(tents=None)
    season, costs = start(case), []
    while season.weeks_left:
        plan = bedlab.solve(season.outlook(case.demand.iloc[season.week :]))
        order = [site for site in case.field_sites if site not in season.ready_in]
        limits = plan.admitted.iloc[0].to_dict()
        season = season.step(Decision(order=order, limits=limits, follow=plan))
        costs.append(season.ledger["cost"].iloc[-1])
    assert season.ledger["cost"].tolist() == approx(costs)  # no week's cost changed afterwards
    assert sum(costs) == approx(bedlab.solve(case).total_cost)
    assert bedlab.audit(season.plan()) == []


@pytest.mark.parametrize("seed", range(6))
def test_pooled_hospitals_keep_all_three(seed):
    case = synthetic_region(seed)
    sites = case.facilities.assign(cost=15e3, discharge_rate=[None, None, 1, 0.4, 0.4, None, None])
    case = case.replace(facilities=sites, stay_days=6, max_stretch=0.1, pay_whole_stays=True)
    plan = bedlab.solve(case)
    assert plan.total_cost == approx(solve_model(build_model(case)).total_cost)
    assert bedlab.audit(plan) == []


def test_a_variant_keeps_all_three():
    case = load("nova").replace(stay_days=3, max_stretch=0.2, pay_whole_stays=True)
    same = vary(case, np.random.default_rng(0), 1)
    assert bedlab.solve(same).total_cost == approx(bedlab.solve(case).total_cost)
    other = vary(case, np.random.default_rng(0))
    assert 1.5 <= other.stay_days <= 6 and other.stay_days != 3
    assert (other.max_stretch, other.pay_whole_stays) == (0.2, True)


@pytest.mark.parametrize(
    ("switch", "stretch", "read"),
    [
        (True, 0.25, (True, 0.25)),
        ("TRUE", "25%", (True, 0.25)),
        ("Yes", "12,5 %", (True, 0.125)),
        (1, "150%", (True, 1.5)),
        (0, 0, (False, 0)),
        (False, "No limit", (False, None)),
        (None, None, (True, None)),
    ],
)
def test_the_settings_as_people_write_them(tmp_path, switch, stretch, read):
    path = tmp_path / "case.xlsx"
    bedlab.save_case(load("toy"), path)
    book = openpyxl.load_workbook(path)
    rows = {name.value: (name, value) for name, value in book["settings"].iter_rows()}
    rows["pay_whole_stays"][0].value, rows["pay_whole_stays"][1].value = "Pay whole stays", switch
    rows["max_stretch"][1].value = stretch
    book.save(path)
    typed = load("nova-wave").replace(pay_whole_stays=switch, max_stretch=stretch)
    for case in (bedlab.load_case(path), typed):
        assert (case.pay_whole_stays, case.max_stretch) == read


def test_settings_that_are_unclear():
    for change in ({"pay_whole_stays": "maybe"}, {"max_stretch": -0.1}, {"max_stretch": True}):
        with pytest.raises(bedlab.InputError, match=next(iter(change))):
            load("toy").replace(**change)
    with pytest.raises(bedlab.InputError, match=r'Write 0\.25 or "25%"'):
        load("toy").replace(max_stretch=25)
    assert load("toy").replace(max_stretch="2500%").max_stretch == 25


@pytest.mark.parametrize(
    "change", [{"stay_days": 4}, {"pay_whole_stays": True}, {"max_stretch": 0}]
)
def test_our_settings_are_saved(tmp_path, change):
    case = load("toy").replace(**change)
    for path in (tmp_path / "folder", tmp_path / "book.xlsx"):
        bedlab.save_case(case, path)
        assert bedlab.load_case(path) == case
    text = (tmp_path / "folder/case.toml").read_text()
    assert "format_version = 3" in text and "pay_whole_stays" in text


@pytest.mark.parametrize("name", ["every-feature", "every-feature.xlsx"])
def test_format_2_as_it_was_stored_still_opens(name):
    case = load("every-feature").replace(pay_whole_stays=True, max_stretch=0.25)
    assert bedlab.load_case(ROOT / "tests/stored/format-2" / name) == case
