"""Exercises for lessons 06 to 09."""

from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from bedlab import load_case, solve
from bedlab.epidemic import Outbreak
from bedlab.exercises._kit import (
    exercise,
    expect,
    expect_number,
    expect_same_effect,
    near,
    nova,
    number,
)


@exercise(
    "06.1",
    "Move the step",
    prompt="Suppose that stays last 14 days, and not 10. At what rejection cost does a whole stay "
    "in a field site start to pay? Work it out, without the solver.",
    answer="step",
    starter="step = ...",
    hint="A field bed costs $32,718 a week. How many weeks is the stay?",
    solution="step = 32_718 * 14 / 7",
    why="Longer stays push every step to the right, so the same prices admit fewer people.",
    slip=("14 / 7", "7 / 14"),
)
def _move_the_step(answer: Any) -> None:
    week = nova().facilities["cost"].max()
    slips = [
        (week / 2, "You multiplied by γ. A stay costs W divided by γ."),
        (week * 14, "The cost is for a week, and the stay is in days."),
        (week / 0.7, "That is the step for a ten-day stay."),
    ]
    expect_number(answer, 2 * week, 0.01, slips)


@exercise(
    "06.2",
    "Beds for everyone",
    prompt="Price a refusal at \\$60,000 and keep all four field sites. How many buffer beds does "
    "it take for nobody to be turned away? Within 100 beds is fine.",
    answer="beds",
    starter="beds = ...",
    hint="The slider stops too soon. Try `refused(60_000, buffer_beds=5000).turned_away.sum()`, "
    "and home in. Or give a huge buffer, and see how many beds are in use at the peak.",
    solution="""
        peak = refused(60_000, buffer_beds=50_000).occupied.sum(axis=1).max()
        beds = peak - sites["beds"].sum()
        """,
    why="That is more than twice the hospitals' own beds. No buffer can meet this demand.",
    slip=(' - sites["beds"].sum()', ""),
)
def _beds_for_everyone(answer: Any) -> None:
    peak = solve(nova(60_000).replace(buffer_beds=50_000)).occupied.sum(axis=1).max()
    right = peak - nova().facilities["beds"].sum()
    slips = [(peak, "That is all the beds in use at the peak. Take off those that exist already.")]
    expect_number(answer, right, 101 / right, slips)


@exercise(
    "06.3",
    "A study of your own",
    prompt="Use `bedlab.run_study` to solve `nova` with stays of 7, 10, 14 and 21 days. Return its "
    "table, with a column `stay_days` and a column `cost` for the optimal total cost.",
    answer="study",
    starter="study = ...",
    hint="Write a function of `stay_days` that returns a dict, and pass it with the grid "
    '`{"stay_days": [7, 10, 14, 21]}`.',
    solution="""
        def one_stay(stay_days):
            return {"cost": bedlab.solve(nova.replace(stay_days=stay_days)).total_cost}


        study = bedlab.run_study(one_stay, {"stay_days": [7, 10, 14, 21]}, workers=1)
        """,
    why="The length of stay is the least discussed input, and among the strongest.",
    slip=("nova.replace(stay_days=stay_days)", "nova"),
)
def _own_study(answer: Any) -> None:
    expect(isinstance(answer, pd.DataFrame), "The answer is the table that run_study returns.")
    if "error" in answer and answer["error"].any():
        expect(False, f"Your function failed: {answer['error'].max()}")
    expect({"stay_days", "cost"} <= set(answer), "The table needs columns stay_days and cost.")
    found = answer.set_index("stay_days")["cost"].sort_index()
    expect(list(found.index) == [7, 10, 14, 21], "Give one row for each of the four stays.")
    expect(found.nunique() > 1, "Every cost is the same. Solve the copy that `replace` returns.")
    right = [solve(nova().replace(stay_days=days)).total_cost for days in found.index]
    expect(near(found, right), "Report the optimal total cost, and change only the stay.")


@exercise(
    "07.1",
    "Texas",
    prompt="Texas has 442 hospitals. With two severities, 22 weeks and no field sites, how many "
    "times more transfer variables has (9) than (14), as we typed them?",
    answer="times",
    starter="times = ...",
    hint="Count `y` in `pairwise_transfers`, and both variables in `hub_transfers`.",
    solution="times = (442 * 442 * 2 * 22) / (2 * 442 * 2 * 22)",
    why="The ratio is half the number of hospitals, so the hub's lead grows without limit.",
    slip=("(2 * 442", "(442"),
)
def _texas(answer: Any) -> None:
    slips = [(442, "The hub has two variables for each hospital: one out and one in.")]
    expect_number(answer, 442 / 2, 0.005, slips)


