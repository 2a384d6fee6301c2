"""Swaps that turn each solution of lesson 01 into an answer that is nearly right."""

MISSES = {
    "01.2": [
        (" / 7", ""),
        ("stay_days / 7", "(stay_days // 7)"),
        ("stay_days / 7", "round(stay_days / 7)"),
        ("stay_days / 7", "(stay_days / 7 - 1)"),
        ("stay_days / 7", "7 / stay_days"),
        ("/ 7", "// 7"),
    ],
    "01.3": [
        ("r + vaccinated", "r"),
        ("today[0]", "s"),
        ("today[0]", "rates.population"),
        ("today[0]", "(today[0] + today[1])"),
        ("one_day(today, rates)\n    vacc", "today\n    vacc"),
        ("i, r + vaccinated", "i + vaccinated, r"),
    ],
    "01.5": [("1 - 1 / 2.5", "1 / 2.5"), ("100 * ", ""), ("2.5", "1.5"), ("1 - 1 / 2.5", "1.5")],
    "01.6": [("18", wrong) for wrong in ("13", "17", "19", "2.7")],
}
