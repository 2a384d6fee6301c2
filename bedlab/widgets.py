"""Everything in the lessons that moves."""

from bedlab._explorer import explore, slider
from bedlab._game_board import game
from bedlab._region_explorer import explore_region
from bedlab._upload import workbench

__all__ = ["explore", "explore_region", "game", "slider", "workbench"]
