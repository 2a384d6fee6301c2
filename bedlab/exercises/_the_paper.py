"""Exercises for lessons 03 to 05."""

from typing import Any

import numpy as np

from bedlab import Case, load_case, solve
from bedlab.epidemic import Outbreak, demand_from_admissions
from bedlab.examples import synthetic_region, virginia_weekly
from bedlab.exercises._kit import exercise, expect, expect_number, near, nova, number
from bedlab.uncertainty import robust_plan, score


@exercise(
    "03.1",
    "When do the field sites open?",
    prompt="Reset the sliders, then move only the cost of refusing a mild patient. What is the "
    "lowest stop at which the optimal plan fills *every* bed at the peak?",
    answer="price",
    starter="price = ...",
    hint="Watch the top right panel for the colour to reach the dashed line. Write 25_000 or "
    "25000, with no dollar sign or comma.",
    solution="price = 50_000",
    why="A field bed costs $32,718 a week, and a stay lasts 1/0.7 weeks. So a field stay costs "
    "about $46,700. Below that price the model would rather refuse the patient.",
    slip=("50_000", "40_000"),
)
def _field_sites_open(answer: Any) -> None:
    def full(price: float) -> bool:
        case = nova(mild=max(price, 0))
        return near(solve(case).occupied.sum(axis=1).max(), case.facilities.beds.sum() + 898)

    expect(full(number(answer)), "At that price some field beds stay empty at the peak. Go higher.")
    expect(not full(0.85 * answer), "Every bed is full there, but also at a lower stop.")


@exercise(
    "03.2",
    "The winter that really came",
    prompt="`observed` is the case with 30% of Virginia's real admissions as its demand. Under "
    "`triage`, how many beds are in use at the peak, over all facilities?",
    answer="peak_beds",
    starter="""
        real = 0.3 * virginia["admissions"]
        observed = nova.replace(demand=pd.DataFrame({"mild": 0.8 * real, "severe": 0.2 * real}))
        peak_beds = ...
        """,
    hint='`bedlab.solve(observed, "triage").occupied` has a column for each facility. Add across '
    "with `.sum(axis=1)`, then take `.max()`.",
    solution="""
        real = 0.3 * virginia["admissions"]
        observed = nova.replace(demand=pd.DataFrame({"mild": 0.8 * real, "severe": 0.2 * real}))
        peak_beds = bedlab.solve(observed, "triage").occupied.sum(axis=1).max()
        """,
    why="That is about half of the hospitals' own beds. Real wards were strained because other "
    "patients needed beds too, which lesson 09 adds.",
    slip=('"triage"', '"optimal"'),
)
def _observed(answer: Any) -> None:
    demand = demand_from_admissions(virginia_weekly()["admissions"], region_share=0.3)
    rule, best = (solve(nova().replace(demand=demand), p).occupied for p in ("triage", "optimal"))
    slips = [
        (best.sum(axis=1).max(), "That is the optimal plan, which refuses the mild. Use triage."),
        (demand.sum(axis=1).max(), "That is the peak of admissions. Earlier patients stay too."),
        (rule.max().max(), "That is one facility. Add the facilities first."),
    ]
    expect_number(answer, rule.sum(axis=1).max(), 2e-3, slips)


@exercise(
    "03.3",
    "What is the optimiser worth?",
    prompt="For any case, return the share of *triage's* cost that the optimal plan saves. "
    "A saving of a quarter is 0.25.",
    answer="worth",
    starter="""
        def worth(case):
            return ...
        """,
    hint='`bedlab.solve(case, "triage").total_cost` is the baseline. Use `case`, not `nova`.',
    solution="""
        def worth(case):
            return 1 - bedlab.solve(case).total_cost / bedlab.solve(case, "triage").total_cost
        """,
    why="Ask this first in any region. If it is near zero, recommend triage and save the software.",
    slip=('"triage"', '"current"'),
)
def _worth(answer: Any) -> None:
    for case in (load_case("toy"), nova(), nova(mild=30_000)):
        best, triage, current = (
            solve(case, p).total_cost for p in ("optimal", "triage", "current")
        )
        slips = [
            (1 - best / current, "That compares with current practice. The baseline is triage."),
            (100 * (1 - best / triage), "Give a share such as 0.25, not a percentage."),
            (triage / best - 1, "Divide by triage's cost, not the optimum's."),
            (best / triage, "That is the share that remains. Take it from 1."),
        ]
        expect_number(answer(case), 1 - best / triage, 1e-4, slips, f"On {case.name}, ")


