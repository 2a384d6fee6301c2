"""`bedlab doctor`: try each part of the install, and say how to mend what is missing."""

import importlib.util
import json
import math
import os
import platform
import subprocess
import sys
from importlib.metadata import version

import pandas as pd

from bedlab._choices import SOLVERS
from bedlab._commands.environment import jupyter_environment
from bedlab.case import Case
from bedlab.course import cases_in, packaged_folder
from bedlab.solve import solve

_REINSTALL = "Install bedlab again, in a new environment, as the README says."
_IN_A_KERNEL = """
from jupyter_client.manager import run_kernel

with run_kernel(kernel_name="python3") as kernel:
    code = "import bedlab, json, sys; print(json.dumps(sys.prefix))"  # ASCII suits any pipe
    raise SystemExit(kernel.execute_interactive(code, timeout=60)["content"]["status"] != "ok")
"""


def _try_solver(solver: str) -> str | None:
    """What is wrong, if anything. Ten beds at 100 and two refusals at 1,000 make 3,000."""
    site = pd.DataFrame({"name": ["A"], "kind": ["field"], "beds": [10], "cost": [100]})
    demand = pd.DataFrame({"week": [1], "patients": [12]})
    case = Case(site, demand, rejection_cost={"patients": 1000}, discharge_rate=1)
    try:
        from bedlab.model import build_model, solve_model

        plans = solve(case, solver=solver), solve_model(build_model(case), solver)
    except Exception as error:
        return str(error)
    if not all(math.isclose(plan.total_cost, 3000) for plan in plans):
        return f"It gave the wrong cost for a tiny model. {_REINSTALL}"
    return None


def _try_kernel() -> str | None:
    """Start the kernel that a lesson would get, and see whether it has this bedlab."""
    with jupyter_environment() as variables:
        probe = [sys.executable, "-P", "-c", _IN_A_KERNEL]
        done = subprocess.run(
            probe, env=variables, capture_output=True, text=True, errors="replace"
        )
    if done.returncode:
        return f"A lesson could not start ({done.stderr.strip()[-200:]}). {_REINSTALL}"
    if done.stdout.strip() != json.dumps(sys.prefix):
        return f"Lessons would run on the Python in {done.stdout.strip()}. {_REINSTALL}"
    return None


def _foreign_kernel() -> str | None:
    """The Python that lessons would get from plain `jupyter lab`, if it is not this one."""
    from jupyter_client.kernelspec import KernelSpecManager

    try:
        program = KernelSpecManager().get_kernel_spec("python3").argv[0]
    except (KeyError, IndexError, OSError, ValueError):
        return "a kernel that is missing or damaged"
    # Jupyter takes a bare "python" for its own. Links are not followed: each venv has one.
    return None if os.path.dirname(program) in ("", os.path.dirname(sys.executable)) else program


def doctor() -> int:
    """Exits 0 if the course can be taken. GLPK is optional."""
    print(f"bedlab {version('bedlab')} on Python {platform.python_version()}")
    problems = {solver: _try_solver(solver) for solver in SOLVERS}
    for package in ("jupyterlab", "anywidget", "ipywidgets", "matplotlib", "voila"):
        problems[package] = None if importlib.util.find_spec(package) else _REINSTALL
    whole = cases_in(packaged_folder()) and any(packaged_folder().glob("notebooks/*.ipynb"))
    problems["lessons and data"] = None if whole else _REINSTALL
    problems["kernel"] = _try_kernel()
    for part, problem in problems.items():
        fine = "ok, solved a tiny model" if part in SOLVERS else "ok"
        print(f"{part}: {f'not working. {problem}' if problem else fine}")
    if program := _foreign_kernel():
        print(f"Start with `bedlab lab`. Plain Jupyter would run the lessons on {program}.")
    return int(any(problem for part, problem in problems.items() if part != "glpk"))
