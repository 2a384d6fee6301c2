"""Write sheets and CSV files in which text stays text, without harming what is already there."""

import csv
import io
import os
import re
import secrets
import shutil
import stat
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

import pandas as pd

from bedlab._tables.text import FORMULA
from bedlab.errors import InputError

Sheet = Sequence[Sequence[object]]
_EXCEL_COLUMNS = 16_384
_WORKBOOK_CELLS = 2_000_000  # openpyxl holds them all in memory, at some 400 bytes each


def rows_of(table: pd.DataFrame, index: bool = True) -> Sheet:
    """The headings, then the rows, as plain Python values. Blank is None."""
    header = [table.index.name, *table] if index else [*table]
    return [header, *(list(map(plain, row)) for row in table.itertuples(index, None))]


def plain(cell: object) -> object:
    if isinstance(cell, datetime):
        return cell.date()
    if isinstance(cell, float):
        return None if cell != cell else int(cell) if cell.is_integer() else float(cell)
    return None if cell == "" else cell


def csv_bytes(rows: Sheet) -> bytes:
    def text(cell: object) -> object:
        if isinstance(cell, str) and FORMULA.match(cell):
            return "'" + cell
        if isinstance(cell, float) and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", repr(cell)):
            return f"{cell!r}0"  # 1.234 could be read as a thousand and more; 1.2340 cannot
        return cell

    buffer = io.StringIO()
    # A name that holds another separator is quoted, or some spreadsheets would split it.
    odd = any(isinstance(c, str) and re.search("[;|]", c) for row in rows for c in row)
    writer = csv.writer(buffer, quoting=csv.QUOTE_ALL if odd else csv.QUOTE_MINIMAL)
    writer.writerows([text(cell) for cell in row] for row in rows)
    content = buffer.getvalue()
    # Without the mark, Excel takes UTF-8 for a local code page.
    return content.encode("utf-8" if content.isascii() else "utf-8-sig")


def require_room(what: str, cells: int) -> None:
    if cells > _WORKBOOK_CELLS:
        raise InputError(
            f"{what} has about {cells:,} cells, and a workbook is limited to {_WORKBOOK_CELLS:,}. "
            "Save it to a folder: give a name that does not end in .xlsx."
        )


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    require_room("This", sum(len(row) for rows in sheets.values() for row in rows))
    book = Workbook()
    book.properties.creator = "bedlab"
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        if max(map(len, rows)) > _EXCEL_COLUMNS:
            raise InputError(f"The table {title} is too wide for a sheet. Save to a folder.")
        sheet = book.create_sheet(title)
        widths: dict[int, int] = {}
        for r, row in enumerate(rows, 1):
            for c, value in enumerate(row, 1):
                if value is None:
                    continue
                cell = sheet.cell(r, c, value)
                if isinstance(value, str):
                    cell.data_type = "s"  # never a formula or an error code
                    if len(value) > 60:
                        cell.alignment = Alignment(wrap_text=True)
                elif isinstance(value, float):
                    cell.value = repr(value)  # openpyxl would round to 16 digits
                    cell.data_type = "n"
                if r == 1:
                    cell.font = Font(bold=True)
                widths[c] = max(widths.get(c, 11), len(value) if isinstance(value, str) else 0)
        for c, width in widths.items():
            sheet.column_dimensions[get_column_letter(c)].width = min(width, 70) + 2
        sheet.freeze_panes = "A2"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def names_a_workbook(path: Path) -> bool:
    """True for NAME.xlsx and False for a folder. Another kind of file is a mistake."""
    suffix = path.suffix.lower()
    if suffix in (".csv", ".xls", ".ods", ".json", ".html", ".txt", ".toml") and not path.is_dir():
        raise InputError(f"{path}: give a name that ends in .xlsx, or a folder for CSV files.")
    return suffix == ".xlsx"


def write_files(contents: Mapping[Path, bytes | None]) -> None:
    """Write them all, or leave every one as it was. None removes a file."""
    drafts: dict[Path, Path] = {}
    set_aside: dict[Path, Path] = {}
    placed: list[Path] = []

    def spare(path: Path) -> Path:
        return path.with_name(f".bedlab-{secrets.token_hex(6)}.tmp")

    # A link is written through, and not replaced.
    targets = {p if c is None else Path(os.path.realpath(p)): c for p, c in contents.items()}
    try:
        for path, content in targets.items():
            if path.is_dir():
                raise IsADirectoryError(0, "a folder has that name")
            if path.exists() and not path.stat().st_mode & stat.S_IWUSR:
                raise PermissionError(0, "it is read-only")
            if content is not None:
                path.parent.mkdir(parents=True, exist_ok=True)
                drafts[path] = spare(path)
                drafts[path].write_bytes(content)
                if path.exists():
                    shutil.copymode(path, drafts[path])
        for path in targets:
            if path.exists() and (len(targets) > 1 or path not in drafts):
                set_aside[path] = path.replace(spare(path))
            if path in drafts:
                placed.append(drafts[path].replace(path))
    except BaseException as error:
        for leftover in (*placed, *drafts.values()):
            leftover.unlink(missing_ok=True)
        for original, kept in set_aside.items():
            kept.replace(original)
        if not isinstance(error, OSError):
            raise
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). No file was changed. "
            "If it is open in another program, close it."
        ) from None
    for kept in set_aside.values():
        kept.unlink()
