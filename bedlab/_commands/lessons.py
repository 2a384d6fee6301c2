"""Bring a lesson into line with its course, and run it to store its outputs."""

import os
import re
import subprocess
from pathlib import Path
from typing import Any
from unittest.mock import patch

import nbformat

from bedlab._commands.environment import jupyter_environment
from bedlab._currency import in_currency
from bedlab.course import Course, Lesson
from bedlab.errors import InputError
from bedlab.exercises._cells import HEADING, exercise_in

Notebook = Any
_WIDGET = "application/vnd.jupyter.widget-view+json"
_RECORD = r'^(<div class="bedlab-record) bedlab-record-\w+(">)<style>.*?</style>'
_MOST_BYTES = 600_000
_METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python", "pygments_lexer": "ipython3"},
}
_LINK = re.compile(r"\[([^\]]*)\]\((?:[./]*notebooks/)?([^)#/]+)\.ipynb(?:#[^)]*)?\)")
_MAP = re.compile(r"^\| Part \| Lessons \|\n(?:\|.*\n?)+", re.MULTILINE)


def read_lesson(path: Path) -> Notebook:
    try:
        return nbformat.read(path, as_version=4)
    except Exception as error:  # nbformat raises many kinds
        raise InputError(f"{path}: cannot be read as a notebook ({error!s:.80}).") from None


def without_dropped_links(text: str, course: Course) -> str:
    """Markdown in which a link to a lesson that the course lacks is plain text."""
    kept = {"sandbox", *(lesson.file for lesson in course.lessons)}
    return _LINK.sub(lambda link: link[0] if link[2] in kept else link[1], text)


def arrange(notebook: Notebook, course: Course, lesson: Lesson | None) -> None:
    """Write what follows from `course.toml`: the links, the map, "Next", and exercises' numbers."""
    exercises = 0
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            text = _MAP.sub(lambda _: _map(course), without_dropped_links(cell.source, course))
            if lesson:
                text = re.sub(r"(?m)^\*\*Next:\*\*.*", lambda _: _next(course, lesson), text)
            exercises += bool(HEADING.search(text))
            cell.source = HEADING.sub(f"### Exercise {exercises}:", text)
        elif lesson and "policy" in lesson.tracks and _is_for_programmers(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}


def _is_for_programmers(cell: Any) -> bool:
    """On the policy track, only a cell tagged `method`, or an exercise in code, stays open."""
    exercise = exercise_in(cell)
    return "method" not in cell.metadata.get("tags", ()) and (not exercise or exercise.is_box)


def _link(lesson: Lesson) -> str:
    return f"[{lesson.number} {lesson.title}]({lesson.file}.ipynb)"


def _map(course: Course) -> str:
    parts: dict[str, list[str]] = {}
    for lesson in course.lessons:
        parts.setdefault(lesson.part, []).append(_link(lesson) + " ✓" * ("policy" in lesson.tracks))
    rows = "".join(f"| {part} | {' · '.join(links)} |\n" for part, links in parts.items())
    return f"| Part | Lessons |\n|:--|:--|\n{rows}"


def _next(course: Course, lesson: Lesson) -> str:
    later = course.lessons[course.lessons.index(lesson) + 1 :]
    if not later:
        return (
            "**Next:** this is the last lesson. Try your own ideas in the [sandbox](sandbox.ipynb)."
        )
    text = f"**Next:** {_link(later[0])}."
    for_policy = next((each for each in later if "policy" in each.tracks), later[0])
    if "policy" in lesson.tracks and for_policy != later[0]:
        text += f" On the policy track, go to {_link(for_policy)}."
    return text


def run(notebook: Notebook, folder: Path) -> list[str]:
    """Run a lesson in its folder, and return its warnings and the claims that no longer hold.

    The outputs are stored with no widget state, and the text is put in the lesson's currency.
    """
    from nbclient import NotebookClient
    from nbclient.exceptions import CellExecutionError

    ask = "from bedlab._currency import lesson_currency; print(lesson_currency(), end='')"
    notebook.cells.append(nbformat.v4.new_code_cell(ask))
    notebook.metadata = nbformat.from_dict(_METADATA)
    options: dict[str, Any] = {
        "record_timing": False,
        "store_widget_state": False,
        "coalesce_streams": True,
    }
    client = NotebookClient(
        notebook, timeout=600, resources={"metadata": {"path": folder}}, **options
    )
    try:
        with jupyter_environment() as variables, patch.dict(os.environ, variables):
            client.execute(stderr=subprocess.DEVNULL)  # the kernel's own log, and no cell's
    except CellExecutionError as error:
        raise InputError(f"a cell raised {error.ename}: {error.evalue}") from error
    currency = "".join(output.get("text", "") for output in notebook.cells.pop().outputs)
    notebook.metadata = nbformat.from_dict(_METADATA)
    remarks: list[str] = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = in_currency(cell.source, currency, r"<span>\\\$</span>")
        remarks += filter(None, map(_tidied, cell.get("outputs", [])))
    return remarks


def _tidied(output: Any) -> str:
    """Drop what differs on every run. Returns what the output warns of, if anything."""
    data = output.get("data", {})
    data.pop(_WIDGET, None)
    if "text/html" in data:
        data["text/html"] = re.sub(_RECORD, r"\1\2", data["text/html"])
    if output.output_type == "stream":  # a progress bar's times
        output.text = re.sub(r" \[[\d:]+<[\d:?]+\] *", "", output.text)
    if "bedlab-notice" in data.get("text/html", ""):
        return str(data["text/plain"])
    return str(output.text) if output.get("name") == "stderr" else ""


def written(notebook: Notebook) -> str:
    """Each picture is stored twice. In a long lesson, the later ones lose their spare PNG."""
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    spare = [o for o in outputs if {"image/png", "text/html"} <= set(o.get("data", {}))][1:]
    while len(text := nbformat.writes(notebook) + "\n") >= _MOST_BYTES and spare:
        output = spare.pop()
        del output.data["image/png"], output.metadata["image/png"]
    return str(text)
