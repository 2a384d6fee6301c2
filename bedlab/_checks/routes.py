"""Tidy and check the table of transfer costs between facilities."""

import pandas as pd

from bedlab._arguments import quote, suggest
from bedlab._checks.columns import PLACE, columns_of, locate, read_names
from bedlab._checks.facilities import Columns
from bedlab._tables.numbers import read_amounts
from bedlab._tables.source import Cells, Source

HEADINGS = {
    "from": "the sending hospital",
    "to": "the receiving facility",
    "cost": "one transfer's cost",
}
_SYNONYMS = {
    "from": rf"source|origin|from {PLACE}",
    "to": rf"target|destination|to {PLACE}",
    "cost": "(transfer )?(costs?|price)( per (patient|transfer))?",
}


def read_routes(table: pd.DataFrame, sites: Columns, source: Source) -> pd.DataFrame | None:
    """Each pair with its cost, with the names spelt as among the `sites`. None if it is empty."""
    if not source.is_file and any(table.index.names):
        table = table.reset_index()
    given = locate(columns_of(table), HEADINGS, _SYNONYMS, source)
    for name in given.keys() - HEADINGS.keys():
        source.note("is not used.", given[name])
    if table.empty:
        return None
    routes = pd.DataFrame({end: _read_ends(given[end], sites, source) for end in ("from", "to")})
    known = routes.notna().all(axis=1).to_numpy()
    field_sites = [
        n for n, kind in zip(sites["name"], sites["kind"], strict=True) if kind == "field"
    ]
    mend = "Transfers go from a hospital to another facility, so delete this row."
    bed_type = dict(zip(sites["name"], map(str.casefold, sites.get("bed_type", [])), strict=False))
    changes_type = routes["from"].map(bed_type) != routes["to"].map(bed_type)
    for wrong, problem in (
        (
            changes_type & bool(bed_type),
            "has another type of bed than the destination. Delete this row.",
        ),
        (routes["from"].isin(field_sites), f"is a field site. {mend}"),
        (routes["from"] == routes["to"], f"is also the destination. {mend}"),
        (routes.duplicated(), "repeats the pair of an earlier row. Keep one."),
    ):
        source.reject(given["from"], wrong.to_numpy() & known, problem)
    return routes.assign(cost=read_amounts(given["cost"], source))


def _read_ends(cells: Cells, sites: Columns, source: Source) -> list[str | None]:
    spelling = {name.casefold(): name for name in sites["name"]}
    names = read_names(cells, source)
    unknown = [row for row, name in enumerate(names) if name and name.casefold() not in spelling]
    for row in unknown[:40]:
        mend = suggest(names[row], sites["name"])
        source.fault(f"{quote(names[row])} is not among the facilities. {mend}", cells, row)
    return [spelling.get(name.casefold()) for name in names]
