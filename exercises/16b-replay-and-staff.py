"""Exercises for lesson 16b."""

from typing import Any

import pyomo.environ as pyo

from bedlab import load_case
from bedlab.exercises import exercise, expect_number, expect_same_effect


@exercise(
    "how-many-winters",
    unit="winters",
    hint="The interval shrinks with the square root of the number of runs.",
    solution="runs = 200 * 3**2",
    why="Three times the precision takes nine times the runs, or 1,800. None of them makes a "
    "single winter any more predictable, or a wrong assumption any less wrong.",
    near_misses=[
        ("3**2", "3"),
        ("3**2", "3**0.5"),
        ("3**2", "8"),
        ("200 * ", ""),
        ("3**2", "2**2"),
    ],
)
def _how_many_winters(answer: Any) -> None:
    times = 1.5 / 0.5
    slips = [
        (200 * times, "Three times the runs divides the interval only by the square root of 3."),
        (200 * times**0.5, "The square root of the number of runs must triple."),
        (200 * (times**2 - 1), "Those are the extra winters. Count the first 200 too."),
        (times**2, "That is how many times as many. Give the number of winters."),
    ]
    expect_number(answer, 200 * times**2, 0.03, slips)


@exercise(
    "staff-field-site",
    unit="nurses",
    hint="Find the nurses on duty at any moment, then the hours that they cover in a week. A nurse "
    "on the payroll gives 80% of 36 hours, on average.",
    solution="nurses = 420 / 7 * 168 / 36 / 0.8",
    why="Keeping 60 nurses on duty at all times needs 280 who are well, and so 350 on the "
    "payroll. In the same way, this lesson's 200 more nurses on duty are over 900 people.",
    near_misses=[
        (" * 168 / 36", ""),
        (" / 0.8", ""),
        ("/ 0.8", "* 1.2"),
        ("/ 0.8", "* 0.8"),
        ("/ 7", "/ 5"),
    ],
)
def _staff_a_site(answer: Any) -> None:
    on_duty = 420 / 7
    well = on_duty * 168 / 36
    shifts = "That covers one moment. Nobody works all 168 hours of the week."
    slips = [
        (on_duty, shifts),
        (on_duty / 0.8, shifts),
        (well, "That many must be well. Allow for those off sick."),
        (well * 1.2, "The extra nurses fall sick too. Divide by the share who are well."),
        (well * 0.8, "Sickness calls for more nurses, and not fewer."),
        (well / 0.8 * 7 / 5, "Use the surge ratio, of one to seven."),
    ]
    expect_number(answer, well / 0.8, 0.004, slips)


@exercise(
    "nurses-who-stay-where-they",
    hint="Write a constraint over `model.HOSPITALS` and `model.PERIODS`, with `model.occupied` and "
    "`model.beds`. Weeks count from 1, and lists from 0.",
    solution="""
        def own_nurses(model, ratio, absent):
            @model.Constraint(model.HOSPITALS, model.PERIODS)
            def nursed(model, site, week):
                at_work = model.beds[site] / 5 * (1 - absent[week - 1])
                return model.occupied[site, week] <= ratio * at_work
        """,
    why="No hospital can now take more buffer beds than its own nurses can cover. That is a reason "
    "to limit each hospital's buffer beds. The limit is tightest when most nurses are off sick.",
    near_misses=[
        (" * (1 - absent[week - 1])", ""),
        ("model.HOSPITALS", "model.SITES"),
        ("week - 1", "week - 2"),
        ("absent[week - 1]", "max(absent)"),
        ("model.beds[site]", "(model.beds[site] + model.borrowed[site, week])"),
        (" / 5", ""),
    ],
)
def _own_nurses(answer: Any) -> None:
    def right(model: Any, ratio: float, absent: list[float]) -> None:
        model.nursed = pyo.ConstraintList()
        for site, week in model.borrowed:
            most = ratio * model.beds[site] / 5 * (1 - absent[week - 1])
            model.nursed.add(model.occupied[site, week] <= most)

    toy = load_case("toy")
    rising = [round(0.05 * week, 2) for week in range(len(toy.periods))]
    expect_same_effect(
        answer,
        right,
        [(toy, 6, rising), (toy, 4, rising[::-1])],
        too_loose="Count one nurse for five of a hospital's own beds, less that week's absent.",
        too_tight="Limit only the hospitals, each week by its own share: `absent[week - 1]`.",
    )
