"""What choosing hospitals and adding up counts share: dropping rows, and asking about them."""

import json
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from bedlab._arguments import quote, suggest
from bedlab._arrays import Flags, Positions
from bedlab._tables.dates import date_readings
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import as_text, distinct, matching
from bedlab.errors import InputError

_EDITION = re.compile(r"(19[5-9]|20[0-4])\d([-/](\d\d|\d{4})|[- ]?[QW]\d\d?)?")


class QuestionError(InputError):
    """Only the user can say which rows to add up. A form offers the `choices` of the `column`."""

    def __init__(self, message: str, column: str = "", choices: Collection[str] = ()) -> None:
        super().__init__(message)
        self.column, self.choices = column, list(choices)


def only(table: pd.DataFrame, kept: Flags, why: str, source: Source) -> pd.DataFrame:
    """The rows that are `kept`. A note says how many others there were, and `why` they went."""
    if not kept.any():
        raise source.error(f"no rows are left. All {len(table):,} {why}.")
    if kept.all():
        return table
    source.note(f"dropped {(~kept).sum():,} of {len(table):,} rows, which {why}.")
    return table[kept]


def call(verb: str, heading: object, value: object, source: Source) -> str:
    """A call of `keep` or `drop` that can be copied out of a message."""
    code = f"{verb}({json.dumps({heading: value}, ensure_ascii=False)})"
    return source.argument(f"{verb}()", code)


def group_numbers(cells: Cells) -> Positions:
    """A number for each cell, which it shares with those of the same text in any letter case."""
    codes, values = distinct(cells)
    folded = np.array([as_text(value).casefold() for value in values], dtype=object)
    return pd.factorize(folded)[0][codes]


def combined(first: Positions, second: Positions) -> Positions:
    """A number from 0 for each different pair of group numbers."""
    return pd.factorize(first * (second.max() + 1) + second)[0]  # type: ignore[no-any-return]


def holds_times(cells: Cells) -> bool:
    """Whether a column holds years or dates, and so tells editions of one figure apart."""
    sample = list(filter(None, map(as_text, distinct(cells)[1][:50])))
    if all(map(_EDITION.fullmatch, sample)):
        return bool(sample)
    return all(re.search(r"\d\d", text) for text in sample) and bool(
        date_readings(sample).notna().any(axis=1).all()
    )


def rows_called(cells: Cells, name: str) -> Flags:
    """Which cells hold this name, in any letter case."""
    return matching(cells, lambda text: text.casefold() == name.casefold())


def no_such_row(name: str, cells: Cells, source: Source) -> InputError:
    """The error to raise for a declared total that is not in the file."""
    known = map(as_text, distinct(cells)[1][:-1])
    return source.error(f"no row is called {quote(name)}. {suggest(name, known)}")


def shares(sizes: "pd.Series[float]", most: int) -> str:
    """The largest groups, each with its share of the sum."""
    largest = sizes.nlargest(most) / (sizes.sum() or 1)
    text = "; ".join(
        f"{str(name)[:60] or '(blank)'} {share:.0%}" for name, share in largest.items()
    )
    return text + (f"; and {len(sizes) - most:,} more" if len(sizes) > most else "")
