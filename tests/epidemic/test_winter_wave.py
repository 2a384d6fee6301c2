"""The course's own outbreak agrees with the figures that it is built from."""

import math

from pytest import approx

import bedlab
from bedlab.epidemic import WINTER_WAVE
from bedlab.examples import virginia_weekly


def test_it_rises_and_falls_within_22_weeks():
    weekly = WINTER_WAVE.demand(22).sum(axis=1)
    peak = weekly.idxmax()
    assert 10 <= peak <= 13
    assert weekly.loc[:peak].is_monotonic_increasing and weekly.loc[peak:].is_monotonic_decreasing
    assert max(weekly.iloc[0], weekly.iloc[-1]) < 0.06 * weekly.max()
    assert weekly.sum() > 0.98 * WINTER_WAVE.demand(52).sum().sum()


def test_with_2_percent_admitted_deaths_agree_with_admissions_as_they_did_in_virginia():
    seen = virginia_weekly().sum()
    ratio = WINTER_WAVE.run(154)["D"].iloc[-1] / WINTER_WAVE.demand(admitted_share=0.02).sum().sum()
    assert ratio == approx(seen["deaths"] / seen["admissions"], rel=0.05)


def test_without_waning_its_size_solves_the_final_size_equation():
    days = WINTER_WAVE.replace(waning=0).run(400)
    escaped = days["S"].iloc[-1] / WINTER_WAVE.population
    assert WINTER_WAVE.r0 == approx(1.5)
    assert escaped == approx(math.exp(-1.5 * (1 - escaped)), rel=0.02)


def test_the_bundled_wave_is_the_winter_wave_in_northern_virginia():
    case = bedlab.load_case("nova-wave")
    assert case.demand.to_numpy() == approx(WINTER_WAVE.demand(22, admitted_share=0.015).to_numpy())
    assert case.facilities.equals(bedlab.load_case("nova").facilities) and not case.notes
