"""Exercises for lesson 05."""

from functools import partial
from typing import Any

import numpy as np
import pyomo.environ as pyo

from bedlab import load_case, solve
from bedlab.epidemic import WINTER_WAVE
from bedlab.exercises import exercise, expect, expect_bundled, expect_number, near, number, optimum
from bedlab.uncertainty import robust_plan, score


@exercise(
    "score-plan-yourself",
    hint="`(demand - plan.admitted).clip(lower=0)` is who is turned away.",
    solution="""
        def committed_cost(plan, demand):
            refused = (demand - plan.admitted).clip(lower=0)
            rejections = (refused * plan.case.rejection_cost_by_period).sum().sum()
            return plan.care_cost + plan.transfer_cost + rejections
        """,
    why="Refusals are clipped at zero in each week, because a spare place in one week does not "
    "make up for a shortage in another week.",
    near_misses=[
        (".clip(lower=0)", ""),
        (" + plan.transfer_cost", ""),
        (".clip(lower=0)", ".abs()"),
        (".clip(lower=0)", ".clip(lower=0).round()"),
        ("demand - plan.admitted", "plan.admitted - demand"),
        ("demand - plan.admitted", "demand - plan.case.demand"),
        ("(demand - plan.admitted)", "(plan.case.demand - plan.admitted)"),
        ("plan.care_cost + plan.transfer_cost", "plan.total_cost"),
        (".clip(lower=0)", ".mul((demand - plan.admitted).sum() > 0)"),
    ],
)
def _committed(answer: Any) -> None:
    # This plan moves and refuses patients, and the demand is above it in some weeks and below it
    # in others, so each mistake gives a cost of its own.
    toy, rng = load_case("toy"), np.random.default_rng(5)
    case = toy.replace(costs=toy.cost_by_period * rng.uniform(0.3, 2, toy.cost_by_period.shape))
    plan, prices = solve(case), case.rejection_cost_by_period
    for _ in range(2):
        demand = case.demand * rng.uniform(0.3, 1.7, case.demand.shape)
        found = number(answer(plan, demand.copy()))
        right, beyond = score(plan, demand, "committed").total_cost[0], demand - plan.admitted
        refusals = [
            (beyond, "Unused places earn nothing back. Clip each week's refusals at zero."),
            (beyond.abs(), "An unused place is not a refusal. Clip at zero."),
            ((-beyond).clip(lower=0), "Those are the unused places. Subtract the other way."),
            (beyond.clip(lower=0).round(), "Do not round: patients may be fractions."),
            (beyond * (beyond.sum() > 0), "Clip each week on its own, before you add up."),
            (plan.turned_away, "That is the planned cost. Count refusals on the new demand."),
            (
                (demand - case.demand).clip(lower=0),
                "The plan did not admit all its own demand. Compare with `plan.admitted`.",
            ),
        ]
        booked = plan.care_cost + plan.transfer_cost
        slips = [
            (right - plan.transfer_cost, "Add the plan's transfer cost."),
            (right + plan.rejection_cost, "`total_cost` already holds the planned refusals."),
            *((booked + (who * prices).sum().sum(), mistake) for who, mistake in refusals),
        ]
        for value, mistake in slips:
            expect(not near(found, value), mistake)
        expect_number(found, right, where="On the toy region with bed costs that vary by week, ")


@exercise(
    "half-insurance",
    unit="dollars",
    hint="You pay for every bed that you booked. How many are turned away in the worst week?",
    solution="worst = 120 * 10_000 + (140 - 120) * 50_000",
    why="The beds cost $1.2 m and twenty refusals $1 m. Half of the robust plan's premium buys "
    "half of its protection: the worst cost is midway between $3.0 m and $1.4 m.",
    near_misses=[
        ("120 * 10_000 + ", ""),
        ("120 * 10_000", "140 * 10_000"),
        ("140 - 120", "140 - 100"),
        (" + (140 - 120) * 50_000", ""),
    ],
)
def _half(answer: Any) -> None:
    slips = [
        (1_000_000, "That is the refusals alone. Add the beds that you booked."),
        (2_400_000, "You pay for the 120 beds that you booked. Those turned away use none."),
        (3_200_000, "You have 120 beds, so only those beyond 120 are turned away."),
        (1_200_000, "That is the beds alone. In the worst week, 140 patients come."),
        (2.2, "Give it in dollars, and not in millions."),
    ]
    expect_number(
        answer, max(120 * 10_000 + max(d - 120, 0) * 50_000 for d in (60, 140)), slips=slips
    )


@exercise(
    "insurance-without-tents",
    unit="beds",
    hint="Move only the buffer, until the colour of the field sites leaves the picture of beds.",
    solution="buffer_beds = 3600",
    why="That is four times the real buffer, and more than the hospitals' own 2,809 beds. At the "
    "nominal demand, a buffer of 898 was enough.",
    near_misses=[("3600", wrong) for wrong in ("898", "1800", "2700", "6409")],
)
def _no_tents(answer: Any) -> None:
    expect_bundled("nova-wave")
    beds = number(answer)
    expect(0 <= beds <= 3600, "Give one of the slider's settings, from 0 to 3,600 beds.")
    case = load_case("nova-wave").replace(buffer_beds=beds)
    plan = robust_plan(case, WINTER_WAVE, 0.2)
    in_field = plan.occupied[case.field_sites].sum(axis=1).max()
    expect(
        in_field < 0.5,
        f"With that buffer the plan still books {in_field:,.0f} field beds. Keep the uncertainty "
        "at ±20% and the rejection cost at $60,000, and try a larger buffer.",
    )


