"""Exercises for lessons 10 to 14."""

from typing import Any

import numpy as np
import pandas as pd
import pyomo.environ as pyo

from bedlab import Case, load_case, solve
from bedlab.examples import synthetic_region
from bedlab.exercises._kit import (
    exercise,
    expect,
    expect_number,
    expect_same_effect,
    extended,
    near,
    nova,
    number,
)
from bedlab.weekly import Decision, Season


@exercise(
    "10.1",
    "How far does a price reach?",
    prompt="Give the toy region 22 buffer beds. Its shadow price suggests what 100 more would "
    "save. By how many dollars does that overstate the true saving? Use `slopes` and `cost_with`.",
    answer="overstated",
    starter="overstated = ...",
    hint='The estimate is `100 * slopes["shadow price"][22]`. The truth takes two solves.',
    solution='overstated = 100 * slopes["shadow price"][22] - (cost_with(22) - cost_with(122))',
    why="Each bed is worth no more than the one before, so a shadow price can only overstate a "
    "large step.",
    slip=("cost_with(122)", "cost_with(100)"),
)
def _reach(answer: Any) -> None:
    cost = {
        b: solve(load_case("toy").replace(buffer_beds=b)).total_cost for b in (22, 22.01, 100, 122)
    }
    estimate, truth = 100 * (cost[22] - cost[22.01]) / 0.01, cost[22] - cost[122]
    slips = [
        (estimate - cost[22] + cost[100], "The region has 22 already, so 100 more makes 122."),
        (truth, "That is the true saving. Subtract it from the estimate."),
        (estimate, "That is the estimate. Subtract the true saving."),
    ]
    expect_number(answer, estimate - truth, 1e-3, slips)


@exercise(
    "10.2",
    "The highest floor",
    prompt="What is the highest floor, the same for both severities, that Northern Virginia can "
    "meet in every week? Within 0.01 is fine. A floor that is too high raises `bedlab.SolveError`.",
    answer="highest",
    starter="highest = ...",
    hint="Search by halves. Or make the floor a variable: pass it to `add_floor`, and set "
    "`model.total_cost.expr` to its negative.",
    solution="""
        model = build_model(nova)
        model.floor = pyo.Var(bounds=(0, 1))
        add_floor(model, {"mild": model.floor, "severe": model.floor})
        model.total_cost.expr = -model.floor
        solve_model(model)
        highest = model.floor.value
        """,
    why="Making the worst-off as well off as possible is called max-min fairness, and it is still "
    "a linear program.",
    slip=('"mild": model.floor, ', ""),
)
def _highest_floor(answer: Any) -> None:
    def floor(model: Any, share: float) -> None:
        for key, refused in model.turned_away.items():
            refused.setub(max(1 - share, 0) * model.demand[key])

    share = number(answer)
    expect(0 <= share <= 1, "Give a share from 0 to 1.")
    expect(extended(nova(), floor, share - 0.01), "No plan meets that for both severities.")
    expect(not extended(nova(), floor, share + 0.011), "That can be met, but so can a higher one.")


@exercise(
    "10.3",
    "Fair between weeks",
    prompt="Add a rule that the *share* of `severity` turned away differs by at most `gap` between "
    "any two weeks. Skip weeks with no demand.",
    answer="even_chances",
    starter="""
        def even_chances(model, severity, gap):
            return ...
        """,
    hint="You need no pairs. Add a variable for the lowest share, and keep every week's share "
    "between it and it plus `gap`.",
    solution="""
        def even_chances(model, severity, gap):
            model.lowest, model.even = pyo.Var(), pyo.ConstraintList()
            for week in model.PERIODS:
                if model.demand[severity, week] > 0:
                    share = model.turned_away[severity, week] / model.demand[severity, week]
                    model.even.add(share >= model.lowest)
                    model.even.add(share <= model.lowest + gap)
        """,
    why="Look at how the plan complies: it refuses people in quiet weeks, beside empty beds. Equal "
    "treatment can be reached by levelling down, which a floor never does.",
    slip=("share >= model.lowest", "share >= 0"),
)
def _even_chances(answer: Any) -> None:
    def right(model: Any, severity: str, gap: float) -> None:
        weeks = [t for t in model.PERIODS if model.demand[severity, t] > 0]
        shares = [model.turned_away[severity, t] / model.demand[severity, t] for t in weeks]
        model.pairs = pyo.ConstraintList()
        for one, other in ((a, b) for a in shares for b in shares if a is not b):
            model.pairs.add(one - other <= gap)

    expect_same_effect(
        answer,
        right,
        [
            (load_case("toy"), "mild", 0.2),
            (load_case("toy"), "mild", 0.6),
            (synthetic_region(3), "mild", 0.3),
        ],
        too_loose="Bound every week's share from both sides, and not only between neighbours.",
        too_tight="Compare shares of each week's demand, and let the common level be free.",
    )


