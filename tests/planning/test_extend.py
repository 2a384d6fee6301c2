"""A learner's own constraint holds in every tool that takes `extend`."""

import pyomo.environ as pyo
import pytest
from pytest import approx
from support import load

import bedlab

TOY = load("toy")
PLAIN = TOY.replace(buffer_beds=0)


def no_borrowing(model):
    model.none = pyo.Constraint(expr=sum(model.borrowed.values()) <= 0)


def test_a_ban_on_borrowing_is_the_same_as_no_buffer():
    def results(case, **how):
        return [
            bedlab.solve(case, **how).total_cost,
            bedlab.solve(case, solver="glpk", **how).total_cost,
            bedlab.robust_plan(case, r=0.2, **how).total_cost,
            *bedlab.sweep(case, mild=[500, 50_000], r=[0, 0.1], **how)["total_cost"],
            *bedlab.tornado(case, demand_scale=(0.5, 2), **how).iloc[0],
            *bedlab.shadow_prices(case, **how)["H1"],
            bedlab.widgets.explore_region(case, **how).plan.total_cost,
        ]

    assert results(TOY, extend=no_borrowing) == approx(results(PLAIN), abs=1e-3)
    assert bedlab.solve(PLAIN).total_cost > bedlab.solve(TOY).total_cost


def test_no_rule_of_thumb_stands_beside_it():
    for call in (bedlab.solve, bedlab.sweep):
        with pytest.raises(bedlab.InputError, match="cannot obey extend"):
            call(TOY, policy="triage", extend=no_borrowing)
    picture = bedlab.widgets.explore_region(TOY, extend=no_borrowing).picture
    assert "optimal" in picture.tables() and "triage" not in picture.tables()
    assert not bedlab.solve(TOY, extend=no_borrowing).follows_base_model


@pytest.mark.parametrize(
    "extend",
    [
        lambda model: model.borrowed["H1", 4] <= 0,
        lambda model: pyo.Constraint(expr=model.borrowed["H1", 4] <= 0),
        lambda model: model.clone(),
    ],
)
def test_a_constraint_that_was_not_added_is_not_ignored(extend):
    with pytest.raises(bedlab.InputError, match="must add to the model"):
        bedlab.solve(TOY, extend=extend)
