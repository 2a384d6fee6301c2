"""What was skipped or assumed on the way to a case. Each note stays with the table it is about."""

import re
from collections.abc import Iterable, Sequence

import pandas as pd

from bedlab._tables.text import as_name
from bedlab.core.wording.notes import Kind, Note
from bedlab.core.wording.words import tidy

SHEET = "bedlab notes"
_COMMENT = re.compile(r"^# note \((\w+)\): (.+)$", re.MULTILINE)


def note_on(about: str, text: object, kind: Kind = Kind.REMARK) -> Note:
    """One line that a sheet's cell and a TOML comment can both hold."""
    line = re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", " ", as_name(text))
    kind = text.kind if isinstance(text, Note) else kind
    return Note(tidy(line)[:30_000], kind, about if re.fullmatch(r"\w+", about) else "case")


def carried_by(table: object, about: str = "case") -> list[Note]:
    """The notes in a DataFrame's or Series' `attrs`, which pandas passes on to its copies."""
    found = table.attrs.get("notes") if isinstance(table, pd.DataFrame | pd.Series) else None
    if isinstance(found, str):
        found = [found]
    return [note_on(about, text) for text in found] if isinstance(found, list | tuple) else []


def merged(kept: Iterable[Note], read: Iterable[Note]) -> tuple[Note, ...]:
    """A table that is read again, from another file or a DataFrame, must not say it all twice."""
    notes = {(note.about, note): note for note in kept if note}
    earlier = list(notes)
    for note in read:
        note = note_on(note.about, note)
        said = re.split(r"(?=, (?:row|column) |: )", note, maxsplit=1)[-1]  # less the file's name
        if not any(about == note.about and old.endswith(said) for about, old in earlier):
            notes[note.about, note] = note
    return tuple(notes.values())


# Comments and a sheet of their own, so that a reader of format 1 can pass over them.


def as_rows(notes: Iterable[Note]) -> list[Sequence[object]]:
    """Each note under a tag: `demand`, `demand_doubt` or `example`."""
    rows: list[Sequence[object]] = [("about", "note")]
    for note in notes:
        tag = {Kind.REMARK: note.about, Kind.EXAMPLE: "example"}.get(note.kind)
        rows.append((tag or f"{note.about}_{note.kind}", str(note)))
    return rows


def from_rows(rows: Iterable[Sequence[object]]) -> tuple[Note, ...]:
    notes = []
    for row in rows:
        tag, text = row[:2] if len(row) > 1 else (None, *row)
        about, _, kind = as_name(tag).rpartition("_")
        if kind in list(Kind):
            notes.append(note_on(about, text, Kind(kind)))
        elif (tag, text) != ("about", "note"):
            notes.append(note_on(as_name(tag), text))
    return tuple(filter(None, notes))


def as_comments(notes: Iterable[Note]) -> str:
    return "".join(f"# note ({tag}): {text}\n" for tag, text in as_rows(notes)[1:])


def from_comments(text: str) -> list[Sequence[object]]:
    return list(_COMMENT.findall(text))
