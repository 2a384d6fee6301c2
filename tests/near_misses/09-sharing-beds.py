"""Swaps that turn each solution of lesson 09 into an answer that is nearly right."""

MISSES = {
    "09.1": [
        ("500", "540"),
        ("500", "400"),
        ("500", "600"),
        ("500", "501"),
        ("500", "900"),
    ],
    "09.3": [
        ("share * model", "(1 - share) * model"),
        ("model.beds[hospital]", "(model.beds[hospital] + model.borrowed[hospital, week])"),
        ("model.beds[hospital]", "model.occupied[hospital, week]"),
        ("share * model.beds[hospital]", "round(share * model.beds[hospital])"),
        ("share * model.beds[hospital]", "share"),
    ],
    "09.4": [
        ("/ (1 / 5)", "* (1 / 5)"),
        ("1 / 5", "2 / 5"),
        ("1 / 5", "4 / 5"),
        ("1 / 5", "1 / 4"),
        ("26_000", "20_000"),
    ],
    "09.5": [
        (" / len(needs)", ""),
        ("bounds=(0, None)", "bounds=(None, None)"),
        ("needs[level] - free", "sum(needs) / len(needs) - free"),
        ("needs[level] - free", "max(needs) - free"),
        ("<= waiting[kind]", "<= 1000"),
        ("free >= 0", "free >= -1000"),
        ("nights[kind] * ", ""),
        ("NonNegativeReals", "NonNegativeIntegers"),
        ("worth - loss", "worth"),
        ("worth - loss", "worth + loss"),
        (", sense=pyo.maximize", ""),
    ],
}
