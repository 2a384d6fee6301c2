"""Find a case's tables in a folder, and put them together."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from bedlab._reading import notes
from bedlab._reading.assemble import assemble
from bedlab._reading.case import Case
from bedlab._reading.settings import Entry, Settings, entries_from_toml, read_settings
from bedlab._tables.faults import Faults
from bedlab._tables.grids import grid_from_csv
from bedlab._tables.table import Table
from bedlab._tables.text import decode, key, read_file
from bedlab.core.case import TABLES
from bedlab.core.errors import InputError, closest, quote
from bedlab.core.wording.words import tidy

GUIDE_SHEET = "guide"
_ALSO_CALLED = {"case": "settings", "hospitals": "facilities", "sites": "facilities"}
_ALSO_CALLED |= {"admissions": "demand", "hospitals.csv": "facilities.csv"}


def find(
    present: Iterable[str], wanted: list[str], where: str, what: str, faults: Faults
) -> dict[str, str]:
    """Match the wanted names in any letter case. The first three must be there."""
    found: dict[str, str] = {}
    others = []
    for name in present:
        folded = key(tidy(name))
        if folded in found:
            faults.add(where, f"has both {quote(found[folded])} and {quote(name)}. Keep one.")
        elif folded in wanted:
            found[folded] = name
        elif folded != GUIDE_SHEET:
            others.append(name)
    absent = [name for name in wanted if name not in found]
    for name in others:
        if (meant := _ALSO_CALLED.get(key(tidy(name)))) in absent:
            found[meant] = name
            absent.remove(meant)
            faults.note(where, f"the {what} {quote(name)} was read as {meant}.")
        # A misspelt optional table would otherwise be left out of the plan unnoticed.
        elif near := closest(key(name), absent, 0.85):
            faults.add(where, f"has a {what} {quote(name)}. Rename it {quote(near)}, or remove it.")
            absent.remove(near)
        elif what == "sheet":
            faults.note(where, f"the sheet {quote(name)} is not used.")
    for name in wanted[:3]:
        if name in absent:
            faults.add(where, f"has no {what} {quote(name)}. `bedlab template` writes an example.")
    return found


def finish(
    entries: list[Entry],
    grids: dict[str, Table],
    saved: list[Sequence[object]],
    name: str,
    label: str,
    faults: Faults,
) -> Case:
    given: dict[str, Any] = {"name": tidy(name) or "case", "label": label}
    read = read_settings(entries, faults)
    if read.get("format_version") in ("1", "2"):
        given["pay_whole_stays"] = False  # the default of those formats
    settings = Settings(**given | read, given=set(read))
    case = assemble(settings, grids, faults, {})
    return Case._of(case, notes.merged(notes.from_rows(saved), faults.notes))


def read_folder(folder: Path) -> Case:
    try:
        names = sorted(p.name for p in folder.iterdir() if not p.name.startswith((".", "~")))
    except OSError as error:
        raise InputError(f"{folder}: cannot be read ({error.strerror}).") from None
    title = folder.resolve().name
    return read_files(names, lambda name: read_file(folder / name)[0], str(folder), title)


def read_files(names: Iterable[str], read: Callable[[str], bytes], where: str, title: str) -> Case:
    faults, wanted = Faults(), ["case.toml", *(f"{table}.csv" for table in TABLES)]
    found = find(names, wanted, where, "file", faults)
    entries, grids = None, {}
    for role, name in found.items():
        faults.about = role.partition(".")[0]
        try:
            if role == "case.toml":
                text = decode(read(name), name, faults)
                entries = entries_from_toml(text, name)
            else:
                grids[faults.about] = grid_from_csv(read(name), name, faults)
        except InputError as error:
            faults.found.append(str(error))
    faults.about = "case"
    if entries is None:  # without the settings, every other message would mislead
        faults.stop_if_any()
    saved = notes.from_comments(text)
    return finish(entries or [], grids, saved, title, found["case.toml"], faults)
