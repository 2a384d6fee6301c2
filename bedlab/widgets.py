"""Everything in the lessons that moves."""

from typing import Any

from bedlab._explorer import explore, slider
from bedlab._region_explorer import explore_region
from bedlab._upload import workbench

__all__ = ["explore", "explore_region", "game", "slider", "workbench"]


def game(seed: int = 9) -> Any:
    """Run a synthetic region for twelve weeks. The same seed gives everyone the same epidemic."""
    from bedlab._game_board import Game  # it needs Pyomo and SciPy, which are slow to import

    return Game(seed)
