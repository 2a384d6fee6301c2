"""Upload a downloaded table, look at it, and choose its rows."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO, Any

import ipywidgets as ipw
import numpy as np
import traitlets

from bedlab._tables.dates import are_dates
from bedlab._tables.text import as_text
from bedlab._words import count
from bedlab.public import Extract, read_table
from bedlab.public._extract import with_controls
from bedlab.public._reading import sheet_names
from bedlab.widgets._explorer import WIDE, prose, row
from bedlab.widgets._upload import Upload

_MOST_VALUES = 5_000
# The reader's messages name Python's arguments. Here each has a control.
_CONTROLS = {
    "keep()": "“Choose rows by”",
    "drop()": "“Choose rows by … leave out”",
    "value=None": "“The counts are: one row for each patient”",
    "add_up=True": "“Add up rows of one hospital”, under More options",
    "groups": "keep them all with “Choose rows by”",
    "copies": "",
    "totals=": "the list above, and then press the button beside it",
    "blank=": "“A missing count is”, under More options,",
    "city=": "“Column of towns”, under More options",
    "date=": "they are under More options.",
    "start": "“First week”",
    "end": "“Last week”, under More options",
    "decimal_mark": "“Decimal mark”, under More options,",
    "date_order": "“Order of dates”, under More options,",
}


def field(kind: type[ipw.Widget], label: str, **traits: Any) -> Any:
    """A labelled control, lined up with the others."""
    if kind is ipw.Text:
        traits["continuous_update"] = False
    layout = {"width": "480px", "max_width": "98%"}
    return kind(
        description=label,
        tooltip=label,
        style={"description_width": "220px"},
        layout=layout,
        **traits,
    )


def more_options(controls: list[ipw.Widget]) -> ipw.Accordion:
    """Controls that few files need, folded away."""
    return ipw.Accordion([row(*controls)], titles=["More options"])


def show(widget: ipw.Widget, shown: object) -> None:
    widget.layout.display = None if shown else "none"


class Column(ipw.Dropdown):  # type: ignore[misc]
    """A choice among a file's columns. It opens on the first that matches `likely`."""

    options: Any
    likely = traitlets.Unicode("(?!)")

    def offer(self, columns: list[str]) -> None:
        options = (("(none chosen)", None), *zip(columns, columns, strict=True))
        if options != self.options:
            guess = next(filter(re.compile(self.likely, re.IGNORECASE).search, columns), None)
            chosen = self.value if self.value in columns else guess
            self.options = options
            self.index = [None, *columns].index(chosen)


class RowChoice(ipw.HBox):  # type: ignore[misc]
    """Keep, or leave out, the rows in which one column holds some values."""

    def __init__(self) -> None:
        self.column = field(Column, "Choose rows by")
        self.how = ipw.Dropdown(
            options=["keep only", "leave out"], tooltip="What to do with them", layout=WIDE
        )
        self.values = ipw.SelectMultiple(rows=4, tooltip="Which rows", layout={"width": "240px"})
        self._which = row(self.how, ipw.VBox([self.values, ipw.Label("Ctrl or ⌘ for several")]))
        super().__init__([self.column, self._which], layout={"flex_flow": "row wrap"})

    def narrow(self, extract: Extract) -> Extract:
        """Offer the values that are left in the table, and return the rows that are chosen."""
        self.column.offer(extract.columns)
        show(self._which, name := self.column.value)
        cells = set(np.ravel(extract.to_frame()[name].fillna(""))) if name else ()
        present = tuple(sorted(set(map(as_text, cells)), key=str.casefold)[:_MOST_VALUES])
        chosen = [value for value in self.values.value if value in present]
        if self.values.options != present:
            self.values.options, self.values.value = present, chosen
        choose = extract.keep if self.how.value == "keep only" else extract.drop
        return choose({name: chosen}) if chosen else extract


@lru_cache(maxsize=2)
def _read(file: IO[bytes], dated: bool, **options: Any) -> Extract:
    """The table, turned if it is `dated` across its top. A large file is slow to read again."""
    extract = with_controls(read_table(file, **options), _CONTROLS)
    if dated and are_dates(extract.columns).sum() > 1:
        return extract.unpivot()
    return extract