def _agency_cost(
    needs: Any, early: float, late: float, most: float, slip: str = "", whole: bool = False
) -> float:
    """The lowest worst cost of the agency nurses, or what one named mistake would make of it."""
    model, (count, weeks) = pyo.ConcreteModel(), np.shape(needs)
    hours = pyo.Integers if whole else pyo.Reals
    model.booked = pyo.Var(range(weeks), domain=hours, bounds=(0, most))
    model.extra = pyo.Var(range(count), range(weeks), bounds=(None if slip == "sold" else 0, None))
    model.worst, model.rows = pyo.Var(), pyo.ConstraintList()
    for n, t in model.extra:
        model.rows.add(model.extra[n, t] >= needs[n][t] - model.booked[0 if slip == "flat" else t])
    bills = [late * sum(model.extra[n, :]) for n in range(count)]
    for bill in {"sum": [sum(bills)], "mean": [sum(bills) / count]}.get(slip, bills):
        model.rows.add(model.worst >= bill)
    booked = weeks * model.booked[0] if slip == "flat" else sum(model.booked.values())
    model.cost = pyo.Objective(expr=early * booked + model.worst)
    return optimum(model)


@exercise(
    "agency-nurses",
    hint="The booking has one variable for each week, since you do not know the forecast. Late "
    "hours have one for each forecast and week. One more variable is an upper bound on every "
    "forecast's bill for late hours, as `ward.worst` is.",
    solution="""
        def agency_model(needs, early, late, most):
            forecasts, weeks = range(len(needs)), range(len(needs[0]))
            model = pyo.ConcreteModel()
            model.booked = pyo.Var(weeks, bounds=(0, most))
            model.hired = pyo.Var(forecasts, weeks, domain=pyo.NonNegativeReals)
            model.worst = pyo.Var()  # the most hours hired late, under any forecast
            booking = early * sum(model.booked[t] for t in weeks)
            model.cost = pyo.Objective(expr=booking + late * model.worst)

            @model.Constraint(forecasts, weeks)
            def covered(model, n, t):
                return model.booked[t] + model.hired[n, t] >= needs[n][t]

            @model.Constraint(forecasts)
            def upper_bound(model, n):
                return model.worst >= sum(model.hired[n, t] for t in weeks)

            return model
        """,
    why="The forecasts peak in different weeks, and only one comes true. So this books less than "
    "a plan for each week's highest need, and its worst cost is lower.",
    near_misses=[
        ("bounds=(0, most)", "bounds=(0, None)"),
        (", domain=pyo.NonNegativeReals", ""),
        (">= needs[n][t]", ">= max(need[t] for need in needs)"),
        (">= needs[n][t]", ">= needs[0][t]"),
        (">= needs[n][t]", "== needs[n][t]"),
        ("model.booked[t]", "model.booked[0]"),
        ("sum(model.hired[n, t] for t in weeks)", "sum(model.hired.values())"),
        ("sum(model.hired[n, t] for t in weeks)", "sum(model.hired.values()) / len(needs)"),
        ("booking + late", "late"),
        ("late * model.worst", "model.worst"),
        ("late * model.worst)", "late * model.worst, sense=pyo.maximize)"),
    ],
)
def _agency(answer: Any) -> None:
    expect(callable(answer), "Give check the function itself, without calling it.")
    rng = np.random.default_rng(56)
    for count, weeks, early, late, most in ((3, 6, 60, 150, 520), (4, 9, 45, 130, 610)):
        peaks = np.linspace(1, weeks - 2, count)[:, None]
        waves = rng.uniform(500, 800, (count, 1)) * np.exp(-((np.arange(weeks) - peaks) ** 2) / 3)
        needs = (100 + waves).round().tolist()
        found = optimum(answer([list(row) for row in needs], early, late, most))
        cost = partial(_agency_cost, early=early, late=late, most=most)
        if near(found, right := cost(needs)):
            continue
        alone = [cost([row]) for row in needs]
        box = "That plans for each week's highest need, which no one forecast brings."
        slips = [
            (cost(needs, whole=True), "Let the hours be fractions, and not whole numbers."),
            (cost([np.max(needs, axis=0)]), f"{box} Give each forecast its own late hours."),
            (cost(needs, most=np.inf), "No week's booking may be above `most`."),
            (cost(needs, slip="sold"), "Spare hours earn nothing. Late hours must be 0 or more."),
            (cost(needs, slip="sum"), "That adds up all the forecasts. Only the worst counts."),
            (cost(needs, slip="mean"), "That is the mean over the forecasts. Take the worst."),
            (cost(needs, slip="flat"), "Each week may have a booking of its own."),
            *((each, "One booking must serve every forecast, not just one.") for each in alone),
            (right / 1e6, "That is in millions. Give the objective in dollars."),
        ]
        for value, mistake in slips:
            expect(not near(found, value), mistake)
        advice = (
            "Is the booking paid for once, and are late hours hired only for the shortfall?"
            if found > right
            else "Does the objective count both the booking and the worst bill for late hours?"
        )
        side = "high" if found > right else "low"
        expect(
            False, f"On our forecasts your optimum is {found:,.0f}, which is too {side}. {advice}"
        )
