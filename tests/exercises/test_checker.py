import pytest
from support import ROOT

from bedlab import exercises

LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))


@pytest.fixture
def said(monkeypatch):
    lines = []
    monkeypatch.setattr(exercises, "say", lines.append)
    return lines


@pytest.mark.parametrize("number", exercises._all())
def test_no_answer_stops_run_all_or_passes_by_accident(number, said):
    for answer in ("text", [1], float("nan"), -1e9, lambda *_: 1 / 0, object()):
        exercises.check(number, answer)
    assert [line.split(".**")[0] for line in said] == [f"**{number}: Not right yet"] * 6


def test_a_check_names_the_mistake_and_takes_any_right_answer(said):
    def bound(model, share):
        for (hospital, _), borrowed in model.borrowed.items():
            borrowed.setub(share * model.beds[hospital])

    def untouched(model, share):
        pass

    exercises.check("01.2", lambda weekly, days: weekly * days)
    exercises.check("02.8", bound)
    exercises.check("02.8", untouched)
    exercises.check("99.9", 1)
    exercises.hint(1.2)
    exercises.solution("01.2")
    wanted = ["Use one unit", "Correct", "Not tried", "no exercise 99.9", "discharges equal", "```"]
    assert [words in line for words, line in zip(wanted, said, strict=True)] == [True] * 6
