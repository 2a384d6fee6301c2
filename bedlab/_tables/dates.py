"""Read a column of dates, with one format for the whole column."""

import re
from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from bedlab._arguments import quote
from bedlab._arrays import Flags
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import as_text, distinct, words

ORDERS = ("day-first", "month-first")
WEEK_HEADING = re.compile(
    r"week|woche|semaine|seman|settiman|veck[ao]|tydz|tyden|viikko|недел|\b(wk|kw|se|uke|uge)\b"
    r"|[週周주]"
)
MONTH_HEADING = re.compile(r"month|monat|maand|\b(mois|mese?)\b|[月월]")
YEAR_HEADING = re.compile(r"year|jahr|jaar|\b(yr|anno|annee|an|ano|rok)\b|[年년]")
SERIAL = re.compile(r"[3-6]\d{4}(\.\d+)?")  # a spreadsheet's number for a date

# What surrounds a date: words before it, the first date of a range, and a time of day.
_AROUND = re.compile(
    r"(?i)^'?(week (ending|beginning|commencing|starting|of):? |w/[ec]:? |X(?=\d{4})"
    r"|\d[-/.\d]{5,9}( ?[–—] ?| (-|to|bis|au|al?) |/(?=\d{4}-))(?=\d[-/.\d]{5,9}$)"
    r"|[a-z]+,? (?=\d+[-/.]\d+[-/.]))?"
    r"|[T ,]+\d\d?:\d\d.*|(?<=\d{8})T\d{4,6}Z?$|[日일.]$"
)
_FORMATS = {"day-first": ("%d-%m-%Y", "%d-%m-%y"), "month-first": ("%m-%d-%Y", "%m-%d-%y")}
_LANGUAGES = ["en", "de", "fr", "es", "it", "pt", "nl", "sv", "da", "nb"]

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_WEEK_WORD = r"(?P<word>w|wk|week|kw|woche|s|se|sem|semaine|semana|settimana|ew|v|u)\.? ?"
_YEAR_AND_NUMBER = [
    re.compile(form, re.IGNORECASE)
    for form in (
        rf"{_YEAR}[-/_., ]*{_WEEK_WORD}(?P<number>\d\d?)",
        rf"(?:{_WEEK_WORD})?(?P<number>\d\d?)(?:[-/_, ]+| of ){_YEAR}",
        rf"{_YEAR}[-/_ ](?P<number>\d\d?)",
        rf"{_YEAR}[年년] ?第?(?P<number>\d\d?)(?P<word>[週周주])",
        rf"{_YEAR}(?P<number>\d\d)",
    )
]


