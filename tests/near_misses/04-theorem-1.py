"""Swaps that turn each solution of lesson 04 into an answer that is nearly right."""

MISSES = {
    "04.1": [
        ("(1 + 0.5)", "2"),
        (" * (1 + 0.5)", ""),
        ("0.5)", "0.5 + 0.25)"),
        ("900", "1000"),
        ("900", "5 * 900"),
        ("900 * (1 + 0.5)", "1300"),
    ],
    "04.3": [
        ("rate_b=1", "rate_b=0.05"),
        ("200", "199"),
        ("(10,", "(21,"),
        ("(10,", "(20,"),
        ("rate_a=0.05", "rate_a=0.5"),
        ("200", "285.25"),
        ("10, 200, rate_a=0.05, rate_b=1, transfer_cost=1000", "20, 200, 0.5, 0.5, 10"),
    ],
    "04.7": [
        ("== arrivals[t]", "<= arrivals[t]"),
        ("placed + model.refused[t]", "placed"),
        ("care + refusals", "care"),
        ("care + refusals", "care + refusals, sense=pyo.maximize"),
        ("cost[h] * model.occupied", "cost[h] * model.admitted"),
        ("(1 - rate[h]) * before", "rate[h] * before"),
        ("* before + model.admitted[h, t]", "* (before + model.admitted[h, t])"),
        ("rate[h]", "rate[hospitals[0]]"),
        ("else at_start[h]", "else 0"),
        ("else at_start[h]", "else at_start[h] / (1 - rate[h])"),
        ("model.occupied[h, t] <= beds", "model.admitted[h, t] <= beds"),
        ("<= beds[h]", "== beds[h]"),
        ("NonNegativeReals", "NonNegativeIntegers"),
        ("weeks, domain=pyo.NonNegativeReals)\n    model.occupied", "weeks)\n    model.occupied"),
        ("Var(weeks, domain=pyo.NonNegativeReals)", "Var(weeks)"),
        ("model.total_cost = pyo.Objective(expr=care + refusals)", "pass"),
    ],
}
