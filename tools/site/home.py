"""The site's first page: home.md, with its live picture, the lessons and the manual."""

import re
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import bedlab
from bedlab import figures
from bedlab.exercises._kit import all_exercises
from bedlab.prose import money
from bedlab.widgets import explore, slider
from tools.site import course, pages, states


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
    asked = [e for e in all_exercises().values() if e.unit]
    parts = []
    for part, titles in course.PARTS.items():
        items = []
        for number, title in titles.items():
            boxes = " ".join(e.number for e in asked if e.number.split(".")[0] == number)
            link = f'<a href="{course.page_of(number)}.html">{number} {escape(title)}</a>'
            items.append(f'<li data-lesson="{course.page_of(number)}" data-boxes="{boxes}">{link}')
        parts.append(f"<div><h3>{part}</h3><ul>{''.join(items)}</ul></div>")
    return f'<div class="bedlab-parts">{"".join(parts)}</div>'


def write(root: Path, source: Path, site: Path) -> None:
    readme = (root / "README.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| \[.*?\]\((?:docs|data)/\S+\.md\).*", readme, re.MULTILINE)
    text = Template(Path(__file__).with_name("home.md").read_text(encoding="utf-8")).substitute(
        picture=live_picture(site),
        first=course.page_of("00"),
        parts=_parts(),
        manual="\n".join(rows),
    )
    (source / "index.md").write_text(text, encoding="utf-8")
