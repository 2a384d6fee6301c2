"""Exercises for lesson 07b."""

from typing import Any

import numpy as np

from bedlab.exercises import exercise, expect, near


@exercise(
    "get-transfers-back",
    hint="`gains(len(occupied), rates) @ occupied.ravel()` lists the gains, week by week. A "
    "negative gain needs a transfer to explain it.",
    solution="""
        def fewest_moves(occupied, rates):
            gain = gains(len(occupied), rates) @ occupied.ravel()
            return np.maximum(-gain, 0).reshape(occupied.shape)
        """,
    why="If a facility holds fewer patients than stayed on from last week, it must have sent the "
    "rest away. So the occupancies determine the transfers too. We keep the transfer variables "
    "because this formula takes a maximum, which is not linear.",
    near_misses=[
        ("np.maximum(-gain, 0)", "(-gain)"),
        ("-gain, 0", "gain, 0"),
        ("np.maximum(-gain, 0)", "np.abs(gain)"),
        ("), rates)", "), 1 - rates)"),
        ("), rates)", "), 0 * rates)"),
        ("), rates)", "), 0 * rates + rates[0])"),
        ("ravel()", 'ravel("F")'),
        (".reshape(occupied.shape)", ""),
        (
            "gains(len(occupied), rates) @ occupied.ravel()",
            "occupied - (1 - rates) * np.roll(occupied, 1, axis=0)",
        ),
    ],
)
def _fewest_moves(answer: Any) -> None:
    rates = np.array([0.2, 0.7])
    admitted = np.array([[10, 20], [0, 0], [0, 4], [30, 0]])
    moved = np.array([[0, 0], [0, 4.5], [3, 0], [0, 0]])
    occupied, held = np.zeros(moved.shape), np.zeros(2)
    for week, (new, out) in enumerate(zip(admitted, moved, strict=True)):
        occupied[week] = held = (1 - rates) * held + new - out + out[::-1]
    found = np.asarray(answer(occupied.copy(), rates.copy()), dtype=float)
    expect(found.shape == moved.shape, "Return a row for each week and a column for each facility.")
    expect(found.min() > -1e-9, "A facility that gains patients need move nobody. Clip at zero.")
    expect(near(found[0], moved[0]), "Nobody need move in week 1, which has no week before it.")
    expect(
        near(found, moved),
        f"With the rates {rates.tolist()} and the occupancies {occupied.round(2).tolist()}, the "
        f"moves are {moved.tolist()}. Each facility keeps 1 − its own rate from the week before.",
    )


@exercise(
    "block-of-your-own",
    hint="In `np.kron(P, M)`, `P` should add up the weeks, and `M` should keep the facilities "
    "apart.",
    solution="""
        def site_totals(weeks, sites):
            return np.kron(np.ones((1, weeks)), np.eye(sites))
        """,
    why="It is one identity block for each week, side by side. Swapping the two arguments gives a "
    "matrix of the same shape that adds up the wrong columns, and no solver would warn you.",
    near_misses=[
        ("np.ones((1, weeks)), np.eye(sites)", "np.eye(sites), np.ones((1, weeks))"),
        ("np.ones((1, weeks)), np.eye(sites)", "np.eye(weeks), np.ones((1, sites))"),
        ("(1, weeks)", "(weeks, 1)"),
        ("np.eye(sites))", "np.eye(sites)) / weeks"),
    ],
)
def _site_totals(answer: Any) -> None:
    for weeks, sites in ((3, 2), (2, 4)):
        matrix = np.asarray(answer(weeks, sites), dtype=float)
        expect(
            matrix.shape == (sites, weeks * sites),
            f"With {weeks} weeks and {sites} facilities it needs {sites} rows and "
            f"{weeks * sites} columns, but its shape is {matrix.shape}.",
        )
        expect(np.isin(matrix, (0, 1)).all(), "A total needs only zeros and ones.")
        occupied = 2.0 ** np.arange(weeks * sites).reshape(weeks, sites)
        expect(
            near(matrix @ occupied.ravel(), occupied.sum(axis=0)),
            "It adds up the wrong columns. They run A1, B1, A2, B2, so the weeks come first "
            "in `np.kron`.",
        )
