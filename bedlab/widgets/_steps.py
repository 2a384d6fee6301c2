"""The workbench's first two steps: a download of patients, and one of beds."""

import contextlib
import io
from itertools import compress
from typing import Any

import ipywidgets as ipw
import numpy as np
import pandas as pd

from bedlab._reading.measures import CENSUS
from bedlab._reading.notes import carried_by
from bedlab._tables.faults import CONTROLS
from bedlab._tables.numbers import rough_numbers
from bedlab.core.errors import InputError, quote, require_number
from bedlab.core.wording.notes import Kind, Note
from bedlab.core.wording.words import count, period_name
from bedlab.figures._canvas import COLOURS, Panels
from bedlab.widgets._explorer import describe, paragraph, row
from bedlab.widgets._picture import Picture
from bedlab.widgets._table_picker import Column, TablePicker, field, show

_MEASURES = {
    "(not said yet)": None,
    "new patients, that day or week": "new",
    "patients in hospital on the date": CENSUS,
    "a running total": "cumulative",
    "new patients over the last 7 days": "last 7 days",
    "one row for each patient": "rows",
}
# The reader's messages name Python's arguments. Here each has a control.
_CONTROLS = {
    "measure=": "“The counts are”.",
    "value=None": "“The counts are: one row for each patient”",
    "keep()": "“Choose rows by”",
    "drop()": "“Choose rows by … leave out”",
    "add_up=True": "“Add up rows”",
    "totals=": "the tick boxes",
    "blank=": "“A missing count is” ",
    "city=": "“Column of towns”",
    "date=": "“Column of years” and “Column of months”.",
    "start": "“First week”",
    "end": "“Last week”",
    "decimal_mark": "“Decimal mark”",
    "date_order": "“Order of dates”",
}


def number_in(control: ipw.FloatText, low: float = 0, high: float = float("inf")) -> float:
    require_number(f"“{control.description}”", control.value, low, high)
    return float(control.value)


class _Step(ipw.VBox):  # type: ignore[misc]
    """A table and the choices that turn it into a part of the case, read again at each change."""

    picker: TablePicker

    def __init__(self, intro: str, for_file: list[ipw.Widget], always: list[ipw.Widget]) -> None:
        self.result: Any = None
        self._asked: list[str] = []
        self.problem, self.message, self.ticks = "", ipw.HTML(), row()
        self.picker.for_file.children += (row(*for_file), self.ticks)
        parts = [self.picker, row(*always), self.message]
        super().__init__([ipw.HTML(paragraph(intro)), *parts])
        self.picker.watch(*for_file, *always)
        self.picker.said += [c for c in for_file if not isinstance(c, ipw.FloatText)]
        self.picker.notify()

    def read(self) -> tuple[Any, str]:
        """The result and a line about it, or None and what to do next."""
        raise NotImplementedError

    def credit(self, table: Any, what: str) -> None:
        table.attrs["notes"] = (f"{what} of {self.picker.upload.value.name}.", *carried_by(table))

    def update(self) -> None:
        show(self.picker.for_file, self.picker.upload.value)
        self.message.value = paragraph("Reading…")
        in_form = CONTROLS.set(_CONTROLS)
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # the notes are shown below
                self.result, said = self.read()
        except Exception as error:
            self.result, self.problem = None, describe(error)
            self.message.value = paragraph(self.problem, alert=True)
            return
        finally:
            CONTROLS.reset(in_form)
        self.problem = said if self.result is None else ""
        notes = sorted(carried_by(self.result), key=lambda note: note.kind == Kind.REMARK)
        self.message.value = paragraph("\n• ".join([said, *notes]))

    def settled(self, read: Any, **arguments: Any) -> Any:
        """Read, with a tick box for each row that is or may be a total. The ticks settle it."""
        result = read(**arguments)
        found = result.attrs["totals"]
        if list(found) != self._asked:
            self._asked = list(found)
            self.ticks.children = [
                field(ipw.Checkbox, f"{name} is a total", value=found[name]) for name in found
            ]
            self.picker.watch(*self.ticks.children)
        ticked = [box.value for box in self.ticks.children]
        if ticked == list(found.values()):
            return result
        return read(**arguments, totals=list(compress(found, ticked)))


