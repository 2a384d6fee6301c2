"""`bedlab mark`: put each student's code in a clean assignment, and have nbgrader run that."""

import importlib.util
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import nbformat

from bedlab._commands.environment import jupyter_environment
from bedlab._files.own_output import require_own_set, with_fingerprints
from bedlab._files.writing import csv_bytes, write_files
from bedlab.errors import InputError

Notebook = Any
# By these, marks and feedback that the teacher has edited are known, and kept.
_RECORD, _FINGERPRINTS = ".bedlab-marks", b"fingerprints: "
_NAME = re.compile(r"""^student *= *["'](.*?)["'].*""", re.MULTILINE)
_VERDICTS = {
    None: "Right.",
    "InputError": "It is blank, or bedlab could not read it.",
    "AssertionError": "It runs, but the answer is not right for your region.",
}


def _read(path: Path) -> Notebook:
    """None if it is no notebook. Cells that were copied share an id, so it is not validated."""
    try:
        notebook = nbformat.reader.reads(path.read_text("utf-8-sig"))
        notebook.code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
        notebook.named = "".join(_NAME.findall("\n".join(notebook.code))[-1:]).strip()
    except Exception:  # nbformat raises many kinds
        return None
    return notebook


def _hand_ins(
    submitted: Path, blanks: dict[str, Notebook], known: dict[str, str]
) -> dict[tuple[str, str], list[Notebook]]:
    """By student and assignment, oldest first. A file is known by its content, if it has any."""
    own = {name: {cell.source for cell in blank.cells} for name, blank in blanks.items()}
    found: dict[tuple[str, str], list[Notebook]] = {}
    files = [path for path in submitted.rglob("*") if path.is_file()]
    for path in sorted(files, key=lambda path: (path.stat().st_mtime, len(path.name))):
        steps = [step.casefold() for step in path.relative_to(submitted).parts]
        if path.suffix == ".xlsx" or any(step.startswith((".", "__")) for step in steps):
            continue
        notebook = _read(path)
        texts = {cell.source for cell in notebook.cells} if notebook else set()
        by_content = max(own, key=lambda name: len(own[name] & texts))
        by_path = next((name for name in own if name in "/".join(steps)), "unknown")
        assignment = by_content if own[by_content] & texts else by_path
        named = known.get(notebook.named.casefold()) if notebook else None
        student = known.get(steps[0]) or named or path.relative_to(submitted).parts[0]
        found.setdefault((student, assignment), []).append(notebook)
    return found


def _rebuilt(blank: Notebook, work: Notebook, student: str) -> Notebook:
    """The blank assignment, with all the student's own code just before the tests."""
    given, pieces = {cell.source.strip() for cell in blank.cells}, [""]
    for code in work.code:
        if code.lstrip("\n").startswith((" ", "\t", ")", "]")):  # the rest of a cell that was split
            pieces[-1] += f"\n{code}"
        elif code.strip() not in given:
            pieces.append(_NAME.sub("", code))
    setting, tests = [], []
    for cell in nbformat.from_dict(blank).cells:
        cell.source = _NAME.sub(lambda _: f"student = {student!r}", cell.source)
        if cell.metadata.nbgrader.grade:
            tests.append(cell)
        else:
            setting.append(cell)
    cells = [*setting, *map(nbformat.v4.new_code_cell, pieces), *tests]
    return nbformat.v4.new_notebook(cells=cells, metadata=blank.metadata)


def _nbgrader(course: Path, *arguments: str) -> str:
    """Run nbgrader on this course alone, whatever the teacher has set up for another."""
    with jupyter_environment() as variables, tempfile.TemporaryDirectory() as no_settings:
        variables |= {"JUPYTER_CONFIG_DIR": no_settings, "JUPYTER_CONFIG_PATH": no_settings}
        command = [sys.executable, "-m", "nbgrader", *arguments]
        command.append(f"--CourseDirectory.root={course}")
        command.append(f"--CourseDirectory.db_url=sqlite:///{course / 'gradebook.db'}")
        done = subprocess.run(command, cwd=course, env=variables, capture_output=True)
    return done.stderr.decode(errors="replace")


