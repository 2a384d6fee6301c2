"""Plan hospital beds in a pandemic.

>>> import bedlab
>>> case = bedlab.load_case("toy")
>>> plan = bedlab.solve(case.replace(buffer_beds=0))
>>> plan.status
'proved optimal'

To see how it works, read `case.py`, `model.py`, `solve.py`, `plan.py`, `rules.py` and `audit.py`.
Each module loads when it is first used.
"""

import importlib
import pkgutil
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bedlab._briefing.report import write_report
    from bedlab._files.load import load_case
    from bedlab._files.save_case import save_case
    from bedlab._files.save_plan import save_plan
    from bedlab.audit import audit
    from bedlab.case import Case
    from bedlab.errors import BedlabError, InputError, SolveError
    from bedlab.plan import Plan
    from bedlab.sensitivity import compare, shadow_prices, sweep, tornado
    from bedlab.solve import solve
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
    "shadow_prices",
    "solve",
    "sweep",
    "tornado",
    "write_report",
]

_MODULES = [module.name for module in pkgutil.iter_modules(__path__) if module.name[0] != "_"]
_HOMES = {
    "BedlabError": "errors",
    "Case": "case",
    "InputError": "errors",
    "Plan": "plan",
    "SolveError": "errors",
    "audit": "audit",
    "compare": "sensitivity",
    "load_case": "_files.load",
    "robust_plan": "uncertainty",
    "run_study": "study",
    "save_case": "_files.save_case",
    "save_plan": "_files.save_plan",
    "shadow_prices": "sensitivity",
    "solve": "solve",
    "sweep": "sensitivity",
    "tornado": "sensitivity",
    "write_report": "_briefing.report",
}


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("bedlab")
    if name in _HOMES:
        globals()[name] = getattr(importlib.import_module(f"bedlab.{_HOMES[name]}"), name)
        return globals()[name]
    if name in _MODULES:
        return importlib.import_module(f"bedlab.{name}")
    raise AttributeError(
        f"module 'bedlab' has no attribute {name!r}. dir(bedlab) lists its names and its modules.",
        name=name,
    )


def __dir__() -> list[str]:
    return sorted({*__all__, *_MODULES})


class _Package(ModuleType):
    """Keeps `bedlab.solve` and `bedlab.audit` functions, when Python loads their modules."""

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        """A study's function names this package, and is pickled for the workers."""
        return importlib.import_module, (__name__,)


sys.modules[__name__].__class__ = _Package
