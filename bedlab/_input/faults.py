"""Collect everything wrong with an input, so that it can be mended in one go."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

from bedlab._errors import InputError

MOST_SHOWN = 40


@dataclass
class Faults:
    """Faults stop the reading. Notes say what was skipped or assumed on the way."""

    found: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, where: str, what: str) -> None:
        self.found.append(f"{where}: {what}")

    def note(self, where: str, what: str) -> None:
        self.notes.append(f"{where}: {what}")

    def stop_if_any(self) -> None:
        if not self.found:
            return
        if len(self.found) == 1:
            raise InputError(self.found[0])
        lines = [f"- {fault}" for fault in self.found[:MOST_SHOWN]]
        if len(self.found) > MOST_SHOWN:
            lines.append(f"- and {len(self.found) - MOST_SHOWN:,} more.")
        raise InputError("\n".join([f"{len(self.found):,} things to mend:", *lines]))


def quote(value: object) -> str:
    """A user's value as a message shows it: short, with control characters made visible."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold()[:100], folded, n=1, cutoff=cutoff)
    return folded[near[0]] if near else None


def suggest(word: str, known: Iterable[str]) -> str:
    """The likely mend for a name that is not one of those known."""
    names = list(known)
    if near := closest(word, names):
        return f"Did you mean {quote(near)}?"
    shown = ", ".join(quote(name) for name in names[:12])
    return f"Use one of {shown}{', ...' if len(names) > 12 else ''}."


def require_choice(what: str, value: object, known: Iterable[str]) -> None:
    names = list(known)
    if value not in names:
        raise InputError(f"There is no {what} {quote(value)}. {suggest(str(value), names)}")
