"""A learner's own model gets a true answer, or a refusal."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pyomo.kernel as pmo
import pytest
from pyomo.mpec import Complementarity, complements
from pytest import approx
from support import SOLVERS, in_unit, load, random_case

import bedlab
from bedlab._engine import attempts
from bedlab.model import build_model, solve_model
from bedlab.solvers import optimise


def extended(seed, chosen=None):
    """Switches with fixed charges, and a budget. With `chosen` there is no binary and no M."""
    rng = np.random.default_rng(seed)
    unit = 10.0 ** rng.choice([0, 0, -9, -4, 3, 6])
    case = load("toy") if seed % 3 == 0 else random_case(seed)
    case = in_unit(case.replace(tents=None), unit)
    scale = bedlab.solve(case).total_cost
    model = build_model(case)
    model.is_open.fix(1)
    model.on = pyo.Var(range(3), domain=pyo.Binary) if chosen is None else chosen
    model.rules = pyo.ConstraintList()
    for switch in range(3):
        site, big = rng.choice(list(model.SITES)), 10 ** rng.uniform(3, 10)
        keys = {switch, rng.integers(3) if rng.random() < 0.3 else switch}
        allowed = sum(model.on[key] for key in keys)
        borrows = site in model.HOSPITALS and rng.random() < 0.6
        for t in model.PERIODS:
            used = (
                model.borrowed[site, t] if borrows else model.admitted[case.severities[0], site, t]
            )
            if chosen is None or not allowed:
                model.rules.add(used <= big * allowed)
    charges = scale * 10 ** rng.uniform(-4, 0.5, 3)
    model.other_cost.expr += sum(charge * model.on[n] for n, charge in enumerate(charges))
    if rng.random() < 0.5:
        model.rules.add(model.care_cost + model.other_cost <= scale * rng.uniform(0.1, 1))
    return model


def cost_or_infinity(model, solver="highs"):
    try:
        plan = solve_model(model, solver)
    except bedlab.SolveError as error:
        assert "No plan is feasible" in str(error)
        return np.inf
    assert plan.proved_optimal and bedlab.audit(plan) == []
    return plan.total_cost


@pytest.mark.parametrize(
    "seed", [*range(25), *(pytest.param(n, marks=pytest.mark.trial) for n in range(25, 150))]
)
def test_random_extensions_against_trying_every_choice(seed):
    choices = itertools.product((0, 1), repeat=3)
    best = min(cost_or_infinity(extended(seed, chosen)) for chosen in choices)
    for solver in SOLVERS:
        assert cost_or_infinity(extended(seed), solver) == approx(best, rel=1e-6, abs=0)


def lending(big):
    model = build_model(load("toy"))
    model.lends = pyo.Var(model.HOSPITALS, domain=pyo.Binary)
    model.link = pyo.Constraint(
        model.HOSPITALS, model.PERIODS, rule=lambda m, h, t: m.borrowed[h, t] <= big * m.lends[h]
    )
    model.other_cost.expr += 20_000 * sum(model.lends.values())
    return model


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("big", [1e2, 1e7, 1e9, 1e12])
def test_a_large_m_changes_no_answer(solver, big):
    assert cost_or_infinity(lending(big), solver) == approx(3_405_000)


def test_a_proof_that_cannot_be_finished_names_the_large_m(monkeypatch):
    monkeypatch.setattr(attempts, "_MOST_PARTS", 1)
    with pytest.warns(UserWarning, match=r"large M in link\["):
        plan = solve_model(lending(1e7), "glpk")
    assert not plan.proved_optimal and "large M" in plan.status and bedlab.audit(plan) == []


@pytest.mark.parametrize("big", [1e8, 1e9])
def test_a_row_of_large_ms_is_not_taken_for_money(big):
    model = build_model(case := load("nova"))
    model.contract = pyo.Var(["A", "B"], domain=pyo.Binary)
    either = big * sum(model.contract.values())
    model.needs = pyo.Constraint(
        model.PERIODS, rule=lambda m, t: m.borrowed[case.hospitals[0], t] <= either
    )
    model.other_cost.expr += 1000 * model.contract["A"] + 2000 * model.contract["B"]
    assert cost_or_infinity(model) == approx(1_141_265_920, abs=2000)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_field_site_of_a_million_beds(solver):
    sites = {"name": list("ABC"), "kind": ["hospital", "field", "field"], "tents": [0, 1, 2]}
    sites = pd.DataFrame(sites | {"beds": [20, 10**6, 10**6], "cost": [10, 30, 20]})
    demand = pd.DataFrame({"week": [1, 2, 3], "p": [25, 28, 9]})
    case = bedlab.Case(
        sites, demand, rejection_cost={"p": 900}, stay_days=10, tents=1, pay_whole_stays=False
    )
    plan = bedlab.solve(case, solver=solver)
    assert plan.proved_optimal and plan.total_cost == approx(1304.5)


@pytest.mark.filterwarnings("ignore")
def test_what_is_not_understood_is_refused():
    model = build_model(load("toy"))
    model.del_component("other_cost")
    model.other_cost = pyo.Expression(expr=9_000 * sum(model.borrowed.values()))
    with pytest.raises(bedlab.InputError, match=r"other_cost was replaced.*\.expr \+="):
        solve_model(model)
    model.total_cost.expr += model.other_cost
    assert solve_model(model).total_cost == approx(3_621_000)
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, 10)), pyo.Var(bounds=(0, 10))
    model.either = Complementarity(expr=complements(model.x >= 0, model.y >= 0))
    for wrong, call, words in (
        (model, optimise, "either is not linear: it is a Complementarity"),
        (pyo.AbstractModel(), optimise, "create_instance"),
        (load("toy"), optimise, "bedlab.solve"),
        (model, solve_model, "solvers.optimise"),
        (model, bedlab.solve, "solve_model"),
    ):
        with pytest.raises(bedlab.InputError, match=words):
            call(wrong)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_kernel_model(solver):
    model = pmo.block()
    model.x, model.y = pmo.variable(lb=0), pmo.variable(lb=0, ub=3)
    model.room = pmo.constraint(model.x + model.y <= 4)
    model.goal = pmo.objective(model.x + 2 * model.y, sense=pmo.maximize)
    model.dual = pmo.suffix(direction=pmo.suffix.IMPORT)
    assert optimise(model, solver)
    assert (model.goal(), model.dual[model.room]) == approx((7, 1))


def test_a_model_can_be_pickled_and_cloned():
    model = lending(100)
    model.link.deactivate()
    for copy in (pickle.loads(pickle.dumps(build_model(load("toy")))), model.clone()):
        assert solve_model(copy).total_cost == approx(3_385_000)
