import json

import nbformat
import pytest
from support import ROOT

import bedlab
from bedlab import exercises
from bedlab._commands.cli import main
from bedlab._commands.teaching import student_region

LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))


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


def test_progress_counts_typed_answers_and_saved_verdicts(tmp_path, capsys):
    first, second = (nbformat.read(next(ROOT.glob(f"notebooks/{n}-*")), 4) for n in ("00", "13"))
    first.metadata["bedlab_answers"] = {"00.1": "230 beds"}
    second.metadata["bedlab_answers"] = {"13.4": "1"}
    cell = next(
        c for c in second.cells if c.get("outputs") and c.metadata.get("exercise") == "13.1"
    )
    cell.outputs[0].data["text/plain"] = "**13.1: Correct.** Well done."
    nbformat.write(first, tmp_path / "00.ipynb")
    nbformat.write(second, tmp_path / "13.ipynb")
    assert main(["progress", str(tmp_path)]) == 0
    said = capsys.readouterr().out
    assert "00: 1 of 1 done" in said and "13: 1 of 6 done (left: 13.2, 13.3, 13.4," in said
