"""Plan hospital beds in a pandemic.

>>> import bedlab
>>> case = bedlab.load_case("toy")
>>> plan = bedlab.solve(case.replace(buffer_beds=0))
>>> plan.status
'proved optimal'

To see how it works, read `case.py`, `model.py`, `solve.py`, `plan.py`, `rules.py` and `audit.py`.
The other modules load when they are first used.
"""

import importlib
import pkgutil
from typing import TYPE_CHECKING, Any

from bedlab.audit import audit
from bedlab.case import Case
from bedlab.errors import BedlabError, InputError, SolveError
from bedlab.plan import Plan
from bedlab.solve import solve

if TYPE_CHECKING:
    from bedlab._briefing.report import write_report
    from bedlab._files.load import load_case
    from bedlab._files.save_case import save_case
    from bedlab._files.save_plan import save_plan
    from bedlab.sensitivity import compare, sweep
    from bedlab.study import run_study
    from bedlab.uncertainty import robust_plan

__all__ = [
    "BedlabError",
    "Case",
    "InputError",
    "Plan",
    "SolveError",
    "audit",
    "compare",
    "load_case",
    "robust_plan",
    "run_study",
    "save_case",
    "save_plan",
    "solve",
    "sweep",
    "write_report",
]

_MODULES = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]
_HOMES = {
    "compare": "sensitivity",
    "load_case": "_files.load",
    "robust_plan": "uncertainty",
    "run_study": "study",
    "save_case": "_files.save_case",
    "save_plan": "_files.save_plan",
    "sweep": "sensitivity",
    "write_report": "_briefing.report",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("bedlab")
    if name in _MODULES:
        return importlib.import_module(f"bedlab.{name}")
    if name in _HOMES:
        return getattr(importlib.import_module(f"bedlab.{_HOMES[name]}"), name)
    raise AttributeError(
        f"module 'bedlab' has no attribute {name!r}. dir(bedlab) lists its names and its modules.",
        name=name,
    )


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})
