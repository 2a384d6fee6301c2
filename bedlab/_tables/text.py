"""Cells and headings as text, and the words by which a total is known."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bedlab._arrays import Flags, Positions
from bedlab._words import tidy

Texts = NDArray[np.object_]

FORMULA = re.compile(r"'*[=+\-@]")  # how a text starts that a spreadsheet would run
# What stands in a workbook's cell that holds no value of its own.
UNUSABLE = re.compile(r"\((error .*|formula with no saved result|part of a merged cell)\)")

_TOTAL = (
    r"(sub|sous |grand )?tota(l|ls|le|li|les|is|al|ux|lt)|sum|summe|suma|overall|combined"
    r"|(ins)?gesamt\w*|zusammen|zwischensumme|ensemble|razem|ogo[lł]em|celkem|yhteensa|toplam"
    r"|итого|всего|всього|συνολο|合计|合計|总计|總計|総計|総数|小计|小計|합계|총계|소계"
    r"|all|alle|tous|toutes|tutt[ie]|tod[oa]s|both|whole|entire"
)
_OF_WHAT = (
    r"of|the|for|all|de|del|des|di|les|los|las|general|generale|geral|number|beds|betten|lits"
    r"|camas|patients|admissions|cases|capacity|hospitals|sites|facilities|trusts|weeks|days"
    r"|areas|ages|sexes|groups|regions?|states?|counties|county|districts?|provinces?|country"
    r"|nation|national|nacional|locations|places|types|wards|\d+"
)
_CALLED_TOTAL = re.compile(
    rf"(({_OF_WHAT}) )*({_TOTAL})( ({_OF_WHAT}))*|(state|nation|country|region|system) ?wide"
    r"|.+ (sub ?)?totals?"
)
_MENTIONS_TOTAL = re.compile(rf"\b({_TOTAL}|national|nacional|summa|somme|soma)\b")


def as_text(cell: object) -> str:
    """A cell as a user would type it, with no stray spaces. A blank is ""."""
    if isinstance(cell, str):
        return tidy(cell)
    if cell is None or cell is pd.NA or cell != cell:
        return ""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).removesuffix(" 00:00:00") if isinstance(cell, datetime) else str(cell)


def distinct(cells: "pd.Series[Any]") -> tuple[Positions, list[Any]]:
    """Each cell's place among the different values, and those values. The last one is None.

    A long column repeats itself, so it is quicker to read each value once.
    """
    try:
        codes, values = cells.factorize()
    except TypeError:  # a cell holds a list, or something else that cannot be compared
        codes, values = cells.map(as_text).factorize()
    return codes, [*values.tolist(), None]  # factorize gives a blank the place −1


def texts(cells: "pd.Series[Any]") -> Texts:
    """A column as text."""
    codes, values = distinct(cells)
    return np.array([as_text(value) for value in values], dtype=object)[codes]


def matching(cells: "pd.Series[Any]", test: Callable[[str], object]) -> Flags:
    """Which cells pass a test of their text."""
    codes, values = distinct(cells)
    return np.array([bool(test(as_text(value))) for value in values])[codes]


@lru_cache(maxsize=512)
def key(heading: str) -> str:
    """The form in which headings are compared: `Discharge Rate` is `discharge_rate`."""
    return re.sub(r"[\s_-]+", "_", tidy(heading).casefold())


@lru_cache(maxsize=2**15)
def words(text: str) -> str:
    """The form in which meanings are looked for: `Décès_cumulés7j` is `deces cumules 7 j`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)|(?<=\d)(?=\D)", " ", text[:200])
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


def is_called_total(name: str) -> bool:
    """Whether the name says so: "Total", "All areas" or "Norland total", but not "Total Care"."""
    return bool(_CALLED_TOTAL.fullmatch(words(name)))


def mentions_total(name: str) -> bool:
    """Whether any word of the name could mean a total."""
    return bool(_MENTIONS_TOTAL.search(words(name)))


def not_totals(names: Iterable[str]) -> dict[Any, Any]:
    """`attrs` for a table of facilities, by which one that is called "Total" stays a facility."""
    kept = [name for name in names if is_called_total(name)]
    return {"not_totals": kept} if kept else {}
