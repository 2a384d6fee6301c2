"""The models that the lessons write out, taken from the notebooks themselves."""

import itertools

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest
from pytest import approx
from support import SOLVERS, load, random_case, small

import bedlab
from bedlab.examples import synthetic_region
from bedlab.model import build_model, solve_model
from bedlab.solvers import optimise
from bedlab.uncertainty import score
from tools.notebooks import lesson

TOY = load("toy")
BASES = [TOY, synthetic_region(2, hospitals=3, weeks=6)]


def with_extension(case, extension, *arguments, solver="highs"):
    model = build_model(case)
    extension(model, *arguments)
    return solve_model(model, solver), model


def ward(demand, beds=10, **settings):
    return small({"A": ("hospital", beds, 100)}, {"severe": demand}, {"severe": 1000}, **settings)


@pytest.mark.parametrize("case", BASES)
def test_each_extension_switched_off_is_the_base_model(case):
    nine, ten, weeks = lesson("09"), lesson("10"), len(case.periods)
    everywhere = dict.fromkeys(case.facilities.index, 1)
    for extension, *arguments in (
        (nine.add_regular_patients, [0] * weeks, 1e5),
        (nine.add_regular_patients, [500] * weeks, 0),
        (nine.add_emergencies, [0, 0], 1e6),
        (nine.add_intensive_care, everywhere, 0.1, ()),
        (ten.add_floor, {"mild": 0, "severe": 0}),
        (ten.add_own_patients, everywhere),
    ):
        plan, _ = with_extension(case, extension, *arguments)
        assert plan.total_cost == approx(bedlab.solve(case).total_cost)
    # These two also change who may be moved, so compare them with transfers priced out.
    still = case.replace(transfer_cost=1e8)
    for extension, *arguments in (
        (nine.add_intensive_care, dict.fromkeys(everywhere, 1e6), case.discharge_rate),
        (ten.add_construction, 0, 0, 0, 1),
    ):
        plan, _ = with_extension(still, extension, *arguments)
        assert plan.total_cost == approx(bedlab.solve(still).total_cost)


@pytest.mark.parametrize(("value", "cost"), [(500, 600 - 4 * 500), (950, 200 + 4000 - 8 * 950)])
def test_regular_patients_by_hand(value, cost):
    plan, _ = with_extension(ward([6]), lesson("09").add_regular_patients, [8], value)
    assert plan.total_cost == approx(cost)


def test_emergencies_by_hand():
    # A reserved bed loses 900. The first two save 1,500 each, and the next four only 750.
    plan, model = with_extension(ward([20]), lesson("09").add_emergencies, [2, 6], 1500)
    assert model.reserve["A", 1].value == approx(2)
    assert plan.total_cost == approx(800 + 12_000 + 1500 * 4 / 2)


def test_intensive_care_by_hand():
    demand, prices = {"mild": [6, 9], "severe": [6, 6]}, {"mild": 1000, "severe": 9000}
    case = small({"A": ("hospital", 10, 100)}, demand, prices, discharge_rate=1)
    plan, _ = with_extension(case, lesson("09").add_intensive_care, {"A": 4}, 0.5)
    assert plan.admitted.to_numpy() == approx(np.array([[6, 4], [6, 2]]))


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("case", [*BASES, TOY.replace(buffer_beds=22), load("every-feature")])
def test_shadow_prices_lie_between_the_finite_differences(case, solver):
    ten, step = lesson("10"), 1e-3
    worth = ten.shadow_prices(case, solver)
    model = ten.pin_openings(build_model(case))
    rules = {**model.hospital_capacity, **model.field_capacity}
    rules |= {("buffer", week): rule for week, rule in model.buffer_limit.items()}
    optimise(model)
    base = model.total_cost()
    assert worth.max().max() > 0
    for (site, week), rule in rules.items():
        if week not in (3, 5) or (site in case.field_sites and not model.is_open[site, week].value):
            continue
        body, limit, slopes = rule.body, rule.upper, []
        for change in (step, -step):
            rule.set_value(body <= limit + change)
            optimise(model)
            slopes.append((base - model.total_cost()) / change)
        rule.set_value(body <= limit)
        assert slopes[0] - 0.5 <= worth.loc[site, week] <= slopes[1] + 0.5


def test_duals_of_a_model_with_binaries_are_refused():
    model = build_model(TOY)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    with pytest.raises(bedlab.SolveError, match="no shadow prices"):
        solve_model(model, "glpk")