@exercise(
    "04.1",
    "The fare that breaks even",
    prompt="In the first counterexample, at what transfer cost does moving a patient in week 2 "
    "stop paying? Find it with the slider, then explain why it is below the bound of \\$1,800.",
    answer="fare",
    starter="fare = ...",
    hint="A moved patient saves $900 in week 2. Half of them are still there in week 3.",
    solution="fare = 900 * (1 + 0.5)",
    why="The horizon ends after week 3. The bound sums the saving over an endless stay.",
    slip=("(1 + 0.5)", "2"),
)
def _break_even(answer: Any) -> None:
    slips = [
        (1800, "That is the bound, for an endless horizon. Here only weeks 2 and 3 count."),
        (900, "That is one week's saving. Half of the patients stay for week 3 too."),
    ]
    expect_number(answer, (1000 - 100) * 1.5, 0.005, slips)


@exercise(
    "04.2",
    "Is this case safe for the rule?",
    prompt="Return whether a case meets the repair's two extra conditions. Use "
    "`case.discharge_rate_by_site`, `case.facilities`, `case.hospitals` and `case.transfer_cost`.",
    answer="meets_repair",
    starter="""
        def meets_repair(case):
            return ...
        """,
    hint="Only hospitals send patients on, so the dearest *field site* does not enter the bound.",
    solution="""
        def meets_repair(case):
            rates, cost = case.discharge_rate_by_site, case.facilities["cost"]
            gap = cost[case.hospitals].max() - cost.min()
            return rates.nunique() == 1 and case.transfer_cost >= gap / rates.iloc[0]
        """,
    why="Northern Virginia fails it: the bound is $2,250 and a transfer costs $940. Its optimum "
    "does move a patient or two.",
    slip=("cost[case.hospitals].max()", "cost.max()"),
)
def _meets_repair(answer: Any) -> None:
    dear = nova().replace(transfer_cost=2300)
    uneven = dear.replace(facilities=dear.facilities.assign(discharge_rate=[0.7] * 13 + [0.9]))
    expect(not answer(nova()), "Northern Virginia's $940 is below its bound, so it should fail.")
    expect(not answer(dear.replace(transfer_cost=2000)), "Divide the gap in cost by γ.")
    expect(answer(dear), "At $2,300 Northern Virginia passes. Use the dearest *hospital*.")
    bargain = dear.replace(facilities=dear.facilities.replace({"cost": {32_718: 9000}}))
    expect(not answer(bargain), "The cheapest facility may be a field site.")
    expect(not answer(uneven), "A case whose discharge rates differ should fail.")


@exercise(
    "04.3",
    "Your own counterexample",
    prompt="Use `two_hospitals` to build a case with room to spare in which B costs at least "
    "*twice* as much a week as A, no transfer pays, and cheapest first is still not optimal.",
    answer="counterexample",
    starter="counterexample = ...",
    hint="Make A very slow and B very quick, send ten patients, and make transfers dear.",
    solution="counterexample = two_hospitals(10, 200, rate_a=0.05, rate_b=1, transfer_cost=1000)",
    why="Three weeks at $100 cost more than one week at $200.",
    slip=("rate_b=1", "rate_b=0.05"),
)
def _counterexample(answer: Any) -> None:
    expect(isinstance(answer, Case), "The answer is the case that `two_hospitals` returns.")
    cost, rule, best = answer.facilities["cost"], solve(answer, "current"), solve(answer)
    expect(cost.iloc[-1] >= 2 * cost.iloc[0], "B must cost at least twice as much as A.")
    expect(near(rule.turned_away.sum().sum(), 0), "There must be room for everyone. Send fewer.")
    expect(near(best.turned_away.sum().sum(), 0), "A bed must cost less than a refusal.")
    still = solve(answer.replace(transfer_cost=1e12)).total_cost
    expect(near(still, best.total_cost), "A transfer pays in this case. Make transfers dearer.")
    expect(best.total_cost < rule.total_cost - 0.01, "The rule is optimal here. Vary the rates.")