@exercise(
    "07.2",
    "From the hub back to pairs",
    prompt="Prove the other half of Proposition 1 in code. `leaving` and `entering` map facilities "
    "to patients, with equal totals. Return a dict from `(source, target)` to patients moved.",
    answer="to_pairs",
    starter="""
        def to_pairs(leaving, entering):
            return ...
        """,
    hint="Any pairing will do. One way is to split each source's patients over the targets, in "
    "proportion to what each target receives.",
    solution="""
        def to_pairs(leaving, entering):
            total = sum(entering.values())
            return {(p, j): leaving[p] * entering[j] / total for p in leaving for j in entering}
        """,
    why="Filling the targets one after another works too, and needs fewer routes. With one fare, "
    "every pairing costs the same.",
    slip=("entering[j] / total", "1 / len(entering)"),
)
def _to_pairs(answer: Any) -> None:
    trials: list[tuple[dict[str, float], dict[str, float]]] = [
        ({"A": 6}, {"B": 6}),
        ({"A": 5, "B": 3}, {"C": 2, "D": 6}),
        ({"A": 1.5, "B": 4, "C": 2}, {"D": 7, "E": 0.5}),
    ]
    for leaving, entering in trials:
        pairs = answer(dict(leaving), dict(entering))
        expect(isinstance(pairs, dict), "Return a dict whose keys are (source, target).")
        expect(min(pairs.values(), default=0) >= 0, "No route can carry fewer than no patients.")
        for end, verb, wanted in ((0, "sends", leaving), (1, "receives", entering)):
            for site, patients in wanted.items():
                found = sum(moved for route, moved in pairs.items() if route[end] == site)
                expect(
                    near(found, patients), f"{site} {verb} {found:g}, and it should be {patients}."
                )


@exercise(
    "07.3",
    "Few ambulances",
    prompt="The region can move at most `most` patients a week. Add that to a model from "
    "`build_model`. In both of its forms, `model.leaving[site, week]` is who leaves a facility.",
    answer="limit_transfers",
    starter="""
        def limit_transfers(model, most):
            return ...
        """,
    hint="One constraint for each week, summing over `model.HOSPITALS`.",
    solution="""
        def limit_transfers(model, most):
            @model.Constraint(model.PERIODS)
            def ambulances(model, week):
                return sum(model.leaving[site, week] for site in model.SITES) <= most
        """,
    why="The hub can say this, because it needs only totals. It could not limit one road.",
    slip=("model.leaving[site, week]", "model.leaving[site, week] + model.entering[site, week]"),
)
def _ambulances(answer: Any) -> None:
    def right(model: Any, most: float) -> None:
        model.ambulances = pyo.ConstraintList()
        for week in model.PERIODS:
            model.ambulances.add(sum(model.entering[:, week]) <= most)

    toy = load_case("toy")
    swinging = toy.replace(
        costs=toy.cost_by_period * np.random.default_rng(7).uniform(0.3, 2, (8, 4))
    )
    expect_same_effect(
        answer,
        right,
        [(toy, 5), (swinging.replace(name="toy with swinging costs"), 12)],
        too_loose="One limit covers all the hospitals together.",
        too_tight="Count each patient once, as they leave, and limit each week on its own.",
    )


@exercise(
    "08.1",
    "Enough to stop it",
    prompt="With no vaccine, what is the smallest cut in transmission that brings $R_0$ down to 1? "
    "Start from the table of cuts above. Give a share: 0.25 for a quarter.",
    answer="cut",
    starter="cut = ...",
    hint="The table's first row has R0 with no cut. Halve transmission, and you halve R0.",
    solution="cut = 1 - 1 / Outbreak().r0",
    why="The same share, made immune, would do the same. It is the threshold for herd immunity.",
    slip=("1 - 1 /", "1 /"),
)
def _enough_to_stop(answer: Any) -> None:
    left = 1 / Outbreak().r0
    slips = [
        (left, "That is the share that remains."),
        (100 - 100 * left, "Give a share, below 1."),
    ]
    expect_number(answer, 1 - left, 0.02, slips)


@exercise(
    "08.2",
    "Lockdowns end",
    prompt="Return the default outbreak with transmission cut by `cut` from day `start` up to, but "
    "not including, day `end`. Then plot its demand over two years.",
    answer="temporary",
    starter="""
        def temporary(cut, start, end):
            return ...
        """,
    hint="Follow `intervene`. In a list of transmission by day, the last value holds for ever.",
    solution="""
        def temporary(cut, start, end):
            beta = Outbreak().transmission
            days = [beta] * start + [beta * (1 - cut)] * (end - start) + [beta]
            return Outbreak(transmission=days)
        """,
    why="When it ends, nearly everyone is still susceptible, and the wave comes back.",
    slip=(" + [beta]\n", "\n"),
)
def _temporary(answer: Any) -> None:
    for cut, start, end in ((0.6, 40, 100), (0.3, 0, 30)):
        found = answer(cut, start, end)
        expect(isinstance(found, Outbreak), "Return an Outbreak.")
        days = np.arange(200)
        right = 0.175 * (1 - cut * ((start <= days) & (days < end)))
        beta = np.array(found._transmission_by_day(200))
        expect(near(beta[-1], right[-1]), "Transmission never goes back up after the lockdown.")
        expect(near(beta.min(), right.min()), "In the lockdown, transmission is β × (1 − cut).")
        expect(near(beta, right), "Check the days: the cut lasts from start to end − 1.")


