"""A case's settings and notes as they stand in `case.toml`, or in the sheets of a workbook."""

import re
import tomllib
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from bedlab._arguments import quote
from bedlab._checks.settings import KNOWN
from bedlab._notes import Note
from bedlab._tables.source import Source
from bedlab._tables.text import as_text, key
from bedlab.case import TABLES

GUIDE_SHEET, NOTES_SHEET = "guide", "bedlab notes"
TEMPLATE_NOTE = Note(
    "This case began as a template. Any of its beds, costs, patients, stay and prices that were "
    "not replaced are examples, and not this region's own.",
    is_caution=True,
)

_NOTE_IN_TOML = re.compile(r"^# note \((\w+)\): (.+)$", re.MULTILINE)
_BY_SEVERITY = re.compile(
    r"(?i)(?:rejection[ _-]?costs?|(?P<needs>needs))"
    r"(?:[ _]*\[(?P<bracketed>.+)\]|(?:\.|[ _:]+)(?P<plain>.+))"
)
_COMMENTS = {"unit", "units", "meaning", "note", "notes", "comment", "description", "source"}


def read_toml(text: str, source: Source) -> tuple[dict[str, Any], list[Note]]:
    """The settings by name, and the notes that are kept in comments."""
    lines = text.replace("\xa0", " ").splitlines()
    text = "\n".join(lines)
    try:
        entries = tomllib.loads(text).items()
    except (ValueError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        number = int(at[1]) if at else len(lines)
        raise source.error(
            f"line {number}, {quote(lines[number - 1].strip())}, cannot be read "
            f"({str(error).split(' (at')[0][:80]}). Write each setting once, like "
            "buffer_beds = 1200.5, with straight quotation marks round anything but a plain number."
        ) from None
    return _gathered(entries, source), read_notes(_NOTE_IN_TOML.findall(text))


def read_sheet(grid: pd.DataFrame, source: Source) -> dict[str, Any]:
    """The settings in rows of a name and its value. A list by period runs on across the row."""
    rows, first, last = grid.to_numpy().tolist(), 0, None
    for number, row in enumerate(rows):
        keys = [key(as_text(cell)) for cell in row]
        if "value" in keys[1:]:
            rows, first = rows[number + 1 :], keys.index("value", 1) - 1
            last = next((c for c in range(first + 2, len(keys)) if keys[c] in _COMMENTS), None)
            break
    else:
        while rows and not any(map(as_text, rows[0][1:])) and key(as_text(rows[0][0])) not in KNOWN:
            rows = rows[1:]  # a title
    entries = []
    for row in rows:
        name, *values = row[first:last]
        while values and not as_text(values[-1]):
            values.pop()
        if as_text(name) or values:
            entries.append((as_text(name), values if values[1:] else next(iter(values), None)))
    return _gathered(entries, source)


def _gathered(entries: Iterable[tuple[str, Any]], source: Source) -> dict[str, Any]:
    """The entries as a dict, in which `rejection_cost.mild` is an item of `rejection_cost`."""
    settings: dict[str, Any] = {}
    by_severity: dict[str, dict[str, Any]] = {"rejection_cost": {}, "needs": {}}
    for name, value in entries:
        if item := _BY_SEVERITY.fullmatch(name):
            within = by_severity["needs" if item["needs"] else "rejection_cost"]
            name = item["bracketed"] or item["plain"]
        else:
            within, name = settings, key(name)
        if name in within:
            source.fault(f"{quote(name)} is given twice. Keep one.")
        within[name] = value
    for name, items in by_severity.items():
        if items and isinstance(given := settings.get(name) or {}, dict):
            settings[name] = given | items
    for name in settings.keys() & {*TABLES, "_sources", "self"}:
        source.fault(f"{quote(name)} is not a setting. A table goes in its own file or sheet.")
        del settings[name]
    return settings


def note_rows(notes: Iterable[Note]) -> list[Sequence[object]]:
    """Each note after its tag: the table that it is about, with `_assumed` for a caution."""
    return [(f"{n.about}_assumed" if n.is_caution else n.about, str(n)) for n in notes]


def read_notes(rows: Iterable[Sequence[str]]) -> list[Note]:
    """The notes in rows of a tag and a text. Formats 1 and 2 have more tags than format 3."""
    notes = []
    for row in rows:
        tag, text = row[:2] if len(row) > 1 else ("case", row[0])
        about = re.match("facilities|demand|costs|transfer_costs|", tag)
        if tag == "example":  # one such row stands for each figure of a template
            notes.append(TEMPLATE_NOTE)
        elif text and (tag, text) != ("about", "note"):
            is_caution = tag.endswith(("_assumed", "_doubt", "_margin"))
            notes.append(Note(text, (about and about[0]) or "case", is_caution))
    return notes
