"""The site's first page: home.md, with its live picture, the lessons and the manual."""

import re
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import bedlab
from bedlab import figures
from bedlab._commands.lessons import read_lesson
from bedlab.exercises._cells import exercise_in
from bedlab.exercises._kit import all_exercises
from bedlab.prose import money
from bedlab.widgets import explore, slider
from tools.notebooks import COURSE
from tools.site import course, pages, states

DOORS = {
    "workshop": "<b>The workshop</b>Ninety minutes, with a game. Bring a phone.",
    "policy": "<b>Health policy</b>Sliders and arguments, with no code or algebra.",
    "research": "<b>Operations research</b>Write the models yourself, in Python.",
}


def live_picture(site: Path) -> str:
    """The course's own region and wave, with its field sites left out so that beds run short."""
    case = bedlab.load_case("nova-wave").with_field_sites(0)

    def draw(axes: Any, mild: float, buffer: float, r: float) -> str:
        changed = case.replace(rejection_cost={"mild": mild}, buffer_beds=buffer)
        plan = bedlab.robust_plan(changed, r=r)
        figures.beds(axes[1], plan)
        who = figures.patients(axes[0], plan)
        axes[0].set_ylim(0, 3600)
        axes[1].set_ylim(0, 5000)
        return f"{who}{', if every week is at its worst' if r else ''}"

    explorer = explore(
        draw,
        columns=2,
        height=3.8,
        mild=slider("Price on refusing a mild case", [20e3, 23e3, 24e3, 60e3], 60e3, money),
        buffer=slider("Beds borrowed from other wards", range(0, 2001, 400), 400),
        r=slider("Uncertain demand, r", [0, 0.1, 0.2, 0.3, 0.4], 0.2, "±{:.0%}"),
    )
    page = pages.parsed(explorer.record(png=False)["text/html"])
    drawn = states.draw_states(explorer, site / "states/home", lambda *_: True)
    pages.bring_to_life(page.div, drawn, "states/home/")
    page.select_one(".bedlab-picture").clear()
    return str(page)


def _parts() -> str:
    parts: dict[str, str] = {}
    for lesson in COURSE.lessons:
        asked = filter(None, map(exercise_in, read_lesson(COURSE.path_of(lesson)).cells))
        boxes = " ".join(each.name for each in asked if pages.has_box(all_exercises()[each.name]))
        page = course.page_of(lesson)
        link = f'<a href="{page}.html">{lesson.number} {escape(lesson.title)}</a>'
        item = f'<li data-lesson="{page}" data-boxes="{boxes}">{link}'
        parts[lesson.part] = parts.get(lesson.part, "") + item
    lists = (f"<div><h3>{escape(part)}</h3><ul>{items}</ul></div>" for part, items in parts.items())
    return f'<div class="bedlab-parts">{"".join(lists)}</div>'


def _doors() -> str:
    """A door to the first step of each track that has one."""
    return "\n".join(
        f'<a href="{steps[0]["page"]}.html?track={track}">{DOORS[track]}</a>'
        for track in DOORS
        if (steps := course.steps()[track])
    )


def write(root: Path, source: Path, site: Path) -> None:
    readme = (root / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \[.*?\]\(\S+\.md\).*", readme, re.MULTILINE)
    text = Template(Path(__file__).with_name("home.md").read_text(encoding="utf-8")).substitute(
        picture=live_picture(site),
        doors=_doors(),
        title=COURSE.title,
        parts=_parts(),
        manual="\n".join(rows),
    )
    (source / "index.md").write_text(text, encoding="utf-8")
