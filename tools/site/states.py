"""Run a lesson's own code, and keep what its explorers draw at every setting of their sliders."""

import base64
import hashlib
import itertools
import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from pathlib import Path
from typing import Any
from unittest.mock import patch

from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from traitlets.config import Config

from bedlab import figures
from bedlab.widgets._explorer import Explorer, explorers_shown
from bedlab.widgets._record import SHOWN
from bedlab.widgets._region import RegionExplorer
from tools.notebooks import FOLDER
from tools.site import phone

MOST_STATES = 200
MOST_WITH_JUPYTER = 40  # in a lesson whose readers will run it for themselves
MOST_FOR_A_REGION = 81  # its four panels are slow to draw, and no exercise turns on them
Needed = Callable[[str, Any], bool]  # whether a stop, given its label and value, must stay


class SiteError(Exception):
    """A page would be dead or untrue."""


def run(cells: Sequence[Any]) -> Iterator[tuple[Any, list[Explorer], dict[str, Any]]]:
    """Run the cells up to the last that draws. Each comes with the explorers that it shows, and
    its still pictures for a phone, by title."""
    shell = InteractiveShell.instance(config=Config({"HistoryManager": {"enabled": False}}))
    code = [cell for cell in cells if cell.cell_type == "code"]
    wanted = [
        n
        for n, cell in enumerate(code)
        if "explore" in cell.source or "bedlab-picture" in str(cell.outputs)
    ]
    stills: dict[str, Any] = {}

    def show(axes: Any, finding: str) -> None:
        # Two pictures under one title could not be told apart.
        stills[finding] = None if finding in stills else phone.still(axes)

    for cell in code[: max(wanted, default=-1) + 1]:
        stills.clear()
        with chdir(FOLDER), capture_output(display=False), patch.object(figures, "show", show):
            result = shell.run_cell(cell.source)
        if error := result.error_before_exec or result.error_in_exec:
            raise SiteError(f"This cell raised {error!r}:\n{cell.source}")
        shown = explorers_shown()
        SHOWN.clear()  # or each move would also bring a record up to date
        yield cell, shown, dict(stills)


def kept_stops(sliders: Sequence[Any], most: int, needed: Needed) -> list[list[int]]:
    """The places of each slider's stops. The longest slider loses its most crowded stop first."""
    kept = [list(range(len(slider.options))) for slider in sliders]
    fixed = [
        {0, slider.index, len(slider.options) - 1}
        | {n for n, stop in enumerate(slider.options) if needed(*stop)}
        for slider in sliders
    ]
    while math.prod(map(len, kept)) > most:
        spare = [
            (-len(stops), stops[n + 1] - stops[n - 1], which, n)
            for which, stops in enumerate(kept)
            for n, stop in enumerate(stops)
            if stop not in fixed[which]
        ]
        if not spare:
            if math.prod(map(len, kept)) <= 2 * most:
                break
            names = ", ".join(slider.description for slider in sliders)
            raise SiteError(f"The sliders {names} need over {2 * most} pictures. Take one away.")
        *_, which, n = min(spare)
        del kept[which][n]
    return kept


def _stored(content: bytes, suffix: str, folder: Path) -> str:
    """Named by its content, so that like states share a file, and no cache serves a stale one."""
    name = f"{hashlib.sha256(content).hexdigest()[:12]}.{suffix}"
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(content)
    return name


def stored_picture(address: str, folder: Path) -> str:
    kind, content = address.split(",", 1)
    return _stored(base64.b64decode(content), "svg" if "svg" in kind else "png", folder)


def draw_states(
    explorer: Explorer, folder: Path, needed: Needed, most: int = MOST_STATES
) -> dict[str, Any]:
    """Write each state's pictures and numbers, and return what sliders.js needs to find them."""
    sliders = list(explorer.sliders.values())
    for name, slider in explorer.sliders.items():
        if not isinstance(next(iter(getattr(slider, "options", ())), None), tuple):
            raise SiteError(f"The control {name!r} has no stops. Make it with slider().")
    region = isinstance(explorer, RegionExplorer)
    if region:
        kept = kept_stops(sliders, MOST_FOR_A_REGION, lambda *_: False)
    else:
        kept = kept_stops(sliders, most, needed)
    described = [
        {
            "name": slider.description,
            "labels": [slider.options[n][0] for n in stops],
            "start": stops.index(slider.index),
            "inJupyter": len(slider.options),
        }
        for slider, stops in zip(sliders, kept, strict=True)
    ]
    start, upright, states = explorer.values, phone.Upright(*explorer.picture.shape), []
    for places in itertools.product(*kept):
        values = (slider.options[n][1] for slider, n in zip(sliders, places, strict=True))
        explorer.move(**dict(zip(explorer.sliders, values, strict=True)))
        if explorer.message.value:
            raise SiteError(f"At {explorer.values}: {explorer.message.value}")
        if not (narrow := upright.copy(explorer)):
            raise SiteError(f"At {explorer.values} the labels leave no room on a phone.")
        numbers = explorer.picture.tables() or "Its numbers are written on it."
        # A page that is opened from a disk may load a script, but may not fetch.
        script = f"document.currentScript.deliver({json.dumps(numbers)})"
        states.append(
            {
                "finding": explorer.picture.finding,
                "wide": stored_picture(explorer.picture.source, folder),
                "upright": stored_picture(narrow, folder),
                "numbers": _stored(script.encode(), "js", folder),
            }
        )
    explorer.move(**start)
    return {
        "sliders": described,
        "states": states,
        "wide": explorer.picture.figure.bbox.size.round().tolist(),
        "upright": upright.figure.bbox.size.round().tolist(),
    }
