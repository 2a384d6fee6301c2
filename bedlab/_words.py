"""Numbers, names and facts as the course writes them."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from bedlab import _currency
from bedlab._arrays import Positions

CONTROL_CHARACTER = "[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a"))


def money(amount: float, currency: str | None = None) -> str:
    """An `amount` after its `currency`, which is $ unless `use_currency` chose another.

    Nothing but zero is written as zero.

    Example:
        >>> money(1_141_000_000), money(16_359, "€"), money(0.00114)
        ('$1.14 bn', '€16,359', '$0.00114')
    """
    size = abs(amount)
    sign = "−" if amount < 0 else ""
    symbol = _currency.symbol(_currency.lesson_currency() if currency is None else currency)
    for unit, name in ((1e12, "tn"), (1e9, "bn"), (1e6, "m")):
        if size >= unit * 0.9995:
            scaled = size / unit
            digits = 2 if scaled < 9.995 else 1 if scaled < 99.95 else 0
            return f"{sign}{symbol}{scaled:,.{digits}f} {name}"
    if 0 < size < 1 and float(f"{size:.3g}") != round(size, 2):  # prices may be in millions
        return f"{sign}{symbol}{Decimal(f'{size:.3g}'):f}"
    cents = size < 100 and round(size, 2) != round(size)
    return f"{sign}{symbol}{size:,.{2 if cents else 0}f}"


def span(values: ArrayLike, show: Callable[[float], str]) -> str:
    """From the least to the most, or one figure if they read the same."""
    return " to ".join(dict.fromkeys([show(np.min(values)), show(np.max(values))]))


def period_word(period_days: float) -> str:
    return {7.0: "week", 1.0: "day"}.get(period_days, "period")


def period_name(period: object, period_days: float = 7) -> str:
    if isinstance(period, date):
        return f"{period.day} {period:%b %Y}"
    return f"{period_word(period_days)} {period}"


def count(number: float, noun: str, plural: str | None = None) -> str:
    return f"{number:,.0f} {noun if round(number) == 1 else plural or noun + 's'}"


def facts_text(title: str, facts: Mapping[str, str]) -> str:
    return title + "".join(f"\n  {name}: {text}" for name, text in facts.items())


def facts_html(title: str, facts: Mapping[str, str], notes: Sequence[str] = ()) -> str:
    """A two-column table. The classes keep MathJax from reading dollar signs as mathematics."""
    left = 'style="padding:0.3em 0.6em;text-align:left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in facts.items()
    )
    after = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        f'<table style="margin-left:0">{rows}</table>{after and f"<ul>{after}</ul>"}</div>'
    )


def fold(kind: str, label: str, inside: str, opened: bool = False) -> str:
    """HTML that stays folded until it is asked for.

    It needs no script or style sheet, so it works in an untrusted notebook and an export.
    """
    button = ";padding:0.5em 1em;margin:0.3em 0;border:2px solid #0072B2;border-radius:6px"
    look = {"numbers": "", "choice": f"{button};width:fit-content"}.get(kind, ";font-weight:bold")
    return (
        f'<details class="bedlab-{kind}"{" open" if opened else ""}>'
        f'<summary style="cursor:pointer;padding:0.3em 0{look}">{escape(label)}</summary>'
        f"{inside}</details>"
    )


def tidy(text: str) -> str:
    """Drop stray and invisible spaces, and compose accents, so that equal names compare equal."""
    if not text.isascii() or "\x1a" in text:
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def positions(wanted: Iterable[object], given: Iterable[object]) -> Positions | None:
    """Where each wanted name stands among those given, or None if they are not the same names."""
    names = [tidy(str(name)).casefold() for name in wanted]
    others = [tidy(str(name)).casefold() for name in given]
    if sorted(names) != sorted(others):
        return None
    at = {name: n for n, name in enumerate(others)}
    return np.array([at[name] for name in names], dtype=np.intp)
