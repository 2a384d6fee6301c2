"""Read the table of facilities."""

import re
from dataclasses import replace

import numpy as np

from bedlab._reading.columns import PLACE, locate, read_names, refuse_beyond
from bedlab._reading.settings import Settings
from bedlab._tables import limits
from bedlab._tables.headings import find_table
from bedlab._tables.names import is_called_total
from bedlab._tables.numbers import Rule, read_column, rough_numbers
from bedlab._tables.table import Table
from bedlab._tables.text import has_control_characters, key, words
from bedlab._tables.totals import find_totals, is_sum
from bedlab.core.case import Columns
from bedlab.core.errors import closest, quote, suggest
from bedlab.core.wording.notes import Kind

_REQUIRED = {
    "name": "each facility's name",
    "kind": "'hospital' or 'field'",
    "beds": "the number of beds",
    "cost": "the cost of one bed for one period",
}
_NUMERIC = {
    "beds": Rule(whole=True),
    "cost": Rule(),
    "discharge_rate": Rule(blank=np.nan, share=True),
    "occupied": Rule(blank=0.0),
    "tents": Rule(blank=0.0),
}
_COLUMNS = ("name", "kind", "city", *_NUMERIC)
_KINDS = ("hospital", "field", "field_site", "field_hospital")
_DAYS_IN = {"day": 1, "daily": 1, "night": 1, "week": 7, "weekly": 7}
_SYNONYMS = {
    "name": rf"{PLACE}s?( name)?|name of (the )?{PLACE}|nom|nombre|nome|naam|krankenhaus"
    r"|hopital|ospedale|ziekenhuis|institution|etablissement|einrichtung",
    "kind": rf"({PLACE} )?(type|category)|(type|kind) of {PLACE}|typ|tipo|art|soort",
    "beds": r"((total|bed) )?capacity( beds)?|(total|staffed|available|licensed|number of|no of"
    r"|num|n) beds"
    r"|beds( total| available)?|bed count|betten|lits|camas|leitos|(posti )?letto|letti|bedden",
    "cost": r"((daily|weekly) )?(bed )?(costs?|price)( per bed)?( (per|a))?( (day|night|week"
    r"|period))?"
    r"( (usd|eur|gbp))?|kosten|couts?|coste|costo|custo",
    "city": "town|ville|stadt|ciudad",
    "occupied": r"(beds |currently )occupied|occupied (beds|now|at start)|(current"
    r"|initial) patients",
}


def read_sites(grid: Table, settings: Settings, _: object) -> Columns | None:
    """The tidy table, even if some of its cells are at fault. None if it lacks a column."""
    table = find_table(grid, _COLUMNS)
    refuse_beyond(table, len(table.rows), limits.SITES, "facilities")
    if grid.from_frame and not table.header[0] and "name" not in map(key, table.header):
        table = replace(table, header=["name", *table.header[1:]])
    if not (at := locate(table, _REQUIRED, _SYNONYMS)):
        return None
    table = _without_totals(table, at, saved=grid.from_frame or bool(settings.format_version))

    names, kinds = read_names(table, at["name"]), list(map(key, read_names(table, at["kind"])))
    first: dict[str, int] = {}
    for row, (name, kind) in enumerate(zip(names, kinds, strict=True)):
        if name and (twin := first.setdefault(name.casefold(), row)) != row:
            _reject_twin(table, at, row, twin)
        if kind and kind not in _KINDS:
            table.reject("is not a kind", suggest(kind, _KINDS[:2]), at["kind"], row)

    columns: Columns = {"name": names, "kind": [kind.partition("_")[0] for kind in kinds]}
    for name, rule in _NUMERIC.items():
        values = read_column(table, at[name], rule) if name in at else rule.blank
        if name != "discharge_rate" or not np.isnan(values).all():  # type: ignore[arg-type]
            columns[name] = values
    if unit := re.search(rf"\b({'|'.join(_DAYS_IN)})\b", words(table.header[at["cost"]])):
        times = settings.period_days / _DAYS_IN[unit[1]]
        columns["cost"] *= times
        if times != 1:
            table.note(
                f"was multiplied by {times:.4g}, to give the cost of one period.", at["cost"]
            )
    columns |= _read_texts(table, at)
    if not settings.before_format_3:
        _require_figures(table, at, columns, settings)
    check_start(columns, settings, table)
    return columns