@exercise(
    "11.1",
    "CVaR by hand",
    prompt="Return the mean of the worst `share` of a list of equally likely costs. You may assume "
    "that the share is a whole number of them.",
    answer="cvar",
    starter="""
        def cvar(costs, share):
            return ...
        """,
    hint="Sort the costs, and keep the last `round(share * len(costs))`.",
    solution="""
        def cvar(costs, share):
            worst = sorted(costs)[-round(share * len(costs)) :]
            return sum(worst) / len(worst)
        """,
    why="A percentile tells you where the tail begins. The CVaR tells you how bad it is in there.",
    slip=("sum(worst) / len(worst)", "worst[0]"),
)
def _cvar(answer: Any) -> None:
    for size, share in ((10, 0.2), (20, 0.25), (4, 1.0)):
        costs = np.random.default_rng(size).lognormal(5, 1, size)
        ordered, kept = np.sort(costs), round(size * share)
        slips = [
            (ordered[-kept], "That is where the tail begins. Average the whole tail."),
            (ordered[:kept].mean(), "Those are the lowest costs. The worst are the highest."),
        ]
        expect_number(answer(costs.tolist(), share), ordered[-kept:].mean(), slips=slips)


@exercise(
    "11.2",
    "Is the difference real?",
    prompt="`a` and `b` are arrays of two plans' costs on the same epidemics. Return the "
    "half-width of a 95% interval for their mean difference: 1.96 standard errors.",
    answer="margin",
    starter="""
        def margin(a, b):
            return ...
        """,
    hint="Subtract first. A mean's standard error is the standard deviation over the root of the "
    "number of epidemics.",
    solution="""
        def margin(a, b):
            spread = np.std(a - b, ddof=1)
            return 1.96 * spread / np.sqrt(len(a))
        """,
    why="Try it on two similar plans in `scored`. It is smaller than the ± in the table, because "
    "what the epidemics have in common cancels.",
    slip=("np.std(a - b, ddof=1)", "np.hypot(np.std(a), np.std(b))"),
)
def _margin(answer: Any) -> None:
    for size in (100, 400):
        rng = np.random.default_rng(size)
        a = rng.normal(1000, 300, size)
        b = a + rng.normal(20, 10, size)
        right = 1.96 * np.std(a - b, ddof=1) / np.sqrt(size)
        apart = 1.96 * np.hypot(a.std(), b.std()) / np.sqrt(size)
        expect(not near(answer(a, b), apart, 0.02), "That treats the plans as unpaired. Use a − b.")
        slips = [(right * np.sqrt(size), "Divide by the root of the number of epidemics.")]
        expect_number(answer(a, b), right, 0.02, slips)


@exercise(
    "11.3",
    "The value of perfect information",
    prompt="`costs[n, k]` is the cost in scenario `n` of commitment `k`, and the scenarios are "
    "equally likely. Return the expected value of perfect information.",
    answer="evpi",
    starter="""
        def evpi(costs):
            return ...
        """,
    hint="One planner averages, then chooses. The other chooses in each scenario, then averages.",
    solution="""
        def evpi(costs):
            return costs.mean(axis=0).min() - costs.min(axis=1).mean()
        """,
    why="It is never negative, and it is zero when one commitment is best in every scenario. "
    "Information is worth something only if it would change what you do.",
    slip=("costs.min(axis=1).mean()", "costs.min()"),
)
def _evpi(answer: Any) -> None:
    for shape in ((5, 3), (2, 4), (30, 8)):
        costs = np.random.default_rng(shape).uniform(10, 100, shape)
        blind, told = costs.mean(axis=0).min(), costs.min(axis=1).mean()
        slips = [
            (blind - costs.min(), "Information does not choose the scenario. Average over them."),
            (told - blind, "The sign is reversed."),
            (costs.mean(axis=1).min() - costs.min(axis=0).mean(), "The rows are the scenarios."),
        ]
        expect_number(answer(costs), blind - told, slips=slips)


@exercise(
    "12.1",
    "The last moment",
    prompt="In the game, you expect to need the Arena's beds in week 8. In which week, at the "
    "latest, must you order it? The title of the game's picture will help.",
    answer="order_in",
    starter="order_in = ...",
    hint="A site ordered in week 1 takes its first patients in week 4.",
    solution="order_in = 8 - 3",
    why="When you give that order, the last week that you have seen is week 4. The forecast must "
    "reach four weeks ahead.",
    slip=("8 - 3", "8 - 4"),
)
def _last_moment(answer: Any) -> None:
    slips = [(4, "That is in time, but you can wait one more week."), (8, "Building takes time.")]
    expect_number(answer, 8 - 3, slips=slips)


