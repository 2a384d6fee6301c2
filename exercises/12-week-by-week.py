"""Exercises for lesson 12."""

from typing import Any

from bedlab.exercises._kit import exercise, expect_number


@exercise(
    "12.1",
    "The last moment",
    prompt="In the game, you expect to need the Arena's beds in week 8. In which week, at the "
    "latest, must you order it?",
    unit="weeks",
    answer="order_in",
    starter="order_in = ...",
    hint="A site ordered in week 1 takes its first patients in week 4.",
    solution="order_in = 8 - 3",
    why="Ordered in week 5, it opens three weeks later. When you give that order, the last week "
    "that you have seen is week 4, so the forecast must reach four weeks past your figures.",
    box=True,
)
def _last_moment(answer: Any) -> None:
    slips = [
        (4, "That is in time, but you can wait one more week."),
        (6, "That opens in week 9. A site is not ready until three whole weeks have passed."),
        (3, "That is how long it takes to build. In which week must the building start?"),
        (8, "Building takes time."),
        (11, "That is when it would open if you ordered it in week 8. Count backwards."),
    ]
    expect_number(answer, 8 - 3, slips=slips)


@exercise(
    "12.4",
    "The most that you should pay",
    prompt="There is a 40% chance that a field bed will be full of mild patients, who would "
    "otherwise be turned away, for nine weeks. If not, it will never be used. At the game's prices "
    "for care and refusals, what is the most that you should pay to build it, in dollars?",
    unit="dollars",
    answer="worth",
    starter="worth = ...",
    hint='Follow the steps under "What is a bed worth?" with nine weeks in place of seven. Then '
    "allow for the chance.",
    solution="worth = 0.4 * (1 + 8 / 2) * (80_000 - 28_000)",
    why="The bed would take 1 + 8 × ½ = 5 patients, and each saves $52,000. That is $260,000, and "
    "40% of it is $104,000. So at the game's price it is just worth ordering, though it will more "
    "likely than not stand empty.",
    box=True,
)
def _worth(answer: Any) -> None:
    each = 80_000 - 28_000
    slips = [
        (0.4 * 5 * 80_000, "A patient who is admitted needs care. Take its cost off the saving."),
        (5 * each, "That is what it saves if it is needed. Allow for the chance that it is not."),
        (0.6 * 5 * each, "That uses the chance that the bed is not needed."),
        (0.4 * 9 * each, "Patients stay two weeks on average, so nine weeks is not nine patients."),
        (0.4 * 4.5 * each, "The bed starts empty, so it takes a whole patient in its first week."),
        (0.4 * 5.5 * each, "After the first week, eight are left."),
        (0.4 * 5 * 66_000, "A stay is two weeks of care, and not one."),
    ]
    expect_number(answer, 0.4 * 5 * each, slips=slips)


@exercise(
    "12.5",
    "Run the rule by hand",
    prompt="Last week 200 patients came, and 300 beds were in use. New patients are growing by 50% "
    "a week, and half of those in beds go home each week. A site that you order this week opens "
    "three weeks after this one. How many beds in all will be needed in that week?",
    unit="beds",
    answer="beds",
    starter="beds = ...",
    hint="This week 300 patients come, and join the 150 who stay: 450 beds. Go on for three more "
    "weeks.",
    solution="beds = ((450 / 2 + 450) / 2 + 675) / 2 + 1012.5",
    why="New patients go 300, 450, 675 and about 1,013. Beds go 450, 675, about 1,013 and about "
    "1,519. That is over 400 more than the hospitals and the buffer hold, so the rule orders the "
    "Arena now, with 500 beds still empty.",
    box=True,
)
def _by_hand(answer: Any) -> None:
    beds = [300.0]
    for week in range(1, 6):
        beds.append(beds[-1] / 2 + 200 * 1.5**week)
    slips = [
        (beds[3], "That is the new patients alone, or the beds of a week too soon."),
        (beds[5], "That is a week too late. This week is the first of four steps."),
        (beds[4] - 1100, "That is the shortfall. Give all the beds needed."),
        (beds[4] - 800, "That is what the hospitals cannot hold. Give all the beds needed."),
        (2025, "Twice the new patients is right only when they are steady. Go a week at a time."),
        (1006.25, "Growth compounds: each week has half as many again as the week before."),
    ]
    expect_number(answer, beds[4], within=0.002, slips=slips)