class TablePicker(ipw.VBox):  # type: ignore[misc]
    """A file, a look at its first rows, and what the user says of it.

    Args:
        what: The kind of file, in words.
        sample: The name of a synthetic example.
        changed: It is called whenever the file, the choice of rows or a watched control changes.
        usual: The step's controls that every file needs.
        rare: Those that few files need.
        dated: Whether the table is a series, whose dates may run across its top.
    """

    def __init__(
        self,
        what: str,
        sample: str,
        changed: Callable[[], None],
        *,
        usual: list[ipw.Widget],
        rare: list[ipw.Widget],
        dated: bool,
    ) -> None:
        self._changed, self._dated, self.busy = changed, dated, False
        self.upload = Upload(
            description=f"Upload {what}", accept=".csv,.tsv,.txt,.xlsx,.xls,.ods,.zip"
        )
        self.sample = ipw.Button(description="Use a synthetic example", layout=WIDE)
        forget = ipw.Button(description="Remove the file", layout=WIDE)
        example = Path(__file__).with_name("samples") / sample
        self.sample.on_click(lambda _: self.upload.take(sample, example.read_bytes()))
        forget.on_click(lambda _: setattr(self.upload, "value", None))
        self.sheet = field(ipw.Dropdown, "Sheet")
        self.headings = field(ipw.IntText, "Headings in row (0: find it)")
        unsure = ("let bedlab work it out", None)
        marks = [unsure, ("a point: 1,234.5", "."), ("a comma: 1.234,5", ",")]
        orders = [unsure, ("day first: 31/12", "day-first"), ("month first: 12/31", "month-first")]
        self.mark = field(ipw.Dropdown, "Decimal mark", options=marks)
        self.order = field(ipw.Dropdown, "Order of dates", options=orders)
        rare = [*rare, self.headings, self.mark, *([self.order] if dated else [])]
        self.preview, self.choices = prose(), ipw.VBox()
        self.preview.layout.overflow = "auto"
        self._about_file = [self.sheet, *usual, *rare]
        parts = [self.sheet, self.preview, self.choices, row(*usual), more_options([*rare, forget])]
        self.for_file = ipw.VBox(parts)
        super().__init__([row(self.upload, self.sample), self.for_file])
        self.upload.observe(self._new_file, "value")
        self.watch(*self._about_file)

    @contextmanager
    def quiet(self) -> Iterator[None]:
        """Set controls without being told of it."""
        was, self.busy = self.busy, True
        try:
            yield
        finally:
            self.busy = was

    def watch(self, *controls: ipw.Widget) -> None:
        for control in controls:
            control.observe(self.notify, "value")

    def notify(self, _: object = None) -> None:
        if not self.busy:
            with self.quiet():
                self._changed()

    def _new_file(self, _: object) -> None:
        """What was said of one file must not be taken on trust for the next."""
        with self.quiet():
            self.preview.value, self.choices.children = "", []
            for control in self._about_file:
                if isinstance(control, Column) or control is self.sheet:
                    control.options = []
                elif isinstance(control, ipw.Dropdown):
                    control.index = 0
                else:
                    control.value = control.trait_defaults("value")
        self.notify()

    def offer_rows_of(self, column: str) -> None:
        """Open a column's values for choosing, if no choice of rows has that column yet."""
        *made, spare = self.choices.children
        if column and column not in [choice.column.value for choice in made]:
            spare.column.value = column
            self.rows()

    def rows(self) -> Extract:
        """The chosen rows. The controls are brought up to date."""
        if not self.sheet.options:
            self.sheet.options = sheet_names(self.upload.value) or [None]
            self.sheet.index = 0
        show(self.sheet, self.sheet.options[1:])
        extract = _read(
            self.upload.value,
            self._dated,
            sheet=self.sheet.value,
            decimal_mark=self.mark.value,
            date_order=self.order.value,
            headings=self.headings.value or None,
        )
        for control in self._about_file:
            if isinstance(control, Column):
                control.offer(extract.columns)
        choices = [each for each in self.choices.children if each.column.value in extract.columns]
        spare = next((each for each in self.choices.children if each not in choices), None)
        if not spare:
            spare = RowChoice()
            self.watch(spare.column, spare.how, spare.values)
        self.choices.children = [*choices, spare]
        for choice in self.choices.children:
            extract = choice.narrow(extract)
        cells = extract.to_frame()
        first = cells.head(4).map(lambda cell: as_text(cell)[:40].replace(" ", "\xa0"))
        table = first.to_html(index=False, border=0, na_rep="", max_cols=80)
        self.preview.value = (
            f'<div style="line-height:1.3;white-space:nowrap">{count(len(cells), "row")} chosen. '
            f"The first are:{table.replace('<table', '<table style=margin-left:0', 1)}</div>"
        )
        return extract
