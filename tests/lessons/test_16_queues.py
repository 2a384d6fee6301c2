"""Lesson 16's formula and simulation, tried against each other and on fresh draws."""

from fractions import Fraction
from math import factorial

import numpy as np
import pytest
import simpy
from pytest import approx
from scipy import linalg, stats

from tools.notebooks import exercise_file, lesson


def solved(number, name):
    from bedlab.exercises._kit import all_exercises

    scope = {"simpy": simpy, "np": np}
    exec(all_exercises()[number].solution, scope)
    return scope[name]


@pytest.mark.parametrize(("beds", "load"), [(0, 3), (2, 1), (20, 20), (5, 40), (500, 425)])
def test_the_recursion_is_erlangs_formula(beds, load):
    terms = [Fraction(load**k, factorial(k)) for k in range(beds + 1)]
    assert lesson("16").erlang(beds, load) == approx(float(terms[-1] / sum(terms)))


def test_the_simpy_patient_acts_out_the_pencil_example():
    env, log = simpy.Environment(), []
    beds = simpy.Resource(env, capacity=2)
    for day, stay in zip([1, 2, 3, 5], [3, 6, 4, 1], strict=True):
        env.run(until=day)
        env.process(lesson("16").patient(env, beds, stay, log))
    env.run()
    assert [entry["refused"] for entry in log] == [False, False, True, False]


@pytest.mark.trial
@pytest.mark.parametrize(("beds", "stay"), [(20, "skewed"), (20, "equal"), (26, "random")])
def test_the_simulated_ward_agrees_with_the_formula_on_fresh_draws(beds, stay):
    sixteen = lesson("16")
    ward = {"n_beds": beds, "draw_stay": getattr(sixteen, f"{stay}_stay"), "days": 2100}
    runs = np.array([sixteen.share_refused(seed, **ward) for seed in range(100, 125)])
    assert runs.mean() == approx(sixteen.erlang(beds, 20), abs=sixteen.give_or_take(runs, 0.99))
    assert sixteen.give_or_take(runs, 0.99) < 0.01  # one bed more or fewer would show


def test_the_skewed_stay_has_a_mean_of_ten_and_the_published_spread():
    rng = np.random.default_rng(0)
    stays = [lesson("16").skewed_stay(rng) for _ in range(50_000)]
    low, high = np.percentile(stays, [25, 75])
    assert (np.mean(stays), high / low) == approx((10, 3), rel=0.02)


def test_intervals_catch_the_truth_19_times_in_20():
    draws = np.random.default_rng(0).normal(size=(5, 4000))
    caught = abs(draws.mean(axis=0)) < lesson("16").give_or_take(draws)
    assert caught.mean() == approx(0.95, abs=0.012)


def test_two_square_roots_leave_the_same_risk_at_every_size():
    loads = np.array([4, 25, 100, 400, 2500])
    assert stats.poisson.sf(loads + 2 * np.sqrt(loads), loads) == approx(0.022, abs=0.002)


def test_the_warm_ups_that_are_accepted_leave_little_bias():
    # The exact course of the ward from empty, with time in average stays.
    rates = np.diag(np.full(20, 20.0), 1) + np.diag(np.arange(1.0, 21), -1)
    rates -= np.diag(rates.sum(axis=1))

    def shortfall(stays):
        in_use = linalg.expm(rates * stays)[0] @ np.arange(21)
        return 1 - in_use / (20 * (1 - lesson("16").erlang(20, 20)))

    assert shortfall(100 / 60) > 0.07 and shortfall(150 / 60) < 0.025
    assert shortfall(3) < 0.01 and shortfall(100 / 10) < 1e-6


def test_the_formula_for_trolleys_and_the_figure_in_the_answer():
    transferred = exercise_file("16")._transferred
    assert transferred(2, 11, 20, 0) == approx(lesson("16").erlang(20, 22))
    assert round(transferred(2.000001, 10, 20, 1), 3) == 0.121


@pytest.mark.trial
def test_a_right_department_passes_whatever_its_draws():
    model = solved("whole-department", "share_transferred")
    right = exercise_file("16")._transferred(2.5, 0.6, 2, 0.75)
    long = np.array([model(seed, 2, 2.5, 0.6, 0.75, 12_000, 20) for seed in range(10)])
    assert long.mean() == approx(right, abs=0.003) and 4 * long.std(ddof=1) < 0.016
    filling = np.array([model(seed, 1000, 200, 10, 0.05, 14, 9) for seed in range(10)])
    assert filling.mean() - 4 * filling.std(ddof=1) > 0.36


def test_the_figures_in_the_answer_to_the_reserve_exercise():
    times = exercise_file("16")._times(20, 16, 4, 2)
    assert (round(times[-1], 3), round(times[18:].sum(), 2)) == (0.009, 0.26)


def test_with_booked_arrivals_the_distribution_of_the_stays_matters():
    sixteen = lesson("16")
    assert sixteen.share_refused_if_booked(0, sixteen.equal_stay) == 0
    # The exact answer: between two arrivals, each patient stays on with the same probability.
    in_use = np.arange(21)
    step = stats.binom.pmf(in_use, np.minimum(in_use + 1, 20)[:, None], np.exp(-0.5 / 10))
    exact = np.linalg.matrix_power(step, 2000)[0, -1]
    runs = [sixteen.share_refused_if_booked(seed, sixteen.random_stay) for seed in range(100, 120)]
    assert round(exact, 2) == 0.11
    assert np.mean(runs) == approx(exact, abs=sixteen.give_or_take(runs, 0.99))
