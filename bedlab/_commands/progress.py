"""`bedlab progress`: which exercises are done, across the saved lessons."""

from pathlib import Path

import nbformat

from bedlab._commands.copies import default_folder
from bedlab.errors import InputError
from bedlab.exercises import _verdict
from bedlab.exercises._kit import all_exercises


def progress(folder: Path | None) -> None:
    """A typed answer is judged again. One in code is done if its saved verdict says so."""
    here = any(Path().glob("[0-9]*.ipynb"))  # as in a lesson's own cell
    folder = folder or (Path() if here else default_folder())
    lessons = sorted(folder.glob("notebooks/[0-9]*.ipynb")) or sorted(folder.glob("[0-9]*.ipynb"))
    if not lessons:
        raise InputError(f"{folder} holds no copy of the course. Name the folder that does.")
    for path in lessons:
        try:
            notebook = nbformat.read(path, as_version=4)
        except ValueError:
            print(f"{path.stem}: cannot be read")
            continue
        typed, marks = notebook.metadata.get("bedlab_answers", {}), {}
        for cell in notebook.cells:
            number = cell.metadata.get("exercise")
            if cell.cell_type == "code" and number in all_exercises():
                done = any(sign in str(cell.outputs) for sign in (": Correct.**", ">Correct.<"))
                if number in typed:
                    done = _verdict(all_exercises()[number], typed[number])[0] == "Correct"
                marks[number] = done
        left = ", ".join(number for number, done in marks.items() if not done)
        print(
            f"{path.stem}: {sum(marks.values())} of {len(marks)} done", left and f"(left: {left})"
        )