@exercise(
    "05.1",
    "When the fastest stops being the worst",
    prompt="With $r = 3/7$, find the first week in which the top of the band is more than 1% above "
    "the epidemic with the highest $\\beta$. Its weekly totals are `curves[-1]`.",
    answer="week",
    starter="week = ...",
    hint="`high.sum(axis=1) > 1.01 * curves[-1]` is true or false for each week, and `.idxmax()` "
    "gives the first week that is true.",
    solution="week = (high.sum(axis=1) > 1.01 * curves[-1]).idxmax()",
    why="From that week on, a plan for the highest β alone is short of beds in some epidemic.",
    slip=("idxmax", "argmax"),
)
def _crossing(answer: Any) -> None:
    top = Outbreak().demand_band(3 / 7)[1].sum(axis=1)
    week = int(np.argmax(top > 1.01 * Outbreak().demands([10 / 7])[0].sum(axis=1))) + 1
    expect_number(
        answer, week, slips=[(week - 1, "One early: positions count from 0, weeks from 1.")]
    )


@exercise(
    "05.2",
    "Score a plan yourself",
    prompt="Return a plan's *committed* cost for one table of demand, without calling `score`. Use "
    "`plan.care_cost`, `plan.transfer_cost`, `plan.admitted` and "
    "`plan.case.rejection_cost_by_period`.",
    answer="committed_cost",
    starter="""
        def committed_cost(plan, demand):
            return ...
        """,
    hint="`(demand - plan.admitted).clip(lower=0)` is who is turned away.",
    solution="""
        def committed_cost(plan, demand):
            refused = (demand - plan.admitted).clip(lower=0)
            rejections = (refused * plan.case.rejection_cost_by_period).sum().sum()
            return plan.care_cost + plan.transfer_cost + rejections
        """,
    why="The clip is the kink in the cost. A spare place one week does not make up for a shortage "
    "in another.",
    slip=(".clip(lower=0)", ""),
)
def _committed(answer: Any) -> None:
    for case, scale in (
        (load_case("toy"), 1.4),
        (load_case("toy"), 0.5),
        (synthetic_region(1), 0.8),
    ):
        plan, demand = solve(case), scale * case.demand
        unclipped = ((demand - plan.admitted) * case.rejection_cost_by_period).sum().sum()
        right = score(plan, demand, "committed").total_cost[0]
        slips = [
            (plan.care_cost + plan.transfer_cost + unclipped, "Unused places earn nothing. Clip."),
            (plan.total_cost, "That is the planned cost. Count refusals on the new demand."),
            (right - plan.transfer_cost, "Add the plan's transfer cost."),
        ]
        expect_number(answer(plan, demand), right, slips=slips, where=f"On {case.name}, ")


@exercise(
    "05.3",
    "How much doubt should you plan for?",
    prompt="The 5,000 `epidemics` have $r = 3/7$, but you may plan with any $r$. Which of 0, 0.1, "
    "..., 0.8 gives the lowest *mean* cost on them, scored committed?",
    answer="best_r",
    starter="best_r = ...",
    hint="For each value, call `robust_plan(case, outbreak, value)`, then `score`, then take the "
    "mean of `total_cost`.",
    solution="""
        means = {}
        for value in np.arange(9) / 10:
            scored = score(robust_plan(case, outbreak, value), epidemics, "committed")
            means[value] = scored["total_cost"].mean()
        best_r = min(means, key=means.get)
        """,
    why="It is less than the true doubt. The last beds of the full band are seldom used, so on "
    "average they cost more than they save.",
    slip=(".mean()", ".max()"),
)
def _best_r(answer: Any) -> None:
    outbreak, chosen = Outbreak(), number(answer)
    expect(0 <= chosen <= 0.8, "Give r as a share from 0 to 0.8.")
    demands = outbreak.demands(np.linspace(4 / 7, 10 / 7, 501))
    means = [
        score(robust_plan(nova(), outbreak, r), demands, "committed").total_cost.mean()
        for r in (chosen, *np.arange(9) / 10)
    ]
    expect(means[0] <= 1.005 * min(means), "Another r has a lower mean. Compare means, not worsts.")
