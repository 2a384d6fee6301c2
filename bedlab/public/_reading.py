"""Open a download, whatever kind of file it is."""

from dataclasses import replace

import pandas as pd

from bedlab._arguments import quote, require_choice, suggest
from bedlab._tables.dates import ORDERS
from bedlab._tables.files import File, is_workbook, read_bytes, read_csv
from bedlab._tables.layout import find_table
from bedlab._tables.source import Source
from bedlab._tables.text import as_text
from bedlab._tables.workbooks import Workbook, is_plain_archive, unpack
from bedlab.public._extract import Extract


def read_table(
    path: File | pd.DataFrame,
    *,
    sheet: str | None = None,
    decimal_mark: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    headings: int | None = None,
) -> Extract:
    """Read a CSV file, a sheet of a workbook (.xlsx, .ods, .xls), a zipped table or a DataFrame.

    Args:
        path: A path, an open binary file, or a DataFrame.
        sheet: The name of the sheet, or of the file in the archive.
        decimal_mark: "." or ",", where the numbers leave it open.
        date_order: "day-first" or "month-first", where the dates leave it open.
        encoding: Such as "cp1250", for text that is not Unicode.
        headings: The number of the row of headings, from 1. Of two such rows, give the lower.

    Returns:
        The rows, from which `facilities` makes hospitals, and `weekly` new patients by week.

    Example:
        >>> import io
        >>> file = io.BytesIO(b"Name;Beds\\nAlder;120\\nBirch;80")
        >>> read_table(file).columns
        ['Name', 'Beds']
    """
    require_choice("decimal mark", decimal_mark or ".", (".", ","))
    require_choice("date order", date_order or ORDERS[0], ORDERS)
    source = Source("the table", "download", ",", decimal_mark, date_order)
    if isinstance(path, pd.DataFrame):
        if sheet or encoding or headings:
            raise source.error("is a DataFrame, so sheet, encoding and headings have no effect.")
        has_labels = any(path.index.names) or path.index.dtype.kind not in "iu"
        is_also_a_column = path.index.name in path.columns
        table = path.reset_index(drop=is_also_a_column or not has_labels)
        table = table.set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))
    else:
        raw, label = read_bytes(path)
        grid, source = _grid(raw, replace(source, label=label), sheet, encoding)
        table, source = find_table(grid, source, headings=headings)
    if table.empty:
        raise source.error("has headings, but no rows under them.")
    names = [as_text(name) or f"column {n}" for n, name in enumerate(table.columns, 1)]
    return Extract(table.set_axis(names, axis=1), source)


def sheet_names(path: File) -> list[str]:
    """What `sheet` may be: nothing, for a CSV file."""
    raw, label = read_bytes(path)
    if not is_workbook(raw):
        return []
    members = unpack(raw, label)
    return _tables_in(members) if is_plain_archive(members) else Workbook(raw, label, members).names


def _tables_in(members: dict[str, bytes]) -> list[str]:
    return [name for name in members if name.lower().endswith((".csv", ".tsv", ".txt"))]


def _grid(
    raw: bytes, source: Source, sheet: str | None, encoding: str | None
) -> tuple[pd.DataFrame, Source]:
    if not is_workbook(raw):
        return read_csv(raw, source, encoding)
    members = unpack(raw, source.label)
    book = None if is_plain_archive(members) else Workbook(raw, source.label, members)
    names = book.names if book else _tables_in(members)
    if not names:
        raise source.error("is a zip archive with no CSV file in it. Unpack it first.")
    if sheet is None and len(names) > 1:
        raise source.error(f"choose a sheet with sheet=. {suggest('', names)}")
    sheet = sheet or names[0]
    require_choice("sheet", sheet, names)
    if book:
        return book.grid(sheet, source)
    inside = replace(source, label=f"{source.label}, file {quote(sheet)}")
    return read_csv(members[sheet], inside, encoding)
