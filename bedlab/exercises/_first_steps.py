"""Exercises for lessons 00 to 02."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from bedlab import load_case, solve
from bedlab.epidemic import TABLE_A2, Outbreak
from bedlab.exercises._kit import (
    exercise,
    expect,
    expect_number,
    expect_same_effect,
    near,
    number,
)


@exercise(
    "00.1",
    "Enough beds",
    prompt="Use the slider. What is the fewest buffer beds with which nobody is turned away?",
    answer="enough",
    starter="enough = ...",
    hint="Move the slider right until the last hatching goes, and read the number beside it.",
    solution="enough = 230",
    why="Patients stay, so the peak needs beds for that week's arrivals and for earlier ones too.",
    slip=("230", "100"),
)
def _enough_beds(answer: Any) -> None:
    def refused(beds: float) -> float:
        return float(solve(load_case("toy").replace(buffer_beds=beds)).turned_away.sum().sum())

    beds = max(number(answer), 0)
    expect(refused(beds) < 0.5, f"With {beds:g}, {refused(beds):.0f} are still turned away.")
    expect(refused(beds - 10) >= 0.5, "That is enough, but so are fewer. Slide back to the left.")


@exercise(
    "01.1",
    "The tipping point",
    prompt="Keep Table A2 as printed, with clearance 0.7. How high must transmission be for "
    "$R_0$ to reach 1? Use the sliders or the formula; within 2% is fine.",
    answer="tipping_point",
    starter="tipping_point = ...",
    hint="R0 is proportional to transmission, and you know its value at 0.175.",
    solution="tipping_point = TABLE_A2.transmission / TABLE_A2.r0",
    why="That is well above the paper's highest transmission, 0.25. So no value in its range "
    "gives an outbreak.",
    slip=("TABLE_A2.r0", "Outbreak().r0"),
)
def _tipping_point(answer: Any) -> None:
    slips = [(0.175 / Outbreak().r0, "That is the tipping point with clearance 0. Set it to 0.7.")]
    expect_number(answer, 0.175 / TABLE_A2.r0, 0.02, slips)


@exercise(
    "01.2",
    "From admissions to beds",
    prompt="A ward admits the same number every week, for a long time. Write a function for the "
    "beds that it ends up using. Check it against the right-hand picture above.",
    answer="steady_beds",
    starter="""
        def steady_beds(admissions_a_week, stay_days):
            return ...
        """,
    hint="Occupancy stops changing when discharges equal admissions. Each week, 7 / stay_days of "
    "the patients go home.",
    solution="""
        def steady_beds(admissions_a_week, stay_days):
            return admissions_a_week * stay_days / 7
        """,
    why="A stock is a flow times the time spent in it. This is Little's law.",
    slip=(" / 7", ""),
)
def _steady_beds(answer: Any) -> None:
    for weekly, days in ((100, 14), (70, 10), (5, 35)):
        slips = [
            (weekly * days, "Admissions are by the week and the stay is in days. Use one unit."),
            (weekly * 7 / days, "A longer stay needs more beds, and yours gives fewer."),
        ]
        where = f"For {weekly} a week staying {days} days, "
        expect_number(answer(weekly, days), weekly * days / 7, slips=slips, where=where)


@exercise(
    "01.3",
    "Add a vaccine",
    prompt="Each day a share `rates.vaccination` of *today's* susceptible people becomes immune. "
    "Return tomorrow's five groups. You may call `one_day`.",
    answer="one_day_with_vaccine",
    starter="""
        def one_day_with_vaccine(today, rates):
            return ...
        """,
    hint="It is one more flow, from S to R. Today's S is `today[0]`.",
    solution="""
        def one_day_with_vaccine(today, rates):
            s, e, i, r, d = one_day(today, rates)
            vaccinated = rates.vaccination * today[0]
            return s - vaccinated, e, i, r + vaccinated, d
        """,
    why="This is the paper's appendix A.2. The vaccinated join R, so their immunity wanes too.",
    slip=("r + vaccinated", "r"),
)
def _vaccine(answer: Any) -> None:
    for share in (0.0, 0.01, 0.2):
        rates = Outbreak(vaccination=share, infected=3e5, exposed=1e5, recovered=2e5)
        today, tomorrow = rates.run(1)[list("SEIRD")].to_numpy()
        found = answer(tuple(today), rates)
        expect(np.shape(found) == (5,), "Return five numbers: S, E, I, R and D.")
        expect(near(sum(found), today.sum()), "People appear or vanish. Who leaves S must join R.")
        expect(near(found, tomorrow), "Take the share of today's S, and move it from S to R.")


@exercise(
    "02.1",
    "One more tent",
    prompt="How much would a sixth tent save? `toy.replace(tents=...)` makes a changed copy of "
    "the case, and `bedlab.solve(case).total_cost` is its cost.",
    answer="saving",
    starter="saving = ...",
    hint="Solve with five tents and with six, and subtract.",
    solution="saving = plan.total_cost - bedlab.solve(toy.replace(tents=6)).total_cost",
    why="The sixth tent lets both sites open. The fifth is worth nothing, and so is the seventh: "
    "with yes-or-no choices, value comes in lumps.",
    slip=("plan.total_cost - ", ""),
)
def _one_more_tent(answer: Any) -> None:
    five, six = (solve(load_case("toy").replace(tents=tents)).total_cost for tents in (5, 6))
    slips = [
        (six, "That is the cost with six tents. Subtract it from the cost with five."),
        (six - five, "The sign is reversed: a saving is the old cost less the new."),
    ]
    expect_number(answer, five - six, 1e-3, slips)


@exercise(
    "02.2",
    "A hospital can only stretch so far",
    prompt="The model lets one hospital take the whole buffer. Add a rule: in each week, no "
    "hospital borrows more than `share` of its own beds.",
    answer="limit_borrowing",
    starter="""
        def limit_borrowing(model, share):
            @model.Constraint(model.HOSPITALS, model.PERIODS)
            def stretch(model, hospital, week):
                return ...
        """,
    hint="Compare `model.borrowed[hospital, week]` with `model.beds[hospital]`, using `<=`.",
    solution="""
        def limit_borrowing(model, share):
            @model.Constraint(model.HOSPITALS, model.PERIODS)
            def stretch(model, hospital, week):
                return model.borrowed[hospital, week] <= share * model.beds[hospital]
        """,
    why="The buffer now spreads to dearer hospitals. To see its effect, call your function on "
    "`build_model(toy)`, then pass that model to `solve_model`.",
    slip=("model.borrowed", "model.occupied"),
)
def _limit_borrowing(answer: Any) -> None:
    def right(model: Any, share: float) -> None:
        for (hospital, _), borrowed in model.borrowed.items():
            borrowed.setub(share * model.beds[hospital])

    expect_same_effect(
        answer,
        right,
        [(load_case("toy"), 0.05), (load_case("toy"), 0.15), (load_case("nova"), 0.5)],
        too_loose="Limit each hospital, in each week, to a share of its own beds.",
        too_tight="Limit only the borrowed beds, and from above. Own beds are not affected.",
    )


@exercise(
    "02.3",
    "Nurses are scarcer than beds",
    prompt="The region's staff can take in at most `most` new patients a week, over all "
    "facilities and severities. Add that rule.",
    answer="limit_admissions",
    starter="""
        def limit_admissions(model, most):
            return ...
        """,
    hint="You need one constraint for each week. Inside it, sum `model.admitted` over both "
    "`model.SEVERITIES` and `model.SITES`.",
    solution="""
        def limit_admissions(model, most):
            @model.Constraint(model.PERIODS)
            def staff(model, week):
                pairs = [(i, j) for i in model.SEVERITIES for j in model.SITES]
                return sum(model.admitted[i, j, week] for i, j in pairs) <= most
        """,
    why="Whatever a rule is *for each* of goes in the decorator. Whatever it is *in total over* "
    "goes in the sum.",
    slip=("in model.SITES", "in model.HOSPITALS"),
)
def _limit_admissions(answer: Any) -> None:
    def right(model: Any, most: float) -> None:
        model.staff = pyo.ConstraintList()
        for week in model.PERIODS:
            model.staff.add(sum(model.admitted[:, :, week]) <= most)

    expect_same_effect(
        answer,
        right,
        [(load_case("toy"), most) for most in (40, 90, 130)],
        too_loose="One limit covers all severities and all sites together, field sites too.",
        too_tight="The limit is on each week's new patients, not on occupancy or the whole wave.",
    )
