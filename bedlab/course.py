"""The course that is being taken: its folder, its `course.toml`, and the region that it runs on.

A lesson reads the cases and exercises of the folder that it lies in. Outside any course folder,
they are those that came with bedlab.
"""

import importlib
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bedlab.errors import InputError

if TYPE_CHECKING:
    from bedlab.case import Case

__all__ = ["region"]

TRACKS = ("policy", "research")


@dataclass(frozen=True)
class Lesson:
    file: str  # without .ipynb
    title: str
    part: str
    tracks: tuple[str, ...]

    @property
    def number(self) -> str:
        return self.file.split("-")[0]


@dataclass(frozen=True)
class Course:
    """What a `course.toml` says."""

    folder: Path
    title: str
    region: str
    lessons: tuple[Lesson, ...]
    assignments: tuple[str, ...]
    workshop: tuple[dict[str, str], ...]

    def path_of(self, lesson: Lesson) -> Path:
        return self.folder / "notebooks" / f"{lesson.file}.ipynb"


def region() -> "Case":
    """The case that `course.toml` names as the course's region, with its weeks numbered from 1."""
    course = read_course(course_folder())
    path = course.folder / "data" / course.region
    load_case = importlib.import_module("bedlab").load_case  # it needs this module
    case: Case = load_case(path if path.exists() else course.region)
    demand, costs = case.demand.rename(columns=str.casefold), case.costs
    is_plain = case.period_days == 7 and case.hospitals and case.field_sites and not case.needs
    if set(demand) != {"mild", "severe"} or not is_plain:
        raise InputError(
            f"The lessons need the course's region, {course.region}, to have weekly periods, the "
            "severities mild and severe, a hospital, a field site, and one type of bed."
        )
    weeks = range(1, len(demand) + 1)
    return case.replace(
        demand=demand[["mild", "severe"]].set_axis(weeks).rename_axis("week"),
        costs=None if costs is None else costs.set_axis(weeks),
    )


def packaged_folder() -> Path:
    """The course as it came with bedlab: inside the package, or else the checkout."""
    package = Path(__file__).resolve().parent
    packed = package / "_course_files"
    return packed if packed.is_dir() else package.parent


def course_folder() -> Path:
    """The course folder that Python is running in, or else the packaged one."""
    if named := os.environ.get("BEDLAB_COURSE"):
        return Path(named)
    here = Path.cwd()
    return next(filter(is_course, (here, *here.parents)), packaged_folder())


def is_course(folder: Path) -> bool:
    return os.path.isfile(folder / "course.toml") and os.path.isdir(folder / "notebooks")


def cases_in(*folders: Path) -> dict[str, Path]:
    """The case folders under each one's data/, by name. A later folder's come first."""
    found = (path.parent for folder in folders for path in sorted(folder.glob("data/*/case.toml")))
    return {path.name: path for path in found}


def read_course(folder: Path) -> Course:
    """The folder's `course.toml`. An InputError says what is wrong with it."""
    path = folder / "course.toml"
    try:
        given = tomllib.loads(path.read_text("utf-8-sig"))
        lessons = [
            _lesson(each, part["title"]) for part in given["parts"] for each in part["lessons"]
        ]
        course = Course(
            folder,
            given["title"],
            given["region"],
            tuple(lessons),
            tuple(given.get("assignments", ())),
            tuple(given.get("workshop", ())),
        )
    except KeyError as missing:
        raise InputError(f"{path}: {missing} is missing. Compare it with the original.") from None
    except (OSError, ValueError, TypeError) as error:
        raise InputError(f"{path}: cannot be read ({error}).") from None
    if unknown := given.keys() - {"title", "region", "assignments", "workshop", "parts"}:
        raise InputError(f"{path}: {min(unknown)!r} is not a setting of a course.")
    if not lessons or len({lesson.number for lesson in lessons}) < len(lessons):
        raise InputError(f"{path}: needs at least one lesson, and no number may be used twice.")
    return course


def _lesson(given: dict[str, Any], part: str) -> Lesson:
    file, tracks = str(given["file"]).removesuffix(".ipynb"), tuple(given.get("tracks", TRACKS))
    if Path(file).name != file:
        raise ValueError(f"{file!r} must be the name of a file in notebooks/")
    if not set(tracks) <= set(TRACKS):
        raise ValueError(f"the tracks of {file} must be among {list(TRACKS)}")
    return Lesson(file, given["title"], part, tracks)
