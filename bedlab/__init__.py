"""Plan hospital beds in a pandemic. docs/api.md lists every public name."""

from bedlab._audit import audit
from bedlab._case import Case
from bedlab._errors import BedlabError, InputError, SolveError
from bedlab._load import load_case
from bedlab._output.cases import save_case
from bedlab._output.plans import save_plan
from bedlab._output.report import write_report
from bedlab._plan import Plan
from bedlab._solve import solve
from bedlab._study import run_study

__all__ = [
    "BedlabError",
    "Case",
    "InputError",
    "Plan",
    "SolveError",
    "audit",
    "load_case",
    "run_study",
    "save_case",
    "save_plan",
    "solve",
    "write_report",
]
