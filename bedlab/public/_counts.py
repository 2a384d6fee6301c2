"""Read a column of published counts, in which a publisher's codes may stand for some."""

import re
from typing import NamedTuple

import numpy as np

from bedlab._arrays import Flags, Floats
from bedlab._tables.numbers import to_numbers
from bedlab._tables.source import Cells, Source
from bedlab._tables.text import UNUSABLE, matching

# A count that is held back because it is small: "<5", "1-4", "*", "menos de 5", "suppressed".
_WITHHELD = re.compile(
    r"(?i)\D*[^\d\s.,+-]\D*(1[01]|\d)\D*|[01] ?(-|–|to) ?\d\d?|\*+|[xsc]|\[[cs]\]"
    r"|(supp?r|redact|mas[kq]|withh|confid|secret)\w*\.?"
)
_CODE = re.compile(r"-(9{2,}|888+|777+)")


class Counts(NamedTuple):
    values: Floats  # NaN where there is no count
    missing: Flags  # blank, or a code or words in place of the count
    withheld: Flags  # those of the missing that are known to be small


def read_counts(cells: Cells, source: Source) -> Counts:
    """A cell that is NaN and not missing, such as "about 912", is for the caller to refuse."""
    values = to_numbers(cells, source, count=True).copy()
    negatives = np.unique(values[values < 0])
    codes = [value for value in negatives if _CODE.fullmatch(f"{value:.0f}")]
    if len(negatives) == 1 and (values < 0).sum() > 2:  # corrections would differ
        codes = list(negatives)
    is_code = np.isin(values, codes)
    nines = np.isin(values, [10**digits - 1 for digits in range(4, 10)])
    if nines.any() and values[nines].min() > 100 * np.nanmax(values[~nines], initial=1):
        is_code |= nines
    values[is_code] = np.nan
    unread = np.isnan(values)
    withheld, missing = is_code.copy(), is_code.copy()
    withheld[unread] |= matching(cells[unread], _is_withheld)
    missing[unread] |= withheld[unread] | matching(cells[unread], _is_blank_or_words)
    return Counts(values, missing, withheld)


def _is_withheld(text: str) -> bool:
    return bool(_WITHHELD.fullmatch(text)) and not UNUSABLE.fullmatch(text) and "%" not in text


def _is_blank_or_words(text: str) -> bool:
    return text == "(error #N/A)" or not (re.search(r"\d", text) or UNUSABLE.fullmatch(text))
