"""A learner's copy of the course. No lesson, and no file that was edited, is ever replaced."""

import contextlib
import hashlib
import itertools
import json
import os
from collections.abc import Iterator
from pathlib import Path

from bedlab._files.writing import write_files
from bedlab._words import count
from bedlab.course import packaged_folder, read_course
from bedlab.errors import InputError

# Which version of each file the learner has been given. It tells our changes from theirs.
_RECORD = ".bedlab-course.json"
_HANDED_OUT = "handout.txt"


def default_folder() -> Path:
    """Here, if a copy is here. A clone is not a copy: work saved in it would block `git pull`."""
    is_copy = any(Path().glob("notebooks/[0-9]*.ipynb")) and not Path("bedlab/__init__.py").exists()
    return Path("." if is_copy else "bedlab-course")


def mark_as_handed_out(folder: Path) -> None:
    """The folder is a lecturer's own course, and nothing of the packaged one is to be added."""
    (folder / _HANDED_OUT).write_text("This course was made with `bedlab handout`.\n", "utf-8")


def _course() -> Iterator[tuple[str, bytes]]:
    root = packaged_folder()
    for part in ("course.toml", "data/**/*", "docs/glossary.md", "exercises/*", "notebooks/**/*"):
        for source in sorted(root.glob(part)):
            name = source.relative_to(root).as_posix()
            if source.is_file() and "/." not in name and "/__" not in name:
                yield name, source.read_bytes()


def _listed(folder: Path) -> set[str]:
    return {lesson.file for lesson in read_course(folder).lessons}


def _version(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _beside(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-v{n}") for n in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))


def _read_record(folder: Path) -> dict[str, str]:
    try:
        return dict(json.loads((folder / _RECORD).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def init(folder: Path) -> None:
    print(copy_course(folder))


def update(folder: Path | None) -> None:
    folder = folder or default_folder()
    if not (folder / "notebooks").is_dir():
        raise InputError(f"{folder} holds no copy of the course. Name the folder that does.")
    print(copy_course(folder, update=True))


def copy_course(folder: Path, update: bool = False) -> str:
    """Copy what is missing, and say what has changed. `update` adds those beside the old ones."""
    if (folder / _HANDED_OUT).exists():
        return f"{folder} is your teacher's own course. New versions of it come from them."
    before = _read_record(folder)
    given, copied, kept, changed = dict(before), 0, 0, []
    for name, content in _course():
        path, version = folder / name, _version(content)
        is_lesson = name.startswith("notebooks/")
        if (
            is_lesson
            and name.removeprefix("notebooks/")[0].isdigit()
            and path.stem not in _listed(folder)
        ):
            continue
        # Lessons read these files, so one that nobody has edited must keep step with the library.
        is_stale = not is_lesson and given.get(name) not in (None, version) and path.is_file()
        if not os.path.lexists(path) or (is_stale and _version(path.read_bytes()) == given[name]):
            write_files({path: content})
            copied += 1
        else:
            kept += 1
            if given.get(name) != version and not (path.is_file() and path.read_bytes() == content):
                if not update:
                    changed.append(name)
                    continue
                write_files({(new := _beside(path)): content})
                changed.append(new.relative_to(folder).as_posix())
        given[name] = version
    if given != before and folder.resolve() != packaged_folder():
        with contextlib.suppress(OSError):  # a folder that can only be read still opens
            (folder / _RECORD).write_text(json.dumps(given, indent=1), encoding="utf-8")
    lines = [f"Copied {count(copied, 'file')} to {folder}; left {kept} that were there already."]
    if changed:
        lines.append("New, beside yours:" if update else "The course has changed since you copied:")
        lines += [f"  {name}" for name in changed]
        if not update:
            lines.append(f'To get the new versions beside your own: bedlab update "{folder}"')
    elif update:
        lines.append("You have the latest version of every lesson.")
    return "\n".join(lines)
