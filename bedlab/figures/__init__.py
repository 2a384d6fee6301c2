"""The figures that several lessons share. Each draws on the axes given and returns its finding.

ax = figures.canvas()
figures.show(ax, figures.beds(ax, plan))
"""

from bedlab.figures._canvas import canvas, show
from bedlab.figures._drawings import (
    beds,
    costs,
    demand,
    money_axis,
    overview,
    patients,
    sites,
    sites_height,
    time_axis,
    turned_away,
)
from bedlab.figures._flows import flows
from bedlab.figures._style import COLOURS, STYLE

__all__ = [
    "COLOURS",
    "STYLE",
    "beds",
    "canvas",
    "costs",
    "demand",
    "flows",
    "money_axis",
    "overview",
    "patients",
    "show",
    "sites",
    "sites_height",
    "time_axis",
    "turned_away",
]
