"""Exercises for lesson 15b."""

from typing import Any

import numpy as np

from bedlab.examples import winter_table
from bedlab.exercises import exercise, expect, expect_number, number


@exercise(
    "score-forecaster",
    unit="number",
    hint="Every day costs the band's width. A miss on either side adds 40 for each patient between "
    "the truth and the nearer edge.",
    solution="score = (3 * 80 + 40 * 10 + 40 * 35) / 3",
    why="The days score 480, 80 and 1,480, which average 680. A band of 100 to 240 would have "
    "scored 140. A narrow band that misses scores far worse than a wider band that does not.",
    near_misses=[
        (" + 40 * 10", ""),
        (" / 3", ""),
        ("3 * 80 + ", ""),
        ("3 * 80", "80"),
        ("40 * ", "20 * "),
    ],
)
def _score_a_forecaster(answer: Any) -> None:
    width, below, above = 200 - 120, 120 - 110, 235 - 200
    misses = 40 * (below + above)
    slips = [
        (width + 40 * above / 3, "The first day fell below the band. That is a miss too."),
        (3 * width + misses, "That is the total. Give the average of the three days."),
        (misses / 3, "Add the band's width, on every day."),
        ((width + misses) / 3, "The width is charged on every day, and not only once."),
        (width + misses / 6, "Each patient outside a 95% band costs 40."),
        (width + 40 * (50 + 75) / 3, "Measure a miss from the band's edge, not from its middle."),
    ]
    expect_number(answer, width + misses / 3, 1e-3, slips)


@exercise(
    "move-line",
    unit="share",
    hint="Move both sliders, and read the second figure in the title.",
    solution='removed = "25%"',
    why="In those weeks Fresno's hospitals were 93% full as a whole, so even a line at 90% leaves "
    "too little room. The few beds below it are all used, and no higher price would find more.",
    near_misses=[
        ("25%", "100%"),
        *[("25%", wrong) for wrong in ("7%", "14%", "64%", "75%", "0.25%")],
    ],
)
def _move_the_line(answer: Any) -> None:
    fresno = winter_table("hospitals").loc["Fresno"]

    def removed(line: float) -> float:
        """At that price every hospital is in reach, so all the room is used."""
        over = fresno["all_patients"] - line * fresno["staffed_beds"]
        return float(1 - over.sum() / over.clip(lower=0).sum())

    found, right = number(answer), removed(0.9)
    expect(found <= 1, "Transfers cannot remove more than 100% of the excess.")
    expect(found < 0.99, "That is Virginia's share. Fresno's is the second in the title.")
    expect(abs(found - removed(0.85)) > 0.006, "That is with the line at 85%. Move it to 90%.")
    expect(abs(found - (1 - right)) > 0.006, "That is the share that remains.")
    expect_number(found, right, 0.006 / right)


@exercise(
    "what-pooling-cannot-remove",
    hint="Add across the hospitals with `.sum(axis=1)`, and take off the region's line. "
    "`np.maximum(x, 0)` turns the weeks with room to spare into zeros.",
    solution="""
        def pooled_excess(patients, beds, line):
            over = patients.sum(axis=1) - line * beds.sum()
            return np.maximum(over, 0).sum()
        """,
    why="Add across hospitals first, and only then set negative values to zero. Free beds in one "
    "hospital can offset excess in another in the same week, but not in a different week.",
    near_misses=[
        ("patients.sum(axis=1) - line * beds.sum()", "patients - line * beds"),
        ("np.maximum(over, 0).sum()", "max(over.sum(), 0)"),
        ("np.maximum(over, 0).sum()", "over.max()"),
        ("0).sum()", "0).mean()"),
        ("np.maximum(over, 0)", "np.abs(over)"),
        ("line * ", "0.85 * "),
        ("line * ", ""),
    ],
)
def _pooled_excess(answer: Any) -> None:
    expect(callable(answer), "Give check the function itself, without calling it.")
    patients = np.array([[95.0, 20, 150], [104, 49, 188], [80, 52, 197], [60, 45, 171]])
    beds = np.array([100.0, 50, 200])
    for line in (0.8, 0.9, 0.99):
        each = patients - line * beds
        over = each.sum(axis=1)
        right = over.clip(0).sum()
        slips = [
            (each.clip(0).sum(), "That is each hospital alone. Add across the hospitals first."),
            ((patients.sum(axis=1) - beds.sum()).clip(0).sum(), "Measure from `line` × beds."),
            (over.sum(), "Spare beds in one week cannot be kept for another."),
            (over.max(), "That is the worst week. Add up all the weeks."),
            (right / len(over), "That is the average week. Add up all the weeks."),
            (np.abs(over).sum(), "A week with room to spare counts as zero."),
            ((patients.sum(axis=1) - 0.85 * beds.sum()).clip(0).sum(), "Use `line`, not 0.85."),
        ]
        found = answer(patients.copy(), beds.copy(), line)
        expect_number(found, right, slips=slips, where=f"With the line at {line:.0%}, ")


@exercise(
    "make-forecast",
    hint="Start from `forecast`. A wave can take off far faster than it fades, so the band need "
    "not reach as far down as it does up.",
    solution="""
        def my_forecast(week_before, last_week):
            middle = last_week * last_week / week_before
            return 0.5 * middle, 2.2 * middle
        """,
    why="You tuned it on the very Mondays that score it, so it looks better than it is. The Hub "
    "had no such help. The real test of yours is next winter.",
    near_misses=[
        ("0.5 * middle, 2.2 * middle", band)
        for band in (
            "middle",
            "2.2 * middle, 0.5 * middle",
            "0.9 * middle, 1.1 * middle",
            "1.5 * middle, 2.5 * middle",
            "0, 10 * middle",
            "50, 510",
        )
    ],
)
def _make_a_forecast(answer: Any) -> None:
    expect(callable(answer), "Give check the function itself, without calling it.")
    mondays = winter_table("mondays")
    came, known = mondays["came"].to_numpy(), mondays[["week_before", "last_week"]].to_numpy()
    for size in (1, 0.1, 10):
        bands = [answer(*weeks) for weeks in (size * known).tolist()]
        expect(all(np.shape(band) == (2,) for band in bands), "Return two numbers: `low, high`.")
        low, high = np.array([[number(edge) for edge in band] for band in bands]).T / size
        expect((low <= high).all(), "Put the low edge first. It can never be above the high one.")
        width = (high - low).mean()
        below, above = 40 * (low - came).clip(0).mean(), 40 * (came - high).clip(0).mean()
        score = width + below + above
        if score < 718:
            continue
        expect(
            size == 1,
            f"That passes in Virginia, but not in a state {size:g} times its size. Make both edges "
            "multiples of the admissions that you are given.",
        )
        advice = "Most of that is width, so narrow the band."
        if max(below, above) > width:
            advice = "Raise the top." if above > below else "Lower the bottom."
        expect(
            False,
            f"Your band scores {score:,.0f}: {width:,.0f} for width, {above:,.0f} for weeks above "
            f"it, and {below:,.0f} for weeks below. {advice}",
        )
