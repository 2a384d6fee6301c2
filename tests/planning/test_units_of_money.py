"""Rupiah, dollars or trillions give the same plan, warm or cold, on every path."""

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx
from support import SOLVERS, in_unit, load, random_case, small

import bedlab
from bedlab._engine.highs import forget
from bedlab.model import build_model, solve_model
from bedlab.solvers import optimise
from bedlab.weekly import Decision, Season

FACTORS = (1e-12, 1e-7, 1e-3, 1e6)


def assert_same_plan(plan, other, factor):
    assert plan.total_cost / factor == approx(other.total_cost, rel=1e-7)
    assert plan.proved_optimal == other.proved_optimal
    for table in ("occupied", "admissions", "turned_away"):
        assert getattr(plan, table).to_numpy() == approx(getattr(other, table).to_numpy(), abs=1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_the_unit_changes_no_plan(seed):
    case, rng = random_case(seed, stays_and_stretch=seed % 2), np.random.default_rng(seed)
    factor = {0: 1e-12, 1: 1e6}.get(seed % 5, 10 ** rng.uniform(-12, 6))
    priced = in_unit(case, factor)
    routes = [{}, {"formulation": "pairwise"}, {"policy": "current"}, {"policy": "triage"}]
    for route in routes:
        forget()
        cold = bedlab.solve(case, **route)
        bedlab.solve(priced.replace(demand=case.demand * 3), **route)
        assert_same_plan(warm := bedlab.solve(priced, **route), cold, factor)
        assert bedlab.audit(warm) == []
    solver = SOLVERS[seed % 3 == 0]
    assert_same_plan(*(solve_model(build_model(c), solver) for c in (priced, case)), factor)


@pytest.mark.parametrize("factor", FACTORS)
def test_a_slider_in_any_unit_does_not_remember_where_it_was(factor):
    nova = load("nova")
    prices = [6e4, 1e4, 1e5, 0, 3e4]
    cases = [nova.replace(rejection_cost={"mild": price}) for price in prices]
    for case, warm in [(case, bedlab.solve(in_unit(case, factor))) for case in cases]:
        forget()
        assert_same_plan(warm, bedlab.solve(case), factor)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("factor", FACTORS)
def test_shadow_prices_are_in_the_users_unit(solver, factor):
    case = small({"A": ("hospital", 10, 100)}, {"all": [20]}, {"all": 1000})
    model = build_model(in_unit(case, factor))
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solve_model(model, solver)
    assert model.dual[model.hospital_capacity["A", 1]] / factor == approx(-900)


def with_a_budget_and_a_worst_cost(factor, solver):
    model = build_model(in_unit(load("toy").replace(tents=None), factor))
    model.is_open.fix(1)
    model.spent, model.worst, model.excess = (pyo.Var(domain=pyo.NonNegativeReals) for _ in "abc")
    model.spending = pyo.Constraint(expr=model.spent == model.care_cost + model.transfer_cost)
    model.budget = pyo.Constraint(expr=model.care_cost <= 600_000 * factor)
    model.dear = pyo.Constraint(expr=model.worst >= model.spent + model.rejection_cost)
    model.tail = pyo.Constraint(expr=model.excess >= model.worst - 100_000 * factor)
    model.total_cost.expr = model.excess
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    assert optimise(model, solver)
    return model.worst.value / factor, model.care_cost() / factor, model.dual[model.budget]


@pytest.mark.parametrize("solver", SOLVERS)
def test_money_in_constraints_and_variables(solver):
    worst, care, worth = with_a_budget_and_a_worst_cost(1, "highs")
    assert care == approx(600_000) and worth < 0
    for factor in 10.0 ** np.arange(-12, 7, 3):
        assert with_a_budget_and_a_worst_cost(factor, solver) == approx((worst, care, worth))


def test_three_tenths_of_a_tent_are_enough_for_three_sites():
    case = small(dict.fromkeys("ABC", ("field", 10, 1)), {"all": [15]}, {"all": 1000})
    case = case.replace(facilities=case.facilities.assign(tents=0.1, occupied=10), tents=0.3)
    for policy in ("optimal", "current"):
        assert bedlab.solve(case, policy).occupied.sum().sum() == approx(30)
    season = Season(case, case.demand[:0]).step(Decision())
    assert bedlab.audit(season.plan()) == []
