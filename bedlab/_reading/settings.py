"""Read a case's settings from TOML, from a sheet, or from keyword arguments."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from bedlab._tables.dates import ORDERS
from bedlab._tables.faults import Faults
from bedlab._tables.numbers import AMOUNT, Rule, read_numbers, shared_mark
from bedlab._tables.table import Table
from bedlab._tables.text import as_name, has_control_characters, key
from bedlab.core import case as core
from bedlab.core.case import Price
from bedlab.core.errors import InputError, quote, suggest
from bedlab.core.wording.words import tidy

_TEXTS = ("name", "about", "currency", "format_version")
_CHOICES = {"decimal_mark": (".", ","), "date_order": ORDERS}
_SWITCH = dict.fromkeys(("true", "yes", "y", "on", "1"), True)
_SWITCH |= dict.fromkeys(("false", "no", "n", "off", "0"), False)
_NO_LIMIT = ("inf", "no_limit")
_REJECTION = re.compile(r"rejection[ _-]?costs?(?:\.|[ _]*\[(?=.*\]$)|[ _:]+)(.+)", re.IGNORECASE)
_COMMENTS = {"unit", "units", "meaning", "note", "notes", "comment", "description", "source"}

Entry = tuple[str, object, str]  # a name, its value, and where it stands


@dataclass(frozen=True)
class Settings(core.Settings):
    """The core's settings, with the prices and what only the reader needs."""

    label: str = "settings"
    rejection_cost: dict[str, Price] = field(default_factory=dict)
    decimal_mark: str | None = None
    date_order: str | None = None
    # What bedlab saved must open whole. So a doubt that stops a file typed from scratch is only a
    # note in one that states its format.
    format_version: str | None = None
    given: set[str] = field(default_factory=set)  # the settings that were named, and not defaults

    @property
    def before_format_3(self) -> bool:
        """Whether the file states a format in which a blank meant 0."""
        return self.format_version in ("1", "2")


KNOWN = [name for name in vars(Settings()) if name not in ("label", "given")]


def entries_from_mapping(values: Mapping[str, object], label: str) -> list[Entry]:
    entries: list[Entry] = []
    for name, value in values.items():
        if key(tidy(name)) == "rejection_cost" and hasattr(value, "items"):
            entries += [
                (f"rejection_cost.{severity}", price, f"{label}, rejection_cost {quote(severity)}")
                for severity, price in value.items()
            ]
        else:
            entries.append((name, value, f"{label}, {name}"))
    return entries


def entries_from_toml(text: str, label: str) -> list[Entry]:
    text = text.replace("\xa0", " ").rstrip("\x1a")
    lines = text.split("\n")
    try:
        entries = entries_from_mapping(tomllib.loads(text), label)
    except (ValueError, RecursionError) as error:
        at = re.search(r"line (\d+)", str(error))
        number = int(at[1]) if at else len(lines)
        raise InputError(
            f"{label}, line {number}: {quote(lines[number - 1].strip())} cannot be read "
            f"({str(error).split(' (at')[0][:80]}). Write each setting once, like "
            "buffer_beds = 1200.5, with straight quotation marks round anything but a plain number."
        ) from None
    starts = {line.split("=")[0].strip(" \t\"'"): n for n, line in enumerate(lines, 1)}
    for n, (name, value, where) in enumerate(entries):
        if line := starts.get(name.removeprefix("rejection_cost.")):
            entries[n] = name, value, where.replace(label, f"{label}, line {line}", 1)
    return entries


def entries_from_grid(grid: Table) -> list[Entry]:
    """Rows of a name and its value. A list by period runs on across the row."""
    rows, first, last = grid.rows, 0, None
    for n, (_, cells) in enumerate(rows):
        keys = [key(cell) for cell in cells]
        if "value" in keys[1:]:
            rows, first = rows[n + 1 :], keys.index("value", 1) - 1
            last = next((c for c in range(first + 2, len(keys)) if keys[c] in _COMMENTS), None)
            break
    else:
        while len(rows) > 1 and len(rows[0][1]) == 1 and key(rows[0][1][0]) not in KNOWN:
            grid.faults.note(f"{grid.label}, row {rows[0][0]}", "skipped as a title.")
            rows = rows[1:]
    entries: list[Entry] = []
    for number, cells in rows:
        name, *values = cells[first:last] or [None]
        while values and values[-1] is None:
            values.pop()
        if name is not None or values:
            value = values if len(values) > 1 else next(iter(values), None)
            entries.append((as_name(name), value, f"{grid.label}, row {number}, {as_name(name)}"))
    return entries


