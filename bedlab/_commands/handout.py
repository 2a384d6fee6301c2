"""`bedlab handout`: a lecturer's course folder, as the students should get it."""

import shutil
import tempfile
from pathlib import Path

from bedlab._commands import lessons
from bedlab._commands.copies import mark_as_handed_out
from bedlab._words import count
from bedlab.course import is_course, read_course
from bedlab.errors import InputError

_LEFT_OUT = shutil.ignore_patterns(".*", "__pycache__")


def handout(folder: Path, out: Path) -> None:
    """Only the lessons of `course.toml`, run afresh, and no assignment. `folder` is not changed."""
    if not is_course(folder):
        raise InputError(f"{folder} has no course.toml. Make a course folder with bedlab init.")
    if out.exists():
        raise InputError(f"{out} exists already, and nothing was written. Name a new folder.")
    course = read_course(folder)
    notebooks = {lesson: lessons.read_lesson(course.path_of(lesson)) for lesson in course.lessons}
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "course")
        for part in ("data", "docs", "exercises", "notebooks"):
            if (folder / part).is_dir():
                shutil.copytree(folder / part, copy / part, ignore=_LEFT_OUT)
        shutil.copy(folder / "course.toml", copy)
        for path in copy.glob("notebooks/**/*.ipynb"):
            path.unlink()
        for page in (*copy.glob("docs/*.md"), *copy.glob("data/*.md")):
            page.write_text(lessons.without_dropped_links(page.read_text("utf-8"), course), "utf-8")
        for lesson, notebook in notebooks.items():
            lessons.arrange(notebook, course, lesson)
            try:
                remarks = lessons.run(notebook, copy / "notebooks")
            except InputError as error:
                raise InputError(f"{lesson.file}: {error}. Nothing was written.") from error
            print(lesson.file, *remarks, sep="\n  ", flush=True)
            (copy / f"notebooks/{lesson.file}.ipynb").write_text(lessons.written(notebook), "utf-8")
        if (sandbox := folder / "notebooks/sandbox.ipynb").exists():
            lessons.arrange(notebook := lessons.read_lesson(sandbox), course, None)
            (copy / "notebooks" / sandbox.name).write_text(lessons.written(notebook), "utf-8")
        mark_as_handed_out(copy)
        shutil.copytree(copy, out)
    print(f"Wrote {count(len(notebooks), 'lesson')} to {out}. Students run: bedlab lab {out.name}")
