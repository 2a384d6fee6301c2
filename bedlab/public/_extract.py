"""Rows of a public file, and the ways from them to hospitals and weekly counts."""

import sys
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from bedlab._tables.faults import Faults
from bedlab._tables.table import Table
from bedlab._tables.text import as_name, as_text, key, words
from bedlab.core.errors import InputError, as_list, quote, suggest
from bedlab.core.wording.notes import Note
from bedlab.core.wording.words import tidy
from bedlab.public._counts import weekly_counts
from bedlab.public._hospitals import hospital_table
from bedlab.public._request import Request, typed_day
from bedlab.public._rows import date_columns, only, unpivoted


@dataclass(frozen=True, repr=False)
class Extract:
    """Rows of a file, and `notes` on those dropped so far. Column names match in any case.

    `facilities` and `weekly` print the notes, and keep them in the result's `attrs["notes"]`.
    """

    _table: Table
    notes: tuple[Note, ...]

    def __repr__(self) -> str:
        head = f"{self._table.label}: {len(self._table.rows):,} rows, with the columns "
        return "\n".join([head + ", ".join(self.columns), *self.notes])

    @property
    def columns(self) -> list[str]:
        """The headings."""
        return list(self._table.header)

    def to_frame(self) -> pd.DataFrame:
        """The rows as they stand in the file, by row number, for a look."""
        rows = dict(self._table.rows)
        return pd.DataFrame(list(rows.values()), pd.Index(rows, name="row"), self.columns)

    def _fresh(self) -> Table:
        """The rows, with notes of their own, so that no step changes this extract."""
        return replace(self._table, faults=Faults([], list(self.notes), most=3))

    def _column(self, name: object) -> int:
        header = self._table.header
        found = [n for n, heading in enumerate(header) if key(heading) == key(tidy(as_name(name)))]
        if len(found) != 1:
            problem = "two columns named" if found else "no column"
            mend = "Rename one." if found else suggest(str(name), header)
            if not found and len(date_columns(self._table)) > 1:
                mend += " Its dates run across the top: unpivot() makes the columns date and value."
            raise InputError(f"{self._table.label}: has {problem} {quote(name)}. {mend}")
        return found[0]

    def _choose(self, where: Mapping[str, Any], keep: bool) -> "Extract":
        table = self._fresh()
        for name, wanted in where.items():
            column, values = self._column(name), [tidy(as_text(each)) for each in as_list(wanted)]
            present = sorted(set(self._table.texts(column)))
            for value in values:
                if value.casefold() not in map(str.casefold, present):
                    raise InputError(
                        f"{table.label}, column {quote(name)}: no row holds {quote(value)}. "
                        + suggest(value, present)
                    )
            folded = set(map(str.casefold, values))
            kept = ((text.casefold() in folded) == keep for text in table.texts(column))
            shown = " or ".join(value or "blank" for value in values)
            table = only(table, kept, f"have {name} {'other than ' * keep}{shown}")
        return Extract(table, tuple(table.faults.notes))

    def keep(self, where: Mapping[str, Any]) -> "Extract":
        """Only the rows `where` each column has a value, or one of a list: `{"State": "OH"}`."""
        return self._choose(where, True)

    def drop(self, where: Mapping[str, Any]) -> "Extract":
        """Leave out each row `where` any column holds a value, or one of a list, as for `keep`."""
        return self._choose(where, False)

    def unpivot(self) -> "Extract":
        """Turn dates across the top into the columns `date` and `value`, with a row for each."""
        table = unpivoted(self._fresh())
        return Extract(table, tuple(table.faults.notes))

    def facilities(
        self,
        *,
        name: str,
        beds: str,
        cost: float,
        city: str | None = None,
        bed_share: float = 1.0,
        add_up: bool = False,
        totals: Collection[str] | None = None,
    ) -> pd.DataFrame:
        """A table of hospitals. Totals are left out, and so are rows with no count of beds.

        Args:
            name: The column of names. Hospitals that share one get their city, then their row.
            beds: The column of beds.
            cost: Of one bed for one period, at every hospital.
            city: The column of towns.
            bed_share: The share of the beds that are free for these patients.
            add_up: Whether to sum the rows of one hospital, as when each ward has its own.
            totals: The names of the rows that are totals; `[]` for none. With None they are sought.
        """
        table = self._fresh()
        columns = self._column(name), self._column(beds), self._column(city) if city else None
        sites = hospital_table(table, *columns, cost, bed_share, add_up, totals)
        sites.attrs |= _report(table.faults)
        return sites

    def weekly(
        self,
        date: str | Sequence[str],
        value: str | None,
        *,
        start: str | None = None,
        end: str | None = None,
        blank: float | None = None,
        add_up: bool = False,
        measure: str | None = None,
        stay_days: float | None = None,
        totals: Collection[str] | None = None,
    ) -> "pd.Series[float]":
        """New patients by week. Daily rows make whole weeks.

        Args:
            date: The column of dates, or a list of columns: year, month and day, or year and week.
            value: The column of counts. With None, each row is one patient.
            start: The first week ends on this date, such as "2021-10-02".
            end: The last week ends on or before it. With neither, weeks end on Saturday.
            measure: What the column counts: "new", "cumulative", "last 7 days" or "in hospital".
                With None it is assumed to be new, and a note says so.
            stay_days: The average stay, for "in hospital".
            blank: The number to use for a missing or suppressed count.
            add_up: Whether to sum the rows that share a date, leaving out totals.
            totals: As for `facilities`.
        """
        measure = measure and words(measure)
        span = typed_day("start", start), typed_day("end", end)
        table, request = self._fresh(), Request(*span, blank, add_up, measure, stay_days, totals)
        when = [self._column(name) for name in as_list(date)]
        at = None if value is None else self._column(value)
        weeks = weekly_counts(table, when, at, request).rename(value)
        weeks.attrs |= _report(table.faults)
        return weeks


def _report(faults: Faults) -> dict[Any, Any]:
    # A script's output may not be Unicode. A name that it cannot show must not stop the reading.
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for note in faults.notes:
        print(note.encode(encoding, "backslashreplace").decode(encoding))
    return {"notes": tuple(faults.notes), "totals": faults.asked}
