"""Read the table of transfer costs between facilities."""

import pandas as pd

from bedlab._reading.columns import PLACE, locate, read_names
from bedlab._reading.settings import Settings
from bedlab._tables.headings import find_table
from bedlab._tables.numbers import read_column
from bedlab._tables.table import Table
from bedlab.core.case import Columns
from bedlab.core.errors import suggest

_REQUIRED = {
    "from": "the sending hospital",
    "to": "the receiving facility",
    "cost": "one transfer's cost",
}
_SYNONYMS = {
    "from": rf"source|origin|from {PLACE}",
    "to": rf"target|destination|to {PLACE}",
    "cost": "(transfer )?(costs?|price)( per (patient|transfer))?",
}


def read_routes(grid: Table, _: Settings, sites: Columns | None) -> pd.DataFrame | None:
    """Each pair with its cost, and with the names spelt as they are among the `sites`."""
    table = find_table(grid, _REQUIRED)
    if not (at := locate(table, _REQUIRED, _SYNONYMS)) or sites is None:
        return None
    for name in at.keys() - _REQUIRED.keys():
        table.note("is not used.", at[name])
    known = {name.casefold(): name for name in sites["name"]}
    kinds = dict(zip(sites["name"], sites["kind"], strict=True))
    routes: dict[str, list[str | None]] = {}
    for end in ("from", "to"):
        names = read_names(table, at[end])
        routes[end] = [known.get(name.casefold()) for name in names]
        for row, name in enumerate(names):
            if name and not routes[end][row]:
                mend = suggest(name, kinds) if len(grid.faults.found) < 40 else ""
                table.reject("is not among the facilities", mend, at[end], row)
    first: dict[object, int] = {}
    for row, (source, target) in enumerate(zip(*routes.values(), strict=True)):
        if not (source and target):
            continue
        if source == target or kinds[source] == "field":
            why = "is also the destination" if source == target else "is a field site"
            mend = "Transfers go from a hospital to another facility; delete this row."
            table.reject(why, mend, at["from"], row)
        elif (earlier := first.setdefault((source, target), row)) != row:
            table.fault(f"repeats the pair in row {table.rows[earlier][0]}. Keep one.", row=row)
    costs = read_column(table, at["cost"])
    return pd.DataFrame(routes | {"cost": costs}) if table.rows else None
