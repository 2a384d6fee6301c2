"""Read a column of periods, and check that it has each of them exactly once."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from bedlab._arguments import quote
from bedlab._arrays import Positions
from bedlab._tables.dates import MONTH_HEADING, SERIAL, WEEK_HEADING, read_dates, year_and_number
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import as_text, texts, words

PERIOD_HEADING = re.compile("week|date|period|day|time|^t$", re.IGNORECASE)

_NUMBERED = re.compile(r"'?(?:(?:week|wk|w|period|day|month|t) ?)?([0-9]{1,9})(?:[.,]0*)?", re.I)
_COMPACT_DATE = re.compile(r"(19|20)\d{6}")
_DAY = re.compile(r"(?<!\d )\b(days?|tage?|jours?|dias?|giorn[oi]|dag|день)\b|^(日目?|天|일)$")
_LONGER = {"fortnight": 14, "quarter": 91, "year": 365}
_MONTH_DAYS = (28, 29, 30, 31)


def read_periods(cells: Cells, period_days: float, source: Source) -> "pd.Index[Any]":
    """Dates or numbers, in the table's order, named by their heading."""
    if cells.dtype.kind == "M":
        return _read_dated(cells, period_days, source)
    typed = [str(n) for n in cells.tolist()] if cells.dtype.kind in "iu" else list(texts(cells))
    matches = [_NUMBERED.fullmatch(text) for text in typed]
    numbers = [int(match[1]) for match in matches if match]
    if 2 * len(numbers) <= len(matches) or _are_dates(numbers):
        return _read_dated(cells, period_days, source)
    if len(numbers) < len(matches):
        unread = np.array([match is None for match in matches])
        source.reject(cells, unread, "is not a period. Number it like the other rows.")
        return pd.RangeIndex(len(cells))
    strides = set(np.diff(numbers).tolist())
    if len(numbers) > 2 and len(strides) == 1 and min(strides) > 1:
        source.fault(
            f"the rows go up by {min(strides)}. Number them 1, 2, 3 under the heading 'period', "
            "and set period_days to the days that each row covers.",
            cells,
        )
    else:
        _check_each_once(np.array(numbers), 1, str, cells, source)
        _check_unit(cells, period_days, source)
    return pd.Index(np.array(numbers, np.int64), name=cells.name)


def other_unit(heading: str, first_period: object, period_days: float) -> tuple[str, int] | None:
    """The unit in which rows say that they are numbered, and its days, if that is no period."""
    for text in (words(as_text(first_period)), words(heading)):
        if WEEK_HEADING.search(text):
            unit, days = "week", 7
        elif _DAY.search(text):
            unit, days = "day", 1
        elif MONTH_HEADING.search(text):
            unit, days = "month", 30
        elif text in _LONGER:
            unit, days = text, _LONGER[text]
        else:
            continue
        leeway = 2 if days >= 30 else 0  # months differ in length
        return None if abs(days - period_days) <= leeway else (unit, days)
    return None


def _are_dates(numbers: list[int]) -> bool:
    """As 20211002 and 44471 are. 202251, 202252 serve as plain numbers until the year turns."""
    if min(numbers) < 30_000:
        return False
    typed = list(map(str, numbers))
    if all(_COMPACT_DATE.fullmatch(text) or SERIAL.fullmatch(text) for text in typed):
        return True
    return all(map(year_and_number, typed)) and max(numbers) // 100 > min(numbers) // 100


def _check_unit(cells: Cells, period_days: float, source: Source) -> None:
    """Rows that are numbered as days must not be planned as weeks."""
    if clash := other_unit(str(cells.name), cells.iloc[0], period_days):
        source.fault(
            f"numbers the rows as {clash[0]}s, but period_days is {period_days:g}. Set period_days "
            f"to {clash[1]} and give the costs for that period. If each row really is "
            f"{period_days:g} days, head the column 'period' and number the rows 1, 2, 3.",
            cells,
        )


def _read_dated(cells: Cells, period_days: float, source: Source) -> pd.DatetimeIndex:
    monthly = 28 <= period_days <= 31
    dates = read_dates(cells, source, _MONTH_DAYS if monthly else [period_days])
    if not dates.hasnans:
        days = dates.to_numpy("datetime64[D]").astype(np.intp) + date(1970, 1, 1).toordinal()
        if monthly and _are_months(dates):
            months = np.array(12 * dates.year + dates.month - 1)
            _check_each_once(months, 1, lambda n: f"{n // 12}-{n % 12 + 1:02}", cells, source)
        elif advice := _other_step(dates, days, period_days):
            source.fault(advice, cells)
        else:
            _check_each_once(days, period_days, date.fromordinal, cells, source)
    return pd.DatetimeIndex(dates.to_numpy(), name=cells.name)


def _are_months(dates: pd.DatetimeIndex) -> bool:
    """Whether the dates are all on one day of the month, or all on its last."""
    return bool(dates.is_month_end.all() or dates.day.nunique() == 1)


def _other_step(dates: pd.DatetimeIndex, days: Positions, period_days: float) -> str | None:
    """What to do if the dates are not `period_days` apart as a rule. One stray date is a slip."""
    gaps = Counter(np.diff(np.unique(days)).tolist())
    usual = max(gaps, key=gaps.__getitem__, default=period_days)
    if not gaps or usual == period_days or (period_days in gaps and usual > period_days):
        return None
    if usual in _MONTH_DAYS and _are_months(dates):
        apart, mend = "a month", "Set period_days to 30"
    elif all(gap % usual == 0 for gap in gaps):
        apart, mend = f"{usual} day(s)", f"Set period_days to {usual}"
    else:
        apart = f"from {min(gaps)} to {max(gaps)} days"
        mend = (
            "If the periods are about equal, number the rows 1, 2, 3 under the heading 'period', "
            f"set period_days to {round(np.ptp(days) / gaps.total())}"
        )
    return (
        f"the dates are {apart} apart, but period_days is {period_days:g}. {mend} and give the "
        f"costs for that period, or give one row for every {period_days:g} days."
    )


def _check_each_once(
    points: Positions, step: float, name: Callable[[int], object], cells: Cells, source: Source
) -> None:
    """`points` are the rows' places in time, `step` apart. `name` says what period one is."""
    order = np.argsort(points, kind="stable")
    gaps = np.diff(points[order])
    for place in np.flatnonzero(gaps != step)[:100]:
        earlier, row, gap = order[place], order[place + 1], gaps[place]
        period = quote(as_text(cells.iloc[row]))
        if gap == 0:
            what = (
                f"{period} repeats row {source.row_number(cells, earlier)}. Give each period one "
                "row, with the figures for the whole region."
            )
        elif gap % step:
            what = f"{period} is {gap} days after the date before it, but period_days is {step:g}."
        else:
            missing = name(int(points[earlier] + step))
            what = f"period {missing} is missing before {period}. Add a row for each period."
        source.fault(what, cells, row)
