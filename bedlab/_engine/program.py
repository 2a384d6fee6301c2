"""A linear program as arrays: what both paths hand to both solvers, and what comes back."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bedlab._arrays import Flags, Floats, Positions

TOLERANCE = 1e-5  # the largest breach of a constraint that a plan may have


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset, with x and Ax within their bounds. A is listed by entry."""

    cost: Floats
    lower: Floats
    upper: Floats
    integer: Flags
    row_lower: Floats
    row_upper: Floats
    row: Positions
    column: Positions
    value: Floats
    offset: float = 0.0

    def activity(self, x: Floats) -> Floats:
        return np.bincount(self.row, self.value * x[self.column], len(self.row_lower)).astype(float)

    def entry_range(self, sizes: Floats) -> tuple[Floats, Floats]:
        """The smallest and the largest in each row, of one size for each entry. NaN is skipped."""
        smallest, largest = np.full(len(self.row_lower), np.inf), np.zeros(len(self.row_lower))
        np.fmin.at(smallest, self.row, sizes)
        np.fmax.at(largest, self.row, sizes)
        return smallest, largest

    def without_columns(self, fixed: Flags, x: Floats) -> "Program":
        """The program with the `fixed` columns' terms, at `x`, moved into the rows' limits.

        Once its binary variable is known, a large M is then in no row.
        """
        if not fixed.any():
            return self
        moved, kept = self.activity(np.where(fixed, x, 0)), ~fixed[self.column]
        return replace(
            self,
            row_lower=self.row_lower - moved,
            row_upper=self.row_upper - moved,
            row=self.row[kept],
            column=self.column[kept],
            value=self.value[kept],
        )

    def breaches(self, x: Floats) -> Floats:
        """By how much each row is broken, beyond what rounding explains.

        No large coefficient can widen the allowance. A breach is measured against the row's
        smallest coefficient, if that is above 1. Integers and variables at a bound are exact, so
        their terms earn no allowance. The others earn a thousandth of the row's limit at most.
        """
        rest = self.without_columns(self.integer, x)
        total = rest.activity(x)
        below, above = rest.row_lower - total, total - rest.row_upper
        inexact = np.where((self.lower < x) & (x < self.upper), x, 0)
        size = np.bincount(rest.row, abs(rest.value * inexact[rest.column]), len(total))
        limit = abs(np.where(below > above, rest.row_lower, rest.row_upper))
        rounding = 1e-9 * np.minimum(size, np.where(limit > 0, 1e6 * limit, np.inf))
        smallest, largest = rest.entry_range(abs(rest.value))
        if (only_integers := largest == 0).any():
            of_all = self.entry_range(abs(self.value))
            smallest, largest = np.where(only_integers, of_all, (smallest, largest))
        unit = np.where(largest > 0, np.clip(1, smallest, largest), 1)
        return np.asarray((np.maximum(below, above) - rounding) / unit)

    def violation(self, x: Floats) -> float:
        """The worst breach of a row or a bound."""
        bounds = np.maximum(self.lower - x, x - self.upper) - 1e-9 * abs(x)
        return float(np.concatenate([self.breaches(x), bounds]).max(initial=0))

    def rounded(self, x: Floats) -> Floats:
        """The values with the integers rounded, and those that all but touch 0 or a bound on it."""
        x = np.where(self.integer | (abs(x) < 1e-10), np.round(x), x)
        x = np.where(abs(x - self.lower) < 1e-10, self.lower, x)
        return np.where(abs(x - self.upper) < 1e-10, self.upper, x) + 0.0

    def split(self, x: Floats) -> list["Program"]:
        """Parts that cover this program, cut at the whole number that is most to blame in `x`.

        The last holds every whole number where it is, which often gives a good plan at once.
        """
        free = self.integer & (self.lower < self.upper)
        if not free.any():
            return []
        breach = self.breaches(x).clip(1e-12)[self.row]
        blame = np.bincount(self.column, abs(self.value) * breach, len(x))
        cut = np.arange(len(x)) == np.where(free, blame, -1).argmax()
        at, below, above = (cut, x, x), (cut, self.lower, x - 1), (cut, x + 1, self.upper)
        parts = []
        for held, low, high in (at, below, above, (free, x, x)):
            lower, upper = np.where(held, low, self.lower), np.where(held, high, self.upper)
            if (lower <= upper).all():
                parts.append(replace(self, lower=lower, upper=upper))
        return parts


class Ending(Enum):
    OPTIMAL = auto()  # within the gap, if there are whole numbers
    STOPPED = auto()  # by the clock, with a plan
    OUT_OF_TIME = auto()  # with none
    MISLED = auto()  # by a large M: the plan keeps the rules, but its proof did not hold
    INFEASIBLE = auto()
    UNBOUNDED = auto()  # unbounded if it is feasible at all, which the solver may not have checked
    TROUBLE = auto()  # of a numerical kind


class Outcome(NamedTuple):
    ending: Ending
    message: str = ""  # in the solver's own words
    values: Floats = np.empty(0)
    duals: Floats | None = None  # by row, for a program with no whole numbers solved to the end


class Builder:
    """Grows a program a block of columns or rows at a time."""

    def __init__(self) -> None:
        self.columns: list[Floats] = []
        self.rows: list[Floats] = []
        self.entries: list[Floats] = []

    @staticmethod
    def _grow(blocks: list[Floats], shape: tuple[int, ...], *fields: ArrayLike) -> Positions:
        start = sum(block.shape[1] for block in blocks)
        block = np.empty((len(fields), *shape))
        for n, values in enumerate(fields):
            block[n] = values
        blocks.append(block.reshape(len(fields), -1))
        return np.arange(start, start + block[0].size).reshape(shape)

    def add_columns(
        self, cost: Floats, upper: ArrayLike, lower: ArrayLike = 0, integer: bool = False
    ) -> Positions:
        return self._grow(self.columns, cost.shape, cost, lower, upper, integer)

    def add_rows(
        self, shape: tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Positions:
        return self._grow(self.rows, shape, lower, upper)

    def put(self, rows: Positions, columns: Positions, values: ArrayLike) -> None:
        self._grow(self.entries, columns.shape, rows, columns, values)

    def finish(self) -> Program:
        cost, lower, upper, integer = np.hstack(self.columns)
        row_lower, row_upper = np.hstack(self.rows)
        entries = np.hstack(self.entries)
        self.entries.clear()  # the solver needs the memory
        entries = entries[:, entries[2] != 0]
        row, column = entries[:2].astype(np.intp)
        value = entries[2].copy()
        return Program(cost, lower, upper, integer > 0, row_lower, row_upper, row, column, value)
