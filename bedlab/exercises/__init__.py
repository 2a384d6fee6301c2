"""Check an answer, ask for a hint, or read the solution. None of them ever stops Run All."""

import dis
import logging
import re
from numbers import Real
from types import CodeType
from typing import Any

from IPython.display import display, publish_display_data

from bedlab._arguments import quote
from bedlab._words import fold
from bedlab.errors import InputError
from bedlab.exercises import _typed
from bedlab.exercises._kit import Exercise, OffError, WrongError
from bedlab.exercises._kit import all_exercises as _all
from bedlab.prose import as_html, say

__all__ = ["ask", "check", "hint", "read_number", "solution"]


def _find(number: str) -> Exercise | None:
    wanted = str(number).zfill(4)
    found = _all(wanted[:2]).get(wanted)
    if found is None:
        say(f'There is no exercise {number}. Give its number as text, such as `"03.1"`.')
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
    return f"{worked}\n\n{exercise.why}"


def _helps(exercise: Exercise, code: bool = True) -> str:
    """The hint and the solution, each folded away."""
    hint, solution = as_html(exercise.hint), as_html(_worked(exercise, code))
    return fold("hint", "Hint", hint) + fold("solution", "Solution", solution)


def check(number: str, answer: object, *more: object) -> None:
    """Say whether the `answer` to an exercise is not tried, not right or correct, and why.

    `number` is like "03.1". `more` catches the rest of an answer that was typed as 50,000.
    """
    if exercise := _find(number):
        # check("03.1", 50,000) arrives in pieces.
        verdict, reason = _verdict(exercise, (answer, *more) if more else answer)
        say(f"**{exercise.number}: {verdict}.** {reason}")
        if verdict != "Correct":
            html = (
                f'<div class="bedlab-help tex2jax_ignore mathjax_ignore">{_helps(exercise)}</div>'
            )
            text = f'For help, run hint("{exercise.number}"), then solution("{exercise.number}").'
            about = {"bedlab": {"kind": "help"}}
            publish_display_data({"text/html": html, "text/plain": text}, about)


def ask(number: str) -> None:
    """Show a box for an answer that is one number, with the hint and solution folded below."""
    from bedlab.widgets._answer import AnswerBox

    def judge(typed: str) -> str:
        assert exercise
        if _is_blank(typed):
            return "**Not tried yet.** Type your answer in the box."
        return "**{}.** {}".format(*_verdict(exercise, typed))

    if exercise := _find(number):
        takes, helps = _typed.asked_for(exercise.unit), _helps(exercise, code=False)
        display(AnswerBox(exercise.number, takes, judge, helps))


def read_number(text: str, unit: str | None = None) -> float:
    """The one number in a `text` such as "$50,000", "64.2 thousand" or "25%".

    With no `unit`, "25%" is 0.25. With one, such as "beds", "dollars" or "percent", the number is
    returned in that unit, and a text that names another unit is an InputError.
    """
    if not (typed := _typed.read(text)):
        raise InputError(f"{quote(text)} cannot be read as one number. Write it like 1,250.")
    unit = unit or ("share" if typed.unit == "percent" else typed.unit)
    if not (converted := _typed.in_unit(typed, unit)):
        raise InputError(f"{quote(text)}: {_other_unit(unit)}")
    return converted.value


def hint(number: str) -> None:
    """Show the hint for the exercise with this `number`, such as "03.1"."""
    if exercise := _find(number):
        say(f"**Hint for {exercise.number}.** {exercise.hint}")


def solution(number: str) -> None:
    """Show the worked solution of the exercise with this `number`, such as "03.1"."""
    if exercise := _find(number):
        say(f"**Solution to {exercise.number}.**\n\n{_worked(exercise)}")
