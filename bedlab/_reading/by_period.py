"""Read a table with a row for each period: demand, or costs that change with time."""

import re
from collections.abc import Collection
from datetime import date
from itertools import pairwise

import numpy as np
import pandas as pd

from bedlab._reading.columns import refuse_beyond
from bedlab._reading.measures import NEW, second_opinion
from bedlab._reading.settings import Settings
from bedlab._tables import limits
from bedlab._tables.calendars import WEEK_HEADING, YEAR_HEADING
from bedlab._tables.dates import date_readings
from bedlab._tables.headings import PERIOD_HEADING, find_table
from bedlab._tables.names import is_called_total, mentions_total
from bedlab._tables.numbers import read_column, readings, rough_numbers
from bedlab._tables.periods import counted_in, read_periods
from bedlab._tables.table import Table
from bedlab._tables.text import has_control_characters, key, words
from bedlab._tables.totals import is_sum
from bedlab.core.arrays import Floats
from bedlab.core.case import Columns
from bedlab.core.errors import InputError
from bedlab.core.wording.notes import Kind
from bedlab.core.wording.words import period_word

_NOT_DATA = {"total", "sum", "note", "notes", "remark", "remarks", "comment", "comments"}
_SEVERITY = re.compile(
    r"\b(mild|moderate|severe|critical|serious|icu|intensive|ward|acute|general)\b"
)


def read_demand(grid: Table, settings: Settings, _: object) -> pd.DataFrame:
    """Demand is new patients by definition, so a sign of another measure is only noted."""
    table = _by_period(grid, settings.rejection_cost)
    if len(table.header) <= 2 * limits.SEVERITIES:
        table = _without_total_columns(table, set(map(str.casefold, settings.rejection_cost)))
    demand = _tidy(table, settings, limits.SEVERITIES)
    for n, series in enumerate(demand.to_numpy().T, 1):
        # A model's curve can rise for as long as it likes. Reported counts are whole.
        reported = series[:0] if grid.from_frame or (series % 1).any() else series
        opinion = second_opinion(table.header[n], reported, settings.period_days)
        if opinion and NEW not in opinion.fits:
            doubt = (
                f"was read as the new patients of each {period_word(settings.period_days)}, but "
                f"{opinion.text}. bedlab.public turns other measures into new patients."
            )
            table.note(doubt, n, kind=Kind.DOUBT)
    return demand


def read_costs(grid: Table, settings: Settings, sites: Columns | None) -> pd.DataFrame:
    names = sites["name"] if sites else []
    return _tidy(_by_period(grid, names, totals_too=True), settings, limits.SITES)


def _by_period(grid: Table, expected: Collection[str], totals_too: bool = False) -> Table:
    """The period first, and no remarks or rows of totals. `totals_too` drops such columns."""
    table = find_table(grid, expected, by_period=True)
    header, known = table.header, set(map(str.casefold, expected))
    others = {n: name for n, name in enumerate(header) if name.casefold() not in known}
    _require_one_period_a_row(table, others)
    skipped = [
        n
        for n, name in others.items()
        if n and (key(name) in _NOT_DATA or (totals_too and is_called_total(name)))
    ]
    for n in skipped:
        table.note("is not used.", n)
    period = [0]
    if 0 not in others and not PERIOD_HEADING.search(header[0]):
        period = [n for n in others if PERIOD_HEADING.search(header[n])]
    if len(period) != 1:
        raise InputError(
            f"{table.where(0)}: the first column must hold the period. Put a column of dates or "
            "week numbers before it."
        )
    rest = [n for n in range(len(header)) if n not in period + skipped]
    return _without_total_rows(table.select(period + rest))


def _require_one_period_a_row(table: Table, others: dict[int, str]) -> None:
    """`others` are the headings that are neither severities nor facilities."""
    unknown = list(others.values())
    if len(unknown) > 1 and all(map(readings, unknown)):  # a row of data was taken for the headings
        unknown = table.title.split()
    if sum(any(date_readings(text)) for text in unknown) > 1:
        raise InputError(
            f"{table.label}: has its dates across the top. Give each period a row instead "
            "(in a spreadsheet: copy, then Paste Special, Transpose)."
        )
    weeks = any(WEEK_HEADING.fullmatch(words(name)) for name in unknown)
    if weeks and YEAR_HEADING.fullmatch(words(others.get(0))):
        raise InputError(
            f"{table.label}: has the year and the week in two columns. Write both in one, "
            "headed 'week', like 2023-W05."
        )


def _figures(table: Table) -> Floats:
    """Each column after the period, as a row of numbers."""
    return np.array(
        [rough_numbers(table.cells(n), table.mark) for n in range(1, len(table.header))]
    )


