"""How many beds it would take to admit everyone. No price enters into it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bedlab._arrays import Arrays, Floats, Positions
from bedlab.case import Case
from bedlab.rules import fill_in_order, with_tents


def whole_beds(beds: float) -> int:
    """Rounded up, since part of a bed takes a bed."""
    return max(0, math.ceil(beds - 1e-3))


@dataclass
class Shortage:
    """The beds that would admit everyone, beside those that the region has or could have."""

    needed: Floats  # by period
    existing: float  # in the hospitals, and in field sites that already hold patients
    buffer: float  # those that the hospitals are allowed to borrow
    unbuilt: float  # in field sites that are yet to be opened, as far as there are tents

    @property
    def reserve(self) -> float:
        """The beds that could be borrowed or built."""
        return self.buffer + self.unbuilt

    @property
    def beds(self) -> float:
        """All the beds that the region could have."""
        return self.existing + self.reserve

    @property
    def beyond_existing(self) -> int:
        """The beds that are needed at the peak, and do not exist today."""
        return whole_beds(self.needed.max() - self.existing)

    @property
    def peak(self) -> float:
        return whole_beds(self.needed.max())

    @property
    def periods(self) -> Positions:
        """Those in which the existing beds have run out."""
        return np.flatnonzero(self.needed > self.existing + 1e-3)

    @property
    def more(self) -> int:
        """The beds that are still lacking when all the reserve is in use."""
        return whole_beds(self.needed.max() - self.beds)


def shortages(case: Case) -> dict[str, Shortage]:
    """One for each type of bed, under the word for such a bed: "bed", or "icu bed"."""
    if len(case.bed_types) < 2:
        return {"bed": shortage(case.arrays)}
    # The types share the tents, so each counts only the sites that get some.
    has_tents, found = with_tents(case.arrays), {}
    for name, (sites, _) in zip(case.bed_types, case.arrays.by_type, strict=True):
        arrays = case.of_type(name).arrays
        arrays = replace(arrays, beds=arrays.beds * has_tents[sites], tents=math.inf)
        found[f"{name} bed"] = shortage(arrays)
    return found


def shortage(arrays: Arrays) -> Shortage:
    """Admit everyone, to the beds that are freed soonest, and the rest to further beds.

    If stays are alike everywhere, no smaller number is enough. If not, the further beds are given
    the region's average stay.
    """
    order = np.lexsort((arrays.bed_share, arrays.staying))
    own = (arrays.beds * with_tents(arrays))[order]
    held, staying, share = arrays.occupied[order], arrays.staying[order], arrays.bed_share[order]
    lent = np.maximum(staying * held - own, 0)
    lent += fill_in_order(
        np.array(arrays.buffer_beds - lent.sum()), arrays.most_borrowed[order] - lent
    )
    weights = own if own.any() else None
    staying, share = (np.r_[v, np.average(v, weights=weights)] for v in (staying, share))
    beds, held, needed = own + lent, np.r_[held, 0], []
    for arriving in arrays.demand.sum(axis=1):
        held = staying * held
        room = np.r_[np.maximum(beds - held[:-1], 0) / share[:-1], arriving]
        held = held + share * fill_in_order(np.array(arriving), room)
        needed.append(held.sum())
    unbuilt = float(own[(arrays.is_field & ~arrays.open_at_start)[order]].sum())
    return Shortage(np.array(needed), float(own.sum()) - unbuilt, float(lent.sum()), unbuilt)
