"""Swaps that turn each solution of lesson 05 into an answer that is nearly right."""

MISSES = {
    "05.2": [
        (".clip(lower=0)", ""),
        (" + plan.transfer_cost", ""),
        (".clip(lower=0)", ".abs()"),
        (".clip(lower=0)", ".clip(lower=0).round()"),
        ("demand - plan.admitted", "plan.admitted - demand"),
        ("demand - plan.admitted", "demand - plan.case.demand"),
        ("(demand - plan.admitted)", "(plan.case.demand - plan.admitted)"),
        ("plan.care_cost + plan.transfer_cost", "plan.total_cost"),
        (".clip(lower=0)", ".mul((demand - plan.admitted).sum() > 0)"),
    ],
    "05.4": [
        ("120 * 10_000 + ", ""),
        ("120 * 10_000", "140 * 10_000"),
        ("140 - 120", "140 - 100"),
        (" + (140 - 120) * 50_000", ""),
    ],
    "05.5": [("3600", wrong) for wrong in ("898", "1800", "2700", "6409")],
    "05.6": [
        ("bounds=(0, most)", "bounds=(0, None)"),
        (", domain=pyo.NonNegativeReals", ""),
        (">= needs[n][t]", ">= max(need[t] for need in needs)"),
        (">= needs[n][t]", ">= needs[0][t]"),
        (">= needs[n][t]", "== needs[n][t]"),
        ("model.booked[t]", "model.booked[0]"),
        ("sum(model.hired[n, t] for t in weeks)", "sum(model.hired.values())"),
        ("sum(model.hired[n, t] for t in weeks)", "sum(model.hired.values()) / len(needs)"),
        ("booking + late", "late"),
        ("late * model.worst", "model.worst"),
        ("late * model.worst)", "late * model.worst, sense=pyo.maximize)"),
    ],
}