class Patients(_Step):
    def __init__(self) -> None:
        self.picker = TablePicker("a table of patients", "synthetic-patients.csv", self.update)
        self.date = field(
            Column, "Column of dates", likely="dat[aeu]|week|day|fecha|jour|semaine|woche"
        )
        self.year = field(Column, "Column of years, if apart")
        self.month = field(Column, "Column of months, if apart")
        self.value = field(Column, "Column of counts", likely="^value$")
        self.measure = field(ipw.Dropdown, "The counts are", options=list(_MEASURES.items()))
        self.stay = field(ipw.FloatText, "Average stay, in days", value=10)
        self.start = field(ipw.Text, "First week ends on", placeholder="optional: 2 Oct 2021")
        self.end = field(ipw.Text, "Last week ends on", placeholder="optional: 26 Feb 2022")
        self.blank = field(ipw.Text, "A missing count is", placeholder="optional: a number")
        self.add_up = field(ipw.Checkbox, "Add up rows that share a date")
        self.wave = field(ipw.SelectionRangeSlider, "Choose a wave", options=[""], readout=False)
        self.wave.continuous_update, self.wave.layout.width = False, "98%"
        self.wave.observe(self._choose_wave, "index")
        self.picture = Picture(height=3.2)
        self._all: pd.Series[float] = pd.Series(np.empty(0))
        self._chart = ipw.VBox([self.picture, self.wave], layout={"width": "100%"})
        choices = [self.date, self.value, self.measure, self.stay, self.start, self.end, self.year]
        choices += [self.month, self.picker.order, self.picker.mark, self.blank, self.add_up]
        super().__init__("A file with hospital patients by day or by week.", choices, [self._chart])

    def _choose_wave(self, _: object) -> None:
        if not self.picker.busy:
            with self.picker.quiet():
                self.start.value, self.end.value = self.wave.value
                self.update()

    def read(self) -> tuple[Any, str]:
        show(self._chart, False)
        if not self.picker.upload.value:
            return None, "Upload a table of patients, or use the example."
        extract = self.picker.rows(dated=True)
        measure = self.measure.value
        counted = None if measure == "rows" else self.value.value
        if not self.date.value or not (counted or measure == "rows"):
            return None, "Choose the column of dates and the column of counts."
        blank = rough_numbers([self.blank.value])[0] if self.blank.value.strip() else None
        if blank is not None and not blank >= 0:
            raise InputError(f"“A missing count is” {quote(self.blank.value)}. Give a number.")
        weeks = self.settled(
            extract.weekly,
            date=[c.value for c in (self.year, self.month, self.date) if c.value],
            value=counted,
            start=self.start.value.strip() or None,
            end=self.end.value.strip() or None,
            blank=blank,
            add_up=self.add_up.value,
            measure=measure if counted else None,
            stay_days=number_in(self.stay, 0.1) if measure == CENSUS else None,
        )
        self._draw(weeks)
        if measure is None:  # an assumption would get past a reader who skims
            doubts = (note for note in carried_by(weeks) if note.kind == Kind.DOUBT)
            ask = "Now say what the counts are. The publisher's notes should tell you."
            return None, "\n".join([ask, *doubts])
        # Step 3 takes in those who were there at the start.
        weeks.attrs["notes"] = [note for note in carried_by(weeks) if note.kind != Kind.START]
        self.credit(weeks, f"Patients come from {quote(counted) if counted else 'the rows'}")
        first, last, peak = map(period_name, (weeks.index[0], weeks.index[-1], weeks.idxmax()))
        return weeks, (
            f"Read {count(len(weeks), 'week')}, {first} to {last}: "
            f"{count(weeks.sum(), 'new patient')}, "
            f"and at most {weeks.max():,.0f} in one week ({peak}). Is that what you expect?"
        )

    def _draw(self, weeks: "pd.Series[float]") -> None:
        """The weeks chosen, in front of all that the file held when none were."""
        within = weeks.index.isin(self._all.index).all()
        if not (self.start.value or self.end.value) or not within:
            self._all = weeks
            self.wave.options = [period_name(week) for week in weeks.index]
        self.wave.index = tuple(self._all.index.get_indexer(weeks.index[[0, -1]]).tolist())

        def draw(ax: Panels) -> str:
            ax.plot(self._all, color=COLOURS["care"])
            ax.plot(weeks, color=COLOURS["robust"])
            ax.set(ylabel="New patients a week", ylim=(0, None))
            ticks = self._all.index[:: 1 + len(self._all) // 6]
            ax.set_xticks(ticks, map(period_name, ticks))
            return f"The weeks chosen peak on {period_name(weeks.idxmax())}"

        self.picture.redraw(draw)
        show(self._chart, True)


class Beds(_Step):
    def __init__(self) -> None:
        self.picker = TablePicker("a list of hospitals", "synthetic-hospitals.csv", self.update)
        self.name = field(Column, "Column of names", likely="^(hospital.)?(name|nombre|nom|nome)$")
        self.beds = field(Column, "Column of beds", likely="^(beds|camas|lits|betten)$")
        self.city = field(Column, "Column of towns, if any", likely="^(city|town)$")
        self.add_up = field(ipw.Checkbox, "Add up rows of one hospital")
        self.total = field(ipw.FloatText, "Or type the beds in all", value=0)
        self.share = field(ipw.FloatText, "% free for these patients", value=20)
        self.cost = field(ipw.FloatText, "Cost of a bed for one day", value=2_300)
        super().__init__(
            "A list of hospitals, or just one number. Most beds are in use by other patients, so "
            "say what share the epidemic can have.",
            [self.name, self.beds, self.city, self.picker.mark, self.add_up],
            [self.total, self.share, self.cost],
        )

    def read(self) -> tuple[Any, str]:
        show(self.total, not self.picker.upload.value)
        share, cost = number_in(self.share, 0.01, 100) / 100, 7 * number_in(self.cost)
        if not self.picker.upload.value:
            if not (total := number_in(self.total)):
                return (
                    None,
                    "Upload a list of hospitals, use the example, or type the number of beds.",
                )
            columns = {"kind": "hospital", "beds": share * total, "cost": cost}
            sites = pd.DataFrame(columns, pd.Index(["All hospitals"], name="name"))
            free = (
                f"Assumed: {100 * share:g}% of {count(total, 'bed')} are free for these patients."
            )
            sites.attrs["notes"] = (Note(free, Kind.ASSUMED),)
            return sites, f"{count(share * total, 'bed')} for these patients."
        extract = self.picker.rows(dated=False)
        if not (self.name.value and self.beds.value):
            return None, "Choose the column of names and the column of beds."
        sites = self.settled(
            extract.facilities,
            name=self.name.value,
            beds=self.beds.value,
            city=self.city.value,
            cost=cost,
            bed_share=share,
            add_up=self.add_up.value,
        )
        self.credit(sites, f"Beds come from {quote(self.beds.value)}")
        return sites, (
            f"{count(sites['beds'].sum(), 'bed')} for these patients, in "
            f"{count(len(sites), 'hospital')}. Do they all take acute patients? With “Choose rows "
            "by”, leave out psychiatric, children's, rehabilitation and closed ones."
            + _kinds(extract.to_frame().drop(columns=self.name.value))
        )


def _kinds(texts: pd.DataFrame) -> str:
    """The columns that sort the rows into a few kinds, with how many there are of each."""
    lines = []
    for heading, cells in texts.items():
        sizes = cells.value_counts().filter(regex=r"[^\W\d]")
        if 1 < len(sizes) <= min(15, len(cells) / 2):
            kinds = ", ".join(f"{str(kind)[:40]} {size:,}" for kind, size in sizes.items())
            lines.append(f"\n{heading}: {kinds}")
    return "".join(lines[:6])
