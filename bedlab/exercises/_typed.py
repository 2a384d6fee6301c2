"""A number as a person types it: "$50,000", "50k", "230 beds", "15.9%", "1.14 bn".

The site reads answers with tools/site/theme/static/typed.js, and a test holds the two equal.
"""

import re
import unicodedata
from decimal import Decimal
from typing import NamedTuple

_SCALES = {
    2: "hundred",
    3: "k thousand thousands",
    6: "m mn mm mil mio million millions",
    9: "b bn billion billions",
    12: "t tn trillion trillions",
}
POWER_OF_WORD = {word: power for power, words in _SCALES.items() for word in words.split()}

# The units that would change what a number means. Any other word beside it is passed over.
_UNITS = {
    "percent": "% percent pct",
    "dollars": "$ dollar dollars usd",
    "beds": "bed beds",
    "days": "d day days",
    "weeks": "week weeks",
    "months": "month months",
    "years": "year years",
}
UNIT_OF_WORD = {word: unit for unit, words in _UNITS.items() for word in words.split()}

_TYPED = re.compile(
    r"(?P<before>[^\d]*?)"
    r"(?P<digits>\d+(?:(?:[.,_']|\s(?=\d{3}))\d+)*|\.\d+)\.?(?:e(?P<power>[-+]?\d{1,2}))?"
    r"(?:\s*/\s*(?P<over>[1-9]\d{0,8}))?"
    r"(?P<gap>\s*)(?P<word>%|[^\W\d]*)(?P<after>[^\d]*)"
)
_WITH_POINT = re.compile(r"\d+\.?\d*|\.\d+|[1-9]\d{0,2}([, '])(\d{2,3}\1)*\d{3}(\.\d*)?")


class Typed(NamedTuple):
    """A number and the way it was written. "15.9%" has the value 15.9 and the unit "percent"."""

    value: float
    rounding: float  # how far off a figure such as "1.14 bn" may be; 0 for one written in full
    figures: int
    unit: str  # "" if none of the known units is named


def _decimal(digits: str) -> Decimal | None:
    """A comma separates thousands where it can, and is otherwise a decimal comma."""
    digits = re.sub(r"\d", lambda digit: str(int(digit[0])), digits)  # of any script
    digits = re.sub(r"[_\s]", " ", digits)
    for text in (digits, digits.translate(str.maketrans(".,", ",."))):
        if _WITH_POINT.fullmatch(text):
            return Decimal(re.sub("[, ']", "", text))
    return None


def read(text: str) -> Typed | None:
    """The number in the text, or None unless the text holds exactly one."""
    text = unicodedata.normalize("NFKC", re.sub("([²³])", r"^\1", text[:200])).casefold().strip()
    text = re.sub(r"per\s+cent\b|percentage points?", "%", re.sub("[−–]", "-", text))
    found = _TYPED.fullmatch(text.replace("+/-", "±"))
    if not found or (digits := _decimal(found["digits"])) is None:
        return None
    word = found["word"]
    scale, unit = POWER_OF_WORD.get(word, 0), UNIT_OF_WORD.get(word, "")
    mistyped = word and not (found["gap"] or scale or unit) and len(word) < 3  # "23o"
    if mistyped and word not in ("x", "st", "nd", "rd", "th"):
        return None
    if scale and (second := re.match(r"\s+(\w{4,})", found["after"])):  # "2 hundred thousand"
        scale += POWER_OF_WORD.get(second[1], 0)
        unit = UNIT_OF_WORD.get(second[1], "")
    if "$" in found["before"]:
        unit = unit or "dollars"
    digits = digits.scaleb(scale + int(found["power"] or 0))
    negative = re.search(r"(?<![^\s=:$€£])(-|minus)\s*([$€£]\s*)?$", found["before"])
    value = float(digits) / int(found["over"] or 1) * (-1 if negative else 1)
    _, figures, exponent = digits.as_tuple()
    is_rounded = (scale or unit == "percent") and not found["over"]
    rounding = 0.5 * 10.0 ** int(exponent) if is_rounded else 0
    return Typed(value, rounding, len(figures), unit)


def asked_for(unit: str) -> str:
    """What a box with this unit takes, in words."""
    special = {
        "percent": "a percentage",
        "share": "a percentage, or a share of 1",
        "number": "a number with no unit",
    }
    return special.get(unit, f"a number of {unit}")


def in_unit(typed: Typed, unit: str) -> Typed | None:
    """The number as a judge that counts in `unit` takes it, or None if it names another unit.

    A share is never above 1, so a larger number can only be a percentage.
    """
    if unit == "share" and (typed.unit == "percent" or (not typed.unit and typed.value > 1)):
        return typed._replace(value=round(typed.value / 100, 14), rounding=typed.rounding / 100)
    return typed if typed.unit in ("", unit) else None


def written(value: float, unit: str) -> str:
    """A judge's number as the learner would write it."""
    if unit == "share":
        return written(round(100 * value, 12), "percent")
    text = f"{value:,.0f}" if 1e5 <= abs(value) < 1e18 else f"{value:,.6g}"
    return f"{text}%" if unit == "percent" else text
