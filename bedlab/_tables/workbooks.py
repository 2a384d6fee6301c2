"""Read a sheet of a workbook into a grid, and the files of a zip archive."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import pandas as pd
from python_calamine import CalamineWorkbook, CellError

from bedlab._tables import limits
from bedlab._tables.files import check_size
from bedlab._tables.source import Source
from bedlab.errors import InputError

_FORMULA_XML = re.compile(rb"<(\w+:)?f[ >/]")
_PERCENT_XML = re.compile(rb'numFmtId="(9|10)"|formatCode="[^"]*%')
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')  # parts of a number format that are only shown
# In an .ods file, calamine reads an error, a formula with no result, and the lower cells of a
# merged one, as a blank or as 0.
_NO_VALUE_IN_ODS = re.compile(
    rb'value-type="error"|<(?![^>]*value-type)[^>]*table:formula=|rows-spanned="(?!1")'
)


@contextmanager
def _as_input_error(label: str, problem: str) -> Iterator[None]:
    """Whatever goes wrong in a library's reading of a file is told as a fault of the file."""
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # the libraries raise many kinds, and calamine's panic is no Exception
        raise InputError(
            f"{label}: {problem}. Open it in a spreadsheet program, and save it as an ordinary "
            "Excel Workbook (.xlsx) with no password."
        ) from None


def unpack(raw: bytes, label: str) -> dict[str, bytes]:
    """The files of a zip archive, less those that an operating system added. None for .xls."""
    if not raw.startswith(b"PK"):
        return {}
    with _as_input_error(label, "is damaged"), zipfile.ZipFile(io.BytesIO(raw)) as archive:
        # zipfile never unpacks more than a member declares, so this sum can be trusted.
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > limits.UNPACKED_BYTES:
            raise InputError(
                f"{label}: unpacks to {unpacked // 10**6:,} MB, beyond the limit of "
                f"{limits.UNPACKED_BYTES // 10**6} MB. Copy what you need to a new file."
            )
        return {
            name: archive.read(name)
            for name in archive.namelist()
            if not name.endswith("/")
            and not any(p.startswith((".", "~", "__MACOSX")) for p in PurePosixPath(name).parts)
        }


def is_plain_archive(members: dict[str, bytes]) -> bool:
    """Whether the members are files that someone zipped, and not the parts of a document."""
    return bool(members) and not members.keys() & {"[Content_Types].xml", "content.xml"}


class Workbook:
    """An .xlsx, .ods or .xls workbook, and the `names` of its sheets. calamine reads the values."""

    def __init__(self, raw: bytes, label: str, members: dict[str, bytes]) -> None:
        self._raw, self._label, self._members = raw, label, members
        self._sheets = [xml for name, xml in members.items() if "worksheets/sheet" in name]
        for xml in self._sheets:
            # calamine would fill all that lies between the first cell and the last.
            check_size(_extent(xml) / 10, Source(label))
        with _as_input_error(label, "is damaged, locked with a password, or not a workbook"):
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
        self.names = self._book.sheet_names

    def hides_percentages(self) -> bool:
        """Whether a cell that is shown as 60% could not be told from the number 0.6."""
        is_xls = not self._members
        return is_xls or b'value-type="percentage"' in self._members.get("content.xml", b"")

    def grid(self, name: str, source: Source) -> tuple[pd.DataFrame, Source]:
        """A sheet's cells by row number, and the source with the sheet's name."""
        source = replace(source, label=f"{self._label}, sheet {name}", separator="")
        ods_sheets = self._members.get("content.xml", b"").split(b"<table:table ")[1:]
        if ods_sheets and _NO_VALUE_IN_ODS.search(ods_sheets[self.names.index(name)]):
            raise source.error(
                "has merged rows, or a formula with an error or with no saved result. Save the "
                "workbook as .xlsx, in which such cells can be read."
            )
        with _as_input_error(source.label, "is damaged, or has too many cells"):
            sheet = self._book.get_sheet_by_name(name, load_merged_cells=not ods_sheets)
            last_row, last_column = sheet.end or (0, 0)
            check_size((last_row + 1) * (last_column + 1), source)
            found = sheet.to_python(skip_empty_area=False, preserve_errors=True)
            merged = None if ods_sheets else sheet.merged_cell_ranges
        rows = [[_plain(cell) for cell in row] for row in found]
        for (top, left), (bottom, right) in merged or ():
            _unmerge(rows[top : bottom + 1], left, right)
        self._mark_formulas_and_percentages(name, rows, source)
        return pd.DataFrame(rows, range(1, len(rows) + 1), dtype=object), source

    def _mark_formulas_and_percentages(
        self, name: str, rows: list[list[Any]], source: Source
    ) -> None:
        """calamine shows neither, so openpyxl reads the sheet too if the workbook has any."""
        has_percentages = _PERCENT_XML.search(self._members.get("xl/styles.xml", b""))
        if not has_percentages and not any(map(_FORMULA_XML.search, self._sheets)):
            return
        import openpyxl  # slow to import

        # Programs that cannot calculate store 0 for each result, and ask for it to be redone.
        stores_zeros = re.search(b"fullCalcOnLoad=.[1t]", self._members.get("xl/workbook.xml", b""))
        no_result = ("", 0, "0") if stores_zeros else ("",)
        problem = "has formulas or percentages, in a form in which they cannot be checked"
        with _as_input_error(source.label, problem), warnings.catch_warnings(action="ignore"):
            written, results = (
                openpyxl.load_workbook(io.BytesIO(self._raw), read_only=True, data_only=only)[name]
                for only in (False, True)
            )
            area = 1, len(rows), 1, len(rows[0]) if rows else 1  # first and last row and column
            both = zip(rows, written.iter_rows(*area), results.iter_rows(*area), strict=False)
            for row, cells, stored in both:
                for column, (value, cell) in enumerate(zip(row, cells, strict=False)):
                    is_empty_text = stored[column].data_type == "str"
                    if cell.data_type == "f" and value in no_result and not is_empty_text:
                        row[column] = "(formula with no saved result)"
                    elif isinstance(value, float) and "%" in _LITERAL.sub("", cell.number_format):
                        row[column] = f"{100 * value:.15g}%"


def _extent(sheet_xml: bytes) -> int:
    """The rows times the columns that a sheet's filled cells reach."""
    filled = re.findall(rb'<c r="([A-Z]{3})?[A-Z]{0,2}(\d+)"[^>/]*>', sheet_xml)
    columns = 16_384 if any(far for far, _ in filled) else 1
    return columns * int(filled[-1][1]) if filled else 0


def _plain(cell: object) -> object:
    if isinstance(cell, CellError):
        return f"(error {cell.value})"
    return str(cell).upper() if isinstance(cell, bool) else cell


def _unmerge(rows: list[list[Any]], left: int, right: int) -> None:
    """Merged text holds for each of its rows. A merged number is not each cell's own."""
    if not rows or left >= len(rows[0]):
        return
    corner = rows[0][left]
    for row in rows:
        if isinstance(corner, float | int):
            row[left : right + 1] = ["(part of a merged cell)"] * len(row[left : right + 1])
        else:
            row[left] = corner
    rows[0][left] = corner
