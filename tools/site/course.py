"""The steps of each track, from the course's `course.toml`."""

from bedlab.course import TRACKS, Lesson
from tools.notebooks import COURSE


def page_of(lesson: Lesson) -> str:
    return f"notebooks/{lesson.file}"


def steps() -> dict[str, list[dict[str, str]]]:
    """For track.js. A step ends at the element `until`, or else at the foot of its page."""
    by_number = {
        lesson.number: {"page": page_of(lesson), "title": f"{lesson.number} {lesson.title}"}
        for lesson in COURSE.lessons
    }
    tracks = {
        track: [by_number[lesson.number] for lesson in COURSE.lessons if track in lesson.tracks]
        for track in TRACKS
    }
    workshop = []
    for step in map(dict, COURSE.workshop):
        number = step.pop("lesson", None)
        if number is None or number in by_number:
            workshop.append(by_number.get(number, {}) | step)
    return tracks | {"workshop": workshop}
