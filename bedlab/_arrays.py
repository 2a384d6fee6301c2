"""A case as the arrays that planning uses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Positions = NDArray[np.intp]  # places along an axis, counted from 0


@dataclass(frozen=True)
class Arrays:
    """A case in the paper's terms. The axes are periods first, then facilities or severities."""

    demand: Floats  # d
    rejection_cost: Floats  # c
    bed_cost: Floats  # W
    is_field: Flags
    beds: Floats  # Q
    staying: Floats  # 1 − γ
    occupied: Floats  # H at the start
    site_tents: Floats  # o
    tents: float  # O; infinite if there is no limit
    buffer_beds: float  # B
    transfer_cost: float  # g
    pair_costs: dict[tuple[int, int], float]  # the pairs that do not cost g
    bed_share: Floats  # beds for each new patient; below 1 where a stay is shorter than a period
    max_stretch: float | None
    pay_whole_stays: bool
    # Types of bed are numbered from 0. The paper's model has only that one.
    site_type: Positions
    severity_type: Positions  # the type that each severity needs
    buffer_type: int

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.setflags(write=False)  # every plan of the case shares them

    @property
    def care_price(self) -> Floats:
        """What an occupied bed adds to the care cost: W, but W/γ at the end for whole stays."""
        if not self.pay_whole_stays:
            return self.bed_cost
        return np.vstack([self.bed_cost[:-1], self.bed_cost[-1] / (1 - self.staying)])

    @property
    def most_borrowed(self) -> Floats:
        """The buffer beds that each facility could borrow if no other did."""
        stretch = np.inf if self.max_stretch is None else self.max_stretch * self.beds
        may_borrow = ~self.is_field & (self.site_type == self.buffer_type)
        return np.where(may_borrow, np.minimum(stretch, self.buffer_beds), 0.0)

    @cached_property
    def by_type(self) -> list[tuple[Flags, Flags]]:
        """For each type of bed, the facilities that have it and the severities that need it."""
        types = range(self.site_type.max() + 1)
        return [(self.site_type == each, self.severity_type == each) for each in types]

    @property
    def usable_buffer(self) -> float:
        """The buffer beds that the hospitals could have in use at once."""
        return min(self.buffer_beds, float(self.most_borrowed.sum()))

    @property
    def open_at_start(self) -> Flags:
        """The field sites that still hold patients from before the first period."""
        return self.is_field & (self.staying * self.occupied > 0)

    def tents_suffice(self, sites: Flags) -> bool:
        # In binary, three times 0.1 is more than 0.3.
        return bool(self.site_tents[sites].sum() <= self.tents + 1e-9 * max(self.tents, 1))

    @property
    def tents_can_bind(self) -> bool:
        return not self.tents_suffice(self.is_field)

    def route_costs(self, sources: Positions, targets: Positions) -> Floats:
        if not self.pair_costs:
            return np.full(len(sources), self.transfer_cost)
        pairs = zip(sources.tolist(), targets.tolist(), strict=True)
        return np.array([self.pair_costs.get(pair, self.transfer_cost) for pair in pairs])
