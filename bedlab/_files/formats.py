"""The versions of the case format, and the migrations by which every stored case opens whole."""

from typing import Any

import pandas as pd

from bedlab._arguments import quote
from bedlab._checks.periods import other_unit
from bedlab._checks.settings import stretch_as_written
from bedlab._tables.source import Source
from bedlab._tables.text import as_text, key, matching

FORMAT = 3
_ALWAYS_WRITTEN = ("kind", "cost", "occupied", "tents")


def take_format(settings: dict[str, Any], source: Source) -> int | None:
    """Remove `format_version` from the settings, and return it. A typed file may state none."""
    stated = as_text(settings.pop("format_version", None))
    if stated and stated not in map(str, range(1, FORMAT + 1)):
        raise source.error(f"format_version {quote(stated)} is not known. Upgrade bedlab.")
    return int(stated) if stated else None


def migrate(version: int | None, tables: dict[str, pd.DataFrame], settings: dict[str, Any]) -> None:
    """Change the tables and settings of a stored case, so that `Case` reads them as they meant."""
    if version in (1, 2):
        _from_format_2(tables, settings, version)


def _from_format_2(tables: dict[str, pd.DataFrame], settings: dict[str, Any], version: int) -> None:
    """Formats 1 and 2 had other defaults, and took rows headed "week" for periods of any length."""
    for name, default in (("pay_whole_stays", False), ("transfer_cost", 0)):
        if settings.get(name) is None:
            settings[name] = default
    settings["max_stretch"] = stretch_as_written(settings.get("max_stretch"))

    sites = tables["facilities"].copy()
    if "needs" not in settings:  # columns with these names were the user's own, and not used
        own = [heading for heading in sites.columns if key(heading) in ("bed_type", "stay_days")]
        sites = sites.rename(columns={heading: f"{heading} (not used)" for heading in own})
    written = (name in sites and matching(sites[name], bool).all() for name in _ALWAYS_WRITTEN)
    if sites.columns.is_unique and all(written):
        # A table that is filled in as bedlab wrote it holds only facilities, whatever their names.
        settings.setdefault("totals", [])
    for heading in sites.columns:
        if key(heading) in ("occupied", "tents"):
            sites[heading] = sites[heading].map(lambda cell: cell if as_text(cell) else "0")
    tables["facilities"] = sites if "tents" in map(key, sites.columns) else sites.assign(tents=0)

    period_days = settings.get("period_days") or 7
    for name in tables.keys() & {"demand", "costs"}:
        heading, *others = tables[name].columns
        clash = isinstance(period_days, int | float) and other_unit(heading, "", period_days)
        is_numbered = matching(tables[name].iloc[:, 0], str.isdecimal).all()
        if clash and is_numbered and (version == 1 or clash[0] == "week"):
            tables[name] = tables[name].set_axis(["period", *others], axis=1)