@exercise(
    "12.2",
    "A forecast with a margin",
    prompt="Write a forecast that expects every week to be 20% above the last one seen. It returns "
    "`weeks` rows. Then try `replan_weekly(start, cautious).plan()`.",
    answer="cautious",
    starter="""
        def cautious(seen, weeks):
            return ...
        """,
    hint="Start from `naive(seen, weeks)`. The level is 20% higher; it does not grow each week.",
    solution="""
        def cautious(seen, weeks):
            return 1.2 * naive(seen, weeks)
        """,
    why="It is a worse forecast, and it can make a better plan. Being short of a bed costs far "
    "more than having one spare.",
    slip=("naive(seen, weeks)", "seen.iloc[[0] * weeks]"),
)
def _cautious(answer: Any) -> None:
    for seen, weeks in ((nova().demand[:5], 3), (load_case("toy").demand[:4], 6)):
        found = answer(seen, weeks)
        expect(isinstance(found, pd.DataFrame), "Return a table with a column for each severity.")
        expect(len(found) == weeks, f"Asked for {weeks} weeks, it gave {len(found)}.")
        expect(near(found.iloc[0], 1.2 * seen.iloc[-1]), "Start from the *last* week seen, × 1.2.")
        expect(near(found, [1.2 * seen.iloc[-1]] * weeks), "Keep the same level in every week.")


@exercise(
    "12.3",
    "Beat triage",
    prompt="Write a policy: it takes a `Season` and returns a `Decision`. It is played on the "
    "game's epidemics 1, 4, 5 and 9, and must cost less in total than the triage rule. The sites "
    'are "School gym", "Hotel" and "Arena". You may look at `season.seen`, `season.week` (the '
    "weeks played) and `season.ready_in` (the sites ordered).",
    answer="policy",
    starter="""
        def policy(season):
            return ...
        """,
    hint='`Decision(order=["Arena"], borrow=300, limits={"mild": 50})` is one week\'s decision. '
    "The rule orders late, and never keeps beds for the severe. A site can be ordered only once.",
    solution="""
        def policy(season):
            last, before = season.seen.iloc[-1], season.seen.iloc[-2]
            rising = last.sum() > 1.2 * before.sum() and last.sum() > 200
            wanted = ["Arena", "Hotel"] if rising and season.week < 6 else []
            order = [site for site in wanted if site not in season.ready_in]
            limits = {"mild": 50} if last["severe"] > 300 else {}
            return Decision(order=order, borrow=300 * (last["severe"] > 150), limits=limits)
        """,
    why="These four are large waves, so ordering early pays. Play your policy on epidemics 2 and "
    "3 before you trust it: a rule tuned on its test set always looks good.",
    slip=('["Arena", "Hotel"]', "[]"),
)
def _beat_triage(answer: Any) -> None:
    from bedlab._game import new_season
    from bedlab.replanning import rule_of_thumb

    seasons: list[Season] = [new_season(seed) for seed in (1, 4, 5, 9)]
    expect(isinstance(answer(seasons[0]), Decision), "The policy must return a Decision.")
    yours, rule = (
        sum(season.play(policy).plan().total_cost for season in seasons)
        for policy in (answer, rule_of_thumb("triage"))
    )
    expect(
        yours < rule,
        f"Yours costs {yours / rule - 1:.1%} more than triage. Order sooner, and admit fewer mild "
        "patients once the severe alone would fill the beds.",
    )


@exercise(
    "13.1",
    "A region from a paragraph",
    prompt="A synthetic valley has one hospital with 60 beds at \\$9,000 a week, and a sports hall "
    "that could hold 25 at \\$15,000. It expects 20, 45 and 30 new patients in three weeks. They "
    "stay 14 days, and a refusal is priced at \\$80,000. Build the case.",
    answer="valley",
    starter="valley = ...",
    hint="`bedlab.Case` takes a DataFrame with name, kind, beds and cost, and one with a week "
    "column and a severity. Follow `mine` above.",
    solution="""
        sites = {"name": ["General", "Hall"], "kind": ["hospital", "field"]}
        valley = bedlab.Case(
            pd.DataFrame(sites | {"beds": [60, 25], "cost": [9_000, 15_000]}),
            pd.DataFrame({"week": [1, 2, 3], "patients": [20, 45, 30]}),
            rejection_cost={"patients": 80_000},
            stay_days=14,
        )
        """,
    why="`bedlab.save_case(valley, 'valley.xlsx')` turns it into a workbook.",
    slip=('"field"', '"hospital"'),
)
def _valley(answer: Any) -> None:
    expect(isinstance(answer, Case), "The answer is a bedlab.Case.")
    sites = answer.facilities.sort_values("beds")
    expect(list(sites["kind"]) == ["field", "hospital"], "The hall is a field site: kind 'field'.")
    expect(near(sites[["beds", "cost"]], [[25, 15e3], [60, 9e3]]), "Check the beds and costs.")
    expect(near(answer.demand.sum(axis=1), [20, 45, 30]), "Give one row of demand for each week.")
    expect(near(answer.discharge_rate_by_site, [0.5, 0.5]), "Set stay_days to 14.")
    expect(np.allclose(answer.rejection_cost_by_period, 8e4), "Price a refusal at 80,000.")


