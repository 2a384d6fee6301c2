"""Swaps that turn each solution of lesson 02b into an answer that is nearly right."""

MISSES = {
    "02.7": [
        ("plan.total_cost - ", ""),
        ("tents=6", "tents=1"),
        ("tents=6", "tents=5"),
        ("tents=6)", 'tents=6), "triage"'),
        ("plan.total_cost - ", "-plan.total_cost + "),
        ("total_cost", "rejection_cost"),
    ],
    "02.8": [
        ("model.beds", "sites.beds"),
        ("model.borrowed", "model.occupied"),
        ("model.beds[hospital]", "model.case.buffer_beds"),
        ("model.beds[hospital]", "model.occupied[hospital, week]"),
        ("model.beds[hospital]", "sum(model.beds[p] for p in model.HOSPITALS)"),
        ("model.borrowed[hospital, week]", "sum(model.borrowed[hospital, :])"),
        ("model.borrowed[hospital, week]", "sum(model.borrowed[:, week])"),
        ("share * model.beds[hospital]", "int(share * model.beds[hospital])"),
        ("share *", "(1 + share) *"),
        ("<=", "=="),
    ],
    "02.9": [
        ("pyo.Binary", "pyo.UnitInterval"),
        ("still_to_use * model.comes[t]", "still_to_use"),
        ("still_to_use * model", "max(use.values()) * model"),
        ("still_to_use * model", "1000 * model"),
        ("still_to_use * model", "use[t] * model"),
        ("model.stored[t - 1] if t > 1 else 0", "0"),
        (" if t > 1 else 0", ""),
        ("keep * model.stored", "keep * model.ordered"),
        ("before + model.ordered[t]", "before + model.comes[t] * model.ordered[t]"),
        ("stored = pyo.Var(model.WEEKS, domain=pyo.NonNegativeReals", "stored = pyo.Var(list(use)"),
    ],
}
