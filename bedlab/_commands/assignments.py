"""The three assignments as an nbgrader course, with a region and a key for each student.

Each notebook in assignments/ holds its own solutions and hidden tests. The key is what those tests
find when they are run on the solutions, so the two cannot disagree.
"""

import hashlib
import pprint
from pathlib import Path
from typing import Any

import nbformat
import numpy as np

from bedlab._files.course import course_files
from bedlab._files.save_case import case_workbook
from bedlab.case import Case
from bedlab.errors import BedlabError
from bedlab.examples import synthetic_region

Key = dict[str, float | list[float]]
_DRAWS = 200
_CONFIG = """c = get_config()
c.CourseDirectory.course_id = "bedlab"
c.ClearSolutions.code_stub = {"python": "# Put your answer in this cell."}
c.ExecutePreprocessor.timeout = 300
"""


def _tagged(cell: nbformat.NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def key_for(notebook: nbformat.NotebookNode, case: Case) -> Key:
    """Raises AssertionError if a question would be trivial in this region."""
    key: Key = {}

    def record(question: str, found: Any, within: float = 0) -> None:
        key[question] = np.asarray(found, dtype=float).tolist()

    scope = {"case": case, "marked_case": case, "mark": record, "recorded": key}
    scope["print"] = lambda *_: None
    for cell in notebook.cells:
        if cell.cell_type == "code" and not _tagged(cell, "per-student"):
            exec(compile(cell.source, cell.id, "exec", optimize=0), scope)
    return key


def fair_region(notebook: nbformat.NotebookNode, secret: str, student: str) -> tuple[Case, Key]:
    rng = np.random.default_rng(list(hashlib.sha256(f"{secret}:{student}".encode()).digest()))
    for _ in range(_DRAWS):
        case = synthetic_region(rng, hospitals=4, weeks=10)
        case = case.replace(name=f"synthetic region for {student}")
        try:
            return case, key_for(notebook, case)
        except AssertionError:
            continue
    raise BedlabError(f"None of {_DRAWS} regions made a fair assignment. Try another seed.")


def nbgrader_course(folder: Path, seed: int, students: list[str]) -> dict[Path, bytes]:
    files = {folder / "nbgrader_config.py": _CONFIG.encode()}
    for path in sorted(course_files().glob("assignments/*.ipynb")):
        notebook, source = nbformat.read(path, as_version=4), folder / "source" / path.stem
        keys = {}
        for student in students:
            case, keys[student] = fair_region(notebook, f"{seed}:{path.stem}", student)
            files[source / "regions" / f"{student}.xlsx"] = case_workbook(case)
        notebook.cells = [cell for cell in notebook.cells if not _tagged(cell, "fair")]
        for cell in notebook.cells:
            cell.source = cell.source.replace("KEY = {}", f"KEY = {pprint.pformat(keys)}")
        files[source / path.name] = nbformat.writes(notebook).encode()
    return files
