"""Read and check a case's settings, whether they come from a file or from keyword arguments."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import Any

import pandas as pd

from bedlab._arguments import as_list, quote, suggest
from bedlab._checks.columns import is_plain_text
from bedlab._tables import limits
from bedlab._tables.dates import ORDERS
from bedlab._tables.numbers import evident_decimal_mark, read_amounts
from bedlab._tables.source import Source
from bedlab._tables.text import UNUSABLE, as_text, key

Price = float | tuple[float, ...]  # one for all periods, or one for each

DEFAULTS: dict[str, Any] = {
    "name": "case",
    "about": "",
    "currency": "$",
    "period_days": 7.0,
    "stay_days": None,
    "discharge_rate": None,
    "buffer_beds": 0.0,
    "transfer_cost": 0.0,
    "tents": None,
    "pay_whole_stays": True,
    "max_stretch": None,
    "needs": None,
    "buffer_type": None,
}
# These say how to read the tables, and are not kept with the case.
HOW_TO_READ = ("decimal_mark", "date_order", "totals")
KNOWN = (*DEFAULTS, "rejection_cost", *HOW_TO_READ)
PLAIN_STRETCH = 5  # a larger max_stretch is probably a percentage that has lost its sign

_CHOICES = {"decimal_mark": (".", ","), "date_order": ORDERS}
_SWITCH = dict.fromkeys(("true", "yes", "y", "on", "1"), True)
_SWITCH |= dict.fromkeys(("false", "no", "n", "off", "0"), False)


def read_settings(given: Mapping[str, object], source: Source) -> dict[str, Any]:
    """The values that were given, by their standard names. None stands for a blank."""
    named: dict[str, Any] = {}
    for name, value in given.items():
        if key(name) in named:
            _within(source, name).fault("is given twice. Keep one.")
        elif key(name) not in KNOWN:
            _within(source, name).fault(f"is not a setting. {suggest(key(name), KNOWN)}")
        else:
            named[key(name)] = value
    if (mark := as_text(named.get("decimal_mark"))) in _CHOICES["decimal_mark"]:
        source = replace(source, decimal_mark=mark)
    elif typed := [text for text in _texts_in(named.values()) if re.search(r"\d[.,]\d", text)]:
        source = replace(source, usual_decimal_mark=evident_decimal_mark(pd.Series(typed)))
    read = {name: _read_one(name, value, _within(source, name)) for name, value in named.items()}
    if read.get("stay_days") is not None and read.get("discharge_rate") is not None:
        source.fault("stay_days and discharge_rate say the same thing. Keep one.")
    return read


def stretch_as_written(share: object) -> object:
    """`max_stretch` in a form that cannot be taken for a percentage without its sign."""
    is_large = isinstance(share, Real) and float(share) > PLAIN_STRETCH
    return f"{100 * float(share):.17g}%" if is_large else share  # type: ignore[arg-type]


def _within(source: Source, name: str) -> Source:
    return replace(source, label=f"{source.label}, {name}")


def _texts_in(values: Iterable[object]) -> Iterable[str]:
    for value in values:
        if isinstance(value, str):
            yield value
        elif isinstance(value, Mapping):
            yield from _texts_in(value.values())


def _read_one(name: str, value: Any, source: Source) -> Any:
    if name == "rejection_cost":
        return _read_prices(value, source)
    if name == "totals" and value is not None:
        names = [as_text(each) for each in as_list(value)]
        return [] if [key(each) for each in names] == ["none"] else names
    if value is None or (isinstance(value, str) and not as_text(value)):
        return None
    if name == "needs":
        return _read_needs(value, source)
    if name in ("name", "about", "currency", "buffer_type", "pay_whole_stays", *_CHOICES):
        return _read_word(name, as_text(value), source)
    if name in ("tents", "max_stretch") and key(str(value)) in ("inf", "no_limit"):
        return None
    if name == "max_stretch":
        return _read_stretch(value, source)
    (number,) = _read_numbers([value], source, share=name == "discharge_rate")
    if name.endswith("_days") and number == 0:
        source.fault("is 0. It must be more than 0 days.")
        return float("nan")
    return number


def _read_numbers(values: list[Any], source: Source, share: bool = False) -> list[float]:
    most = 1 if share else limits.NUMBER
    if all(type(v) is not bool and isinstance(v, int | float) and 0 <= v <= most for v in values):
        return [float(value) + 0.0 for value in values]  # a slider comes here at every move
    return read_amounts(pd.Series(values, dtype=object), source, share=share).tolist()  # type: ignore[no-any-return]


def _read_stretch(value: object, source: Source) -> float:
    """Unlike the other shares, it may pass 100%: a hospital can more than double."""
    if percent := re.fullmatch(r"(.*)%\s*", str(value)):
        return _read_numbers([percent[1]], source)[0] / 100
    (share,) = _read_numbers([value], source)
    if share > PLAIN_STRETCH:
        source.fault(
            f"{share:g} would be {share:,.0%} of a hospital's beds. Write {share / 100:g} or "
            f'"{share:g}%" for {share:g}%. If you do mean {share:g} times, write "{share:.0%}".'
        )
    return share


def _read_word(name: str, text: str, source: Source) -> object:
    if name == "pay_whole_stays":
        if key(text) not in _SWITCH:
            source.fault(f"{quote(text)} is neither yes nor no. Write true or false.")
        return _SWITCH.get(key(text))
    if name in _CHOICES:
        if (choice := key(text).replace("_", "-")) in _CHOICES[name]:
            return choice
        source.fault(f"{quote(text)} is not known. {suggest('', _CHOICES[name])}")
        return None
    if UNUSABLE.fullmatch(text) or not all(map(is_plain_text, text.split())):
        source.fault(f"{quote(text)} is not plain text. Type it again.")
    return text


def _read_needs(needs: Any, source: Source) -> dict[str, str] | None:
    if not hasattr(needs, "items"):
        source.fault(
            'must give each severity a type of bed, such as needs.severe = "icu" in a file, or '
            'needs={"mild": "ward", "severe": "icu"} in Python.'
        )
        return None
    return {as_text(severity): as_text(need) for severity, need in needs.items()}


def _read_prices(prices: Any, source: Source) -> dict[str, Price]:
    if not hasattr(prices, "items"):
        source.fault(
            "needs a cost for each severity, such as rejection_cost.mild = 10000 in a file, or "
            'rejection_cost={"mild": 10000} in Python.'
        )
        return {}
    read: dict[str, Price] = {}
    for severity, price in prices.items():
        name = as_text(severity)
        where = replace(source, label=f"{source.label} {quote(name)}")
        if name.casefold() in map(str.casefold, read):
            where.fault("is given twice. Keep one.")
        if isinstance(price, str) and (price.startswith("[") or ";" in price):
            price = price.strip("[]").split(";" if ";" in price else ",")  # a list in one cell
        numbers = _read_numbers(as_list(price), where)
        is_list = isinstance(price, Iterable) and not isinstance(price, str)
        read[name] = tuple(numbers) if is_list else numbers[0]
    return read