def read_settings(entries: list[Entry], faults: Faults) -> dict[str, Any]:
    """The settings that were given, by the names of the fields of Settings."""
    given: dict[str, Any] = {}
    seen: dict[str, str] = {}
    said = (str(v) for n, v, _ in entries if key(n) == "decimal_mark" and v in (".", ","))
    mark = next(said, None) or shared_mark(value for _, value, _ in entries)
    for name, value, where in entries:
        name = tidy(name)
        priced = _REJECTION.fullmatch(name)
        setting = name.casefold() if priced else key(name)
        if setting in seen:
            faults.add(where, "is given twice. Keep one.")
        seen[setting] = where
        if priced:
            bracketed = "[" in name[: priced.start(1)]
            severity = priced[1].removesuffix("]") if bracketed else priced[1]
            listed = _as_list(value)
            read = read_numbers([value] if listed is None else listed, where, faults, mark, AMOUNT)
            given.setdefault("rejection_cost", {})[severity] = (
                read[0] if listed is None else (*read,)
            )
        elif setting not in KNOWN:
            faults.add(where, f"{quote(name)} is not a setting. {suggest(setting, KNOWN)}")
        elif setting == "rejection_cost":
            faults.add(
                where,
                "needs a cost for each severity, such as rejection_cost.mild = 10000 in a file, "
                'or rejection_cost={"mild": 10000} in Python.',
            )
        elif value is None and setting in ("transfer_cost", "pay_whole_stays"):
            continue  # a blank says nothing
        elif value is None or (
            setting in ("tents", "max_stretch") and key(str(value)) in _NO_LIMIT
        ):
            given[setting] = getattr(Settings, setting)
        elif setting in (*_TEXTS, *_CHOICES, "pay_whole_stays"):
            given[setting] = _word(setting, tidy(as_name(value)), where, faults)
        else:
            given[setting] = _number(setting, value, where, mark, faults)
    if given.get("stay_days") is not None and given.get("discharge_rate") is not None:
        faults.add(seen["stay_days"], "stay_days and discharge_rate say the same thing. Keep one.")
    return given


def _number(setting: str, value: object, where: str, mark: str | None, faults: Faults) -> float:
    # Unlike the other shares, max_stretch may pass 100%: a hospital can more than double.
    if setting == "max_stretch" and (percent := re.fullmatch(r"(.*)%\s*", str(value))):
        return read_numbers([percent[1]], where, faults, mark, AMOUNT)[0] / 100
    (number,) = read_numbers([value], where, faults, mark, Rule(share=setting == "discharge_rate"))
    if setting == "max_stretch" and number > 1:
        mend = f"If you meant {number:g}%, write {number / 100:g}."
        faults.note(where, f"was read as {number:,.0%} of a hospital's beds. {mend}")
    if setting.endswith("_days") and number == 0:
        faults.add(where, "is 0. It must be more than 0 days.")
        return float("nan")
    return number


def _word(setting: str, text: str, where: str, faults: Faults) -> object:
    if setting == "pay_whole_stays":
        if key(text) not in _SWITCH:
            faults.add(where, f"{quote(text)} is neither yes nor no. Write true or false.")
        return _SWITCH.get(key(text))
    if setting in _CHOICES:
        if (choice := key(text).replace("_", "-")) in _CHOICES[setting]:
            return choice
        faults.add(where, f"{quote(text)} is not known. {suggest('', _CHOICES[setting])}")
        return None
    if setting == "format_version" and text not in ("1", "2", "3"):
        faults.add(where, f"{quote(text)} is not a format this bedlab reads. Upgrade bedlab.")
    elif has_control_characters(text):
        faults.add(where, f"{quote(text)} holds a control character. Type it again.")
    return text or getattr(Settings, setting)


def _as_list(value: object) -> list[object] | None:
    if isinstance(value, str):
        if not (value.startswith("[") or ";" in value):
            return None
        return [part.strip() for part in value.strip("[]").split(";" if ";" in value else ",")]
    return list(value) if isinstance(value, Iterable) else None
