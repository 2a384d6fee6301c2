"""For the teacher: the lessons with their solutions, and a region for each student."""

import unicodedata
from pathlib import Path

import nbformat

from bedlab._commands import assignments
from bedlab._commands.lessons import Notebook, read_lesson
from bedlab._files.save_case import case_workbook
from bedlab._files.writing import write_files
from bedlab.case import Case
from bedlab.course import course_folder, read_course, region
from bedlab.errors import InputError
from bedlab.exercises._cells import exercise_in
from bedlab.exercises._kit import find_exercise
from bedlab.solve import solve

# In JupyterLab, two dollar signs in a paragraph enclose mathematics even when they are escaped.
_MARKDOWN_DOLLAR = r"<span>\$</span>"


def _write_new(files: dict[Path, bytes]) -> None:
    for path in filter(Path.exists, files):
        raise InputError(f"{path} exists already, and nothing was written. Use a new folder.")
    write_files(files)


def _as_bytes(notebook: Notebook) -> bytes:
    return str(nbformat.writes(notebook) + "\n").encode()


def with_solutions(lesson: Path) -> Notebook:
    notebook, cells = read_lesson(lesson), []
    for cell in notebook.cells:
        cells.append(cell)
        if (asked := exercise_in(cell)) and (exercise := find_exercise(asked.name)):
            call = f'check("{asked.name}", {asked.answer or exercise.answer})'
            cell.update(source=f"{exercise.solution}\n\n{call}", outputs=[], execution_count=None)
            why = exercise.why.replace("$", _MARKDOWN_DOLLAR)
            cells.append(nbformat.v4.new_markdown_cell(f"**Why.** {why}", id=f"{cell.id}-why"))
    notebook.cells = cells
    return notebook


def solutions(folder: Path) -> None:
    course = read_course(course_folder())
    lessons = list(map(course.path_of, course.lessons))
    _write_new({folder / path.name: _as_bytes(with_solutions(path)) for path in lessons})
    print(f"Wrote {len(lessons)} lessons with their solutions to {folder}")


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


def _sheet(student: str, questions: list[str]) -> bytes:
    """The questions that are marked by hand."""
    advice = (
        "In 200 words, advise the health officer. Say who is turned away, and which assumption "
        "your advice depends on most."
    )
    lines = [
        f"# Assignment for {student}\n",
        'Your region is synthetic. Load it with `case = bedlab.load_case("region.xlsx")`.\n',
        *(f"{number}. {question}" for number, question in enumerate([*questions, advice], 1)),
    ]
    return "\n".join([*lines, ""]).encode()


def _checked_names(students: list[str]) -> list[str]:
    names = [unicodedata.normalize("NFC", student) for student in students]
    for name in names:
        # Many scripts write their vowels as marks, which are neither letters nor digits.
        is_letter = [unicodedata.category(sign)[0] in "LMN" for sign in name]
        is_plain = all(ok or sign in " .'@-_" for ok, sign in zip(is_letter, name, strict=True))
        if not (0 < len(name) <= 80 and is_plain and is_letter[0] and is_letter[-1]):
            raise InputError(f"{name!r} cannot name a folder. Use letters, digits and hyphens.")
        if sum(other.casefold() == name.casefold() for other in names) > 1:
            raise InputError(f"{name!r} is listed twice. Give each student their own name.")
    return names


def assign(folder: Path, seed: int, students: list[str]) -> None:
    """Write a folder for each student, the key to the sheet, and a course for nbgrader."""
    students, course = _checked_names(students), read_course(course_folder())
    notebooks = {name: assignments.read_assignment(course, name) for name in course.assignments}
    currency, graded = region().currency, folder / "nbgrader"
    files = {graded / "nbgrader_config.py": assignments.NBGRADER_CONFIG.encode()}
    by_hand = [f"# Answer key, seed {seed}\n\nCosts are in {currency}. Allow 0.1%.\n"]
    keys = {}
    for student in students:
        case, keys[student] = assignments.fair_region(notebooks.values(), seed, student, currency)
        items, own = questions_and_answers(case), folder / "students" / student
        files[own / "region.xlsx"] = files[graded / f"regions/{student}.xlsx"] = case_workbook(case)
        files[own / "questions.md"] = _sheet(student, [question for question, _ in items])
        answers = (f"{n}. {question} **{answer}**" for n, (question, answer) in enumerate(items, 1))
        by_hand += [f"## {student}\n", *answers, ""]
    for place, (name, notebook) in enumerate(notebooks.items()):
        source = assignments.for_nbgrader(notebook, {each: keys[each][place] for each in students})
        files[graded / "source" / name / f"{name}.ipynb"] = _as_bytes(source)
        for student in students:
            handed_out = assignments.for_student(source, student)
            files[folder / "students" / student / f"{name}.ipynb"] = _as_bytes(handed_out)
    files[folder / "answer-key.md"] = "\n".join(by_hand).encode()
    _write_new(files)
    (graded / "submitted").mkdir(exist_ok=True)
    print(f"Give each student their own folder from {folder / 'students'}. Keep all the rest.")
    print(f"Put what comes back in {graded / 'submitted'}, and run bedlab mark.")
    if "[" in str(folder.resolve()):
        print("nbgrader's own commands fail in a path with square brackets, but bedlab mark works.")
