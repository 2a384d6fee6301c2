"""A region, its demand and its prices: everything a plan is made from."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from html import escape
from pathlib import Path
from typing import IO, Any, NoReturn

import numpy as np
import pandas as pd

from bedlab._course import bundled_cases
from bedlab._errors import InputError
from bedlab._input import limits
from bedlab._input.assemble import TABLES, Arrays, Parts, assemble, lay_out
from bedlab._input.faults import Faults, suggest
from bedlab._input.grids import grid_from_frame
from bedlab._input.numbers import Floats
from bedlab._input.settings import Price, Settings, entries_from_mapping, read_settings
from bedlab._input.sources import read_folder, read_workbook
from bedlab._input.text import read_bytes, within_limit
from bedlab._words import count, money, period_name, period_word


class Case:
    """A planning problem. It never changes: its tables are copies, and `replace` makes a new one.

    The arguments are the tables and settings of docs/case-format.md. Periods and facility names
    may be a DataFrame's index or its first column.
    """

    _parts: Parts
    _arrays: Arrays
    notes: tuple[str, ...]
    """What the reader skipped or assumed."""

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
        self._read(tables | settings | {"rejection_cost": rejection_cost}, None)

    def _read(self, given: dict[str, Any], old: Parts | None) -> None:
        faults = Faults()
        grids = {
            name: None if frame is None and name in TABLES[2:] else grid_from_frame(frame, name)
            for name in TABLES
            if name in given
            for frame in [given.pop(name)]
        }
        changes = read_settings(entries_from_mapping(given, "settings"), faults)
        settings = old.settings if old else Settings()
        if old:
            changes = _with_kept_settings(changes, old)
            if "period_days" in changes and "demand" not in grids:
                grids["demand"] = grid_from_frame(Case._of(old).demand, "demand")
        parts = assemble(replace(settings, **changes), grids, faults, old)
        self.__dict__.update(_parts=parts, _arrays=lay_out(parts), notes=tuple(faults.notes))

    @classmethod
    def _of(cls, parts: Parts, notes: Sequence[str] = ()) -> "Case":
        case = cls.__new__(cls)
        case.__dict__.update(_parts=parts, _arrays=lay_out(parts), notes=tuple(notes))
        return case

    def replace(self, **changes: Any) -> "Case":
        """A copy with some tables or settings changed: `case.replace(buffer_beds=0)`.

        Severities that `rejection_cost` does not mention keep their cost.
        """
        old = self._parts
        if isinstance(demand := changes.get("demand"), pd.DataFrame):
            named = {str(column).strip().casefold() for column in demand.columns}
            prices = {s: c for s, c in self.rejection_cost.items() if s.casefold() in named}
            old = replace(old, settings=replace(old.settings, rejection_cost=prices))
        case = Case.__new__(Case)
        case._read(changes, old)
        return case

    def with_field_sites(self, sites: int | Sequence[str]) -> "Case":
        """A copy that keeps only the named field sites, or the first so many of them."""
        have = self.field_sites
        if isinstance(sites, int | np.integer):
            if not 0 <= sites <= len(have):
                raise InputError(f"This case has {count(len(have), 'field site')}, not {sites}.")
            sites = have[:sites]
        wanted = [sites] if isinstance(sites, str) else list(sites)
        for name in wanted:
            if name not in have:
                raise InputError(f"{name!r} is not a field site. {suggest(str(name), have)}")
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

    @property
    def facilities(self) -> pd.DataFrame:
        """One row for each facility, by name."""
        sites = self._parts.sites
        columns: dict[str, Any] = {"kind": np.where(sites.is_field, "field", "hospital")}
        columns |= {name: v for name, v in sites.numbers.items() if not np.isnan(v).all()}
        return pd.DataFrame(columns | sites.texts, index=self._names.rename("name"), copy=True)

    @property
    def demand(self) -> pd.DataFrame:
        """New patients who need a bed, by period and severity: d."""
        return self._by_severity(self._arrays.demand)

    @property
    def costs(self) -> pd.DataFrame | None:
        """The costs that change with time, as they were given."""
        given = self._parts.costs
        return self.cost_by_period[list(given.columns)] if given else None

    @property
    def transfer_costs(self) -> pd.DataFrame | None:
        """The pairs with a transfer cost of their own, as they were given."""
        rows = [(route.source, route.target, route.cost) for route in self._parts.routes]
        return pd.DataFrame(rows, columns=["from", "to", "cost"]) if rows else None

    @property
    def rejection_cost(self) -> dict[str, Price]:
        """For each severity, a number or a tuple by period."""
        return dict(self._parts.settings.rejection_cost)

    @property
    def cost_by_period(self) -> pd.DataFrame:
        """One occupied bed for one period, at every facility: W."""
        return self._by_site(self._arrays.bed_cost)

    @property
    def rejection_cost_by_period(self) -> pd.DataFrame:
        """Turning one patient away, by period and severity: c."""
        return self._by_severity(self._arrays.rejection_cost)

    @property
    def discharge_rate_by_site(self) -> "pd.Series[float]":
        """The share discharged each period at every facility: γ."""
        own = self._parts.sites.numbers["discharge_rate"]
        return pd.Series(np.where(np.isnan(own), self.discharge_rate or 0.0, own), self._names)

    @property
    def hospitals(self) -> list[str]:
        return list(self._names[~self._arrays.is_field])

    @property
    def field_sites(self) -> list[str]:
        return list(self._names[self._arrays.is_field])

    @property
    def severities(self) -> list[str]:
        return list(self._parts.demand.columns)

    @property
    def periods(self) -> "pd.Index[Any]":
        return self._periods.copy()

    @property
    def name(self) -> str:
        return self._parts.settings.name

    @property
    def currency(self) -> str:
        return self._parts.settings.currency

    @property
    def period_days(self) -> float:
        return self._parts.settings.period_days

    @property
    def stay_days(self) -> float | None:
        return self._parts.settings.stay_days

    @property
    def discharge_rate(self) -> float | None:
        """γ for facilities with no rate of their own, whether given or taken from the stay."""
        return self._parts.settings.rate

    @property
    def buffer_beds(self) -> float:
        """B."""
        return self._parts.settings.buffer_beds

    @property
    def transfer_cost(self) -> float:
        """g."""
        return self._parts.settings.transfer_cost

    @property
    def tents(self) -> float | None:
        """O, or None for no limit."""
        return self._parts.settings.tents

    @cached_property
    def _periods(self) -> "pd.Index[Any]":
        periods = list(self._parts.demand.periods or ())
        values = np.array(periods, "datetime64[s]" if isinstance(periods[0], date) else np.int64)
        index: pd.Index[Any] = pd.Index(values, name=self._parts.demand.heading)
        return index

    @cached_property
    def _names(self) -> "pd.Index[str]":
        return pd.Index(self._parts.sites.names)

    def _by_severity(self, values: Floats) -> pd.DataFrame:
        return pd.DataFrame(values, self.periods, self.severities, copy=True)

    def _by_site(self, values: Any, which: Any = slice(None)) -> pd.DataFrame:
        return pd.DataFrame(values[:, which], self.periods, self._names[which], copy=True)

    def _describe(self) -> dict[str, str]:
        """The case in plain words, for a notebook and for the briefing."""
        n, word = self._arrays, period_word(self.period_days)

        def span(values: Any, show: Any = lambda v: money(v, self.currency)) -> str:
            return " to ".join(dict.fromkeys([show(np.min(values)), show(np.max(values))]))

        def group(which: Any) -> str:
            if not which.any():
                return "none"
            price = span(n.bed_cost[:, which])
            return f"{which.sum()}, with {count(n.beds[which].sum(), 'bed')} at {price} a {word}"

        ends = (period_name(self._periods[end], self.period_days) for end in (0, -1))
        each = list(enumerate(self.severities))
        return {
            "Hospitals": group(~n.is_field),
            "Field sites": group(n.is_field),
            "Tents": "no limit" if self.tents is None else f"{self.tents:,g}",
            "Buffer beds": f"{self.buffer_beds:,.0f}",
            "Time": f"{count(len(n.demand), word)}, {' to '.join(ends)}",
            "Patients to come": "; ".join(f"{s}: {n.demand[:, i].sum():,.0f}" for i, s in each),
            "In beds at the start": f"{n.occupied.sum():,.0f}",
            "Discharged": f"{span(1 - n.staying, '{:.0%}'.format)} of patients each {word}",
            "Cost of a transfer": span([n.transfer_cost, *n.pair_costs.values()]),
            "Cost of turning one away": "; ".join(
                f"{s}: {span(n.rejection_cost[:, i])}" for i, s in each
            ),
        }

    def __repr__(self) -> str:
        lines = (f"  {name}: {text}" for name, text in self._describe().items())
        return "\n".join([f"Case {self.name!r}", *lines])

    def _repr_html_(self) -> str:
        return facts_html(f"Case: {self.name}", self._describe(), self.notes)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Case):
            return NotImplemented
        tables = ((getattr(self, name), getattr(other, name)) for name in TABLES)
        return replace(self._parts.settings, label="") == replace(
            other._parts.settings, label=""
        ) and all(a is b or (a is not None and a.equals(b)) for a, b in tables)

    def __hash__(self) -> int:
        return hash((self._parts.sites.names, self._arrays.demand.tobytes()))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"A case never changes. Make a copy: case.replace({name}=...)")


def _with_kept_settings(changes: dict[str, Any], old: Parts) -> dict[str, Any]:
    for given, other in (("stay_days", "discharge_rate"), ("discharge_rate", "stay_days")):
        if changes.get(given) is not None:
            changes.setdefault(other, None)
    prices = changes.get("rejection_cost", {})
    named = {name.casefold() for name in prices}
    kept = {s: c for s, c in old.settings.rejection_cost.items() if s.casefold() not in named}
    return changes | {"rejection_cost": kept | prices, "label": "settings"}


def facts_html(title: str, facts: Mapping[str, str], notes: Sequence[str] = ()) -> str:
    """A two-column table. The classes keep MathJax from reading dollar signs as mathematics."""
    left = 'style="text-align:left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in facts.items()
    )
    after = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        f'<table style="margin-left:0">{rows}</table>{after and f"<ul>{after}</ul>"}</div>'
    )


def load_case(source: str | os.PathLike[str] | IO[bytes]) -> Case:
    """Read a folder, an .xlsx workbook (a path or an open file), or a bundled case by name.

    A folder of that name that holds a case comes before the bundled one.
    """
    faults = Faults()
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "read"):
            raise InputError("load_case takes a path or a name. For DataFrames, use bedlab.Case.")
        label = Path(str(getattr(source, "name", "workbook.xlsx"))).name
        raw = within_limit(source.read(limits.FILE_BYTES + 1), label)
        return Case._of(read_workbook(raw, label, faults), faults.notes)
    path, bundled = Path(os.path.expanduser(source)), bundled_cases()
    if source in bundled and not any(path.glob("*.[tT][oO][mM][lL]")):
        path = bundled[str(source)]
    if os.path.isdir(path):
        parts = read_folder(path, faults)
    elif not os.path.exists(path):
        raise InputError(
            f"There is no case at {source}. Give a folder, an .xlsx workbook, "
            f"or one of the bundled cases: {', '.join(bundled)}."
        )
    elif path.suffix.lower() in (".csv", ".toml"):
        raise InputError(f"{path.name} is one file of a case. Give its folder: {path.parent}")
    else:
        parts = read_workbook(read_bytes(path), path.name, faults)
    return Case._of(parts, faults.notes)
