"""Choose units for a program's rows and columns, so that a solver sees numbers near 1.

A solver's tolerances are absolute. It cannot see what one rupiah is worth, and a budget in
trillions is below its notice. Only the numbers in the program decide the units. Every factor is a
power of two, so scaling loses no digits, and integer columns are never scaled.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from bedlab._arrays import Floats, Positions
from bedlab._engine.program import Outcome, Program

# All of these are powers of two.
_NEAR = 8  # a factor this close to 1 is not worth applying
_ORDINARY = (-4, 14)  # limits of this size need no other unit
_WELL_SCALED = 14  # the ratio of two entries in a row that a solver takes in its stride
_HUGE = 30  # a limit this large probably stands for "no limit"


@dataclass(frozen=True)
class Scaling:
    """Each row is multiplied by its factor, and each variable is counted in its unit."""

    row_factors: Floats
    units: Floats

    @classmethod
    def with_units(cls, program: Program, units: Floats) -> "Scaling":
        """These units, and a factor for each row that brings its smallest entry near to 1.

        A row with a large M stays as it is, and so does one whose smallest entry is negligible.
        """
        smallest, largest = program.entry_range(abs(program.value) * units[program.column])
        power = np.round(np.log2(np.maximum(smallest, np.minimum(1, largest / 2**_HUGE))))
        return cls(np.where(np.isfinite(power) & (abs(power) > _NEAR), 2.0**-power, 1.0), units)

    def apply(self, program: Program) -> Program:
        """The same program in these units."""
        return replace(
            program,
            cost=program.cost * self.units,
            lower=program.lower / self.units,
            upper=program.upper / self.units,
            row_lower=program.row_lower * self.row_factors,
            row_upper=program.row_upper * self.row_factors,
            value=program.value * self.row_factors[program.row] * self.units[program.column],
        )

    def undo(self, outcome: Outcome) -> Outcome:
        """An answer to the scaled program, in the units of the original."""
        duals = None if outcome.duals is None else outcome.duals * self.row_factors
        return outcome._replace(values=outcome.values * self.units, duals=duals)


def scalings(program: Program) -> list[Scaling]:
    """The scaling to solve with. If no units make the program well scaled, there are two."""
    as_written = Scaling.with_units(program, np.ones(len(program.cost)))
    rows, limits = _row_limits(program)
    if _is_well_scaled(program) and not _far_from_ordinary(limits).any():
        return [as_written]
    units = _balanced_units(program, rows, limits)
    if (units == 1).all():
        return [as_written]
    balanced = Scaling.with_units(program, units)
    was_ordinary = rows[~_far_from_ordinary(limits)]
    keeps_limits = (abs(np.log2(balanced.row_factors[was_ordinary])) <= _WELL_SCALED).all()
    if keeps_limits and _is_well_scaled(balanced.apply(program)):
        return [balanced]
    return [balanced, as_written]


def without_huge_limits(program: Program) -> Program:
    """The program less the limits that stand for "no limit", which ruin a solver's arithmetic."""
    huge = 2.0 ** (_HUGE - 1)
    huge_in_row = huge * np.maximum(program.entry_range(abs(program.value))[1], 1) * 2
    limits: dict[str, Any] = {}
    for name, most in (
        ("lower", -huge),
        ("upper", huge),
        ("row_lower", -huge_in_row),
        ("row_upper", huge_in_row),
    ):
        limit = getattr(program, name)
        if (is_huge := np.isfinite(limit) & (limit / most > 1)).any():
            limits[name] = np.where(is_huge, np.inf * most, limit)
    return replace(program, **limits) if limits else program


def _is_well_scaled(program: Program) -> bool:
    """Whether the continuous variables' entries are of like size within every row."""
    continuous = np.where(program.integer[program.column], np.nan, abs(program.value))
    smallest, largest = program.entry_range(continuous)
    return bool((largest <= smallest * 2.0**_WELL_SCALED).all())


def _far_from_ordinary(powers: Floats) -> np.ndarray:
    return (powers < _ORDINARY[0]) | (powers > _ORDINARY[1])


def _powers(owners: Positions, sizes: Floats) -> tuple[Positions, Floats]:
    """The sizes as powers of two, with their owners. Zero and infinity have no size."""
    known = np.isfinite(sizes) & (sizes != 0)
    return owners[known], np.log2(abs(sizes[known]))


def _row_limits(program: Program) -> tuple[Positions, Floats]:
    """The limits that rows set on their continuous variables, with each integer at 0 or at 1."""
    integer = program.integer[program.column]
    rows, entries = program.row[integer], program.value[integer]
    every = np.arange(len(program.row_lower))
    limits = [program.row_lower, program.row_upper]
    limits += [program.row_lower[rows] - entries, program.row_upper[rows] - entries]
    owners, powers = _powers(np.concatenate([every, every, rows, rows]), np.concatenate(limits))
    has_continuous = np.isin(owners, program.row[~integer])
    return owners[has_continuous], powers[has_continuous]


def _balanced_units(program: Program, rows: Positions, limits: Floats) -> Floats:
    """Geometric scaling, after Curtis and Reid (1972): least squares on the entries' logarithms.

    The unknowns are a power for each row, and then one for each column. A row or column whose
    limit is of an ordinary size is drawn towards no scaling. Without that, a chain such as
    beds[t] = 0.3 beds[t − 1] would get a smaller unit in every period.
    """
    from scipy import sparse  # slow to import, and most models do not come here
    from scipy.sparse.csgraph import connected_components
    from scipy.sparse.linalg import lsqr

    row_count, count = len(program.row_lower), len(program.row_lower) + len(program.cost)
    continuous = np.flatnonzero(~program.integer)
    bounds = np.r_[program.lower[continuous], program.upper[continuous]]
    columns, bounds = _powers(row_count + np.tile(continuous, 2), bounds)
    owners, sizes = np.r_[rows, columns], np.r_[limits, bounds]
    anchors = np.unique(owners[~_far_from_ordinary(sizes)])

    kept = ~program.integer[program.column] & (program.value != 0)
    row, column = program.row[kept], row_count + program.column[kept]
    entries = np.log2(abs(program.value[kept]))
    entries[abs(entries) < _NEAR / 2] = 0
    unknowns = sparse.eye_array(count, format="csr")
    equations = sparse.vstack([unknowns[row] + unknowns[column], unknowns[anchors]])
    powers = lsqr(equations, np.r_[-entries, np.zeros(len(anchors))], iter_lim=500)[0]

    # A group of columns with no anchor has only its relative units so far. Its limits say how
    # large those should be: no unit may be above the smallest limit, or tolerances would hide it.
    links = sparse.coo_array((np.ones(len(row)), (row, column)), (count, count))
    groups, group = connected_components(links, directed=False)
    scaled_sizes = np.where(owners < row_count, sizes + powers[owners], sizes - powers[owners])
    smallest, largest = np.full(groups, np.inf), np.full(groups, -np.inf)
    np.minimum.at(smallest, group[owners], scaled_sizes)
    np.maximum.at(largest, group[owners], np.where(sizes < _HUGE, scaled_sizes, -np.inf))
    top = np.full(groups, -np.inf)
    np.maximum.at(top, group[row_count:], powers[row_count:])
    shift = np.where(np.isfinite(smallest), np.maximum(smallest, np.minimum(-top, largest)), -top)
    shift[group[anchors]] = 0
    units = np.round(powers + shift[group])[row_count:]
    return np.where(program.integer | (abs(units) <= _NEAR), 1.0, 2.0**units)
