"""Run lessons and store their outputs: `python tools/notebooks.py [03 07 ...]`.

A lesson that comes out the same is left alone, and so is one that warns or fails.
"""

import os
import runpy
import sys
import sysconfig
import time
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import nbformat

from bedlab._commands import lessons
from bedlab.course import read_course

# The site can be built from a lecturer's own course.
COURSE = read_course(Path(os.environ.get("BEDLAB_COURSE") or Path(__file__).resolve().parents[1]))
FOLDER = COURSE.folder / "notebooks"
POLICY_TRACK = [lesson.number for lesson in COURSE.lessons if "policy" in lesson.tracks]

# Pyomo looks for glpsol on the PATH, in an environment that may not be activated.
os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])


@cache
def lesson(number: str) -> Any:
    """What a lesson writes out in its cells tagged `defines`, for tests and the benchmark."""
    (path,) = FOLDER.glob(f"{number}-*.ipynb")
    scope: dict[str, Any] = {}
    for cell in nbformat.read(path, as_version=4).cells:
        if "defines" in cell.metadata.get("tags", ()):
            exec(cell.source, scope)
    return SimpleNamespace(**scope)


def exercise_file(number: str) -> Any:
    """What the file of a lesson's exercises defines, for tests."""
    (path,) = FOLDER.parent.glob(f"exercises/{number}-*.py")
    return SimpleNamespace(**runpy.run_path(str(path)))


def refresh(path: Path) -> None:
    start = time.perf_counter()
    notebook = lessons.read_lesson(path)
    listed = {each.file: each for each in COURSE.lessons}
    lessons.arrange(notebook, COURSE, listed.get(path.stem))
    if remarks := lessons.run(notebook, FOLDER):
        raise SystemExit("\n".join([f"{path.name} warns:", *remarks]))
    text = lessons.written(notebook)
    changed = text != path.read_text(encoding="utf-8")
    if changed:
        path.write_text(text, encoding="utf-8", newline="\n")
    took, size = time.perf_counter() - start, len(text) // 1000
    print(f"{path.name}: {'rewritten' if changed else 'unchanged'}, {size} KB, {took:.0f} s")


if __name__ == "__main__":
    for each in sorted(FOLDER.glob("*.ipynb")):
        if each.name.startswith(tuple(sys.argv[1:]) or ""):
            refresh(each)
