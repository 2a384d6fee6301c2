"""Swaps that turn each solution of lesson 10b into an answer that is nearly right."""

MISSES = {
    "10b.1": [
        ("min(", "max("),
        ("8 * 100", "7 * 100"),
        ("3 * 100", "100"),
        ("2 * 10 * 100 + ", ""),
    ],
    "10b.3": [
        ("week + rest", "week + rest + 1"),
        ("week + rest", "week + rest - 1"),
        ("rest, last + 1", "rest, last"),
        ("range(2, last + 1)", "range(3, last + 1)"),
        ("range(2, last + 1)", "range(2, last - rest + 2)"),
        ("model.is_open[site, week - 1] - ", "1 - "),
        ("range(week, min(week + rest, last + 1))", "[min(week + rest - 1, last)]"),
        ("in model.FIELD_SITES", "in list(model.FIELD_SITES)[:1]"),
    ],
    "10b.4": [
        ("NonNegativeIntegers", "NonNegativeReals"),
        ("NonNegativeIntegers", "Binary"),
        ("t < lead", "t <= lead"),
        ("t < lead", "t < lead - 1"),
        ("t < lead", "False"),
        (" - before", ""),
        ("arrive[t] >=", "arrive[t] =="),
        (">= patients", "== patients"),
        ("if t > 0 else 0", "if t > 0 else model.teams[0]"),
        ("arrive = pyo.Var(weeks, bounds=(0, None))", "arrive = pyo.Var(weeks)"),
        (" + wage * sum(model.teams.values())", ""),
    ],
}