def _require_figures(
    table: Table, at: dict[str, int], columns: Columns, settings: Settings
) -> None:
    """A blank means 0 only where nothing suggests that a figure was left out."""
    is_field = np.array(columns["kind"]) == "field"
    for name, rows in (("tents", is_field), ("occupied", ~is_field)):
        has_limit = name == "tents" and settings.tents is not None
        if not has_limit and not np.any(columns[name] * rows):
            continue
        cells = table.cells(at[name]) if name in at else [None] * len(rows)
        for row in np.flatnonzero(rows).tolist():
            if cells[row] is None:
                site = quote(columns["name"][row])
                table.fault(
                    f"{site} has no figure for {name!r}. Write 0 if that is meant.", row=row
                )


def check_start(columns: Columns, settings: Settings, table: Table) -> None:
    """Every patient needs a length of stay, and those who are there at the start need a bed."""
    if settings.discharge_rate is None and np.isnan(columns.get("discharge_rate", np.nan)).any():
        advice = "does not say how long patients stay. Add stay_days = 10, say."
        table.faults.add(settings.label, advice)
    beds, occupied = np.broadcast_arrays(columns["beds"], columns["occupied"])
    over = np.flatnonzero(occupied > beds + 1e-6)
    if not len(over):
        return
    # A hospital may start with patients in buffer beds, as it does when a plan is made again.
    is_field = np.take(columns["kind"], over) == "field"
    short = (occupied - beds)[over] @ ~is_field > settings.buffer_beds + 1e-6 * len(beds)
    for site in over[is_field | short]:
        table.faults.add(
            f"{table.where(row=site)}, column 'occupied'",
            f"{quote(columns['name'][site])} starts with {occupied[site]:g} patients in "
            f"{beds[site]:g} beds. Only hospitals may hold more, in the region's "
            f"{settings.buffer_beds:g} buffer beds. Lower occupied or raise beds.",
        )


def _without_totals(table: Table, at: dict[str, int], saved: bool) -> Table:
    """Leave out rows that are totals. Where one could be a real facility, only say so."""
    beds = rough_numbers(table.cells(at["beds"]), table.mark)
    names, kinds = table.texts(at["name"]), table.texts(at["kind"])
    # Studies make cases by the thousand, and a DataFrame's total is large and says what it is.
    largest = np.argsort(-beds)[:12]
    if table.from_frame and all(kinds[n] and not is_called_total(names[n]) for n in largest):
        return table
    found, doubted, _ = find_totals(beds[:, None], names, [kinds])
    kept = np.ones(len(names), bool)
    for row in sorted(found | doubted):
        # bedlab fills these in every row that it writes, and whatever it wrote is a facility.
        filled = {name for name, n in at.items() if table.rows[row][1][n] is not None}
        ours = saved and filled >= {"kind", "cost", "occupied", "tents"}
        # "All hospitals" may be the one row for them, beside a field site.
        rest = np.isin(range(len(names)), [row, *found], invert=True)
        alike = rest & (np.array(kinds) == kinds[row])
        adds_up = any(of.sum() > 1 and is_sum(beds[[row]], beds[of, None]) for of in (rest, alike))
        if row in found and not ours and (adds_up or not filled >= {"kind", "cost"}):
            table.note(f"{quote(names[row])} was skipped as a total of other rows.", row=row)
            kept[row] = False
        elif rest.sum() > 2 or (row in found and alike.sum() > 1):
            doubt = (
                f"{quote(names[row])} is planned as a facility, but may be a total of other rows. "
                "If it is, delete the row, or its beds count twice."
            )
            table.note(doubt, row=row, kind=Kind.DOUBT)
    return table.only(kept)


def _reject_twin(table: Table, at: dict[str, int], row: int, twin: int) -> None:
    """New names would turn one hospital's years or wards into several hospitals."""
    cells, (number, others) = table.rows[row][1], table.rows[twin]
    extra = [n for name, n in at.items() if name not in _COLUMNS and cells[n] != others[n]]
    told = f"The column {quote(table.header[extra[0]])} tells them apart. " if extra else ""
    mend = (
        f"{told}If they are one facility, keep one row for it. If not, give each its own name, "
        "for instance by adding the city."
    )
    table.reject(f"repeats row {number}", mend, at["name"], row)


def _read_texts(table: Table, at: dict[str, int]) -> dict[str, list[str]]:
    """The city, and the user's own columns."""
    texts = {}
    for name, n in at.items():
        if name == "city":
            texts[name] = read_names(table, n, needed=False)
        elif name in _COLUMNS:
            continue
        elif not name or has_control_characters(name):
            table.fault("has no heading. Name it or delete it.", n)
        elif near := closest(name, _NUMERIC - at.keys()):
            table.fault(f"is not a known column. Did you mean {quote(near)}? If not, rename it.", n)
        else:
            texts[table.header[n]] = read_names(table, n, needed=False)
            table.note("is kept, but not used to plan.", n)
    return texts
