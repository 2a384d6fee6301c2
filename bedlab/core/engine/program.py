"""A linear program as arrays: what both paths hand to both solvers, and what comes back."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bedlab.core.arrays import Flags, Floats, Positions


@dataclass(frozen=True)
class Program:
    """Minimise cost·x + offset, with x and Ax within their bounds. A is listed by entry."""

    cost: Floats
    lower: Floats
    upper: Floats
    whole: Flags
    row_lower: Floats
    row_upper: Floats
    row: Positions
    column: Positions
    value: Floats
    offset: float = 0.0

    def activity(self, x: Floats) -> Floats:
        return np.bincount(self.row, self.value * x[self.column], len(self.row_lower)).astype(float)

    def _breaches(self, x: Floats) -> Floats:
        """By how much each row is broken, beyond what rounding explains."""
        total = self.activity(x)
        size = np.bincount(self.row, abs(self.value * x[self.column]), len(total))
        return np.asarray(np.maximum(self.row_lower - total, total - self.row_upper) - 1e-8 * size)

    def violation(self, x: Floats) -> float:
        """The worst breach of a row or a bound."""
        bounds = np.maximum(self.lower - x, x - self.upper) - 1e-8 * abs(x)
        return float(np.concatenate([self._breaches(x), bounds]).max(initial=0))

    def split(self, x: Floats) -> list["Program"]:
        """Parts that cover this program, cut at the whole number that is most to blame in `x`.

        The last holds every whole number where it is, which often gives a good plan at once.
        """
        free = self.whole & (self.lower < self.upper)
        if not free.any():
            return []
        breach = self._breaches(x).clip(1e-12)[self.row]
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
    NO_FLOOR = auto()  # unbounded if it is feasible at all, which the solver may not have checked
    TROUBLE = auto()  # of a numerical kind


class Outcome(NamedTuple):
    ending: Ending
    said: str = ""  # in the solver's own words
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
        self, cost: Floats, upper: ArrayLike, lower: ArrayLike = 0, whole: bool = False
    ) -> Positions:
        return self._grow(self.columns, cost.shape, cost, lower, upper, whole)

    def add_rows(
        self, shape: tuple[int, ...], lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Positions:
        return self._grow(self.rows, shape, lower, upper)

    def put(self, rows: Positions, columns: Positions, values: ArrayLike) -> None:
        self._grow(self.entries, columns.shape, rows, columns, values)

    def finish(self) -> Program:
        cost, lower, upper, whole = np.hstack(self.columns)
        row_lower, row_upper = np.hstack(self.rows)
        entries = np.hstack(self.entries)
        self.entries.clear()  # the solver needs the memory
        entries = entries[:, entries[2] != 0]
        row, column = entries[:2].astype(np.intp)
        value = entries[2].copy()
        return Program(cost, lower, upper, whole > 0, row_lower, row_upper, row, column, value)
