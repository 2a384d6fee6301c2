from pytest import approx
from support import in_unit, load, random_case, small, ward

import bedlab
from bedlab._priced_out import priced_out


def test_a_price_below_the_cost_of_a_stay_is_named():
    case = ward([4, 2], pay_whole_stays=True).replace(rejection_cost={"severe": 150})
    plan = bedlab.solve(case)
    assert priced_out(plan) == [("severe", approx(6), 150, approx(200))]
    for shown in (repr(plan), plan._repr_html_()):
        assert "6 severe patients" in shown and "rejection_cost.severe ($150)" in shown
    assert "Warning" not in repr(bedlab.solve(case.replace(rejection_cost={"severe": 201})))


def test_beds_held_for_graver_patients_are_no_alarm():
    demand = {"mild": [10, 0], "severe": [0, 10]}
    plan = bedlab.solve(small({"A": ("hospital", 10, 100)}, demand, {"mild": 500, "severe": 9000}))
    assert plan.occupied["A"].tolist() == approx([0, 10])
    assert priced_out(plan) == []


def test_full_beds_are_no_alarm_whatever_the_price():
    demand = {"mild": [10], "severe": [10]}
    case = small({"A": ("hospital", 10, 100)}, demand, {"mild": 1, "severe": 9000})
    assert priced_out(bedlab.solve(case)) == []
    with_buffer = case.replace(buffer_beds=50, max_stretch=0.3)
    assert priced_out(bedlab.solve(with_buffer)) == [("mild", approx(3), 1, 100)]


def test_a_site_with_no_tents_has_no_empty_beds():
    case = small({"F": ("field", 10, 100)}, {"all": [5]}, {"all": 1})
    assert len(priced_out(bedlab.solve(case))) == 1
    no_tents = case.replace(facilities=case.facilities.assign(tents=1), tents=0)
    assert priced_out(bedlab.solve(no_tents)) == []


def test_northern_virginia_prices_out_the_mild_in_any_unit():
    for factor in (1e-9, 1, 1e6):
        ((severity, _, price, _),) = priced_out(bedlab.solve(in_unit(load("nova"), factor)))
        assert (severity, price / factor) == ("mild", approx(10_000))


def test_high_prices_never_raise_an_alarm():
    for seed in range(30):
        case = random_case(seed, stays_and_stretch=True)
        case = case.replace(rejection_cost=dict.fromkeys(case.severities, 1e6))
        assert priced_out(bedlab.solve(case)) == []
