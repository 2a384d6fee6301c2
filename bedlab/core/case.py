"""A region, its demand and its prices: everything a plan is made from."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
import pandas as pd

from bedlab.core.arrays import Arrays, Flags, Floats
from bedlab.core.errors import InputError, as_list, require_choice
from bedlab.core.wording.notes import Note
from bedlab.core.wording.summary import case_facts
from bedlab.core.wording.words import count, facts_html, facts_text

TABLES = ("facilities", "demand", "costs", "transfer_costs")
Columns = dict[str, Any]  # by heading, with a value for each row or one for all
Price = float | tuple[float, ...]  # one for all periods, or one for each


@dataclass(frozen=True)
class Settings:
    """The single numbers of a case. `help(bedlab.Case)` says what each one means."""

    name: str = "case"
    about: str = ""
    currency: str = "$"
    period_days: float = 7.0
    stay_days: float | None = None
    discharge_rate: float | None = None  # γ
    buffer_beds: float = 0.0  # B
    transfer_cost: float = 0.0  # g
    tents: float | None = None  # O
    pay_whole_stays: bool = True
    max_stretch: float | None = None

    def __post_init__(self) -> None:
        if self.stay_days:
            vars(self)["discharge_rate"] = min(1.0, self.period_days / self.stay_days)


def settings_of(thing: Settings) -> dict[str, Any]:
    """The settings of a case, by name."""
    return {field.name: getattr(thing, field.name) for field in fields(Settings)}


class Case(Settings):
    """A planning problem, from tidy tables that it takes on trust.

    `bedlab.Case` is this class with a reader in front, which tidies and checks what it is given.
    The facilities are kept as a dict of columns, and may be given so: pandas is slow to make a
    table and to take one apart, and a study makes thousands of cases.
    """

    notes: tuple[Note, ...] = ()
    _tables: dict[str, Any]
    _prices: dict[str, Price]

    def __init__(
        self,
        facilities: pd.DataFrame | Columns,
        demand: pd.DataFrame,
        *,
        rejection_cost: Mapping[str, Price],
        costs: pd.DataFrame | None = None,
        transfer_costs: pd.DataFrame | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(**settings)
        if isinstance(facilities, pd.DataFrame):
            facilities = dict(facilities, name=list(facilities.index))
        tables = dict(zip(TABLES, (facilities, demand, costs, transfer_costs), strict=True))
        vars(self).update(_tables=tables, _prices=dict(rejection_cost))

    def replace(self, **changes: Any) -> Self:
        """A copy with some tables or settings changed: `case.replace(buffer_beds=0)`."""
        given = self._tables | settings_of(self)
        if "discharge_rate" in changes:
            given["stay_days"] = None
        prices = self._prices | changes.pop("rejection_cost", {})
        return type(self)(**given | changes, rejection_cost=prices)

    def with_field_sites(self, sites: int | Sequence[str]) -> Self:
        """A copy that keeps only the named field sites, or the first so many of them."""
        have = self.field_sites
        if isinstance(sites, int | np.integer):
            if not 0 <= sites <= len(have):
                raise InputError(f"This case has {count(len(have), 'field site')}, not {sites}.")
            sites = have[:sites]
        wanted = as_list(sites)
        for name in wanted:
            require_choice("field site", name, have)
        gone = [name for name in have if name not in wanted]
        if not gone:
            return self
        costs, routes = self.costs, self.transfer_costs
        if costs is not None:
            costs = costs.drop(columns=gone, errors="ignore")
        return self.replace(
            facilities=self.facilities.drop(index=gone),
            costs=None if costs is None or costs.columns.empty else costs,
            transfer_costs=None if routes is None else routes[~routes["to"].isin(gone)],
        )

    def plot(self) -> None:
        """Show the demand in a notebook, by period and severity."""
        importlib.import_module("bedlab.figures._shown").show_case(self)  # fetched on demand

    @cached_property
    def _frames(self) -> dict[str, Any]:
        sites = pd.DataFrame(self._tables["facilities"]).set_index("name")
        return self._tables | {"facilities": sites}

    def _copy_of(self, name: str) -> pd.DataFrame:
        table: pd.DataFrame = self._frames[name]
        return table.copy()

    @property
    def facilities(self) -> pd.DataFrame:
        """One row for each facility, by name: its kind, beds and cost for a bed and a period."""
        return self._copy_of("facilities")

    @property
    def demand(self) -> pd.DataFrame:
        """New patients who need a bed, by period and severity: d."""
        return self._copy_of("demand")

    @property
    def costs(self) -> pd.DataFrame | None:
        """The bed costs that change with time, as they were given."""
        return None if self._tables["costs"] is None else self._copy_of("costs")

    @property
    def transfer_costs(self) -> pd.DataFrame | None:
        """The pairs with a transfer cost of their own, as they were given."""
        return None if self._tables["transfer_costs"] is None else self._copy_of("transfer_costs")

    @property
    def rejection_cost(self) -> dict[str, Price]:
        """A copy of the price of turning away one patient, by severity. Change it by `replace`."""
        return dict(self._prices)

    @property
    def cost_by_period(self) -> pd.DataFrame:
        """One occupied bed for one period, at every facility: W."""
        return self.by_site(self.arrays.bed_cost)

    @property
    def rejection_cost_by_period(self) -> pd.DataFrame:
        """Turning one patient away, by period and severity: c."""
        return self.by_severity(self.arrays.rejection_cost)

    @property
    def discharge_rate_by_site(self) -> "pd.Series[float]":
        """The share discharged each period at every facility: γ."""
        return pd.Series(self._column("discharge_rate", self.discharge_rate), self.site_names)

    @property
    def hospitals(self) -> list[str]:
        """The names of the hospitals."""
        return list(self.site_names[~self.arrays.is_field])

    @property
    def field_sites(self) -> list[str]:
        """The names of the field sites."""
        return list(self.site_names[self.arrays.is_field])

    @property
    def severities(self) -> list[str]:
        """The kinds of patient, which are the columns of `demand`."""
        return self._tables["demand"].columns.tolist()  # type: ignore[no-any-return]

    @property
    def periods(self) -> "pd.Index[Any]":
        """The dates or numbers of the periods, which are the rows of `demand`."""
        return self._tables["demand"].index.copy()  # type: ignore[no-any-return]

    @cached_property
    def site_names(self) -> "pd.Index[str]":
        """Every facility, in the order of `arrays`. For the library's own use."""
        return pd.Index(self._tables["facilities"]["name"])  # type: ignore[no-any-return]

    def by_severity(self, values: Floats) -> pd.DataFrame:
        """Label `values` that are by period and severity. For the library's own use."""
        return pd.DataFrame(values, self.periods, self._tables["demand"].columns.copy(), copy=True)

    def by_site(self, values: Floats | Flags, which: Flags | slice = slice(None)) -> pd.DataFrame:
        """Label `values` that are by period and facility, and keep those `which` are wanted."""
        return pd.DataFrame(values[:, which], self.periods, self.site_names[which], copy=True)

    @cached_property
    def arrays(self) -> Arrays:
        """The case in the paper's symbols, as read-only arrays. For the library's own use."""
        facilities, demand, costs, routes = self._tables.values()
        bed_cost = np.tile(self._column("cost", 0), (len(demand), 1))
        if costs is not None:
            bed_cost[:, self.site_names.get_indexer(costs.columns)] = costs.to_numpy(float)
        prices = np.empty(demand.shape)
        for column, severity in enumerate(demand.columns.tolist()):
            prices[:, column] = self._prices[severity]
        pair_costs: dict[Any, float] = {}
        if routes is not None:
            names = self.site_names
            for source, target, cost in routes[["from", "to", "cost"]].to_numpy():
                if cost != self.transfer_cost:
                    pair_costs[names.get_loc(source), names.get_loc(target)] = cost
        is_field = np.array(facilities["kind"]) == "field"
        # A patient who stays two days needs a bed for 2/7 of a week.
        short_stay = min(1.0, self.stay_days / self.period_days) if self.stay_days else 1.0
        has_no_rate = np.isnan(self._column("discharge_rate", np.nan))
        return Arrays(
            demand=np.array(demand.to_numpy(), float, order="C"),
            rejection_cost=prices,
            bed_cost=bed_cost,
            is_field=is_field,
            beds=self._column("beds", 0),
            staying=1 - self._column("discharge_rate", self.discharge_rate),
            occupied=self._column("occupied", 0),
            site_tents=self._column("tents", 0) * is_field,
            tents=np.inf if self.tents is None else self.tents,
            buffer_beds=self.buffer_beds,
            transfer_cost=self.transfer_cost,
            pair_costs=pair_costs,
            bed_share=np.where(has_no_rate, short_stay, 1.0),
            max_stretch=self.max_stretch,
            pay_whole_stays=self.pay_whole_stays,
        )

    def _column(self, name: str, blank: float | None) -> Floats:
        """A column of the facilities, with `blank` wherever it gives no number."""
        facilities = self._tables["facilities"]
        values = np.full(len(facilities["name"]), facilities.get(name), float)
        values[np.isnan(values)] = blank
        return values

    def __repr__(self) -> str:
        facts = facts_text(f"Case {self.name!r}", case_facts(self))
        return f"{facts}\n{self.about}".strip()

    def _repr_html_(self) -> str:
        notes = [note for note in (self.about, *self.notes) if note]
        return facts_html(f"Case: {self.name}", case_facts(self), notes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case):
            return NotImplemented
        if settings_of(self) != settings_of(other) or self._prices != other._prices:
            return False
        pairs = zip(self._frames.values(), other._frames.values(), strict=True)
        return all(a is b or (a is not None and a.equals(b)) for a, b in pairs)

    def __hash__(self) -> int:
        return hash(self.arrays.demand.tobytes())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A case never changes. Make a copy: case.replace({name}=...)")
