"""Swaps that turn each solution of lesson 08 into an answer that is nearly right."""

MISSES = {
    "08.1": [
        ("1 - 1 /", "1 /"),
        ("2.61", "1.5"),
        ("1 - 1 /", "100 /"),
        ("1 - 1 / 2.61", "2.61 - 1"),
        *(("1 - 1 / 2.61", cut) for cut in ("0.6", "0.61", "0.625")),
    ],
    "08.6": [("6", wait) for wait in ("0", "2", "4", "7", "8", "10", "42")],
    "08.7": [("0.4", speed) for speed in ("0", "0.2", "0.3", "0.5", "0.25", "3", "0.002")],
    "08.8": [
        ("1 - ", ""),
        (":weeks]", ": weeks + 1]"),
        (":weeks]", ": weeks - 1]"),
        ("saved[:weeks].sum()", "saved[weeks]"),
        ("saved.sum()", "saved[weeks:].sum()"),
        ("saved[:weeks]", "nothing[:weeks]"),
    ],
}
