"""The currency of the lesson that is running, for amounts that come with no case."""

import re

_NAMES = {"$": "dollars", "£": "pounds", "€": "euros"}
_chosen = ["$"]


def use_currency(currency: str) -> None:
    """Write this `currency` wherever `money`, `money_axis` or a lesson's text would write $."""
    _chosen[0] = currency


def lesson_currency() -> str:
    return _chosen[0]


def symbol(currency: str) -> str:
    """As it stands before a number: "£", or "CHF " with a space."""
    return currency + " " if currency[-1:].isalpha() else currency


def in_currency(text: str, currency: str | None = None, sign: str = r"(?<![A-Za-z])\$") -> str:
    """A text that was written in dollars, with another currency's sign and name. No sum changes."""
    currency = currency or lesson_currency()
    if currency == "$":
        return text
    text = re.sub(sign, lambda _: symbol(currency), text)
    return re.sub(r"\bdollars\b", lambda _: _NAMES.get(currency, currency), text)
