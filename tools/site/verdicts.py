"""What an exercise's judge says along the number line, found by asking it.

The judge is tried at round numbers, at its known slips and at the answer. Wherever two neighbours
get different verdicts, the boundary between them is found to seven figures. answers.js looks a
typed number up in the result, and so holds no rule of any exercise.
"""

import math
import re
from contextlib import suppress
from functools import cache
from itertools import pairwise
from numbers import Real
from typing import Any
from unittest.mock import patch

from bedlab._currency import in_currency
from bedlab.exercises import _judged, _kit, _other_unit, _typed, read_number
from bedlab.exercises._kit import Exercise, WrongError
from bedlab.prose import as_html
from tools.site.states import SiteError

Verdict = tuple[str, str]
_FIGURES = re.compile(r"-?\d[\d,.]*(e[-+]\d+)?")
_PLAIN = re.compile(rf"{_FIGURES.pattern}%? is too (high|low)\.")
_NO_NUMBER = "NONUMBER"


def stated_answer(exercise: Exercise) -> float | None:
    """The solution's number, if it needs nothing from the lesson."""
    scope: dict[str, Any] = {}
    with suppress(NameError, WrongError):
        exec(exercise.solution, scope)
        if isinstance(scope.get(exercise.answer), Real | str):
            return read_number(str(scope[exercise.answer]), exercise.unit)
    return None


def _landmarks(exercise: Exercise) -> list[float]:
    """The numbers that the judge compares an answer with. A search would miss so narrow a slip."""
    stated = stated_answer(exercise)
    with patch.object(_kit, "near", wraps=_kit.near) as near:
        for factor in (1, 1.0371, 0.9137):
            _judged(exercise, factor * (stated or 0.7391))
    compared = [call.args[1] for call in near.call_args_list]
    found = [stated, *compared, *exercise.judge.__code__.co_consts]
    return [float(value) for value in found if isinstance(value, Real) and math.isfinite(value)]


def _round_numbers(right: float) -> set[float]:
    size = abs(right) or 1
    two_figures = (float(f"{n}e{power}") for n in range(10, 100) for power in range(-9, 13))
    found = {value for value in two_figures if size / 4 <= value <= size * 4}
    found |= {10.0**power for power in range(-4, 14)}
    found |= set(map(float, range(min(int(2 * size), 300)))) if size < 500 else set()
    return {0.0, -1.0, -1e13, -right, *(math.copysign(value, right) for value in found)}


def _shape(verdict: Verdict) -> Verdict:
    return verdict[0], _FIGURES.sub("#", verdict[1])


def _verdicts(exercise: Exercise) -> tuple[float, dict[float, Verdict]]:
    """A right answer, and the verdicts on enough numbers to find every boundary."""
    landmarks = _landmarks(exercise)
    if all(_judged(exercise, value)[0] != "Correct" for value in landmarks):
        landmarks += [n / 100 for n in range(101)]  # a share that is judged by its bounds
    said = {value: _judged(exercise, value) for value in landmarks}
    right = next((value for value in landmarks if said[value][0] == "Correct"), None)
    if right is None:
        raise SiteError(f"No number was found that exercise {exercise.name} accepts.")
    said |= {value: _judged(exercise, value) for value in _round_numbers(right)}

    gaps = list(pairwise(sorted(said)))
    while gaps:
        low, high = gaps.pop()
        middle = float(f"{(low + high) / 2:.7g}")
        if _shape(said[low]) != _shape(said[high]) and low < middle < high and high - low > 1e-9:
            said[middle] = _judged(exercise, middle)
            gaps += [(low, middle), (middle, high)]

    line = sorted(said)
    accepted = [n for n, value in enumerate(line) if said[value][0] == "Correct"]
    if accepted != list(range(accepted[0], accepted[-1] + 1)):
        raise SiteError(f"The numbers that exercise {exercise.name} accepts are not one range.")
    if raised := [text for _, text in said.values() if text.startswith("Using your answer raised")]:
        print(f"Exercise {exercise.name} fails on some numbers. {raised[0]}")
    return right, said


@cache
def survey(name: str) -> dict[str, Any]:
    exercise = _kit.all_exercises()[name]
    right, said = _verdicts(exercise)
    line = sorted(said)
    texts: dict[str, int] = {}

    def kept(verdict: Verdict, value: float) -> int | None:
        """None stands for "too high" or "too low", which the page can write for itself."""
        plain = _PLAIN.fullmatch(verdict[1])
        if plain and plain[2] == ("high" if value > right else "low"):
            return None
        return texts.setdefault(as_html("**{}.** {}".format(*verdict)), len(texts))

    def between(low: float, high: float) -> int | None:
        if said[low] == said[high]:
            return kept(said[low], low)
        if _shape(said[low]) == _shape(said[high]):
            return None  # its figures are worked out from the answer, so only the side is known
        # A boundary. If it lies on a round number, it belongs to that number alone.
        nearer = max(low, high, key=lambda value: len(f"{value:.12g}".strip("-0.")))
        return kept(said[nearer], nearer)

    # Each row: a number, the verdict on it, and the verdict from there to the next.
    rows: list[list[Any]] = []
    for low, high in zip(line, [*line[1:], line[-1]], strict=True):
        row = [low, kept(said[low], low), between(low, high)]
        if not rows or not row[1] == row[2] == rows[-1][2]:
            rows.append(row)

    # "1.14 bn" is judged by the figures that it gives, and not only by its value.
    rounded = []
    for power in range(-9, 14):
        for digits in {math.floor(right / 10.0**power), math.ceil(right / 10.0**power)}:
            if abs(digits) < 1e7 and (typed := _typed.read(f"{digits}e{power - 3}k")):
                rounded.append([typed.value, power, kept(_judged(exercise, typed), typed.value)])

    return {
        "right": right,
        "correct": kept(said[right], right),
        "line": rows,
        "rounded": rounded,
        "unreadable": kept(_judged(exercise, _NO_NUMBER), math.nan),
        "unit": exercise.unit,
        "takes": in_currency(_typed.asked_for(exercise.unit)),
        "otherUnit": in_currency(_other_unit(exercise.unit)),
        "scales": _typed.POWER_OF_WORD,
        "units": _typed.UNIT_OF_WORD,
        "texts": list(texts),
    }
