"""Leave out a download's totals, and show what the rest add up to."""

from collections.abc import Collection, Sequence

import numpy as np

from bedlab._tables.faults import Faults, listed, term
from bedlab._tables.totals import find_totals
from bedlab.core.arrays import Flags, Floats
from bedlab.core.errors import as_list, quote, require_choice
from bedlab.core.wording.notes import Kind


def without_totals(
    values: Floats,
    names: Sequence[str],
    labels: Sequence[Sequence[str]],
    said: Collection[str] | None,
    where: str,
    faults: Faults,
) -> Flags:
    """Which rows to keep. The names that the user has `said` are totals settle it."""
    found, doubted, own = find_totals(values, names, labels[:16])
    faults.asked |= {names[row]: row in found for row in sorted(found | doubted)}
    if said is not None:
        said = as_list(said)
        for name in said:
            require_choice("row", name, names)
        found, doubted, own = {row for row, name in enumerate(names) if name in said}, set(), None
    kept, sizes = ~np.isin(range(len(names)), list(found)), np.nansum(values, axis=1)
    if found:
        gone = listed((names[row] for row in sorted(found)), 12)
        faults.note(where, f"left out {gone}: totals, or rows that a total holds already.")
    if doubted:
        faults.note(
            where,
            f"{listed(quote(names[row]) for row in sorted(doubted))} was kept, but may be a total "
            f"of other rows, which would then count twice. Say which are, with {term('totals=')}.",
            Kind.DOUBT,
        )
    if own is not None:
        ours, theirs = sizes[kept].sum(), sizes[~kept].sum()
        text = (
            f"the other rows do not add up to {quote(names[own])}: they come to "
            f"{ours / sizes[own]:.0%} of it. "
        )
        if ours > 1.5 * theirs:
            mend = f"Choose that row alone, or rows that do not overlap, with {term('keep()')}."
            faults.add(where, f"{text}Some of them must be totals too. {mend}")
        elif not 0.97 * sizes[own] <= ours <= 1.03 * theirs:
            faults.note(where, f"{text}Some may be missing, or overlap.", Kind.DOUBT)
    return kept


def note_largest(sizes: Floats, names: Sequence[str], where: str, faults: Faults) -> None:
    """A total that was missed stands out among the five largest rows."""
    whole = sizes.sum()
    shares = (f"{names[n][:60]} {sizes[n] / (whole or 1):.0%}" for n in np.argsort(-sizes)[:5])
    text = f"added up {len(names):,} rows. The largest: {'; '.join(shares)}."
    faults.note(where, text, Kind.LARGEST)
