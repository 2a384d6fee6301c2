"""Check an answer, ask for a hint, or read the solution. None of them ever stops Run All.

To write an exercise of your own, see `exercise`. Checking needs only NumPy and Pyomo, so anything
else is imported where it is used.
"""

import dis
import importlib
import logging
import re
import sys
from numbers import Real
from types import CodeType
from typing import Any

from bedlab._currency import in_currency
from bedlab._words import fold
from bedlab.course import course_folder, packaged_folder, read_course
from bedlab.errors import InputError
from bedlab.exercises import _typed
from bedlab.exercises._cells import fingerprint
from bedlab.exercises._kit import (
    Exercise,
    NotCheckedError,
    OffError,
    WrongError,
    add_returned,
    exercise,
    expect,
    expect_bundled,
    expect_number,
    expect_same_effect,
    extended,
    find_exercise,
    near,
    number,
    optimum,
)

__all__ = [
    "WrongError",
    "add_returned",
    "ask",
    "check",
    "exercise",
    "expect",
    "expect_bundled",
    "expect_number",
    "expect_same_effect",
    "extended",
    "hint",
    "near",
    "number",
    "optimum",
    "read_number",
    "solution",
]


def say(text: str) -> None:
    """As Markdown in a notebook, and as plain text anywhere else."""
    if _notebook():
        importlib.import_module("bedlab.prose").say(text)
    else:
        print(in_currency(text))


def _notebook() -> Any:
    """IPython's shell, if one is running."""
    ipython = sys.modules.get("IPython")
    return ipython and ipython.get_ipython()


def _find(name: str) -> Exercise | None:
    try:
        found = find_exercise(str(name))
    except Exception as error:  # a lecturer's own file may raise anything
        say(f"The file of the exercise `{name}` has a fault: `{error!r}`")
        return None
    if found is None:
        say(
            f"This course has no exercise `{name}`. If the lesson is an older one, run "
            "`bedlab update` to get the new version beside it."
        )
    return found


def _has_dots(code: CodeType) -> bool:
    """Dots inside square brackets are Pyomo's or NumPy's, and no blank."""
    dots, brackets = [], []  # where each starts and ends in the source
    for step in dis.get_instructions(code):
        at: Any = step.positions
        span = (at.lineno, at.col_offset), (at.end_lineno, at.end_col_offset)
        if step.argval is ...:
            dots.append(span)
        elif "SUBSCR" in step.opname or step.argrepr == "[]":
            brackets.append(span)
    indexing = dots and all(any(a <= dot <= b for a, b in brackets) for dot, _ in dots)
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return (... in code.co_consts and not indexing) or any(map(_has_dots, inner))


def _is_blank(answer: object) -> bool:
    """Whether `...` still stands where the learner's work should be."""
    if code := getattr(answer, "__code__", None):
        idle = not code.co_names and set(code.co_consts) <= {None, answer.__doc__}
        only_arguments = "LOAD_FAST" not in str([i.opname for i in dis.get_instructions(code)])
        return _has_dots(code) or (idle and only_arguments)
    return answer is ... or answer is None or (isinstance(answer, str) and not answer.strip(". "))


def _judged(exercise: Exercise, answer: object) -> tuple[str, str]:
    blank = _is_blank(answer)
    untried = "Not tried yet", "Put your answer in place of the `...`, then run the cell again."
    if blank and not callable(answer):
        return untried
    # Pyomo logs an error before it raises one, and the verdict says it better.
    pyomo_log = logging.getLogger("pyomo.core")
    pyomo_log.disabled = True
    try:
        exercise.judge(answer)
    except NotCheckedError as reason:
        return "Not checked", str(reason)
    except OffError as mistake:
        return untried if blank else ("Not right yet", mistake.in_unit(exercise.unit))
    except WrongError as mistake:
        return untried if blank else ("Not right yet", str(mistake))
    except Exception as error:
        problem = f"`{type(error).__name__}: {' '.join(str(error).split())[:300]}`"
        return untried if blank else ("Not right yet", f"Using your answer raised {problem}")
    finally:
        pyomo_log.disabled = False
    return "Correct", exercise.why


