"""`bedlab solve`, `report` and `template`: a case in, and a plan or a file out."""

import contextlib
import ctypes
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bedlab
from bedlab._files.save_plan import check_plan_path, totals
from bedlab._files.template import template_from
from bedlab._priced_out import priced_out_warnings
from bedlab._summary import plan_facts
from bedlab._words import facts_text
from bedlab.course import cases_in, packaged_folder


@contextlib.contextmanager
def _solver_output_to_stderr() -> Iterator[None]:
    """HiGHS can print from C, which would spoil --json."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        if os.name == "posix":
            ctypes.CDLL(None).fflush(None)
        os.dup2(saved, 1)
        os.close(saved)


def _load(name: str) -> bedlab.Case:
    case = bedlab.load_case(name)
    for note in case.notes:
        print(f"note: {note}", file=sys.stderr)
    return case


def solve(case: str, out: str | None, as_json: bool, **options: Any) -> None:
    region = _load(case)
    if out:  # before the solve, which may be long
        check_plan_path(region, Path(out).expanduser())
    with _solver_output_to_stderr():
        plan = bedlab.solve(region, **options)
    if out:
        bedlab.save_plan(plan, out)
    if plan.policy == "optimal" and not plan.proved_optimal:
        print(f"note: this plan is {plan.status}.", file=sys.stderr)
    print(
        json.dumps(totals(plan)) if as_json else facts_text(*plan_facts(plan, warn=False)),
        flush=True,
    )
    for warning in priced_out_warnings(plan):
        print(f"warning: {warning}", file=sys.stderr)


def report(case: str, out: str) -> None:
    bedlab.write_report(_load(case), out)
    print(f"Wrote {out}")


def template(path: Path, case: str | None) -> None:
    path = path.expanduser()
    if path.is_file() or any(path.glob("*")):
        raise bedlab.InputError(
            f"{path} exists already, and was left as it is. Choose another name."
        )
    if case is None:
        bedlab.save_case(template_from(bedlab.load_case(cases_in(packaged_folder())["nova"])), path)
    else:
        bedlab.save_case(_load(case), path)
    print(f"Wrote {path}. Put in your own figures, then run: bedlab solve {path}")
