"""Swaps that turn each solution of lesson 13 into an answer that is nearly right."""

MISSES = {
    "13.1": [
        ('"field"', '"hospital"'),
        ("stay_days=14", "stay_days=2"),
        ("stay_days=14", "stay_days=14, buffer_beds=25"),
        ("[9_000, 15_000]", "[15_000, 9_000]"),
        ("[20, 45, 30]", "[20, 65, 95]"),
        ('"beds": [60, 25]', '"beds": [60, 25], "occupied": [20, 0]'),
    ],
    "13.2": [
        ("(1 - discharge_rate) * ", ""),
        ("(1 - discharge_rate)", "discharge_rate"),
        ("beds.shift()", "beds"),
        ("beds.shift())[1:]", "beds.shift(fill_value=0))[:-1]"),
        ("beds.shift())[1:]", "beds.shift(fill_value=0))"),
    ],
    "13.3": [
        ("factor * case.demand", "case.demand"),
        (">= 0.5", "> 0"),
        (">= 0.5", ">= 1"),
        (".sum().sum()", ".max().max()"),
        (".sum().sum()", ".sum().max()"),
        ("case.demand))", 'case.demand), "triage")'),
    ],
    "13.4": [
        ("240 / 12 * 7", "240 * 7"),
        (" * 7", ""),
        ("/ 12 * 7", "* 12 / 7"),
        (" / 12 * 7", ""),
        ("12 * 7", "10 * 7"),
    ],
    "13.5": [
        ("450", "350"),
        ("450", "400"),
        ("450", "500"),
        ("450", "250"),
    ],
    "13.6": [
        (" * 8", ""),
        ("* 8", "* 7"),
        ("* 8", "* 14"),
        ("* 8", "* 8 / 7"),
        ("* 8", "* 8 * 7"),
    ],
}