@exercise(
    "08.3",
    "Too late?",
    prompt="With no vaccine and a 50% cut, what is the latest start, among the slider's stops, "
    "that keeps every week of the year below 2,000 new patients?",
    answer="latest",
    starter="latest = ...",
    hint="Use the sliders, or `intervene(cut=0.5, start=day).demand(52).sum(axis=1).max()`.",
    solution="""
        def peak(day):
            return intervene(cut=0.5, start=day).demand(52).sum(axis=1).max()


        latest = max(day for day in range(0, 201, 10) if peak(day) < 2000)
        """,
    why="You must act while the wards still look manageable. Those who will fill them are already "
    "exposed.",
    slip=("max(day", "min(day"),
)
def _too_late(answer: Any) -> None:
    def peak(day: int) -> float:
        outbreak = Outbreak(transmission=[0.175] * day + [0.0875])
        return float(outbreak.demand(52).sum(axis=1).max())

    day = int(np.clip(number(answer), 0, 400))
    expect(peak(day) < 2000, f"Starting then, the peak is {peak(day):,.0f}. Start sooner.")
    expect(peak(day + 10) >= 2000, "That works, but so does a later day.")


@exercise(
    "09.1",
    "A reserve by hand",
    prompt="Keep the five levels of emergency need. A bed short now costs \\$45,000, and a regular "
    "week is worth \\$20,000. How many beds should be held? Use the rule, and not the solver.",
    answer="held",
    starter="held = ...",
    hint="Bed number 401 is needed in three weeks out of five. Is 3/5 of $45,000 more than "
    "$20,000? What about bed number 501?",
    solution="held = 500",
    why="Beds up to 500 are needed three weeks in five, which is worth $27,000. The next ones are "
    "needed two weeks in five, which is worth $18,000: less than a regular week.",
    slip=("500", "540"),
)
def _reserve(answer: Any) -> None:
    needs = np.array([300, 400, 500, 600, 900])
    best = min(needs, key=lambda held: 20 * held + 45 * np.maximum(needs - held, 0).mean())
    slips = [
        (needs.mean(), "That is the average need. Compare the last bed's cost with its benefit."),
        (needs.max(), "That covers the worst week, but its last beds are seldom used."),
    ]
    expect_number(answer, best, slips=slips)


@exercise(
    "09.2",
    "How much intensive care is enough?",
    prompt="A region admits `severe_a_week` patients to intensive care every week, for `stay_days` "
    "each. What *share* of its `hospital_beds` must be intensive-care beds?",
    answer="icu_share",
    starter="""
        def icu_share(severe_a_week, stay_days, hospital_beds):
            return ...
        """,
    hint="Beds needed are admissions a week times weeks of stay.",
    solution="""
        def icu_share(severe_a_week, stay_days, hospital_beds):
            return severe_a_week * stay_days / 7 / hospital_beds
        """,
    why="At the peak of the paper's demand it comes to more than every bed in the region. That is "
    "one more sign that its demand is too high.",
    slip=("* stay_days / 7 ", ""),
)
def _icu_share(answer: Any) -> None:
    for weekly, days, beds in ((50, 14, 1000), (1638, 14, 2809), (9, 21, 90)):
        slips = [
            (weekly / beds, "Patients stay for more than a week. Multiply by the weeks of stay."),
            (weekly * days / beds, "The stay is in days, and admissions are by the week."),
        ]
        expect_number(answer(weekly, days, beds), weekly * days / 7 / beds, slips=slips)


@exercise(
    "09.3",
    "Protect the regular patients",
    prompt="A simpler policy needs no value $v$: every hospital keeps `share` of its own beds for "
    "other patients, every week. Add it through `model.other_use`.",
    answer="ring_fence",
    starter="""
        def ring_fence(model, share):
            return ...
        """,
    hint="Loop over `model.other_use`, whose keys are (hospital, week), and use `+=`.",
    solution="""
        def ring_fence(model, share):
            for hospital, week in model.other_use:
                model.other_use[hospital, week] += share * model.beds[hospital]
        """,
    why="It is easy to explain and to enforce. Its cost is that it never bends, even at the peak.",
    slip=("share * model", "(1 - share) * model"),
)
def _ring_fence(answer: Any) -> None:
    def right(model: Any, share: float) -> None:
        model.fence = pyo.ConstraintList()
        for (hospital, week), borrowed in model.borrowed.items():
            left = (1 - share) * model.beds[hospital]
            model.fence.add(model.occupied[hospital, week] <= left + borrowed)

    advice = "Keep back `share` of each hospital's own beds, and leave the buffer and field sites."
    trials = [(load_case("toy"), 0.2), (load_case("toy"), 0.7), (nova(60_000), 0.4)]
    expect_same_effect(answer, right, trials, too_loose=advice, too_tight=advice)
