"""What an exercise is, and the pieces from which checks are written."""

import inspect
import math
import runpy
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from numbers import Real
from pathlib import Path
from typing import Any

import numpy as np

from bedlab import BedlabError, Case, Plan, SolveError, load_case
from bedlab._files.course import course_files
from bedlab.exercises import _typed

# In JupyterLab, two dollar signs in a paragraph enclose mathematics even when they are escaped.
MARKDOWN_DOLLAR = r"<span>\$</span>"

Judge = Callable[[Any], None]


class WrongError(Exception):
    """The answer is not right, and the message names the likely mistake."""


class OffError(WrongError):
    """The answer is a number on the wrong `side` of the right one: "high" or "low"."""

    def __init__(self, found: float, side: str, where: str) -> None:
        self.found, self.side, self.where = found, side, where
        super().__init__(self.in_unit(""))

    def in_unit(self, unit: str) -> str:
        return f"{self.where}{_typed.written(self.found, unit)} is too {self.side}."


@dataclass(frozen=True)
class Exercise:
    """The one source of an exercise. `make notebooks` writes its cells into the lesson."""

    number: str
    title: str
    prompt: str
    answer: str  # the name that the learner's cell defines
    starter: str
    hint: str
    solution: str
    why: str
    judge: Judge
    box: bool = False  # the answer is one number, found with a slider or a pencil
    # What the judge counts in, if the answer is one number: "dollars", "beds", "weeks" and so on.
    # "percent" runs to 100, "share" runs to 1, and "number" has no unit.
    unit: str = ""

    def __post_init__(self) -> None:
        if self.box and not self.unit:
            raise ValueError(f"Exercise {self.number} has a box, and must declare its unit.")

    @property
    def lesson(self) -> str:
        """The name of its notebook, which is that of the file that defines it."""
        return Path(self.judge.__code__.co_filename).stem

    @property
    def blank_cell(self) -> str:
        return f'ask("{self.number}")' if self.box else self.cell(self.starter)

    def cell(self, code: str) -> str:
        gap = "\n\n\n" if code.splitlines()[-1].startswith(" ") and "def " in code else "\n\n"
        return f'{code}{gap}check("{self.number}", {self.answer})'

    @property
    def text(self) -> str:
        prompt = self.prompt.replace(r"\$", MARKDOWN_DOLLAR)
        return (
            f"### Exercise {self.number}: {self.title}\n\n{prompt}\n\n"
            "*Stuck? Open the hint below, and then the solution.*"
        )


EXERCISES: dict[str, Exercise] = {}


_load = cache(runpy.run_path)  # running a lesson's file registers its exercises


def all_exercises(topic: str = "") -> dict[str, Exercise]:
    """By number. Given a topic, such as "02", only that topic's files need to be read."""
    for path in course_files().glob("exercises/[0-9]*.py"):
        if path.name.startswith(topic):
            _load(str(path))
    return dict(sorted(EXERCISES.items()))


def exercise(
    number: str, title: str, *, box: bool = False, unit: str = "", **texts: str
) -> Callable[[Judge], Judge]:
    """Register the function below as the judge of an exercise with these texts."""

    def register(judge: Judge) -> Judge:
        clean = {name: inspect.cleandoc(text) for name, text in texts.items()}
        EXERCISES[number] = Exercise(number, title, judge=judge, box=box, unit=unit, **clean)
        return judge

    return register


def expect(condition: object, mistake: str) -> None:
    if not condition:
        raise WrongError(mistake)


def number(answer: object) -> float:
    """An answer as a number. Text is read as a person would read it."""
    if isinstance(answer, _typed.Typed):
        return answer.value
    if isinstance(answer, str):
        if typed := _typed.read(answer):
            return typed.value
        raise WrongError(f"{_quoted(answer)} cannot be read as one number. Write it in figures.")
    if isinstance(answer, tuple) and (meant := _with_commas(answer)):
        raise WrongError(
            f"Python reads a comma as the end of one number and the start of another, so it saw "
            f'`{answer}`. Write `{meant.replace(",", "")}`, or put it in quotes: `"{meant}"`.'
        )
    if isinstance(answer, np.ndarray) and answer.ndim == 0:
        answer = answer.item()
    if not isinstance(answer, Real | Decimal) or isinstance(answer, bool) or math.isnan(answer):
        raise WrongError(f"This should be one number, but it is {_quoted(answer)}.")
    return float(answer)


def _quoted(answer: object) -> str:
    return "`" + (" ".join(str(answer).replace("`", "'").split())[:40] or "''") + "`"


