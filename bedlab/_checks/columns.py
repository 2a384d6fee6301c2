"""Find a table's columns by their headings, and read a column of names."""

import re
from collections.abc import Mapping

import numpy as np
import pandas as pd

from bedlab._arguments import closest, quote
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import UNUSABLE, as_text, key, words
from bedlab._words import CONTROL_CHARACTER
from bedlab.errors import InputError

PLACE = "(hospital|facility|site|trust|provider)"


def require_dataframe(table: object, source: Source) -> None:
    if not isinstance(table, pd.DataFrame):
        raise source.error(
            f"must be a pandas DataFrame, not {type(table).__name__}. "
            "help(bedlab.Case) gives its columns, and an example."
        )


def check_count(count: int, limit: int, what: str, source: Source) -> None:
    """There must be at least one of `what`, and no more than the limit."""
    if count > limit:
        raise source.error(f"has {count:,} {what}, beyond the limit of {limit:,}.")
    if count == 0:
        raise source.error(f"has no {what}. Add at least one.")


def columns_of(table: pd.DataFrame) -> list[Cells]:
    """Each column, named by its heading as text."""
    columns = []
    for heading, cells in table.items():
        text = as_text(heading)
        columns.append(cells if text == heading else cells.rename(text))
    return columns


def index_as_column(table: pd.DataFrame, unnamed: str) -> Cells:
    """A DataFrame's index, as one more column."""
    return pd.Series(table.index, table.index, name=as_text(table.index.name) or unnamed)


def locate(
    columns: list[Cells], required: Mapping[str, str], synonyms: Mapping[str, str], source: Source
) -> dict[str, Cells]:
    """The columns by their standard names.

    Args:
        columns: Those of the table.
        required: What each column that must be there holds, in words.
        synonyms: For a standard name, a pattern of other headings. Used if the standard is absent.
        source: It gets a note for each synonym that is used.
    """
    found: dict[str, Cells] = {}
    for number, cells in enumerate(columns, 1):
        if not cells.name:
            raise source.error(f"column {number} has no heading. Name it or delete it.")
        if found.setdefault(key(str(cells.name)), cells) is not cells:
            source.fault("is used twice. Keep one.", cells)
    missing = []
    for name in (name for name in synonyms if name not in found):
        spare = {str(cells.name): k for k, cells in found.items() if k not in synonyms}
        alike = [heading for heading in spare if re.fullmatch(synonyms[name], words(heading))]
        if len(alike) == 1:
            found[name] = found.pop(spare[alike[0]])
            source.note(f"was read as {name}.", found[name])
        elif name in required:
            near = " or ".join(map(quote, alike or filter(None, [closest(name, spare, 0.6)])))
            mend = f"Rename {near} if it holds" if near else "Add one that holds"
            missing.append(f"{source.label}: has no column {quote(name)}. {mend} {required[name]}.")
    if missing:
        raise InputError("\n".join(missing))
    return found


def is_plain_text(text: str) -> bool:
    """Whether a name can be written to a file and shown on a page."""
    return len(text) <= 10_000 and (text.isprintable() or not re.search(CONTROL_CHARACTER, text))


def read_names(cells: Cells, source: Source, optional: bool = False) -> list[str]:
    """A column of text. Unless it is `optional`, each cell must hold some."""
    names = [as_text(cell) for cell in cells.tolist()]
    source.reject(cells, np.array([not is_plain_text(n) for n in names]), "is not plain text.")
    if not optional:
        absent = np.array([not name or bool(UNUSABLE.fullmatch(name)) for name in names])
        source.reject(cells, absent, "is blank, or holds no text. Type it in.")
    return names
