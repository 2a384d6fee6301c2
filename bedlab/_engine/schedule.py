"""A plan as bare arrays: what every way of planning works out."""

from itertools import product
from typing import NamedTuple

import numpy as np

from bedlab._arrays import Floats, Positions

NOISE = 1e-7  # solvers leave rounding errors of this size, in patients
Move = tuple[int, int, int, float]


class Moves(NamedTuple):
    """One entry for each transfer, by position."""

    period: Positions
    source: Positions
    target: Positions
    patients: Floats

    @classmethod
    def of(cls, rows: list[Move]) -> "Moves":
        period, source, target, patients = np.array(rows, dtype=float).reshape(-1, 4).T
        return cls(period.astype(np.intp), source.astype(np.intp), target.astype(np.intp), patients)

    def joined(self, other: "Moves") -> "Moves":
        """Both sets of moves, in order of period."""
        order = np.argsort(np.r_[self.period, other.period], kind="stable")
        return Moves(
            *(np.r_[ours, theirs][order] for ours, theirs in zip(self, other, strict=True))
        )

    def totals(self, ends: Positions, shape: tuple[int, ...]) -> Floats:
        """Patients by period and facility, counted at their source or their target."""
        total = np.zeros(shape)
        np.add.at(total, (self.period, ends), self.patients)
        return total


class Schedule(NamedTuple):
    admitted: Floats  # by period and severity
    admissions: Floats  # by period and facility
    occupied: Floats
    moves: Moves


def pair_up(leaving: Floats, room: Floats, site_type: Positions) -> Moves:
    """Name a destination for everyone who goes through the hub. Any pairing costs the same."""
    rows = []
    for period, bed_type in product(
        np.flatnonzero(leaving.max(axis=1) > NOISE), range(site_type.max() + 1)
    ):
        of_type = site_type == bed_type
        free = room[period] * of_type
        targets = np.flatnonzero(free > NOISE)[::-1].tolist()
        for source in np.flatnonzero(leaving[period] * of_type > NOISE):
            left = leaving[period, source]
            while left > NOISE and targets:
                moved = min(left, free[targets[-1]])
                rows.append((int(period), int(source), targets[-1], moved))
                left -= moved
                free[targets[-1]] -= moved
                if free[targets[-1]] <= NOISE:
                    targets.pop()
    return Moves.of(rows)


def clean(values: Floats) -> Floats:
    return np.where(values > NOISE, values, 0.0)
