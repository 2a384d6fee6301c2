"""Everything in the lessons that moves."""

import ipywidgets as ipw

from bedlab.widgets._explorer import explore, slider
from bedlab.widgets._region import explore_region
from bedlab.widgets._reveal import predict, reveal
from bedlab.widgets._workbench import workbench

__all__ = ["explore", "explore_region", "game", "predict", "reveal", "slider", "workbench"]


def game(seed: int = 9) -> ipw.VBox:
    """Run a synthetic region for twelve weeks. The same seed gives everyone the same epidemic."""
    # It needs Pyomo and SciPy, which are slow to import.
    from bedlab.widgets._game_board import Game

    return Game(seed)
