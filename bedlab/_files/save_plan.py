"""Save every table of a plan."""

import os
from pathlib import Path
from typing import Any

from bedlab._files.own_output import (
    is_sealed_workbook,
    require_own,
    require_own_set,
    seal_workbook,
    with_fingerprints,
)
from bedlab._files.writing import (
    Sheet,
    csv_bytes,
    names_a_workbook,
    require_room,
    rows_of,
    workbook_bytes,
    write_files,
)
from bedlab.case import Case
from bedlab.plan import Plan

# None shares a name with a case's file, so a plan can be saved in its case's folder.
_TABLES = (
    "spending",
    "admitted",
    "turned_away",
    "admissions",
    "occupied",
    "occupied_by_type",
    "borrowed",
    "open_sites",
    "transfers",
)
_FINGERPRINTS = b"fingerprints,"  # the last row of summary.csv


def totals(plan: Plan) -> dict[str, Any]:
    """What `bedlab solve --json` prints."""
    return {
        "total_cost": plan.total_cost,
        "care_cost": plan.care_cost,
        "transfer_cost": plan.transfer_cost,
        "rejection_cost": plan.rejection_cost,
        "transfers": float(plan.transfers["patients"].sum()),
        "rejected": plan.turned_away.sum().to_dict(),
    }


def _summary(plan: Plan) -> Sheet:
    facts: dict[str, Any] = {
        "case": plan.case.name,
        "policy": plan.policy,
        "status": plan.status,
    } | totals(plan)
    facts |= {f"rejected.{name}": number for name, number in facts.pop("rejected").items()}
    if plan.other_cost:
        facts["other_cost"] = plan.other_cost
    return [("name", "value"), *facts.items()]


def _sheets(plan: Plan) -> dict[str, Sheet]:
    tables = {name: rows_of(getattr(plan, name), name != "transfers") for name in _TABLES}
    return {"summary": _summary(plan), **tables}


def _require_room(case: Case) -> None:
    require_room("This plan", 3 * case.arrays.bed_cost.size)


def plan_workbook(plan: Plan) -> bytes:
    _require_room(plan.case)
    return seal_workbook(workbook_bytes(_sheets(plan)))


def save_plan(plan: Plan, path: str | os.PathLike[str]) -> None:
    """Write a summary and every table to `path`: NAME.xlsx, or a folder of CSV files.

    Only an earlier plan that nobody has edited is replaced.
    """
    path = Path(path).expanduser()
    check_plan_path(plan.case, path)
    if names_a_workbook(path):
        write_files({path: plan_workbook(plan)})
    else:
        files = {path / f"{name}.csv": csv_bytes(rows) for name, rows in _sheets(plan).items()}
        summary = files.pop(path / "summary.csv")
        files[path / "summary.csv"] = with_fingerprints(summary, files.values(), _FINGERPRINTS)
        write_files(files)


def check_plan_path(case: Case, path: Path) -> None:
    """Raise if a plan for the case could not be saved there."""
    if names_a_workbook(path):
        _require_room(case)
        require_own(path, "a plan", lambda raw: is_sealed_workbook(raw, "summary"))
    else:
        tables = [path / f"{name}.csv" for name in _TABLES]
        require_own_set(path / "summary.csv", tables, "part of a plan", _FINGERPRINTS)
