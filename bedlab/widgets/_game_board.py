"""The game's board as a widget. It is played in the browser, so it never waits for the kernel."""

from typing import Any

import anywidget
import traitlets

from bedlab._game.pages import script
from bedlab._game.rules import epidemic
from bedlab.figures import COLOURS
from bedlab.figures._canvas import Panels
from bedlab.figures._output import Bundle
from bedlab.widgets._explorer import describe
from bedlab.widgets._picture import Picture
from bedlab.widgets._record import Recorded


class Board(anywidget.AnyWidget):  # type: ignore[misc]
    _esm = script("widget", COLOURS)
    # A busy kernel stops other panels, and not this one.
    _css = ".bedlab-board .bedlab-guard { display: none; }"
    epidemic = traitlets.Dict().tag(sync=True)

    def __init__(self, number: int) -> None:
        super().__init__(epidemic=epidemic(number))
        self.on_msg(self._another)

    def _another(self, _: object, asked: dict[str, Any], __: object) -> None:
        try:
            self.send(asked | {"epidemic": epidemic(asked["number"])})
        except Exception as error:  # or the board would wait for ever
            self.send(asked | {"error": describe(error)})


class Game(Recorded):
    kind = "game"

    def __init__(self, number: int) -> None:
        self.board, self.picture = Board(number), Picture(height=3.4)
        self.picture.redraw(lambda axes: _opening(axes, self.board.epidemic))
        super().__init__([self.board])
        self.add_class("bedlab-board")

    def record(self, png: bool = True) -> Bundle:
        still = self.picture.record(png)
        return still | {"text/html": f'<div class="bedlab-game">{still["text/html"]}</div>'}


def _opening(ax: Panels, game: dict[str, Any]) -> str:
    """The first week's position, for a reader who has no kernel."""
    seen, ahead = [sum(week.values()) for week in game["history"]], game["forecasts"][0]
    weeks, colour = range(1, 1 + len(ahead["likely"])), COLOURS["re-planning"]
    last, opens = len(game["demand"]), 1 + game["lead"]
    ax.bar(range(1 - len(seen), 1), seen, color=COLOURS["care"], label="admitted")
    ax.fill_between(weeks, ahead["low"], ahead["high"], color=colour, alpha=0.15, linewidth=0)
    ax.plot(weeks, ahead["likely"], "--", color=colour, label="forecast")
    ax.set(xlabel="Week", ylabel="New patients", xticks=range(last + 1))
    return f"Epidemic {game['number']}, week 1 of {last}: a site ordered now opens in week {opens}"
