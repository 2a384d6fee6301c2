"""For the teacher: the lessons with their solutions, and a region for each student."""

import hashlib
import re
from pathlib import Path

import nbformat

from bedlab._commands.assignments import nbgrader_course
from bedlab._files.course import course_files
from bedlab._files.save_case import case_workbook
from bedlab._files.writing import write_files
from bedlab.case import Case
from bedlab.errors import InputError
from bedlab.examples import synthetic_region
from bedlab.exercises._kit import MARKDOWN_DOLLAR, all_exercises
from bedlab.solve import solve


def _write_new(files: dict[Path, bytes]) -> None:
    for path in filter(Path.exists, files):
        raise InputError(f"{path} exists already, and nothing was written. Use a new folder.")
    write_files(files)


def with_solutions(lesson: Path) -> nbformat.NotebookNode:
    notebook: nbformat.NotebookNode = nbformat.read(lesson, as_version=4)
    cells = []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "code" and (number := cell.metadata.get("exercise")):
            exercise = all_exercises()[number]
            cell.update(source=exercise.cell(exercise.solution), outputs=[], execution_count=None)
            why = exercise.why.replace("$", MARKDOWN_DOLLAR)
            cells.append(nbformat.v4.new_markdown_cell(f"**Why.** {why}", id=f"{cell.id}-why"))
    notebook.cells = cells
    return notebook


def solutions(folder: Path) -> None:
    lessons = sorted(course_files().glob("notebooks/[0-9]*.ipynb"))
    _write_new(
        {folder / p.name: (nbformat.writes(with_solutions(p)) + "\n").encode() for p in lessons}
    )
    print(f"Wrote {len(lessons)} lessons with their solutions to {folder}")


def student_region(seed: int, student: str) -> Case:
    # Not hash(), which differs from run to run.
    digest = hashlib.sha256(f"{seed}:{student}".encode()).digest()
    region = synthetic_region(int.from_bytes(digest[:8]))
    return region.replace(name=f"synthetic region for {student}")


def questions_and_answers(case: Case) -> list[tuple[str, str]]:
    """Only costs are asked for, since two optimal plans may differ in their schedules."""
    best, current, triage = (solve(case, p).total_cost for p in ("optimal", "current", "triage"))
    more = solve(case.replace(buffer_beds=case.buffer_beds + 50)).total_cost
    return [
        ("What is the total cost of the optimal plan?", f"{best:,.0f}"),
        ("What do current practice and triage cost?", f"{current:,.0f} and {triage:,.0f}"),
        (
            "What share of the optimum's saving over current practice does triage get?",
            f"{(current - triage) / (current - best):.1%}" if current > best + 1 else "no saving",
        ),
        ("How much would 50 more buffer beds save?", f"{max(best - more, 0):,.0f}"),
        (
            "How much more would the optimum cost with no field sites?",
            f"{max(solve(case.with_field_sites(0)).total_cost - best, 0):,.0f}",
        ),
        (
            "What would the optimum cost if every week's demand were 20% higher?",
            f"{solve(case.replace(demand=1.2 * case.demand)).total_cost:,.0f}",
        ),
    ]


def assign(folder: Path, seed: int, students: list[str]) -> None:
    files, key = {}, [f"# Answer key, seed {seed}\n\nCosts are in dollars. Allow 0.1%.\n"]
    for student in students:
        if not re.fullmatch(r"\w(?:[\w .'@-]{0,78}\w)?", student):
            raise InputError(f"{student!r} cannot name a folder. Use letters, digits and hyphens.")
        if sum(other.casefold() == student.casefold() for other in students) > 1:
            raise InputError(f"{student!r} is listed twice. Give each student their own name.")
        case = student_region(seed, student)
        items = list(enumerate(questions_and_answers(case), 1))
        sheet = [
            f"# Assignment for {student}\n",
            'Your region is synthetic. Load it with `case = bedlab.load_case("region.xlsx")`.\n',
            *(f"{n}. {question}" for n, (question, _) in items),
            f"{len(items) + 1}. In 200 words, advise the health officer. Say who is turned "
            "away, and which assumption your advice depends on most.",
        ]
        files[folder / "students" / student / "region.xlsx"] = case_workbook(case)
        files[folder / "students" / student / "questions.md"] = "\n".join([*sheet, ""]).encode()
        key += [f"## {student}\n", *(f"{n}. {q} **{answer}**" for n, (q, answer) in items), ""]
    files[folder / "answer-key.md"] = "\n".join(key).encode()
    _write_new(files | nbgrader_course(folder / "nbgrader", seed, students))
    print(f"Hand out the folders in {folder / 'students'}. Keep answer-key.md.")
    print(f"The assignments for bedlab mark are in {folder / 'nbgrader'}.")