def _mark_one(course: Path, student: str, name: str, work: Notebook) -> tuple[Any, str, str]:
    """The score, the status and the feedback."""
    file = Path(student, name, f"{name}.ipynb")
    write_files({course / "submitted" / file: nbformat.writes(work).encode()})
    _nbgrader(course, "autograde", name, f"--student={student}")
    if not (run := _read(course / "autograded" / file)):
        return None, "could not be marked: its code stopped Python", ""
    tests = [cell for cell in run.cells if cell.metadata.get("nbgrader", {}).get("points")]
    score, lines = 0, [f"# {name}: {student}\n"]
    for number, cell in enumerate(tests, 1):
        # nbgrader would count a warning as a failure. An error's own words may hold the key.
        error = next((out.ename for out in cell.outputs if out.output_type == "error"), None)
        points = cell.metadata.nbgrader.points
        score += (earned := 0 if error else points)
        verdict = _VERDICTS.get(error, f"It is blank, or using it raised `{error!s:.40}`.")
        lines.append(f"- Question {number}: {earned} of {points}. {verdict}")
    full = score == sum(cell.metadata.nbgrader.points for cell in tests)
    status = "right" if full else "partly wrong" if score else "wrong"
    return score, status, "\n".join(lines)


def mark(folder: Path) -> None:
    """Write marks.csv and feedback/. It works in a copy, so nothing that was handed in changes."""
    course = folder / "nbgrader"
    students = sorted({path.stem for path in course.glob("source/*/regions/*.xlsx")})
    if not students:
        raise InputError(f"{folder} has no assignments. Name the folder that bedlab assign wrote.")
    if not importlib.util.find_spec("nbgrader"):
        raise InputError(f"Marking needs nbgrader: {sys.executable} -m pip install nbgrader")
    pages = [f"{path.name}.md" for path in course.glob("source/*")]
    written = [folder / "feedback" / student / page for student in students for page in pages]
    written.append(folder / "marks.csv")
    require_own_set(folder / _RECORD, written, "marks or feedback", _FINGERPRINTS)
    rows: list[Any] = [("student", "assignment", "score", "status")]
    files: dict[Path, bytes] = {}
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch)
        shutil.copytree(course / "source", copy / "source")
        shutil.copy(course / "nbgrader_config.py", copy)
        log = _nbgrader(copy, "generate_assignment", "*")
        blanks = {path.stem: _read(path) for path in sorted(copy.glob("release/*/*.ipynb"))}
        if not blanks:
            raise InputError(f"nbgrader could not prepare the assignments: {log[-300:]}")
        known = {student.casefold(): student for student in students}
        found = _hand_ins(course / "submitted", blanks, known)
        due = {name for _, name in found} | {path.name for path in course.glob("release/*")}
        for student, name in sorted({*found, *((s, n) for s in students for n in due & {*blanks})}):
            works = [work for work in found.get((student, name), ()) if work]
            score, status, feedback = None, "missing", ""
            if works and student in students and name in blanks:
                work = _rebuilt(blanks[name], works[-1], student)
                score, status, feedback = _mark_one(copy, student, name, work)
                status += _flags(works, student, known)
            elif (student, name) in found:
                why = "no such student or assignment" if works else "it is not a whole notebook"
                status = f"could not be marked: {why}"
            rows.append((student, name, score, status))
            print(f"{student}, {name}: {status}", flush=True)
            if student in students and name in blanks:
                files[folder / "feedback" / student / f"{name}.md"] = (feedback or status).encode()
    files[folder / "marks.csv"] = csv_bytes(rows)
    earlier = [path.read_bytes() for path in written if path.is_file() and path not in files]
    record = with_fingerprints(b"", [*files.values(), *earlier], _FINGERPRINTS)
    write_files(files | {folder / _RECORD: record})
    print(f"Wrote {folder / 'marks.csv'}, and a page for each student in feedback/.")


def _flags(works: list[Notebook], student: str, known: dict[str, str]) -> str:
    other = known.get(works[-1].named.casefold(), student)
    flags = "" if other == student else f"; bears the name of another student, {other}"
    return flags + (f"; the newest of {len(works)} files" if works[1:] else "")
