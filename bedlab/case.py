"""A region, its demand and its prices: everything a plan is made from."""

import importlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from bedlab._arguments import as_list, require_choice
from bedlab._arrays import Arrays, Flags, Floats
from bedlab._checks import region
from bedlab._checks.bed_types import match_bed_types, match_buffer_type
from bedlab._checks.by_period import match_costs, match_prices, read_costs, read_demand
from bedlab._checks.changes import check_changes, check_period_change
from bedlab._checks.columns import require_dataframe
from bedlab._checks.facilities import HEADINGS, Columns, read_facilities
from bedlab._checks.routes import read_routes
from bedlab._checks.settings import DEFAULTS, Price, read_settings, stretch_as_written
from bedlab._notes import Note, notes_of
from bedlab._summary import case_facts
from bedlab._tables.source import Source
from bedlab._tables.text import not_totals
from bedlab._words import count, facts_html, facts_text
from bedlab.errors import InputError

__all__ = ["Case"]

TABLES = ("facilities", "demand", "costs", "transfer_costs")


class Case:
    """A planning problem. It never changes: its tables are copies, and `replace` makes a new one.

    Every argument is also an attribute. Money is in the case's currency. Periods and facility
    names may be a DataFrame's index or its first column.

    Args:
        facilities: A row for each facility, with its `kind` ("hospital" or "field"), its `beds`,
            and the `cost` of one occupied bed for one period. It may also have `occupied` (beds
            in use at the start), `tents`, `stay_days` or `discharge_rate`, `bed_type` and `city`.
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
        needs: The type of bed that each severity needs, such as {"mild": "ward", "severe":
            "icu"}. Each facility then has a `bed_type`, so a hospital with two types has two rows.
            Patients are admitted and moved only within their type.
        buffer_type: The type of the buffer beds.
        name: What to call the region.
        about: Where the figures come from. It is shown with the case and in the briefing.
        currency: A symbol or code. It is "$" unless given.
        decimal_mark: "." or ",", for numbers that are given as text.
        date_order: "day-first" or "month-first", for dates that are given as text.
        totals: The names of the rows of `facilities` that are totals, to be left out. Unless it
            is given, those that are named as totals are.

    Example:
        >>> import pandas as pd
        >>> ward = pd.DataFrame({"name": ["Ward"], "kind": "hospital", "beds": 10, "cost": 500})
        >>> demand = pd.DataFrame({"week": [1, 2, 3], "mild": [4, 12, 6]})
        >>> case = Case(ward, demand, rejection_cost={"mild": 9_000}, stay_days=14)
        >>> case.replace(buffer_beds=5).buffer_beds
        5.0
    """

    name: str
    about: str
    currency: str
    period_days: float
    stay_days: float | None
    discharge_rate: float | None  # γ
    buffer_beds: float  # B
    transfer_cost: float  # g
    tents: float | None  # O
    pay_whole_stays: bool
    max_stretch: float | None
    buffer_type: str | None
    notes: tuple[Note, ...] = ()  # what was skipped or assumed on the way to this case

    _sites: Columns
    _demand: pd.DataFrame
    _costs: pd.DataFrame | None
    _routes: pd.DataFrame | None
    _prices: dict[str, Price]
    _needs: dict[str, str] | None
    _is_finished = False

    def __init__(
        self,
        facilities: pd.DataFrame,
        demand: pd.DataFrame,
        *,
        rejection_cost: Mapping[str, float | Sequence[float]],
        costs: pd.DataFrame | None = None,
        transfer_costs: pd.DataFrame | None = None,
        _sources: Mapping[str, Source] | None = None,
        **settings: object,
    ) -> None:
        # `load_case` says which file each table came from, so that a message can name it.
        sources = _sources or _sources_in_python()
        given = read_settings(settings | {"rejection_cost": rejection_cost}, sources["settings"])
        tables = dict(zip(TABLES, (facilities, demand, costs, transfer_costs), strict=True))
        self._take_settings(DEFAULTS, given)
        self._prices = given["rejection_cost"]
        self._take_tables(tables, given, sources)
        self._check(sources, has_default_route=given.get("transfer_cost") is not None)
        brought = [note for name, table in tables.items() for note in notes_of(table, name)]
        self.notes = tuple(dict.fromkeys([*brought, *sources["settings"].notes]))
        self._is_finished = True

    def replace(self, **changes: Any) -> Self:
        """A copy with some tables or settings changed: `case.replace(buffer_beds=0)`.

        It takes any argument of `Case`. Severities that `rejection_cost` does not mention keep
        their cost. Notes are kept, but those on a table go when it gives way to one that was not
        made from it.
        """
        sources, changed = _sources_in_python(), set(changes)
        tables = {name: changes.pop(name) for name in TABLES if name in changes}
        given = read_settings(changes, sources["settings"])
        sources["settings"].stop_if_faults()
        check_period_change(self, given.get("period_days") or self.period_days, changed)
        if "facilities" in tables:  # the routes must be checked against the new facilities
            tables.setdefault("transfer_costs", self._routes)

        new = object.__new__(type(self))
        new._take_settings(self.settings, given)
        new._sites, new._demand = self._sites, self._demand
        new._costs, new._routes = self._costs, self._routes
        new._prices = self._prices_with(given.get("rejection_cost", {}), tables.get("demand"))
        new._take_tables(tables, given, sources)
        had_default = self.transfer_cost > 0 or self._routes is not None
        new._check(sources, has_default_route=had_default or given.get("transfer_cost") is not None)
        check_changes(self, new, changed)

        # A table that is made from the old one brings its notes, unless rows were added to it.
        brought = [note for name, table in tables.items() for note in notes_of(table, name)]
        if set(self._sites["name"]) <= set(new._sites["name"]):
            tables.pop("facilities", None)
        kept = [note for note in self.notes if note.about not in tables or note in brought]
        new.notes = tuple(dict.fromkeys([*kept, *brought, *sources["settings"].notes]))
        new._is_finished = True
        return new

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

    def of_type(self, bed_type: str) -> "Case":
        """The facilities with one `bed_type` and the patients who need it, as an ordinary case.

        It has all the region's tents, which are the only thing that the types share.
        """
        require_choice("bed type", bed_type, self.bed_types)
        number = self.bed_types.index(bed_type)
        sites, severities = self.arrays.by_type[number]
        names, demand = self.site_names[sites], self.demand.loc[:, severities]
        costs, routes = self.costs, self.transfer_costs
        if costs is not None:
            costs = costs.loc[:, costs.columns.isin(names)]
        buffer = self.buffer_beds if number == self.arrays.buffer_type else 0
        own: dict[str, Any] = {
            "name": f"{self.name}, {bed_type}",
            "buffer_beds": buffer,
            "max_stretch": stretch_as_written(self.max_stretch),
            "needs": None,
            "buffer_type": None,
        }
        return Case(
            self.facilities[sites].drop(columns="bed_type"),
            demand,
            rejection_cost={name: self._prices[name] for name in demand.columns},
            costs=None if costs is None or costs.columns.empty else costs,
            transfer_costs=None if routes is None else routes[routes["from"].isin(names)],
            **self.settings | own,
        )

    def plot(self) -> Any:
        """Show the demand in a notebook, by period and severity. Returns the figure."""
        return importlib.import_module("bedlab.figures._shown").show_case(self)

    @property
    def facilities(self) -> pd.DataFrame:
        """One row for each facility, by name: its kind, beds and cost for a bed and a period."""
        table = self._copy_of(self._facilities, "facilities")
        table.attrs |= not_totals(self._sites["name"])
        return table

    @property
    def demand(self) -> pd.DataFrame:
        """New patients who need a bed, by period and severity: d."""
        return self._copy_of(self._demand, "demand")

    @property
    def costs(self) -> pd.DataFrame | None:
        """The bed costs that change with time, as they were given."""
        return None if self._costs is None else self._copy_of(self._costs, "costs")

    @property
    def transfer_costs(self) -> pd.DataFrame | None:
        """The pairs with a transfer cost of their own, as they were given."""
        return None if self._routes is None else self._copy_of(self._routes, "transfer_costs")

    @property
    def settings(self) -> dict[str, Any]:
        """Every keyword setting by name. `discharge_rate` is None if it follows from the stay."""
        values = {name: getattr(self, name) for name in DEFAULTS}
        return values | {"discharge_rate": None} if self.stay_days else values

    @property
    def rejection_cost(self) -> dict[str, Price]:
        """A copy of the price of turning away one patient, by severity. Change it by `replace`."""
        return dict(self._prices)

    @property
    def needs(self) -> dict[str, str] | None:
        """A copy of the type of bed that each severity needs. None if any bed will do."""
        return self._needs and dict(self._needs)

    @property
    def bed_types(self) -> list[str]:
        """The types of bed, in the order of the severities that need them. It may be empty."""
        return list(dict.fromkeys((self._needs or {}).values()))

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
        return pd.Series(self._rates_and_shares()[0], self.site_names)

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
        return self._demand.columns.tolist()

    @property
    def periods(self) -> "pd.Index[Any]":
        """The dates or numbers of the periods, which are the rows of `demand`."""
        return self._demand.index.copy()

    @cached_property
    def site_names(self) -> "pd.Index[str]":
        """The name of every facility, in the order of `facilities`."""
        return pd.Index(list[str](self._sites["name"]))

    def by_severity(self, values: Floats) -> pd.DataFrame:
        """A DataFrame of `values` that are by period and severity, with the case's labels."""
        return pd.DataFrame(values, self.periods, self._demand.columns.copy(), copy=True)

    def by_site(self, values: Floats | Flags, which: Flags | slice = slice(None)) -> pd.DataFrame:
        """A DataFrame of `values` by period and facility, for the facilities `which` are wanted."""
        return pd.DataFrame(values[:, which], self.periods, self.site_names[which], copy=True)

    @cached_property
    def arrays(self) -> Arrays:
        """The case in the paper's symbols, as read-only NumPy arrays."""
        demand, costs, routes = self._demand, self._costs, self._routes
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
        is_field = np.array(self._sites["kind"]) == "field"
        rates, bed_share = self._rates_and_shares()
        number = {name: n for n, name in enumerate(self.bed_types)}
        has_types = self._needs is not None
        site_types = self._sites["bed_type"] if has_types else [""] * len(is_field)
        severity_types = self._needs.values() if self._needs else [""] * demand.shape[1]
        return Arrays(
            demand=np.array(demand.to_numpy(), float, order="C"),
            rejection_cost=prices,
            bed_cost=bed_cost,
            is_field=is_field,
            beds=self._column("beds", 0),
            staying=1 - rates,
            occupied=self._column("occupied", 0),
            site_tents=self._column("tents", 0) * is_field,
            tents=np.inf if self.tents is None else self.tents,
            buffer_beds=self.buffer_beds,
            transfer_cost=self.transfer_cost,
            pair_costs=pair_costs,
            bed_share=bed_share,
            max_stretch=self.max_stretch,
            pay_whole_stays=self.pay_whole_stays,
            site_type=np.array([number.get(name, 0) for name in site_types]),
            severity_type=np.array([number.get(name, 0) for name in severity_types]),
            buffer_type=number.get(self.buffer_type or "", 0),
        )

    def _rates_and_shares(self) -> tuple[Floats, Floats]:
        """Each facility's discharge rate, and the share of a bed that a new patient takes there.

        A patient who stays two days needs a bed for 2/7 of a week.
        """
        own_rates, stays = (
            self._column("discharge_rate", np.nan),
            self._column("stay_days", self.stay_days),
        )
        by_stay = np.isnan(own_rates) & ~np.isnan(stays)
        rates = self._column("discharge_rate", self.discharge_rate)
        rates[by_stay] = np.minimum(1, self.period_days / stays[by_stay])
        return rates, np.where(by_stay, np.minimum(1, stays / self.period_days), 1.0)

    def _column(self, name: str, blank: float | None) -> Floats:
        """A column of the facilities, with `blank` wherever it gives no number."""
        values = np.full(len(self._sites["name"]), self._sites.get(name), float)
        values[np.isnan(values)] = blank
        return values

    @cached_property
    def _facilities(self) -> pd.DataFrame:
        columns = {"occupied": 0.0, "tents": 0.0} | self._sites
        order = sorted(columns, key=lambda n: HEADINGS.index(n) if n in HEADINGS else len(HEADINGS))
        return pd.DataFrame({name: columns[name] for name in order}).set_index("name")

    def _copy_of(self, table: pd.DataFrame, name: str) -> pd.DataFrame:
        table = table.copy()
        if notes := tuple(note for note in self.notes if note.about == name):
            table.attrs["notes"] = notes
        return table

    # Making a case. The checks that are named here are in `bedlab/_checks/`.

    def _take_settings(self, old: Mapping[str, Any], given: Mapping[str, Any]) -> None:
        """The `given` settings, where None stands for the default, and otherwise the `old`."""
        for name, default in DEFAULTS.items():
            value = given.get(name, old[name])
            setattr(
                self, "_needs" if name == "needs" else name, default if value is None else value
            )
        if given.get("discharge_rate") is not None:
            self.stay_days = None
        elif self.stay_days:
            self.discharge_rate = min(1.0, self.period_days / self.stay_days)

    def _prices_with(self, new: dict[str, Price], demand: object) -> dict[str, Price]:
        """The `new` prices, and the old ones of any other severity that the demand still has."""
        severities = demand.columns if isinstance(demand, pd.DataFrame) else self.severities
        kept = {str(name).strip().casefold() for name in severities} - set(map(str.casefold, new))
        return {
            name: price for name, price in self._prices.items() if name.casefold() in kept
        } | new

    def _take_tables(
        self, tables: Mapping[str, Any], given: Mapping[str, Any], sources: Mapping[str, Source]
    ) -> None:
        """Tidy the `tables` that are new. Each fault is added to the table's source."""
        how = {name: given[name] for name in ("decimal_mark", "date_order") if name in given}
        source = {name: replace(sources[name], **how) for name in tables}
        for name, table in tables.items():
            if table is not None or name in ("facilities", "demand"):
                require_dataframe(table, source[name])
        if "facilities" in tables:
            settings = self.settings | {"totals": given.get("totals")}
            self._sites = read_facilities(tables["facilities"], settings, source["facilities"])
        if "demand" in tables:
            demand = tables["demand"]
            self._demand = read_demand(demand, self._prices, self.period_days, source["demand"])
            says_occupied = "facilities" in tables and "occupied" in self._sites
            if "in_hospital" in demand.attrs and not says_occupied:
                self._take_starting_patients(demand.attrs["in_hospital"], sources)
        if "costs" in tables:
            self._costs = tables["costs"]
            if self._costs is not None:
                names = self._sites["name"]
                self._costs = read_costs(self._costs, names, self.period_days, source["costs"])
        if "transfer_costs" in tables:
            self._routes = tables["transfer_costs"]
            if self._routes is not None:
                self._routes = read_routes(self._routes, self._sites, source["transfer_costs"])

    def _take_starting_patients(
        self, census: dict[str, Any], sources: Mapping[str, Source]
    ) -> None:
        sources["demand"].stop_if_faults()
        patients = region.starting_patients(census, self, self._demand, sources["demand"])
        occupied = region.spread_over_hospitals(patients, self._sites, sources["facilities"])
        self._sites = self._sites | {"occupied": occupied}

    def _check(self, sources: Mapping[str, Source], has_default_route: bool) -> None:
        """Check the tables against each other, and raise an InputError with every fault found."""
        settings = sources["settings"]
        self._prices = match_prices(self._prices, self._demand, sources["demand"], settings)
        if self._costs is not None:
            names = self._sites["name"]
            self._costs = match_costs(self._costs, names, self._demand, sources["costs"])
        self._sites, self._needs = match_bed_types(
            self._sites, self._needs, self.severities, settings
        )
        if not settings.faults:
            self.buffer_type = match_buffer_type(
                self.buffer_type, self.buffer_beds, self.bed_types, settings
            )
        region.check_stay_is_known(self._sites, self.discharge_rate, settings)
        region.check_size(self._sites, self._demand, sources["demand"])
        settings.stop_if_faults()  # the checks below need sound numbers
        region.check_stays_end(self, settings)
        region.check_starting_patients_fit(self, sources["facilities"])
        if self._routes is not None and not has_default_route:
            region.check_every_route_is_priced(self, sources["transfer_costs"])
        settings.stop_if_faults()

    def __repr__(self) -> str:
        facts = facts_text(f"Case {self.name!r}", case_facts(self))
        return f"{facts}\n{self.about}".strip()

    def _repr_html_(self) -> str:
        notes = [note for note in (self.about, *self.notes) if note]
        return facts_html(f"Case: {self.name}", case_facts(self), notes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case):
            return NotImplemented
        if self.settings != other.settings or self._prices != other._prices:
            return False
        pairs = ((getattr(self, name), getattr(other, name)) for name in TABLES)
        return all(
            theirs is None if ours is None else ours.equals(theirs) for ours, theirs in pairs
        )

    def __hash__(self) -> int:
        return hash(self.arrays.demand.tobytes())

    def __setattr__(self, name: str, value: object) -> None:
        if self._is_finished:
            raise AttributeError(f"A case never changes. Make a copy: case.replace({name}=...)")
        object.__setattr__(self, name, value)


def _sources_in_python() -> dict[str, Source]:
    """A source for each table and for the settings. They share one list of faults."""
    faults: list[str] = []
    notes: list[Note] = []
    sources = {name: Source(name, name, faults=faults, notes=notes) for name in TABLES}
    return sources | {"settings": Source("settings", faults=faults, notes=notes)}
