"""Lesson 05's proof, its sliders, and its conclusions on fresh epidemics."""

import itertools

import numpy as np
import pyomo.environ as pyo
import pytest
from pytest import approx

import bedlab
from bedlab.epidemic import WINTER_WAVE
from bedlab.examples import synthetic_region
from bedlab.solvers import optimise
from bedlab.uncertainty import score, score_rule
from tools.notebooks import exercise_file, lesson


def fresh(seed, count=2000):
    factors = np.random.default_rng(seed).uniform(0.8, 1.2, count)
    return WINTER_WAVE.demands(factors, admitted_share=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_proposition_2_by_enumeration(seed):
    case = synthetic_region(seed, weeks=2)
    scales = itertools.product([0.3, 2], repeat=4)
    corners = [case.demand.to_numpy() * np.reshape(scale, (2, 2)) for scale in scales]
    model = lesson("05").minimax_model(case, corners)
    optimise(model)
    top = bedlab.solve(case.replace(demand=2 * case.demand)).total_cost
    assert 1e6 * pyo.value(model.total_cost) == approx(top)


def test_the_plain_model_agrees_with_the_pencil():
    ward = lesson("05").ward
    assert (pyo.value(ward.booked), pyo.value(ward.cost)) == approx((140, 1.4))


@pytest.mark.parametrize("mild", [10_000, 30_000, 60_000, 100_000])
@pytest.mark.parametrize("buffer_beds", [0, 898, 3600])
def test_more_doubt_costs_a_higher_premium_and_avoids_a_larger_loss(mild, buffer_beds):
    found = [lesson("05").insurance(r, mild, buffer_beds)[1:] for r in (0, 0.1, 0.2, 0.3)]
    premium, before, after = np.transpose(found)
    assert premium[0] == approx(0, abs=1) and (np.diff(premium) > 0).all()
    assert (np.diff(before - after) > 0).all()


def test_the_premium_doubles_the_bill_and_the_worst_cost_falls_by_a_third():
    plans, premium, before, after = lesson("05").insurance(0.2)
    bill = plans["average"].total_cost
    assert (bill, premium) == approx((513e6, 547e6), abs=1e6)
    assert 1 - after / before == approx(1 / 3, abs=0.04)


def test_each_larger_buffer_lowers_the_premium():
    premiums = [lesson("05").insurance(0.2, buffer_beds=n)[1] for n in (898, 1800, 2700, 3600)]
    assert (np.diff(premiums) < 0).all()


@pytest.mark.parametrize("seed", [1, 2])
def test_the_order_of_the_rivals_holds_on_fresh_epidemics(seed):
    five = lesson("05")
    results = five.contest(five.case, fresh(seed))
    worst, mean = results["worst cost"], results["mean cost"]
    assert worst.is_monotonic_decreasing
    assert worst["list of 21"] < 0.9 * worst["robust"] < 0.83 * worst["larger of two"]
    assert mean["robust"] > 1.1 * mean["average"]
    assert mean["list of 21"] < mean["robust"]


def test_at_a_lower_price_two_forecasts_beat_the_box():
    five = lesson("05")
    worst = five.contest(five.case.replace(rejection_cost={"mild": 30_000}), fresh(3))["worst cost"]
    assert worst["list of 21"] < worst["larger of two"] < 0.95 * worst["robust"]


def test_the_ceiling_holds_and_triage_does_as_well_if_empty_beds_are_free():
    five, epidemics = lesson("05"), fresh(4)
    robust = five.plans["robust"]
    assert five.costs_in(robust, epidemics).max() <= 1.0001 * robust.total_cost
    triage = score_rule(five.case, "triage", epidemics)["total_cost"].max()
    assert triage < score(robust, epidemics, "quota")["total_cost"].max() < 1.05 * triage


def test_the_agency_exercise_by_hand():
    """Ten hours in one week or the other: hire late if that costs less than booking both."""
    cost, needs = exercise_file("05")._agency_cost, [[10, 0], [0, 10]]
    assert cost(needs, early=2, late=3, most=10) == approx(30)
    assert cost(needs, early=1, late=3, most=10) == approx(20)
    assert cost(needs, early=1, late=3, most=4) == approx(8 + 3 * 6)


def test_a_larger_buffer_raises_the_premium_when_its_beds_replace_refusals():
    small, large = (lesson("05").insurance(0.2, 30_000, beds)[1] for beds in (898, 1800))
    assert large > small