def date_readings(typed: Collection[str]) -> pd.DataFrame:
    """Each text as a date, read day-first and read month-first. NaT where it is no date."""
    bare = pd.Series([_AROUND.sub("", text[:100]) for text in typed], dtype=object)
    dashed = bare.str.replace(r"[-/._ 年년月월]+", "-", regex=True)
    dashed = dashed.str.replace(r"^((?:19|20)\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    certain = _parsed(dashed, "%Y-%m-%d")
    if certain.notna().all():
        return pd.DataFrame(dict.fromkeys(ORDERS, certain))
    has_month_name = bare.map(
        lambda text: bool(re.search(r"\d.*[^\W\d]{3}.*\d|^\D{3}.*\d\D+\d", text))
    )
    certain = certain.fillna(_with_month_name(bare[has_month_name.astype(bool) & certain.isna()]))
    return pd.DataFrame(
        {
            order: certain.fillna(_parsed(dashed, long)).fillna(_parsed(dashed, short))
            for order, (long, short) in _FORMATS.items()
        }
    )


def _parsed(dashed: Cells, form: str) -> Cells:
    days = pd.to_datetime(dashed, format=form, errors="coerce")
    return days.where(days.dt.year.between(1700, 2200)).astype("datetime64[s]")


def _with_month_name(typed: Cells) -> Cells:
    """Dates such as "2 Oct 2021" and "4. März 2023"."""
    days: dict[object, date | None] = {}
    for place, text in typed.items():
        import dateparser  # slow to import, and seldom needed

        day = dateparser.parse(
            text, None, _LANGUAGES, settings={"STRICT_PARSING": True, "PARSERS": ["absolute-time"]}
        )
        days[place] = day and day.date()
        if len(days) >= 20 and not any(days.values()):
            break  # this is a column of other text
    return pd.Series(days, dtype="datetime64[s]")


def unambiguous_dates(values: Collection[object]) -> pd.DatetimeIndex:
    """Each value as a date if it can be read in only one way, and otherwise NaT."""
    day_first, month_first = (days for _, days in date_readings(list(map(as_text, values))).items())
    days = day_first.fillna(month_first)
    return pd.DatetimeIndex(days.where(days == month_first.fillna(day_first)))


def year_and_number(text: str) -> tuple[int, int, str] | None:
    """The year of "2022-W50" or "Jan 2023", the number in it, and the word that says of what."""
    for form in _YEAR_AND_NUMBER:
        if found := form.fullmatch(text.removeprefix("'")):
            word = found.groupdict().get("word") or ""
            return int(found["year"]), int(found["number"]), word.casefold()
    if named := re.fullmatch(r"([A-Za-z]{3})[a-z]*[-. ]+(\d{4})", text):
        month = pd.to_datetime(named[1], format="%b", errors="coerce")
        return None if pd.isna(month) else (int(named[2]), month.month, "month")
    return None


def are_dates(headings: Collection[str]) -> Flags:
    """Which of a table's headings are dates, weeks or months."""
    numbered = [bool(year_and_number(name) or SERIAL.fullmatch(name)) for name in headings]
    return np.asarray(date_readings(headings).notna().any(axis=1).to_numpy() | numbered)


def read_dates(cells: Cells, source: Source, steps: Collection[float] = (1, 7)) -> pd.DatetimeIndex:
    """The date of each cell. A week is known by its last day, and a month by its first.

    A cell that is no date is NaT, and a fault of the source. `steps` are the gaps, in days, that
    the table may have between its dates. They can settle whether the day or the month is first.
    """
    if cells.dtype.kind == "M" and not cells.hasnans:
        return pd.DatetimeIndex(cells).tz_localize(None).normalize().as_unit("s")
    codes, values = distinct(cells)
    typed = [as_text(value) for value in values[:-1]]
    numbered = [year_and_number(text) for text in typed]
    if typed and all(map(SERIAL.fullmatch, typed)):
        days = _from_serial_numbers(typed, cells, source)
    elif 2 * sum(map(bool, numbered)) > len(typed):
        days = _from_weeks_or_months(numbered, cells, source)
    else:
        days = _from_days(typed, cells, source, steps)
    read = pd.DatetimeIndex(
        np.append(days.to_numpy("datetime64[s]"), np.datetime64("NaT", "s"))[codes]
    )
    unread = np.asarray(read.isna())
    source.reject(cells, unread, "is not a date like the others. Write it like 2021-10-02.")
    return read


def _from_serial_numbers(typed: list[str], cells: Cells, source: Source) -> Cells:
    if source.separator == "":  # a workbook may count from 1900 or from 1904
        raise source.error("holds numbers. If they are dates, format the cells as dates.", cells)
    serials = pd.Series([int(text[:5]) for text in typed])
    days = pd.to_datetime(serials, unit="D", origin="1899-12-30")
    source.note(f"{quote(typed[0])} was read as a spreadsheet's date: {days[0].date()}.", cells)
    return days


def _from_days(typed: list[str], cells: Cells, source: Source, steps: Collection[float]) -> Cells:
    """The order of day and month is the one that fits every row, or else gives even steps."""
    readings = date_readings(typed)
    if source.date_order:
        return readings[source.date_order]
    day_first, month_first = (readings[order] for order in ORDERS)
    if day_first.count() != month_first.count() or day_first.equals(month_first):
        return max(day_first, month_first, key=lambda days: days.count())

    def is_even(days: Cells) -> bool:
        if MONTH_HEADING.search(words(str(cells.name))):
            return days.dt.day.nunique() == 1
        gaps = days.dropna().drop_duplicates().sort_values().diff().dt.days.dropna()
        return len(gaps) > 0 and bool(gaps.isin(steps).all())

    even = [days for days in (day_first, month_first) if is_even(days)]
    if len(even) == 1:
        return even[0]
    differ = readings.dropna().query("`day-first` != `month-first`")
    if differ.empty:  # some rows fit one order, and as many the other
        return day_first
    one, other = differ.iloc[0]
    raise source.error(
        f"{quote(typed[differ.index[0]])} could be {one:%d %B %Y} or {other:%d %B %Y}. Set "
        f'{source.argument("date_order")} to "day-first" or "month-first", or write it like '
        "2021-10-02.",
        cells,
    )


def _from_weeks_or_months(
    numbered: list[tuple[int, int, str] | None], cells: Cells, source: Source
) -> Cells:
    heading, known = words(str(cells.name)), list(filter(None, numbered))
    said = {word for _, _, word in known} - {""}
    weekly = bool(said - {"month"}) or max(number for _, number, _ in known) > 12
    if not weekly and (said or MONTH_HEADING.search(heading)):
        months = pd.Series([each and f"{each[0]}-{each[1]}" for each in numbered], dtype=object)
        return _parsed(months, "%Y-%m")
    if not weekly and not WEEK_HEADING.search(heading):
        raise source.error("could hold weeks or months. Head it 'week' or 'month'.", cells)

    # Epidemiological weeks (the CDC's MMWR, and PAHO's EW and SE) end on Saturday, and ISO weeks
    # on Sunday. Only some years have a week 53, and that can show which are meant.
    named_so = re.search(r"mmwr|\b(cdc|se\b)" if said else r"mmwr|\b(cdc|epi|se\b)", heading)
    epidemiological = "iso" not in heading.split() and bool(named_so or said & {"ew", "se"})
    calendars = ["Saturday", "Sunday"] if epidemiological else ["Sunday", "Saturday"]
    ends = {
        last_day: pd.Series(
            [each and _end_of_week(*each[:2], last_day) for each in numbered], dtype="datetime64[s]"
        )
        for last_day in calendars
    }
    last_day = max(calendars, key=lambda last_day: ends[last_day].count())
    source.note(f"was read as numbered weeks that end on {last_day}.", cells)
    return ends[last_day]


def _end_of_week(year: int, week: int, last_day: str) -> pd.Timestamp | None:
    """In both calendars, week 1 is the one that holds 4 January."""
    to_end = pd.offsets.Week(weekday=5 if last_day == "Saturday" else 6)
    first, next_first = (to_end.rollforward(pd.Timestamp(y, 1, 4)) for y in (year, year + 1))
    end = first + pd.Timedelta(weeks=week - 1)
    return end if first <= end < next_first else None
