"""Money in a variable, a large M and huge bounds, on both solvers, against trying every choice.

The enumeration solves well-scaled linear programs with SciPy, and shares no code with bedlab.
"""

import itertools
import warnings

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx
from scipy.optimize import linprog
from support import SOLVERS, in_unit

import bedlab
from bedlab.examples import synthetic_region
from bedlab.model import build_model, solve_model
from bedlab.solvers import optimise

SEEDS = [*range(12), *(pytest.param(n, marks=pytest.mark.trial) for n in range(12, 100))]


def huge_bound(rng):
    return rng.choice([None, None, 1e9, 1e12, 1e15, 1e20, 1e30])


def buildings(seed):
    """Open some of four buildings, with what each costs in a variable. Also its true optimum."""
    rng = np.random.default_rng(seed)
    unit, big, bound = 10.0 ** rng.integers(-9, 13), 10.0 ** rng.integers(3, 12), huge_bound(rng)
    bound = bound and bound * max(unit, 1)
    per_bed, fixed, room = rng.uniform(1, 9, 4), rng.uniform(20, 90, 4), rng.integers(20, 200, 4)
    gain, budget, need = rng.uniform(1, 3, 4), rng.uniform(300, 900), 0.6 * room.sum()
    has_budget, has_big_m, is_equation = rng.random(3) < 0.5

    model, each = pyo.ConcreteModel(), range(4)
    model.beds = pyo.Var(each, bounds=(0, huge_bound(rng)))
    model.spend = pyo.Var(each, bounds=(bound and -bound, bound))
    model.total = pyo.Var(bounds=(None, bound))
    model.open = pyo.Var(each, domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    for i in each:
        model.rules.add(model.beds[i] <= (big if has_big_m else int(room[i])) * model.open[i])
        if has_big_m:
            model.rules.add(model.beds[i] <= int(room[i]))
        bill = unit * (per_bed[i] * model.beds[i] + fixed[i] * model.open[i])
        model.rules.add(model.spend[i] == bill if is_equation else model.spend[i] >= bill)
    model.rules.add(model.total == sum(model.spend.values()))
    if has_budget:
        model.rules.add(model.total <= budget * unit)
        model.goal = pyo.Objective(expr=-sum(gain[i] * model.beds[i] for i in each))
    else:
        model.short = pyo.Var(domain=pyo.NonNegativeReals)
        model.rules.add(sum(model.beds.values()) + model.short >= need)
        model.goal = pyo.Objective(expr=model.total + 8 * unit * model.short)

    def cost(chosen):
        bounds = [(0, most) for most in room * chosen]
        if has_budget:
            found = linprog(-gain, [per_bed], [budget - fixed @ chosen], bounds=bounds)
            return found.fun if found.success else np.inf
        found = linprog([*per_bed, 8], [[-1] * 5], [-need], bounds=[*bounds, (0, None)])
        return unit * (found.fun + fixed @ chosen)

    return model, min(cost(np.array(chosen)) for chosen in itertools.product((0, 1), repeat=4))


def theatre(seed, largest_m=10):
    """Four operations share a theatre, by either-or constraints. Also its true optimum."""
    rng = np.random.default_rng(seed)
    big, bound = 10.0 ** rng.integers(2, largest_m + 1), huge_bound(rng)
    hours, weight, ready = rng.uniform(1, 8, (3, 4)).round(rng.integers(0, 3))
    domain = pyo.Integers if (np.r_[hours, ready] % 1 == 0).all() and seed % 2 else pyo.Reals
    pairs = list(itertools.combinations(range(4), 2))
    model = pyo.ConcreteModel()
    model.start = pyo.Var(range(4), domain=domain, bounds=lambda _, i: (ready[i], bound))
    model.first = pyo.Var(pairs, domain=pyo.Binary)
    model.rules = pyo.ConstraintList()
    for i, j in pairs:
        model.rules.add(model.start[i] + hours[i] <= model.start[j] + big * (1 - model.first[i, j]))
        model.rules.add(model.start[j] + hours[j] <= model.start[i] + big * model.first[i, j])
    model.goal = pyo.Objective(expr=sum(weight[i] * model.start[i] for i in range(4)))

    def cost(order):
        now = total = 0
        for i in order:
            now = max(now, ready[i])
            total += weight[i] * now
            now += hours[i]
        return total

    return model, min(map(cost, itertools.permutations(range(4))))


def mixed_units(seed):
    """A random program, with its own unit for every row and column. Also its true optimum."""
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(-1, 4, (5, 8)) * (rng.random((5, 8)) < 0.7)
    limit, cost = rng.uniform(5, 30, 5), rng.uniform(-5, 2, 8)
    units, factors = 10.0 ** rng.choice([0, 0, -8, -4, 5, 9], 8), 10.0 ** rng.choice([0, -6, 7], 5)
    units[:3], bound = 1, huge_bound(rng)
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(8), bounds=lambda _, j: (0, bound and bound * max(units[j], 1)))
    model.rules = pyo.ConstraintList()
    for j in range(3):
        model.x[j].domain = pyo.Binary
    amounts = [model.x[j] / units[j] for j in range(8)]
    for row, most, factor in zip([*matrix, np.ones(8)], [*limit, 40], [*factors, 1], strict=True):
        if row.any():
            model.rules.add(
                sum(factor * a * x for a, x in zip(row, amounts, strict=True) if a) <= factor * most
            )
    model.goal = pyo.Objective(expr=sum(c * x for c, x in zip(cost, amounts, strict=True)))

    def least(chosen):
        bounds = [(value, value) for value in chosen] + [(0, None)] * 5
        found = linprog(cost, [*matrix, np.ones(8)], [*limit, 40], bounds=bounds)
        return found.fun if found.success else np.inf

    return model, min(map(least, itertools.product((0, 1), repeat=3)))


