"""Exercises for lesson 11b."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from bedlab import SolveError
from bedlab.exercises import add_returned, exercise, expect, expect_number, near
from bedlab.solvers import optimise


@exercise(
    "half-bad-week",
    hint="The upper bound is piecewise linear in the threshold, so it is lowest at a kink. Try "
    "each gap as the threshold, and one more value besides.",
    solution="""
        def worst_extra(gaps, budget):
            def bound(threshold):
                return budget * threshold + sum(max(gap - threshold, 0) for gap in gaps)

            return min(bound(threshold) for threshold in [0, *gaps])
        """,
    why="With a budget of 2.5, the opponent takes the two largest gaps and half of the third. A "
    "threshold of 0 covers a budget that is larger than the number of weeks.",
    near_misses=[
        ("[0, *gaps]", "gaps"),
        ("budget *", "int(budget) *"),
        ("budget *", "np.ceil(budget) *"),
        ("for gap in gaps", "for gap in set(gaps)"),
        ("max(gap - threshold, 0)", "gap * (gap > threshold)"),
        ("[0, *gaps]", "range(int(max(gaps)) + 2)"),
    ],
)
def _worst_extra(answer: Any) -> None:
    for gaps, budget in (
        ([4, 9, 1, 6], 2),
        ([4, 9, 1, 6], 2.5),
        ([7, 3, 7, 7, 2], 4),
        ([0.5, 2.7, 2.2], 1.5),
        ([5, 8], 0),
        ([5, 8], 3),
    ):
        spoiled = np.clip(budget - np.arange(len(gaps)), 0, 1)
        right, fewer, more = (
            float(weeks @ sorted(gaps, reverse=True))
            for weeks in (spoiled, np.floor(spoiled), np.ceil(spoiled))
        )
        slips = [
            (fewer, "The budget's fraction buys part of a week."),
            (more, "A fraction buys only that part of a week."),
        ]
        where = f"For gaps {gaps} and a budget of {budget}, "
        expect_number(answer(list(gaps), budget), right, slips=slips, where=where)


@exercise(
    "winters-that-are-not-equally",
    hint="In Rockafellar and Uryasev's formula, each excess is weighted by 1/N. Put its chance "
    "there instead, and try each cost as the threshold.",
    solution="""
        def tail_mean(costs, chances, share):
            def bound(threshold):
                excess = np.maximum(np.array(costs) - threshold, 0)
                return threshold + np.dot(chances, excess) / share

            return min(bound(threshold) for threshold in costs)
        """,
    why="The formula splits the scenario at the edge for you. Averaging every scenario at or above "
    "the value at risk does not, and on the pencil example it gives 2.8 in place of 6.",
    near_misses=[
        ("np.dot(chances, excess)", "excess.mean()"),
        ("/ share", "/ (1 - share + 1e-9)"),
        ("min(bound(threshold) for threshold in costs)", "min(costs, key=bound)"),
        ("min(bound(threshold) for threshold in costs)", "bound(np.dot(chances, costs))"),
    ],
)
def _tail_mean(answer: Any) -> None:
    for costs, chances, share in (
        ([2, 2, 10], [0.6, 0.3, 0.1], 0.2),
        ([13, 1, 5], [0.1, 0.6, 0.3], 0.25),
        ([13, 1, 5], [0.1, 0.6, 0.3], 0.05),
        ([8, 30, 3, 12], [0.4, 0.05, 0.35, 0.2], 0.7),
    ):
        order = np.argsort(costs)[::-1]
        worst_first = np.array(costs)[order]
        taken = np.diff(np.minimum(np.cumsum(np.array(chances)[order]), share), prepend=0)
        edge = worst_first[taken > 0][-1]
        whole = np.average(costs, weights=np.array(chances) * (np.array(costs) >= edge))
        slips = [
            (edge, "That is the value at risk, where the tail begins. Average the tail."),
            (whole, "Only a part of the scenario at the edge belongs to the tail."),
        ]
        where = f"For costs {costs} with chances {chances}, and the worst {share:.0%}, "
        right = float(taken @ worst_first / share)
        expect_number(answer(costs, chances, share), right, slips=slips, where=where)


@exercise(
    "limit-on-tail",
    hint="Every threshold gives an upper bound on the CVaR. So the CVaR is at most `most` exactly "
    "when some threshold gives a bound that low, and the solver can find that threshold.",
    solution="""
        def limit_tail(model, costs, share, most):
            tail_size = share * len(costs)
            tail = sum_of_largest(model, costs, tail_size) / tail_size
            model.tail_limit = pyo.Constraint(expr=tail <= most)
        """,
    why="It works with no minimisation, since the solver is free to choose the threshold. A rule "
    "that the CVaR be at *least* some value would not work, because the solver could meet it "
    "by choosing a threshold with a loose upper bound.",
    near_misses=[
        ("sum_of_largest(model, costs, tail_size) / tail_size", "sum(costs) / len(costs)"),
        ("share * len(costs)", "1"),
        ("share * len(costs)", "round(share * len(costs))"),
        ("share * len(costs)", "(1 - share) * len(costs)"),
        (" / tail_size", ""),
        (" / tail_size", " / len(costs)"),
    ],
)
def _limit_tail(answer: Any) -> None:
    needs = np.array([0, 400, 0, 200, 0, 0, 300, 0, 100, 0])
    for share, beds in ((0.2, 320), (0.25, 250), (0.3, 150)):
        # With fewer beds than these the tail is dearer, so the limit is met just here.
        worst_first = np.sort(10 * beds + 40 * np.maximum(needs - beds, 0))[::-1]
        weights = np.clip(share * len(needs) - np.arange(len(needs)), 0, 1)
        most = float(np.average(worst_first, weights=weights))
        model = pyo.ConcreteModel()
        model.beds = pyo.Var(bounds=(0, None))
        model.refused = pyo.Var(range(len(needs)), bounds=(0, None))
        model.bed_or_refusal = pyo.ConstraintList()
        for n, need in enumerate(needs.tolist()):
            model.bed_or_refusal.add(model.beds + model.refused[n] >= need)
        model.fewest = pyo.Objective(expr=model.beds)
        costs = [10 * model.beds + 40 * refused for refused in model.refused.values()]
        add_returned(model, answer(model, costs, share, most))
        try:
            optimise(model)
            found = model.beds.value
        except SolveError:
            found = np.inf
        side = "lets through a tail above" if found < beds else "forbids a tail that just meets"
        expect(
            near(found, beds, 1e-4),
            f"On ten winters with a share of {share}, your rule {side} the limit. It should hold "
            f"the mean of the worst {share * len(needs):g} costs to `most`.",
        )
