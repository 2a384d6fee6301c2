import pandas as pd
import pytest
from pytest import approx
from support import random_case, small

import bedlab
from bedlab.epidemic import WINTER_WAVE
from bedlab.replanning import best_ahead, hindsight, replan, rule_of_thumb, seird_forecast
from bedlab.weekly import Season

PRICES = {"mild": 10, "severe": 100}


def flat(seen, weeks):
    return seen.iloc[[-1] * weeks]


def admitted(season, policy):
    return season.play(policy).plan().admitted.to_numpy().tolist()


def test_only_a_quota_leaves_beds_empty_when_the_forecast_was_too_high():
    case = small({"H": ("hospital", 10, 1)}, {"mild": [8], "severe": [2]}, PRICES)
    start = Season(case, pd.DataFrame({"mild": [8], "severe": [8]}))
    assert admitted(start, replan(flat, quotas=True)) == [approx([2, 2])]
    assert admitted(start, replan(flat)) == [approx([8, 2])]


def test_without_quotas_beds_are_still_kept_for_next_weeks_severe():
    demand = {"mild": [10, 0], "severe": [0, 10]}
    case = small({"H": ("hospital", 10, 1)}, demand, PRICES).replace(discharge_rate=0.5)
    perfect = replan(lambda seen, _: case.demand[len(seen) :], quotas=False)
    assert admitted(Season(case, case.demand[:0]), perfect) == [approx([0, 0]), approx([0, 10])]


def one_week_seen(arrivals, **settings):
    sites = {"H": ("hospital", 10, 1), "F": ("field", 20, 2)}
    demand = {"mild": [arrivals] * 2, "severe": [0, 0]}
    case = small(sites, demand, PRICES, buffer_beds=50).replace(**settings)
    return rule_of_thumb("triage")(Season(case, case.demand[:1], lead_weeks=1))


def test_the_rule_borrows_only_what_can_be_used():
    free, held = one_week_seen(20), one_week_seen(20, max_stretch=0.3)
    assert (free.borrow, list(free.order)) == (approx(14), [])
    assert (held.borrow, list(held.order)) == (approx(3), ["F"])


def test_the_rule_counts_a_short_stay_as_part_of_a_bed():
    assert one_week_seen(20, discharge_rate=None, stay_days=3.5).borrow == approx(2)


@pytest.mark.parametrize("seed", range(6))
def test_policies_honour_short_stays_whole_stays_and_stretch(seed):
    case = random_case(seed, stays_and_stretch=True)
    start = Season(case, case.demand[:1], lead_weeks=seed % 3, opening_cost=50, buffer_price=20)
    best = best_ahead(start, case.demand).total_cost
    assert start.play(hindsight).plan().total_cost == approx(best, rel=1e-5)
    for policy in (replan(flat, quotas=False), rule_of_thumb("triage")):
        plan = start.play(policy).plan()
        assert bedlab.audit(plan) == [] and plan.total_cost >= best * (1 - 1e-6)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_unit_of_money_changes_no_decision(unit):
    def ledger(unit):
        sites = {"H": ("hospital", 10, unit), "F": ("field", 20, 2 * unit)}
        prices = {name: unit * price for name, price in PRICES.items()}
        case = small(sites, {"mild": [6, 9, 14], "severe": [6, 9, 14]}, prices, buffer_beds=4)
        start = Season(
            case, case.demand[:1], lead_weeks=1, opening_cost=3 * unit, buffer_price=5 * unit
        )
        return start.play(hindsight).ledger

    plain, scaled = ledger(1), ledger(unit)
    assert scaled.ordered.tolist() == plain.ordered.tolist() == ["F", "", ""]
    assert (scaled.cost / unit).tolist() == approx(plain.cost.tolist())


def test_the_forecast_takes_another_diseases_rates():
    truth = WINTER_WAVE.demand(14)
    ahead = seird_forecast(truth[:9], 5, disease=WINTER_WAVE).to_numpy()
    assert ahead == approx(truth[9:].to_numpy(), rel=0.05)
    assert seird_forecast(truth[:9], 5).to_numpy() != approx(truth[9:].to_numpy(), rel=0.05)