@exercise(
    "13.2",
    "Your source counts beds, not arrivals",
    prompt="Many countries publish only the patients *in* hospital each week. Given that list and "
    "the share discharged each week, return the new patients for the second week onwards.",
    answer="arrivals",
    starter="""
        def arrivals(in_hospital, discharge_rate):
            return ...
        """,
    hint="Run the bed balance backwards: this week's patients, less those who stayed from last.",
    solution="""
        def arrivals(in_hospital, discharge_rate):
            beds = pd.Series(in_hospital)
            return (beds - (1 - discharge_rate) * beds.shift())[1:].tolist()
        """,
    why="A level count does not mean that nobody came. It means that as many came as left.",
    slip=("(1 - discharge_rate) * ", ""),
)
def _arrivals(answer: Any) -> None:
    for beds, rate in (([100, 100, 100], 0.7), ([10, 40, 90, 60], 0.4)):
        found, counts = list(answer(list(beds), rate)), np.array(beds)
        expect(len(found) == len(beds) - 1, "Return one number fewer than you were given.")
        expect(not near(found, np.diff(beds)), "That is the net change. Some patients also left.")
        expect(near(found, counts[1:] - (1 - rate) * counts[:-1]), "A share 1 − γ stays on.")


@exercise(
    "13.3",
    "Would the advice survive?",
    prompt="Return whether a case's optimal plan turns anyone away when its demand is scaled by "
    "`factor`. Count less than half a patient as nobody. Then try it on `bench.case`.",
    answer="runs_short",
    starter="""
        def runs_short(case, factor):
            return ...
        """,
    hint="`case.replace(demand=factor * case.demand)` is the changed case.",
    solution="""
        def runs_short(case, factor):
            plan = bedlab.solve(case.replace(demand=factor * case.demand))
            return plan.turned_away.sum().sum() >= 0.5
        """,
    why='"We cope with up to this much demand" is often the most useful line in a briefing.',
    slip=("factor * case.demand", "case.demand"),
)
def _runs_short(answer: Any) -> None:
    for case in (load_case("toy"), nova(60_000)):
        expect(not answer(case, 0.3), f"At 0.3, {case.name} admits everyone. Do you use `factor`?")
        expect(answer(case, 1.1), f"At 1.1, {case.name} turns people away. Add every severity.")


@exercise(
    "14.1",
    "The 355 severe patients",
    prompt="The paper has current practice refusing over 355 severe patients in the second week. "
    "We get none. How many does it refuse that week with the *printed* rate, 0.1?",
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
    slip=("iloc[1]", "iloc[2]"),
)
def _the_355(answer: Any) -> None:
    severe = solve(nova().replace(discharge_rate=0.1), "current").turned_away["severe"]
    slips = [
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
    slip=(", rejection_cost=prices", ""),
)
def _rival(answer: Any) -> None:
    expect(isinstance(answer, Case), "The answer is a case: use nova.replace(...).")
    rate = answer.discharge_rate
    expect(abs(rate - 0.7) > 0.03, "Choose a rate further from 0.7.")
    case = nova().replace(discharge_rate=rate, rejection_cost=answer.rejection_cost)
    for policy, total in (("current", 2647e6), ("optimal", 1161e6)):
        cost = solve(case, policy).total_cost
        expect(
            near(cost, total, 0.01), f"{policy} is off by {cost / total - 1:+.0%}. Refit prices."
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
    slip=("0.5 * ", ""),
)
def _prints_as(answer: Any) -> None:
    trials = [(56, 56.7, 0), (56, 56.4, 0), (56, 55.6, 0), (2.1, 2.13, 1), (2.1, 2.02, 1)]
    for printed, ours, decimals in trials:
        right = round(ours, decimals) == printed
        expect(
            bool(answer(printed, ours, decimals)) == right,
            f"{ours} {'does' if right else 'does not'} print as {printed}. Allow half of the last "
            "place, on each side.",
        )
