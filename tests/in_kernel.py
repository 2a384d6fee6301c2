"""Checks that need a lesson's own variables, run in its kernel after its last cell."""

import re

import nbformat

from bedlab import exercises as course
from bedlab.exercises._cells import exercise_in
from bedlab.exercises._kit import find_exercise
from bedlab.widgets._explorer import explorers_shown
from bedlab.widgets._record import SHOWN


def sliders(path, namespace):
    """Every slider, taken to both ends, draws without error and changes the picture."""
    cells = nbformat.read(path, 4).cells
    code = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    explorers = explorers_shown()
    assert len(explorers) >= len(re.findall(r"\b(explore|explore_region|workbench)\(", code))
    SHOWN.clear()  # no one will read their records
    for explorer in explorers:
        assert not explorer.message.value, explorer.message.value
        start, opening, finding = explorer.values, explorer.picture.source, explorer.picture.finding
        for name, slider in explorer.sliders.items():
            pictures, stops = {opening}, [value for _, value in slider.options]
            for end in (stop for stop in (stops[0], stops[-1]) if stop != start[name]):
                explorer.move(**start | {name: end})
                assert not explorer.message.value, (name, end, explorer.message.value)
                assert not explorer.picture.figure.get_suptitle().endswith("…"), "title is cut"
                pictures.add(explorer.picture.source)
                explorer.picture.record(png=False)
            assert len(pictures) > 1, f"{name} changes nothing"
        explorer.reset.click()
        assert explorer.picture.finding == finding


def exercises(path, namespace):
    """The solution passes. The blank and the near misses do not, and are told apart."""
    for asked in filter(None, map(exercise_in, nbformat.read(path, 4).cells)):
        name, exercise = asked.name, find_exercise(asked.name)
        answer, swaps = asked.answer or exercise.answer, exercise.near_misses
        assert swaps and all(old in exercise.solution for old, _ in swaps), name
        for code, expected in (
            (asked.starter or f"{answer} = ...", "Not tried yet"),
            *((exercise.solution.replace(*swap), "Not right yet") for swap in swaps),
            (exercise.solution, "Correct"),
        ):
            scope = dict(namespace)
            exec(code, scope)
            verdict, reason = course._verdict(exercise, scope[answer])
            assert verdict == expected, (name, code, expected, reason)
            assert "Using your answer raised" not in reason, (name, reason)
