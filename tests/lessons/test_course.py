"""The shape of the course: its frame, its exercises, and what a teacher makes from it."""

import re

import nbformat
import pytest
from support import ROOT

from bedlab import exercises
from tools.notebooks import POLICY_TRACK

LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))


def test_there_are_twenty_topics_and_forty_exercises():
    assert {path.name[:2] for path in LESSONS} >= {f"{n:02}" for n in range(20)}
    assert len(exercises._all()) >= 40


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_the_readme_lists_a_lesson_as_it_describes_itself(path):
    opening = nbformat.read(path, 4).cells[0].source
    number, question = opening.splitlines()[0].removeprefix("# ").split(" · ")
    time = re.search(r"\*\*Time:\*\*(.*?)\*\*", opening)[1]
    minutes = sum(map(int, re.findall(r"\d+", time)))
    row = f"(notebooks/{path.name}) | {question} | {minutes} |{' ✓' * (number in POLICY_TRACK)} |"
    assert row in (ROOT / "README.md").read_text()


def test_the_policy_track_sets_only_exercises_that_have_a_box():
    guide = (ROOT / "docs/teaching.md").read_text()
    track = guide[guide.index("**Health policy") : guide.index("**Operations research")]
    listed = set(re.findall(r"\d\db?\.\d", track))
    assert len(listed) > 20
    assert [n for n in listed if not exercises._all()[n].box] == []


def test_the_closing_page_quotes_its_lessons():
    page = nbformat.read(LESSONS[-1], 4).cells[0].source
    rows = re.findall(r"^\| \[\w+\]\((.*?)\)(.*)", page, re.MULTILINE)
    quoted = [(name, figure) for name, row in rows for figure in re.findall(r"[\d.]+%", row)]
    assert len(rows) > 9 and quoted
    for name, figure in quoted:
        assert figure in (ROOT / "notebooks" / name).read_text()


def test_at_least_eight_exercises_start_from_a_blank_page():
    titles = [e.title for e in exercises._all().values()]
    assert sum(title.startswith("From a blank page") for title in titles) >= 8


@pytest.mark.parametrize("path", LESSONS[:-1], ids=lambda path: path.stem)
def test_a_lesson_keeps_the_frame_and_is_stored_clean(path):
    raw, cells, first = path.read_text(), nbformat.read(path, 4).cells, path.name < "01"
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    assert not re.search(r"(?<!<span>)\\\$", text), "JupyterLab would take it for mathematics"
    assert text.splitlines()[0].endswith("?")
    assert re.search(r"exercises import .*check", raw), "its worked solutions call check"
    frame = ["You will be able to", "**Time:**", "**Predict", "## Key points"]
    frame += [] if first else ["## The situation", "and what it does not", "**For discussion.**"]
    assert [part for part in frame if part not in text] == []
    for link in re.findall(r"\]\((\d\d[a-z]?-[^)#]+)\)", text):
        assert (path.parent / link).exists()
    assert len(raw) < 600_000 and "widget-" not in raw and '"stderr"' not in raw
    assert not re.search("WARNING|ERROR|Warning:|bedlab-notice", raw)
    code = [cell for cell in cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    pictures = [o for cell in code for o in cell.outputs if "image/png" in o.get("data", {})]
    assert pictures and all(o.metadata["image/png"]["alt"] for o in pictures)

    mine = [e for e in exercises._all().values() if e.lesson == path.stem]
    assert len(mine) >= (1 if first else 2)
    stored = [cell.source for cell in cells if "exercise" in cell.metadata]
    assert sorted(stored) == sorted(part for e in mine for part in (e.text, e.blank_cell))
