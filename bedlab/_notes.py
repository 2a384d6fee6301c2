"""Notes on what was skipped or assumed on the way to a case."""

import re
from typing import Self

import pandas as pd

from bedlab._words import CONTROL_CHARACTER, tidy


class Note(str):
    """One line of text for the user.

    Attributes:
        about: The table that it belongs to, or "case".
        is_caution: Whether it tells of an assumption that could change the answer. The briefing
            puts those on its first page.
    """

    about: str
    is_caution: bool

    def __new__(cls, text: object, about: str = "case", is_caution: bool = False) -> Self:
        # It must fit in a sheet's cell and in a TOML comment.
        note = super().__new__(cls, tidy(re.sub(CONTROL_CHARACTER, " ", str(text)))[:30_000])
        note.about, note.is_caution = about, is_caution
        return note

    def __deepcopy__(self, _: object) -> Self:
        return self  # pandas copies a table's notes at every step


def notes_of(table: object, about: str = "case") -> list[Note]:
    """The notes in a DataFrame's or Series' `attrs`, which pandas passes on to its copies."""
    found = table.attrs.get("notes") if isinstance(table, pd.DataFrame | pd.Series) else None
    if isinstance(found, str):
        found = [found]
    if not isinstance(found, list | tuple):
        return []
    return [Note(text, about, isinstance(text, Note) and text.is_caution) for text in found]
