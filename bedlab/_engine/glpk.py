"""Run GLPK's `glpsol` on a program, through GLPK's own plain file formats."""

import math
import re
import shutil
import signal
import subprocess
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from bedlab._engine.attempts import typical_price
from bedlab._engine.program import Ending, Outcome, Program
from bedlab.errors import SolveError

_INSTALL = (
    "Use HiGHS, which needs no install, or get GLPK: `conda install -c conda-forge glpk` on any "
    "system, `apt install glpk-utils` on Debian or Ubuntu, `brew install glpk` on macOS."
)
# GLPK's presolvers and its first basis follow a ward's shrinking cohort, (1 − γ)^t, until the
# arithmetic fails, and then call the model infeasible. So none of them is used.
_METHODS = (
    ("--std", "--noscale", "--dual"),
    ("--std", "--scale", "--dual"),
    ("--std", "--scale", "--primal"),
)


def find_glpsol() -> str | None:
    # An environment that was never activated does not have its own programs on the PATH.
    beside = sysconfig.get_path("scripts")
    return shutil.which("glpsol", path=beside) or shutil.which("glpsol")


def run_glpk(program: Program, attempt: int, seconds: float, gap: float) -> Outcome:
    """GLPK's tolerance is a share of the highest price, so one that means "never" blinds it."""
    high = 1e4 * typical_price(program.cost)
    if not (never := (program.cost > high) & np.isfinite(program.lower)).any():
        return _run(program, attempt, seconds, gap)
    cost, end = program.cost.copy(), time.monotonic() + seconds
    cost[never] = high * (1 + np.log10(cost[never] / high))
    tamed = _run(replace(program, cost=cost), attempt, seconds, gap)
    if len(tamed.values) and (tamed.values[never] - program.lower[never] < 1e-9).all():
        return tamed  # it pays none of those prices, so raising them changes nothing
    true = _run(program, attempt, max(end - time.monotonic(), 1), gap)
    if len(tamed.values) and len(true.values) and program.cost @ (true.values - tamed.values) > 0:
        return true._replace(values=tamed.values)
    return true


def _run(program: Program, attempt: int, seconds: float, gap: float) -> Outcome:
    if (glpsol := find_glpsol()) is None:
        raise SolveError(f"GLPK is not installed (no glpsol program was found). {_INSTALL}")
    limit = math.ceil(min(seconds, 1e6))
    command = [glpsol, "--nopresol", "--nointopt", *_METHODS[attempt]]
    # Without cuts, GLPK can search for ever on a small model with a fractional capacity.
    # Branching on the last variable is the one rule that we found to serve both kinds of model:
    # GLPK's own finds no plan in whole patients, and the first stalls on the field sites.
    command += ["--cuts", "--last", "--mipgap", repr(float(gap)), "--tmlim", str(limit)]
    try:
        with tempfile.TemporaryDirectory(prefix="bedlab-") as folder:
            problem, answer = Path(folder, "problem"), Path(folder, "answer")
            with problem.open("w") as file:
                file.writelines(f"{line}\n" for line in _lines(program))
            command += ["--glp", str(problem), "--write", str(answer)]
            # GLPK starts its clock again after the relaxation.
            code, log = _call(command, timeout=2 * limit + 2)
            if code or not answer.exists():
                return _crashed(code, log)
            return _read(program, answer.read_text(), log)
    except subprocess.TimeoutExpired:
        return Outcome(Ending.OUT_OF_TIME)
    except OSError as error:
        raise _broken(error.strerror or str(error)) from None
    except (ValueError, IndexError, StopIteration):
        raise _broken("its answer cannot be read; version 4.58 or later is needed") from None


def _call(command: list[str], timeout: float) -> tuple[int, str]:
    """The exit code and the log. After Ctrl-C, subprocess.run would leave the process unreaped."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as process:
        try:
            log, _ = process.communicate(timeout=timeout)
        finally:
            process.kill()
            process.wait()
    return process.returncode, log.decode(errors="replace")


def _lines(program: Program) -> Iterator[str]:
    def bounds(low: float, high: float) -> str:
        if low == -math.inf:
            return "f" if high == math.inf else f"u {high}"
        return f"l {low}" if high == math.inf else f"s {low}" if low >= high else f"d {low} {high}"

    mip = program.integer.any()
    sizes = f"{len(program.row_lower)} {len(program.cost)} {len(program.value)}"
    yield f"p {'mip' if mip else 'lp'} min {sizes}"
    for i, row in enumerate(
        zip(program.row_lower.tolist(), program.row_upper.tolist(), strict=True), 1
    ):
        yield f"i {i} {bounds(*row)}"
    columns = zip(
        program.lower.tolist(),
        program.upper.tolist(),
        program.integer,
        program.cost.tolist(),
        strict=True,
    )
    for j, (low, high, integer, cost) in enumerate(columns, 1):
        yield f"j {j} {'i ' if integer else 'c ' if mip else ''}{bounds(low, high)}"
        yield f"a 0 {j} {cost}"
    yield f"a 0 0 {program.offset}"
    for i, j, value in zip(
        program.row.tolist(), program.column.tolist(), program.value.tolist(), strict=True
    ):
        yield f"a {i + 1} {j + 1} {value}"
    yield "e"


def _read(program: Program, text: str, log: str) -> Outcome:
    """The letters are GLPK's: optimal, feasible, infeasible so far, none exists, undefined."""
    lines = [line.split() for line in text.splitlines() if line]
    kind, _, _, primal, dual = next(line[1:6] for line in lines if line[0] == "s")
    mip, timed_out = kind == "mip", "TIME LIMIT EXCEEDED" in log
    if primal == "o" or (primal == "f" and ("MIP GAP TOL" in log if mip else dual == "f")):
        ending = Ending.OPTIMAL
    elif primal == "n" or "HAS NO PRIMAL FEASIBLE" in log:
        return Outcome(Ending.INFEASIBLE)
    elif dual == "n" or re.search("HAS UNBOUNDED|HAS NO DUAL FEASIBLE", log):
        return Outcome(Ending.UNBOUNDED)
    elif timed_out and primal == "f":
        ending = Ending.STOPPED
    elif timed_out:
        return Outcome(Ending.OUT_OF_TIME)
    else:
        return Outcome(Ending.TROUBLE, _complaint(log))
    values = np.array([float(line[2 if mip else 3]) for line in lines if line[0] == "j"])
    if len(values) != len(program.cost):
        raise ValueError
    priced = ending is Ending.OPTIMAL and not mip
    duals = np.array([float(line[4]) for line in lines if line[0] == "i"]) if priced else None
    return Outcome(ending, "", values, duals)


def _complaint(log: str) -> str:
    found = re.search(r".*(error|unable|failed|singular).*", log, re.IGNORECASE)
    return (found[0] if found else log.strip().rpartition("\n")[2]).strip()[:200]


def _crashed(code: int, log: str) -> Outcome:
    if re.search("no memory available|memory allocation|cannot allocate", log, re.IGNORECASE):
        raise MemoryError
    if code == -signal.SIGINT:
        raise SolveError("GLPK was interrupted before it had finished.")
    if "Assertion failed" in log:
        return Outcome(Ending.TROUBLE, _complaint(log))
    if code < 0:
        killed = "; the system does that when memory runs out" if code == -9 else ""
        raise _broken(f"it was ended by signal {-code}{killed}")
    raise _broken(_complaint(log) or f"it wrote no answer, and its exit code was {code}")


def _broken(why: str) -> SolveError:
    return SolveError(f"GLPK did not run properly ({why}). Try `bedlab doctor`. {_INSTALL}")