def _without_total_rows(table: Table) -> Table:
    """A row with no period is a total if it is called one, or adds up the rows above or all."""
    if all(isinstance(cell, date | int) for cell in table.cells(0)):
        return table
    names = table.texts(0)
    odd = [n for n, name in enumerate(names) if not re.search(r"\d", name) or mentions_total(name)]
    if not odd or len(odd) > len(names) // 2 or len(table.header) < 2:
        return table
    values, kept = _figures(table).T, np.ones(len(names), bool)
    periods = np.delete(values, odd, axis=0)
    for above, row in pairwise([-1, *odd]):
        sums = (parts for parts in (periods, values[above + 1 : row]) if len(parts) > 1)
        if mentions_total(names[row]) or any(is_sum(values[row], parts) for parts in sums):
            table.note("skipped as a total.", row=row)
            kept[row] = False
    return table.only(kept)


def _without_total_columns(table: Table, priced: set[str]) -> Table:
    """A column with a price is a severity, whatever it adds up to. One with none may be a total."""
    names, skipped = table.header[1:], set()
    spare = np.array([name.casefold() not in priced for name in names])
    suspects = [n for n, name in enumerate(names) if spare[n] or mentions_total(name)]
    if not suspects:
        return table
    values = _figures(table)
    for n in suspects:
        called, others = mentions_total(names[n]), np.arange(len(names)) != n
        choices = [values[others], values[others & ~spare], *(values[a:n] for a in range(n))]
        choices += [values[n + 1 : b + 1] for b in range(n, len(names))]
        # Under a heading that says "total", each part may have been rounded.
        if not any(
            len(parts) + called > 1 and is_sum(values[n], parts, called * len(parts) / 2)
            for parts in choices
        ):
            continue
        if not spare[n]:
            doubt = (
                "has a rejection cost, so it is planned as a severity, but it is the sum of other "
                "columns. If it is their total, delete it and its cost, or patients count twice."
            )
            table.note(doubt, n + 1, kind=Kind.DOUBT)
        elif called or not _SEVERITY.search(words(names[n])):
            table.note("was skipped as a total: it is the sum of other columns.", n + 1)
            skipped.add(n + 1)
    return table.without(skipped)


def _tidy(table: Table, settings: Settings, most_columns: int) -> pd.DataFrame:
    """The numbers, in order of time. If the periods are at fault, the rows are only counted."""
    heading, *names = table.header
    refuse_beyond(table, len(table.rows), limits.PERIODS, "periods")
    refuse_beyond(table, len(names), most_columns, "columns after the period")
    first: dict[str, int] = {}
    for n, name in enumerate(names, 1):
        if not name or has_control_characters(name):
            table.fault("has no heading in plain text. Name it or delete it.", n)
        elif first.setdefault(name.casefold(), n) != n:
            table.fault("is used twice. Rename or delete one.", n)

    step = settings.period_days
    periods = read_periods(table, step) if step > 0 else []
    values = np.column_stack([read_column(table, n + 1) for n in range(len(names))])
    if not periods:
        return pd.DataFrame(values, columns=names)
    dated = isinstance(periods[0], date)
    if not dated:
        heading = _checked_unit(table, settings)
    times = np.array(periods, "datetime64[s]" if dated else np.int64)
    order = np.argsort(times)
    index = pd.Index(times[order], name=heading or ("week" if step == 7 else "period"))
    return pd.DataFrame(values[order], index, names)


def _checked_unit(table: Table, settings: Settings) -> str:
    """Rows numbered as days must not be planned as weeks. Returns the heading to keep."""
    heading, step, version = table.header[0], settings.period_days, settings.format_version
    unit, days = counted_in(table) or ("", step)
    if heading and not (unit or version or table.from_frame or PERIOD_HEADING.search(heading)):
        table.note(f"each row was read as {step:g} days. If it is not, set period_days.", 0)
    if days == step or (days >= 30 and abs(days - step) <= 2):  # months differ in length
        return heading
    clash = f"numbers the rows as {unit}s, but period_days is {step:g}"
    # Format 1 was saved with any such heading, and format 2 with "week". They must open.
    if version != "1" and (unit, version) != ("week", "2"):
        mend = (
            f"Set period_days to {days} and give the costs for that period. If each row really is "
            f"{step:g} days, head the column 'period' and number the rows 1, 2, 3."
        )
        table.fault(f"{clash}. {mend}", 0)
    else:
        table.note(f"{clash}, so each was read as {step:g} days. If not, set period_days.", 0)
    return ""
