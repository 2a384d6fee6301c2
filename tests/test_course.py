"""The shape of the course: its frame, its exercises, and what a teacher makes from it."""

import json
import re

import nbformat
import pytest
from support import ROOT

import bedlab
from bedlab import exercises
from bedlab._cli import main
from bedlab._teaching import student_region

LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))


def test_there_are_fifteen_lessons_and_forty_exercises():
    assert [path.name[:2] for path in LESSONS] == [f"{n:02}" for n in range(15)]
    assert len(exercises._all()) >= 40


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_keeps_the_frame_and_is_stored_clean(path):
    raw, cells, first = path.read_text(), nbformat.read(path, 4).cells, path.name < "01"
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.search(r"(?<!<span>)\\\$", text), "JupyterLab would take it for mathematics"
    assert text.splitlines()[0].endswith("?")
    frame = ["You will be able to", "**Time:**", "**Predict", "## Key points"]
    frame += [] if first else ["## The situation", "and what it does not", "**For discussion.**"]
    assert [part for part in frame if part not in text] == []
    for link in re.findall(r"\]\((\d\d-[^)]+)\)", text):
        assert (path.parent / link).exists()
    assert len(raw) < 600_000 and "widget-" not in raw and '"stderr"' not in raw
    assert not re.search("WARNING|ERROR|Warning:", raw)
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    pictures = [o for cell in code for o in cell.outputs if "image/png" in o.get("data", {})]
    assert pictures and all(o.metadata["image/png"]["alt"] for o in pictures)

    mine = [e for number, e in exercises._all().items() if number.startswith(path.name[:2])]
    assert len(mine) >= (1 if first else 2)
    stored = [cell.source for cell in cells if "exercise" in cell.metadata]
    assert stored == [part for e in mine for part in (e.text, e.cell(e.starter))]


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
    exercises.check("02.2", bound)
    exercises.check("02.2", untouched)
    exercises.check("99.9", 1)
    exercises.hint(1.2)
    exercises.solution("01.2")
    wanted = ["Use one unit", "Correct", "Not tried", "no exercise 99.9", "discharges equal", "```"]
    assert [words in line for words, line in zip(wanted, said, strict=True)] == [True] * 6


def test_solutions_are_filled_in_and_never_overwrite(tmp_path):
    assert main(["solutions", str(tmp_path)]) == 0
    cells = [cell for path in tmp_path.iterdir() for cell in nbformat.read(path, 4).cells]
    filled = {
        c.metadata["exercise"]: c.source
        for c in cells
        if c.cell_type == "code" and "exercise" in c.metadata
    }
    assert filled == {number: e.cell(e.solution) for number, e in exercises._all().items()}
    assert main(["solutions", str(tmp_path)]) == 2


def test_each_student_gets_their_own_region_and_the_key_answers_it(tmp_path, capfd):
    assert main(["assign", str(tmp_path), "s1", "s2", "--seed", "5"]) == 0
    key = (tmp_path / "answer-key.md").read_text().split("## ")[1:]
    for student, answers in zip(("s1", "s2"), key, strict=True):
        folder = tmp_path / "students" / student
        capfd.readouterr()
        main(["solve", str(folder / "region.xlsx"), "--json", "--solver", "glpk"])
        cost = json.loads(capfd.readouterr().out)["total_cost"]
        assert float(answers.split("**")[1].replace(",", "")) == pytest.approx(cost)
        assert "**" not in (folder / "questions.md").read_text()
        assert bedlab.load_case(folder / "region.xlsx") == student_region(5, student)
    others = (student_region(5, "s2"), student_region(6, "s1"))
    assert not any(student_region(5, "s1").demand.equals(other.demand) for other in others)
    for students in (["../up"], ["a", "A"], ["s1"]):
        assert main(["assign", str(tmp_path), *students, "--seed", "5"]) == 2
