"""Read a CSV file or a DataFrame into a grid of cells, with no meaning attached."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable
from itertools import islice

import pandas as pd

from bedlab._tables import limits
from bedlab._tables.cells import Unusable
from bedlab._tables.faults import Faults
from bedlab._tables.table import Row, Table
from bedlab._tables.text import FORMULA, decode
from bedlab.core.errors import InputError
from bedlab.core.wording.words import tidy

_SPARE_ROWS = 1000  # titles, totals and footnotes, which do not count against a limit
_NOT_TABLES = {
    r"<!doctype html|<html": "a web page",
    r"<\?xml": "XML",
    r'(\[\s*)?\{\s*"': "JSON",
    r"version https://git-lfs": "a pointer to a large file",
}


def is_workbook(raw: bytes) -> bool:
    return raw.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def check_size(label: str, cells: float) -> None:
    if cells > limits.CELLS:
        raise InputError(
            f"{label}: has more than the limit of {limits.CELLS:,} cells. "
            "Delete the rows and columns that you do not need."
        )


def grid_rows(label: str, rows: Iterable[tuple[int, Iterable[object]]], about: str) -> list[Row]:
    """The rows that hold anything. Too long a table of what it is `about` is refused at once."""
    kept, size, most = [], 0, limits.ROWS.get(about, limits.CELLS)
    for number, row in rows:
        cells = [
            (tidy(cell) or None) if isinstance(cell, str) and type(cell) is not Unusable else cell
            for cell in row
        ]
        size += len(cells) or 1
        check_size(label, size)
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            kept.append((number, cells))
        if len(kept) > 2 * most + _SPARE_ROWS:
            raise InputError(
                f"{label}: has far too many rows, beyond the limit of {most:,}. "
                "Keep only those that you need."
            )
    return kept


def grid_from_frame(frame: pd.DataFrame, name: str, faults: Faults) -> Table:
    """The index counts as a first column, unless a column has its name."""
    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            f"{name}: must be a pandas DataFrame, not {type(frame).__name__}. "
            "help(bedlab.Case) gives its columns, and an example."
        )
    check_size(name, frame.size)
    if frame.index.nlevels > 1:
        frame = frame.reset_index()
    header: list[object] = [tidy(c) if isinstance(c, str) else c for c in frame.columns]
    body, index = frame.to_numpy(dtype=object).tolist(), frame.index
    if index.name is None or index.name not in header:
        header = [index.name, *header]
        body = [[label, *row] for label, row in zip(index.tolist(), body, strict=True)]
    cells = ([None if c is pd.NA or c != c else c for c in row] for row in body)
    rows = grid_rows(name, enumerate(cells, 1), name)
    return Table(name, [(0, header), *rows], faults, from_frame=True)


def grid_from_csv(raw: bytes, label: str, faults: Faults, encoding: str | None = None) -> Table:
    if is_workbook(raw):
        raise InputError(f"{label}: is a workbook under a CSV file's name. Save it as CSV UTF-8.")
    text = decode(raw, label, faults, encoding)
    for opening, kind in _NOT_TABLES.items():
        if re.match(opening, text[:200].lstrip(), re.IGNORECASE):
            raise InputError(f"{label}: is {kind}, not a table. Download it as CSV or Excel.")
    if declared := re.match(r'"?sep=(.)"?.*', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(",;\t|", key=lambda mark: _regularity(text[:200_000], mark))
    check_size(label, text.count(separator) + text.count("\n"))
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = enumerate((map(unguarded, row) for row in reader), 1)
    try:
        return Table(label, grid_rows(label, rows, faults.about), faults, separator)
    except csv.Error:
        raise InputError(
            f'{label}, row {reader.line_num}: a cell never ends. Look for a stray " above it.'
        ) from None


def unguarded(cell: str) -> str:
    """Undo the apostrophe that keeps a spreadsheet from running a name as a formula."""
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _regularity(text: str, separator: str) -> tuple[int, bool, int]:
    """How many rows split into the same number of cells.

    csv.Sniffer is misled by title rows and decimal commas. In a tie the comma loses, since it
    is the only separator that numbers also hold.
    """
    try:
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=separator), 200))
    except csv.Error:
        rows = []
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = widths.most_common(1)[0] if widths else (0, 0)
    return count, count > 0 and separator != ",", width
