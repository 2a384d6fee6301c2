"""The `Case` that users see: the core's, with the reader in front."""

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, Self

import pandas as pd

from bedlab._reading.assemble import assemble
from bedlab._reading.leftovers import example_notes, leftover_note
from bedlab._reading.notes import carried_by, merged
from bedlab._reading.settings import Settings, entries_from_mapping, read_settings
from bedlab._tables.faults import Faults
from bedlab._tables.grids import grid_from_frame
from bedlab.core import case as core
from bedlab.core.case import TABLES, settings_of
from bedlab.core.changes import check_changes, check_period_change
from bedlab.core.wording.notes import Kind, Note


class Case(core.Case):
    """A planning problem. It never changes: its tables are copies, and `replace` makes a new one.

    Every argument is also an attribute. Money is in the case's currency. Periods and facility
    names may be a DataFrame's index or its first column.

    Args:
        facilities: A row for each facility, with its `kind` ("hospital" or "field"), its `beds`,
            and the `cost` of one occupied bed for one period. It may also have `occupied` (beds
            in use at the start), `tents`, `discharge_rate` and `city`.
        demand: New patients who need a bed: a row for each period, a column for each severity.
        rejection_cost: The price of turning away one patient, for each severity. It is a number,
            or a list with one for each period.
        costs: Bed costs that change with time: a row for each period, a column for each facility.
        transfer_costs: The columns `from`, `to` and `cost`, for pairs with a price of their own.

    Keyword Args:
        stay_days: The average stay, in days. Give this or `discharge_rate`.
        discharge_rate: The share of patients who leave in each period: γ.
        period_days: The length of a period, in days. It is 7 unless given.
        buffer_beds: Beds that the hospitals can borrow from other wards, from one pool: B.
        max_stretch: The most that a hospital may borrow, as a share of its own beds. None means
            no limit.
        transfer_cost: The cost of moving one patient: g.
        tents: The tents that the field sites share, O. None means no limit.
        pay_whole_stays: Whether to pay for the care that is expected after the last period. It
            is True unless given. The paper's cases turn it off, as the paper does.
        name: What to call the region.
        about: Where the figures come from. It is shown with the case and in the briefing.
        currency: A symbol or code. It is "$" unless given.
        decimal_mark: "." or ",", for numbers that are given as text.
        date_order: "day-first" or "month-first", for dates that are given as text.

    Example:
        >>> import pandas as pd
        >>> ward = pd.DataFrame({"name": ["Ward"], "kind": "hospital", "beds": 10, "cost": 500})
        >>> demand = pd.DataFrame({"week": [1, 2, 3], "mild": [4, 12, 6]})
        >>> case = Case(ward, demand, rejection_cost={"mild": 9_000}, stay_days=14)
        >>> case.replace(buffer_beds=5).buffer_beds
        5.0
    """

    _notes: tuple[Note, ...]

    def __init__(
        self,
        facilities: pd.DataFrame,
        demand: pd.DataFrame,
        *,
        rejection_cost: Mapping[str, float | Sequence[float]],
        costs: pd.DataFrame | None = None,
        transfer_costs: pd.DataFrame | None = None,
        **settings: object,
    ) -> None:
        tables = dict(zip(TABLES, (facilities, demand, costs, transfer_costs), strict=True))
        read, notes = _read(tables | settings | {"rejection_cost": rejection_cost}, {}, {})
        vars(self).update(vars(read), _notes=notes)

    @classmethod
    def _of(cls, read: core.Case, notes: Iterable[Note]) -> Self:
        case = cls.__new__(cls)
        vars(case).update(vars(read), _notes=tuple(notes))
        return case

    def replace(self, **changes: Any) -> Self:
        """A copy with some tables or settings changed: `case.replace(buffer_beds=0)`.

        It takes any argument of `Case`. Severities that `rejection_cost` does not mention keep
        their cost. Notes are kept, but those on a table go when it gives way to one that was not
        made from it.
        """
        changed = set(changes)
        if isinstance(period_days := changes.get("period_days"), Real) and float(period_days) > 0:
            check_period_change(self, float(period_days), changed)
        if "transfer_costs" in changed and (self.transfer_cost or self.transfer_costs is not None):
            changes.setdefault("transfer_cost", self.transfer_cost)
        # The routes were checked against the facilities, and must be read again.
        if "facilities" in changes:
            changes.setdefault("transfer_costs", self.transfer_costs)
            if self.transfer_costs is not None:
                changes.setdefault("transfer_cost", self.transfer_cost)
        prices = self.rejection_cost
        if isinstance(demand := changes.get("demand"), pd.DataFrame):
            named = {str(column).strip().casefold() for column in demand.columns}
            prices = {s: c for s, c in prices.items() if s.casefold() in named}
        settings = settings_of(self) | {"rejection_cost": prices}
        new = self._of(*_read(changes, settings, self._tables, self._notes))
        check_changes(self, new, changed)
        return new

    @property
    def notes(self) -> tuple[Note, ...]:  # type: ignore[override]
        """What was skipped or assumed on the way to this case. It is saved with the case."""
        kept = (note for note in self._notes if note.kind != Kind.EXAMPLE)
        return tuple(dict.fromkeys([*leftover_note(self, self._notes), *kept]))

    def _copy_of(self, name: str) -> pd.DataFrame:
        table = super()._copy_of(name)
        if notes := tuple(note for note in self._notes if note.about == name):
            table.attrs["notes"] = notes
        return table


def notes_to_save(case: core.Case) -> tuple[Note, ...]:
    """Its notes, with the example figures themselves in place of the sentence about them."""
    return getattr(case, "_notes", ())


def with_examples(case: Case, names: Iterable[str] | None = None) -> Case:
    """A copy that has these figures, or all of them, on record as mere examples."""
    return Case._of(case, [*case._notes, *example_notes(case, names)])


def _read(
    given: dict[str, Any], old: dict[str, Any], tables: dict[str, Any], notes: Sequence[Note] = ()
) -> tuple[core.Case, tuple[Note, ...]]:
    """Read what is given. The rest comes from the `old` settings, and their tables and notes."""
    faults, frames = Faults(), {name: given.pop(name) for name in TABLES if name in given}
    grids = {
        name: grid_from_frame(frame, name, faults)
        for name, frame in frames.items()
        if frame is not None or name in ("facilities", "demand")
    }
    changes = read_settings(entries_from_mapping(given, "settings"), faults)
    if old.get("stay_days"):  # the old rate was worked out from it
        old["discharge_rate"] = None
    if changes.get("discharge_rate") is not None:
        old["stay_days"] = None
    prices = changes.get("rejection_cost", {})
    named = set(map(str.casefold, prices))
    unnamed = {s: c for s, c in old.get("rejection_cost", {}).items() if s.casefold() not in named}
    settings = Settings(**old | changes | {"rejection_cost": unnamed | prices}, given=set(changes))
    case = assemble(settings, grids, faults, tables | frames)

    # A table that is made from the old one brings its notes. pandas forgets them if rows are added.
    brought = [note for name, frame in frames.items() for note in carried_by(frame, name)]
    if tables and set(tables["facilities"]["name"]) <= set(case._tables["facilities"]["name"]):
        frames.pop("facilities", None)
    kept = [note for note in notes if note.about not in frames or note in brought]
    return case, merged(kept + brought, faults.notes)
