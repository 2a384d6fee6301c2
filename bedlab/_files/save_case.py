"""Save a case as a folder or a workbook that loads again with nothing lost."""

import io
import os
import zipfile
from pathlib import Path
from typing import Any

import tomli_w

from bedlab._checks.facilities import seems_to_hold_totals
from bedlab._checks.settings import stretch_as_written
from bedlab._files.formats import FORMAT
from bedlab._files.own_output import (
    is_sealed_workbook,
    require_own,
    require_own_set,
    seal_workbook,
    with_fingerprints,
)
from bedlab._files.settings import GUIDE_SHEET, NOTES_SHEET, note_rows
from bedlab._files.writing import (
    Sheet,
    csv_bytes,
    names_a_workbook,
    plain,
    rows_of,
    workbook_bytes,
    write_files,
)
from bedlab._tables import limits
from bedlab._tables.text import key
from bedlab.case import TABLES, Case
from bedlab.errors import InputError

_FINGERPRINTS = b"# fingerprints: "  # the last line of case.toml


def _settings(case: Case) -> dict[str, Any]:
    settings = {name: plain(value) for name, value in case.settings.items()}
    del settings["stay_days" if case.stay_days is None else "discharge_rate"]
    settings["max_stretch"] = stretch_as_written(settings["max_stretch"])
    if seems_to_hold_totals(case.facilities):
        settings["totals"] = "none"
    return settings | {"format_version": FORMAT}


def _prices(case: Case) -> dict[str, Any]:
    return {
        severity: [plain(p) for p in price] if isinstance(price, tuple) else plain(price)
        for severity, price in case.rejection_cost.items()
    }


def _tables(case: Case) -> dict[str, Sheet]:
    tables = {name: getattr(case, name) for name in TABLES}
    return {n: rows_of(t, n != "transfer_costs") for n, t in tables.items() if t is not None}


def case_workbook(case: Case) -> bytes:
    settings = [["name", "value"]]
    settings += [[name, value] for name, value in _settings(case).items() if name != "needs"]
    settings += [[f"needs.{severity}", need] for severity, need in (case.needs or {}).items()]
    for severity, price in _prices(case).items():
        cells = [price] if not isinstance(price, list) else price if price[1:] else [str(price)]
        settings.append([f"rejection_cost.{severity}", *cells])
    lines = Path(__file__).with_name("guide.txt").read_text(encoding="utf-8").splitlines()
    guide = [line.split(" | ") for line in lines]
    sheets = {GUIDE_SHEET: guide, **_tables(case), "settings": settings}
    if case.notes:
        sheets[NOTES_SHEET] = [("about", "note"), *note_rows(case.notes)]
    content = workbook_bytes(sheets)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
            raise InputError(
                "As a workbook this case is too large to open again. Save to a folder."
            )
    return seal_workbook(content)


def save_case(case: Case, path: str | os.PathLike[str]) -> None:
    """Write to `path` a workbook (NAME.xlsx) or a folder of files, which `load_case` opens.

    Only an earlier case that bedlab saved, and that nobody has edited, is replaced.
    """
    path = Path(path).expanduser()
    if names_a_workbook(path):
        require_own(path, "a case", lambda raw: is_sealed_workbook(raw, "settings"))
        return write_files({path: case_workbook(case)})
    settings = {name: value for name, value in _settings(case).items() if value is not None}
    files: dict[str, bytes | None] = {f"{name}.csv": None for name in TABLES}
    files |= {f"{name}.csv": csv_bytes(rows) for name, rows in _tables(case).items()}
    toml = tomli_w.dumps(settings | {"rejection_cost": _prices(case)})
    comments = "".join(f"# note ({tag}): {text}\n" for tag, text in note_rows(case.notes))
    files["case.toml"] = settings_file = f"{toml}\n{comments}".encode()
    for name, content in files.items():
        if content and len(content) > limits.FILE_BYTES:
            raise InputError(
                f"{name} would be over {limits.FILE_BYTES // 10**6} MB, and too large to open "
                "again. Nothing was written. Shorten its names, or leave out some rows."
            )
    # The reader takes any letter case, so an older Costs.csv must be replaced too.
    there = {key(old.name): old.name for old in path.glob("*")}
    paths = {name: path / there.get(name, name) for name in files}
    require_own_set(paths.pop("case.toml"), paths.values(), "part of a case", _FINGERPRINTS)
    tables = [content for name, content in files.items() if content and name in paths]
    paths["case.toml"] = path / there.get("case.toml", "case.toml")
    files["case.toml"] = with_fingerprints(settings_file, tables, _FINGERPRINTS)
    return write_files({paths[name]: content for name, content in files.items()})