def test_the_frontier_and_the_floor_by_hand():
    ten = lesson("10")
    assert with_extension(ward([8]), ten.limit_refusals, 3)[0].care_cost == approx(500)
    case = small(
        {"A": ("hospital", 10, 100)}, {"mild": [8], "severe": [8]}, {"mild": 1, "severe": 1e3}
    )
    plan, _ = with_extension(case, ten.add_floor, {"mild": 0.5})
    assert plan.admitted.iloc[0].tolist() == approx([4, 6])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(
    ("opening", "lead", "minimum", "cost"),
    [(50, 2, 1, 1600), (50, 2, 3, 1800), (50, 3, 1, 10_000), (900, 0, 1, 10_000)],
)
def test_construction_by_hand(opening, lead, minimum, cost, solver):
    case = small(
        {"F": ("field", 10, 100)}, {"all": [0, 0, 10, 0, 0, 0]}, {"all": 1000}, discharge_rate=1
    )
    arguments = (opening, 10, lead, minimum)
    plan, _ = with_extension(case, lesson("10").add_construction, *arguments, solver=solver)
    assert plan.total_cost == approx(cost)


def test_transfers_never_crowd_out_a_hospitals_own_patients():
    sites = {"A": ("hospital", 10, 100), "B": ("hospital", 10, 100)}
    case = small(sites, {"all": [10, 10]}, {"all": 1e4}, discharge_rate=0, transfer_cost=1)
    alone, together = lesson("10").alone_and_together(case, {"A": 0.8, "B": 0.2})
    assert [p.turned_away.sum().sum() for p in (alone, together)] == approx([6, 0])
    alone, together = lesson("10").alone_and_together(
        case.replace(demand=4 * case.demand), {"A": 0.8, "B": 0.2}
    )
    assert (together.admissions >= alone.admissions - 1e-5).all().all()
    assert together.turned_away.sum().sum() == approx(alone.turned_away.sum().sum())


@pytest.mark.parametrize("seed", range(12))
def test_the_literal_models_and_proposition_2(seed):
    case, seven = random_case(seed, pair_costs=False), lesson("07")
    if not case.hospitals:
        case = synthetic_region(seed, weeks=4)
    case = case.replace(tents=None)
    for transfers in (seven.pairwise_transfers, seven.hub_transfers):
        model = seven.literal_model(case, transfers)
        optimise(model)
        assert model.cost() == approx(bedlab.solve(case).total_cost)
    short = synthetic_region(seed, weeks=2)
    corners = [
        short.demand.to_numpy() * np.reshape(c, (2, 2))
        for c in itertools.product([0.3, 2], repeat=4)
    ]
    top = bedlab.solve(short.replace(demand=2 * short.demand)).total_cost
    assert lesson("05").best_worst_case(short, corners) == approx(top)


@pytest.mark.parametrize("budget", range(5))
def test_the_budgeted_optimum_equals_enumeration(budget):
    case = TOY.replace(demand=TOY.demand[:4])
    _, model = with_extension(
        case.replace(demand=1.6 * case.demand), lesson("11").add_budget, case.demand, budget
    )
    futures = [
        case.demand.mul(np.where(case.periods.isin(bad), 1.6, 1), axis=0).to_numpy()
        for bad in itertools.combinations(case.periods, budget)
    ]
    assert model.total_cost() == approx(lesson("05").best_worst_case(case, futures))
    assert score(solve_model(model), futures, "committed").total_cost.max() == approx(
        model.total_cost()
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_the_orderings_that_theory_guarantees(seed):
    eleven = lesson("11")
    region, scenarios = eleven.region, eleven.draw_epidemics(10, seed)
    average = eleven.one_future(region.replace(demand=sum(scenarios) / 10))
    expected_value = solve_model(average).total_cost
    foresight = np.mean(
        [solve_model(eleven.one_future(region.replace(demand=d))).total_cost for d in scenarios]
    )
    top = eleven.two_stage(region, scenarios)
    costs = [
        eleven.outcomes(region, eleven.hedge(top, aversion), scenarios) for aversion in (0, 0.3, 1)
    ]
    means, tails = [c.mean() for c in costs], [np.sort(c)[-2:].mean() for c in costs]
    blind = eleven.outcomes(region, eleven.commitment_of(average), scenarios).mean()
    assert expected_value < foresight < means[0] <= blind + 1
    assert min(np.diff(means)) > -1 and max(np.diff(tails)) < 1
    assert pyo.value(top.cvar) == approx(tails[-1]) and tails[-1] > means[-1]


def test_the_lessons_own_loop_never_sees_the_future():
    twelve = lesson("12")
    winter = twelve.winter.replace(demand=twelve.winter.demand[:11])
    changed = winter.replace(demand=pd.concat([winter.demand[:8], 3 * winter.demand[8:]]))
    one, two = (
        twelve.replan_weekly(twelve.start_of_winter(c), twelve.seird).ledger
        for c in (winter, changed)
    )
    assert one[:4].equals(two[:4]) and one.borrowed.iloc[4] == two.borrowed.iloc[4]
    assert not one.borrowed.equals(two.borrowed)


def test_a_verdict_can_say_no_even_to_a_fitted_claim():
    verdict = lesson("14").verdict
    found = [verdict(100, ours) for ours in (104, 115, 130)] + [verdict(True, False)]
    assert found == ["reproduced", "near", "not reproduced", "not reproduced"]
    assert [verdict(100, ours, fitted=True) for ours in (101, 150)] == [
        "calibrated",
        "not reproduced",
    ]
