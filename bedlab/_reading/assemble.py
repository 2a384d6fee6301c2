"""Read a case's tables, and check them against each other and against its settings."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bedlab._reading.by_period import read_costs, read_demand
from bedlab._reading.measures import second_opinion
from bedlab._reading.routes import read_routes
from bedlab._reading.settings import KNOWN, Settings
from bedlab._reading.sites import check_start, read_sites
from bedlab._tables import limits
from bedlab._tables.faults import Faults
from bedlab._tables.names import mentions_total
from bedlab._tables.table import Table
from bedlab.core.case import TABLES, Case, Price, settings_of
from bedlab.core.changes import unlisted_routes
from bedlab.core.errors import InputError, closest, quote, suggest

_READERS = dict(zip(TABLES, (read_sites, read_demand, read_costs, read_routes), strict=True))


def assemble(
    settings: Settings, grids: Mapping[str, Table], faults: Faults, kept: Mapping[str, Any]
) -> Case:
    """Read the grids, take the other tables from those `kept`, and raise with every fault found."""
    tables: dict[str, Any] = {name: kept.get(name) for name in TABLES}
    labels = {name: grids[name].label if name in grids else name for name in TABLES}
    for name, reader in _READERS.items():
        if name in grids:
            faults.about, tables[name] = name, None
            grid = replace(grids[name], mark=settings.decimal_mark, order=settings.date_order)
            try:
                tables[name] = reader(grid, settings, tables["facilities"])
            except InputError as error:
                faults.found.append(str(error))
    faults.about = "case"

    sites, demand, costs, _ = tables.values()
    if sites and "facilities" not in grids:
        check_start(sites, settings, Table("facilities", [], faults))
    if demand is not None:
        prices = _match_prices(settings, demand, labels["demand"], faults)
    if sites and costs is not None:
        tables["costs"] = _match_costs(costs, sites["name"], labels, faults)
    faults.stop_if_any()

    if costs is not None and not costs.index.equals(demand.index):
        ours, theirs = (" to ".join(t.index[[0, -1]].astype(str)) for t in (costs, demand))
        raise InputError(
            f"{labels['costs']}: runs from {ours}, but {labels['demand']} runs from {theirs}. "
            "Give both the same periods."
        )
    if (many := len(sites["name"])) * len(demand) > limits.SITE_PERIODS:
        raise InputError(
            f"{labels['demand']}: {len(demand):,} periods for {many:,} facilities is beyond "
            f"the limit of {limits.SITE_PERIODS:,} facility-periods. Use longer periods."
        )
    case = Case(**tables, rejection_cost=prices, **settings_of(settings))
    _check_settings_fit(case, settings.label)
    priced = "transfer_cost" in settings.given or settings.before_format_3
    if "transfer_costs" in grids and tables["transfer_costs"] is not None and not priced:
        _require_every_route(case, labels["transfer_costs"])
    return case


def _match_prices(
    settings: Settings, demand: pd.DataFrame, label: str, faults: Faults
) -> dict[str, Price]:
    given = {name.casefold(): name for name in settings.rejection_cost}
    prices, severities = {}, demand.columns.tolist()
    for severity in filter(None, severities):
        name = given.pop(severity.casefold(), None)
        if name is None:
            advice = _unpriced(severity, settings, alone=len(severities) == 1)
            faults.add(f"{label}, column {quote(severity)}", advice)
            continue
        price = prices[severity] = settings.rejection_cost[name]
        if isinstance(price, tuple) and len(price) != len(demand):
            faults.add(
                f"{settings.label}, rejection_cost {quote(name)}",
                f"lists {len(price)} costs for {len(demand)} periods. "
                "Give one number, or one for each period.",
            )
    for name in given.values():
        mend = suggest(name, severities)
        if near := closest(name, KNOWN, 0.85):
            mend = f"If it is the setting {near}, move it above [rejection_cost]."
        faults.add(
            f"{settings.label}, rejection_cost {quote(name)}", f"is not a column of {label}. {mend}"
        )
    return prices


def _unpriced(column: str, settings: Settings, alone: bool) -> str:
    """A price on a column that repeats the others would count its patients twice."""
    add = f"this severity has no rejection cost. Add rejection_cost.{column} to {settings.label}"
    if alone:
        return f"{add}."
    if settings.rejection_cost:
        if doubt := second_opinion(column, np.empty(0), settings.period_days):
            return f"has no rejection cost, and {doubt.text}. If so, delete the column."
        if mentions_total(column):
            return (
                "looks like a total, but is not the sum of the other columns. Check them, "
                "and delete this one."
            )
    return f"{add} if it counts new patients whom no other column counts. Otherwise delete it."


def _match_costs(
    costs: pd.DataFrame, sites: list[str], labels: Mapping[str, str], faults: Faults
) -> pd.DataFrame:
    """The costs, with each facility's name spelt as in its own table."""
    names = {name.casefold(): name for name in sites}
    for name in filter(None, costs.columns):
        if name.casefold() not in names:
            mend = suggest(name, sites) if len(faults.found) < faults.most else ""
            where = f"{labels['costs']}, column {quote(name)}"
            faults.add(where, f"is not in {labels['facilities']}. {mend}")
    return costs.rename(columns=lambda name: names.get(name.casefold()))


def _require_every_route(case: Case, label: str) -> None:
    if missing := unlisted_routes(case):
        raise InputError(
            f"{label}: gives no cost for {missing:,} of the routes, each way counted apart. Add "
            "them, or set transfer_cost to the cost of any route that is not listed."
        )


def _check_settings_fit(case: Case, label: str) -> None:
    """Refuse a setting that this region's facilities make impossible."""
    n = case.arrays
    if n.pay_whole_stays and n.staying.max() == 1:
        raise InputError(
            f"{label}, pay_whole_stays: nobody ever leaves "
            f"{quote(case.site_names[int(n.staying.argmax())])}, where the discharge_rate is 0, "
            "so a whole stay there has no price. Give a rate above 0, or turn pay_whole_stays off."
        )
    if n.max_stretch is not None:
        most = n.beds * (1 + n.max_stretch)
        for site in np.flatnonzero(n.occupied > most * (1 + 1e-9) + 1e-6).tolist():
            raise InputError(
                f"{label}, max_stretch: {quote(case.site_names[site])} starts with "
                f"{n.occupied[site]:g} patients, and may stretch its {n.beds[site]:g} beds only to "
                f"{most[site]:g}. Raise max_stretch or beds, or lower occupied."
            )
