import subprocess
import sys

import pytest
from support import ROOT

from bedlab import exercises
from bedlab.exercises._kit import all_exercises

LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))


@pytest.fixture
def said(monkeypatch):
    lines = []
    monkeypatch.setattr(exercises, "say", lines.append)
    return lines


@pytest.mark.parametrize("number", all_exercises())
def test_no_answer_stops_run_all_or_passes_by_accident(number, said):
    for answer in ("text", [1], float("nan"), -1e9, lambda *_: 1 / 0, object()):
        exercises.check(number, answer)
    assert [line.split(".**")[0] for line in said] == ["**Not right yet"] * 6


def test_a_check_names_the_mistake_and_takes_any_right_answer(said):
    def bound(model, share):
        for (hospital, _), borrowed in model.borrowed.items():
            borrowed.setub(share * model.beds[hospital])

    def untouched(model, share):
        pass

    exercises.check("from-admissions-to-beds", lambda weekly, days: weekly * days)
    exercises.check("hospital-can-only-stretch-so-far", bound)
    exercises.check("hospital-can-only-stretch-so-far", untouched)
    exercises.check("03.1", 1)
    exercises.hint("from-admissions-to-beds")
    exercises.solution("from-admissions-to-beds")
    wanted = ["Use one unit", "Correct", "Not tried", "bedlab update", "discharges equal", "```"]
    assert [words in line for words, line in zip(wanted, said, strict=True)] == [True] * 6


def test_the_checker_needs_only_numpy_and_pyomo():
    script = """
import sys
from bedlab.exercises import check
check("one-more-bed", 9000)
check("one-more-bed", "41k")
print(set(sys.modules) & {"pandas", "IPython", "matplotlib", "scipy", "highspy", "mistune"})
"""
    said = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert said.startswith("**Correct.**") and "cost with eleven beds" in said
    assert said.endswith("set()\n")
