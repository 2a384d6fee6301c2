"""Swaps that turn each solution of lesson 15b into an answer that is nearly right."""

MISSES = {
    "15b.1": [
        (" + 40 * 10", ""),
        (" / 3", ""),
        ("3 * 80 + ", ""),
        ("3 * 80", "80"),
        ("40 * ", "20 * "),
    ],
    "15b.2": [
        ("25%", "100%"),
        *[("25%", wrong) for wrong in ("7%", "14%", "64%", "75%", "0.25%")],
    ],
    "15b.3": [
        ("patients.sum(axis=1) - line * beds.sum()", "patients - line * beds"),
        ("np.maximum(over, 0).sum()", "max(over.sum(), 0)"),
        ("np.maximum(over, 0).sum()", "over.max()"),
        ("0).sum()", "0).mean()"),
        ("np.maximum(over, 0)", "np.abs(over)"),
        ("line * ", "0.85 * "),
        ("line * ", ""),
    ],
    "15b.4": [
        ("0.5 * middle, 2.2 * middle", band)
        for band in (
            "middle",
            "2.2 * middle, 0.5 * middle",
            "0.9 * middle, 1.1 * middle",
            "1.5 * middle, 2.5 * middle",
            "0, 10 * middle",
            "50, 510",
        )
    ],
}