def _with_commas(parts: tuple[Any, ...]) -> str | None:
    """What was typed, if `50,000` is how the tuple came about."""
    plain = len(parts) > 1 and all(type(part) in (int, float) for part in parts)
    if not plain or type(parts[0]) is not int or not all(0 <= part < 1000 for part in parts[1:]):
        return None
    if len(parts) == 2 and 0 < parts[1] < 100:
        return f"{parts[0]}.{parts[1]}"  # a decimal comma
    return ",".join([str(parts[0]), *(f"{part:03}" for part in parts[1:])])


def near(found: Any, right: Any, within: float = 1e-6) -> bool:
    same_shape = np.shape(found) == np.shape(right)
    return same_shape and bool(np.allclose(np.asarray(found, float), right, within, 1e-6))


def expect_number(
    answer: object,
    right: float,
    within: float = 1e-6,
    slips: Iterable[tuple[float, str]] = (),
    where: str = "",
) -> None:
    """`slips` are the answers that known mistakes lead to, each with what to say."""
    found = number(answer)
    if near(found, right, within):
        return
    for value, mistake in slips:
        expect(not near(found, value, max(within, 1e-3)), mistake)
    if isinstance(answer, _typed.Typed) and abs(found - right) <= answer.rounding:
        # The course itself writes three figures, as in $1.14 bn.
        expect(answer.figures >= 3, f"{where}That is rounded too far. Give more digits.")
        return
    raise OffError(found, "high" if found > right else "low", where)


def nova(mild: float = 10_000, severe: float = 100_000) -> Case:
    return load_case("nova").replace(rejection_cost={"mild": mild, "severe": severe})


def add_returned(model: Any, returned: object) -> None:
    """Add the constraints that an extension gave back, where it did not add them itself."""
    import pyomo.environ as pyo
    from pyomo.core.expr.relational_expr import RelationalExpression

    name = f"returned_{len(model.component_map())}"
    if isinstance(returned, RelationalExpression):
        model.add_component(name, pyo.Constraint(expr=returned))
    elif isinstance(returned, pyo.Constraint):
        if returned.parent_block() is None:
            model.add_component(name, returned)
    elif isinstance(returned, list | tuple | dict | Iterator):
        for part in returned.values() if isinstance(returned, dict) else returned:
            add_returned(model, part)
    elif inspect.isfunction(returned):
        raise WrongError(
            "That returns a rule, but does not say what it is for each of. Put "
            "`@model.Constraint(...)` on the line above the rule, with its sets in the brackets."
        )


def extended(case: Case, extension: Callable[..., Any], *arguments: Any) -> Plan | None:
    """The plan once the extension is added to the case's model, or None if there is none."""
    from bedlab.model import build_model, solve_model

    model = build_model(case)
    add_returned(model, extension(model, *arguments))
    try:
        return solve_model(model, time_limit=30)
    except SolveError:
        return None


def expect_same_effect(
    answer: Callable[..., Any],
    right: Callable[..., Any],
    trials: Iterable[tuple[Any, ...]],
    too_loose: str,
    too_tight: str,
) -> None:
    """Judge an extension by the optimum it gives in each trial: a case, then its arguments."""
    expect(callable(answer), "Give check the function itself, without calling it.")
    for case, *arguments in trials:
        found, wanted = extended(case, answer, *arguments), extended(case, right, *arguments)
        cost, best = (math.inf if plan is None else plan.total_cost for plan in (found, wanted))
        trial = f"On {case.name} with {', '.join(map(repr, arguments))}"
        if cost != best and not near(cost, best):
            result = "no plan is feasible" if found is None else f"the optimum is {cost:,.0f}"
            side = "high" if cost > best else "low"
            raise WrongError(
                f"{trial}, {result}{f', which is too {side}' * (found is not None)}. "
                + (too_tight if cost > best else too_loose)
            )


def optimum(model: Any) -> float:
    """The best objective of a model that a student wrote from a blank page, whatever its names."""
    import pyomo.environ as pyo

    from bedlab.solvers import optimise

    expect(isinstance(model, pyo.ConcreteModel), "End your function with `return model`.")
    goals = list(model.component_data_objects(pyo.Objective, active=True))
    expect(goals, "Your model has no objective. Add one with `pyo.Objective(expr=...)`.")
    try:
        optimise(model, time_limit=30)
    except BedlabError as error:
        raise WrongError(f"Your model has no optimum on our data. {error}") from None
    return float(pyo.value(goals[0]))
