"""Exercises for lesson 14."""

from typing import Any

from bedlab import Case, solve
from bedlab.epidemic import TABLE_A2
from bedlab.exercises._kit import (
    exercise,
    expect,
    expect_number,
    near,
    nova,
)


@exercise(
    "14.1",
    "The 355 severe patients",
    prompt="The paper has current practice refusing over 355 severe patients in the second week. "
    "We get none. How many does it refuse that week if the printed rate, 0.1, is used as a weekly "
    "one?",
    unit="patients",
    answer="severe",
    starter="severe = ...",
    hint='Solve `nova.replace(discharge_rate=0.1)` with the policy "current", and look at '
    "`turned_away`.",
    solution="""
        printed = bedlab.solve(nova.replace(discharge_rate=0.1), "current")
        severe = printed.turned_away["severe"].iloc[1]
        """,
    why="The printed rate overshoots, and ours gives none. The paper's figure lies between, at the "
    "rival reading's rate. Report evidence against your own reading too.",
)
def _the_355(answer: Any) -> None:
    plan = solve(nova().replace(discharge_rate=0.1), "current")
    severe = plan.turned_away["severe"]
    slips = [
        (0.0, 'Check the rate, the week, and that the policy is "current". It does refuse some.'),
        (plan.turned_away.iloc[1].sum(), "That counts the mild as well."),
        (plan.admitted["severe"].iloc[1], "Those are the severe patients who got a bed."),
        (severe.iloc[2], "That is the third week: positions count from 0."),
        (severe.sum(), "That is the whole winter."),
    ]
    expect_number(answer, severe.iloc[1], 2e-3, slips)


@exercise(
    "14.2",
    "Another perfect fit",
    prompt="Build a case whose $\\gamma$ is *not* within 0.03 of 0.7, and that still matches both "
    "of the paper's totals within 1%. Change only the rate and the two rejection costs.",
    answer="rival",
    starter="rival = ...",
    hint="`recover(0.8)` gives the prices, and `nova.replace` takes them.",
    solution="""
        fit = recover(0.8)
        prices = {"mild": fit["mild"], "severe": fit["severe"]}
        rival = nova.replace(discharge_rate=0.8, rejection_cost=prices)
        """,
    why="It fits the totals as well as ours does. Only numbers that were not fitted can choose "
    "between the two.",
)
def _rival(answer: Any) -> None:
    expect(isinstance(answer, Case), "The answer is a case: use nova.replace(...).")
    rate = answer.discharge_rate
    expect(round(abs(rate - 0.7), 9) > 0.03, "Choose a rate further from 0.7.")
    case = nova().replace(discharge_rate=rate, rejection_cost=answer.rejection_cost)
    for policy, total in (("current", 2647e6), ("optimal", 1161e6)):
        cost = solve(case, policy).total_cost
        unchanged = near(solve(answer, policy).total_cost, cost)
        expect(unchanged, "Change only the rate and the two rejection costs.")
        expect(
            near(cost, total, 0.01), f"{policy} is off by {cost / total - 1:+.1%}. Refit prices."
        )


@exercise(
    "14.3",
    "Allow for rounding",
    prompt="The paper's two totals give a saving of 56.1%, and ours 56.7%. Return whether `ours` "
    "would be *printed* as `printed`, when rounded to `decimals` places.",
    answer="prints_as",
    starter="""
        def prints_as(printed, ours, decimals):
            return ...
        """,
    hint="A printed number stands for everything within half of its last place.",
    solution="""
        def prints_as(printed, ours, decimals):
            return abs(ours - printed) <= 0.5 * 10**-decimals
        """,
    why="By this test our 56.7% is not their 56.1%, since we rounded the prices. Say which "
    "standard you used, and keep to it.",
)
def _prints_as(answer: Any) -> None:
    trials = [(56, 56.7, 0), (56, 56.4, 0), (56, 55.6, 0), (2.1, 2.13, 1), (2.1, 2.02, 1)]
    trials += [(56, 56.49, 0), (56, 56.51, 0), (56, 55.49, 0), (0.63, 0.634, 2), (0.63, 0.636, 2)]
    for printed, ours, decimals in trials:
        right = round(ours, decimals) == printed
        expect(
            bool(answer(printed, ours, decimals)) == right,
            f"{ours} {'does' if right else 'does not'} print as {printed}. Allow half of the last "
            "place, on each side.",
        )


@exercise(
    "14.4",
    "R0 with a pencil",
    prompt="Table A2 has $\\beta = 0.175$, $\\rho = 1/7$, $\\alpha = 0.7$, $\\gamma = 0.047$ and "
    "$\\delta = 0.02$, all by the day. An infectious person exposes $\\beta$ others a day, until "
    "they recover (at rate $\\gamma$) or die (at rate $\\delta$). An exposed person either becomes "
    "infectious (at rate $\\rho$) or clears the virus (at rate $\\alpha$). How many infectious "
    "people does one infectious person lead to? Give two decimal places.",
    unit="number",
    answer="r0",
    starter="r0 = ...",
    hint="Multiply three things: exposures a day, the days spent infectious, which is 1 / (γ + δ), "
    "and the share of the exposed who become infectious, which is ρ / (ρ + α).",
    solution="r0 = 0.175 / (0.047 + 0.02) * (1 / 7) / (1 / 7 + 0.7)",
    why="One person exposes 2.61 others, and 17% of those become infectious, which makes 0.44. "
    "That is below 1, so the outbreak dies away. One line of arithmetic can show which input to "
    "ask the authors about.",
    box=True,
)
def _r0_by_hand(answer: Any) -> None:
    exposed = TABLE_A2.replace(clearance=0).r0
    share = "The share of the exposed who become infectious is ρ / (ρ + α)."
    slips = [
        (exposed, "That is how many are exposed. Most of them clear the virus."),
        (TABLE_A2.replace(death=0).r0, "Death also ends an infection, so add δ to γ."),
        (TABLE_A2.replace(clearance=0, death=0).r0, "That is β / γ. It leaves out δ and α."),
        (exposed * (1 - 0.7), share),
        (exposed / 7 / 0.7, share),
    ]
    expect_number(answer, TABLE_A2.r0, 0.012, slips)