def _verdict(exercise: Exercise, answer: object) -> tuple[str, str]:
    """The verdict and its reason. A number is first put in the unit that the exercise declares."""
    typed = None
    if exercise.unit and isinstance(answer, str):
        typed = _typed.read(answer)
    elif exercise.unit == "share" and isinstance(answer, Real):
        typed = _typed.read(f"{float(answer):.15f}")
    if typed is None:
        return _judged(exercise, answer)
    if converted := _typed.in_unit(typed, exercise.unit):
        return _judged(exercise, converted)
    return "Not right yet", _other_unit(exercise.unit)


def _other_unit(unit: str) -> str:
    return f"That is in another unit. Give {_typed.asked_for(unit)}."


def _worked(exercise: Exercise, code: bool = True) -> str:
    worked = f"```python\n{exercise.solution}\n```"
    if not code and (stated := re.fullmatch(r"\w+ = (-?[\d_.]+)(\s*#.*)?", exercise.solution)):
        worked = f"**{_typed.written(float(stated[1]), exercise.unit)}**"
    caveat = "\n\n*This course has its own numbers, so yours may differ.*" * _has_own_numbers()
    return f"{worked}\n\n{exercise.why}{caveat}"


def _has_own_numbers() -> bool:
    """Whether the course has another region than the packaged one, or has edited a case."""
    own, packaged = course_folder(), packaged_folder()
    copies = {path: own / path.relative_to(packaged) for path in packaged.glob("data/*/*")}
    edited = (
        copy.exists() and copy.read_bytes() != path.read_bytes() for path, copy in copies.items()
    )
    return own != packaged and (
        any(edited) or read_course(own).region != read_course(packaged).region
    )


def _helps(exercise: Exercise, code: bool = True) -> str:
    """The hint and the solution, each folded away."""
    from bedlab.prose import as_html

    hint, solution = as_html(exercise.hint), as_html(_worked(exercise, code))
    return fold("hint", "Hint", hint) + fold("solution", "Solution", solution)


def check(name: str, answer: object, *more: object) -> None:
    """Say whether the `answer` to an exercise is not tried, not right or correct, and why.

    `name` is like "field-sites-open". `more` catches the rest of an answer typed as 50,000.
    """
    if not (found := _find(name)):
        return
    verdict, reason = _verdict(found, (answer, *more) if more else answer)
    say(f"**{verdict}.** {reason}")
    if not (shell := _notebook()):
        return
    if verdict == "Correct":
        # `bedlab progress` counts the exercise for as long as the cell holds this code.
        code = getattr(shell, "parent_header", {}).get("content", {}).get("code", "")
        shell.display_pub.publish({"text/plain": ""}, {"bedlab": {"correct": fingerprint(code)}})
    else:
        html = f'<div class="bedlab-help tex2jax_ignore mathjax_ignore">{_helps(found)}</div>'
        text = f'For help, run hint("{name}"), then solution("{name}").'
        shell.display_pub.publish(
            {"text/html": html, "text/plain": text}, {"bedlab": {"kind": "help"}}
        )


def ask(name: str) -> None:
    """Show a box for the exercise `name`, whose answer is one number, with help folded below."""
    from IPython.display import display

    from bedlab.widgets._answer import AnswerBox

    def judge(typed: str) -> str:
        assert found
        if _is_blank(typed):
            return "**Not tried yet.** Type your answer in the box."
        return "**{}.** {}".format(*_verdict(found, typed))

    if found := _find(name):
        takes = in_currency(_typed.asked_for(found.unit or "number"))
        display(AnswerBox(name, takes, judge, _helps(found, code=False)))


def read_number(text: str, unit: str | None = None) -> float:
    """The one number in a `text` such as "$50,000", "64.2 thousand" or "25%".

    With no `unit`, "25%" is 0.25. With one, such as "beds", "dollars" or "percent", the number is
    returned in that unit, and a text that names another unit is an InputError.
    """
    if not (typed := _typed.read(text)):
        raise InputError(f"{text[:60]!r} cannot be read as one number. Write it like 1,250.")
    unit = unit or ("share" if typed.unit == "percent" else typed.unit)
    if not (converted := _typed.in_unit(typed, unit)):
        raise InputError(f"{text[:60]!r}: {_other_unit(unit)}")
    return converted.value


def hint(name: str) -> None:
    """Show the hint for the exercise with this `name`, such as "field-sites-open"."""
    if found := _find(name):
        say(f"**Hint.** {found.hint}")


def solution(name: str) -> None:
    """Show the worked solution of the exercise with this `name`."""
    if found := _find(name):
        say(f"**Solution.**\n\n{_worked(found)}")