def assert_keeps_its_constraints(model):
    """Each side is worked out as it was written, so a large M that is switched off is not there."""
    for rule in model.rules.values():
        left, right = map(pyo.value, rule.expr.args)
        excess = abs(left - right) if rule.equality else left - right
        assert excess <= 1e-5 + 1e-8 * abs(left), rule.name


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("make", [buildings, theatre, mixed_units])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_found_and_proved(make, seed, solver):
    model, best = make(seed)
    assert optimise(model, solver, time_limit=20)
    assert model.goal() == approx(best, rel=1e-6, abs=0)
    assert_keeps_its_constraints(model)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", SEEDS)
def test_an_absurd_m_gives_the_optimum_or_says_that_it_did_not(seed, solver):
    model, best = theatre(seed, largest_m=20)
    try:
        with warnings.catch_warnings(action="ignore"):
            proved = optimise(model, solver, time_limit=20)
    except bedlab.BedlabError as error:
        assert "large M" in str(error)
    else:
        assert_keeps_its_constraints(model)
        assert not proved or model.goal() == approx(best, rel=1e-6)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("bound", [1e9, 1e15, 1e20, 1e30])
def test_huge_bounds_change_no_optimum(solver, bound):
    model = pyo.ConcreteModel()
    model.x = pyo.Var([0, 1], bounds=(-bound, bound))
    model.need = pyo.Constraint(expr=model.x[0] + model.x[1] >= 3.5)
    model.goal = pyo.Objective(expr=model.x[0] + model.x[1])
    assert optimise(model, solver) and model.goal() == approx(3.5)
    model.goal.expr = -model.x[0] - model.x[1]  # now the bounds matter
    assert optimise(model, solver) and model.goal() == approx(-2 * bound)


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize(("seed", "stay_days"), [(0, 12), (1, 7.01), (3, 30)])
def test_a_weekly_budget_in_any_currency(solver, seed, stay_days):
    region = synthetic_region(seed, hospitals=3, field_sites=3, weeks=8).replace(
        stay_days=stay_days
    )

    def cost(rate):
        model = build_model(case := in_unit(region, rate))
        model.spend = pyo.Var(model.PERIODS, domain=pyo.NonNegativeReals)
        model.rules = pyo.ConstraintList()
        for t in model.PERIODS:
            care = sum(model.price_of_bed[j, t] * model.occupied[j, t] for j in model.SITES)
            rent = 5e5 * rate * sum(model.is_open[:, t])
            model.rules.add(model.spend[t] == care + rent)
        model.rules.add(sum(model.spend.values()) <= 0.7 * bedlab.solve(case).care_cost)
        plan = solve_model(model, solver)
        assert plan.proved_optimal and bedlab.audit(plan) == []
        return plan.total_cost / rate

    in_ten_thousands = cost(1e-4)  # every number is then of an ordinary size
    assert [cost(rate) for rate in (1e-12, 1, 1400, 16_000)] == approx([in_ten_thousands] * 4)


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_cohort_that_dwindles_to_nothing_is_not_taken_for_a_unit(solver):
    model, weeks = pyo.ConcreteModel(), range(60)
    model.admitted = pyo.Var(weeks, bounds=(0, 50))
    model.rules = pyo.ConstraintList()
    for t in weeks:
        model.rules.add(sum(0.3 ** (t - s) * model.admitted[s] for s in range(t + 1)) <= 10)
    model.goal = pyo.Objective(expr=sum(model.admitted.values()), sense=pyo.maximize)
    assert optimise(model, solver) and model.goal() == approx(10 + 59 * 7)


def test_pyomos_default_piecewise_is_refused_with_its_mend():
    def curve(**options):
        model = pyo.ConcreteModel()
        model.beds, model.cost = pyo.Var(bounds=(3, 8)), pyo.Var()
        points = {"pw_pts": [0, 4, 8], "f_rule": [0, 40, 50], "pw_constr_type": "EQ"}
        model.curve = pyo.Piecewise(model.cost, model.beds, **points, **options)
        model.goal = pyo.Objective(expr=model.cost)
        return model

    with pytest.raises(bedlab.InputError, match='pw_repn="INC"'):
        optimise(curve())
    assert optimise(model := curve(pw_repn="INC")) and model.goal() == approx(30)
