"""Read a schedule off a solved Pyomo model."""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.visitor import identify_components

from bedlab._arrays import Floats
from bedlab._engine.schedule import NOISE, Moves, Schedule, clean, pair_up
from bedlab.errors import InputError


def read_schedule(model: pyo.ConcreteModel) -> Schedule:
    """The values of the variables of `build_model`, as arrays."""
    periods, sites = len(model.PERIODS), len(model.SITES)

    def values(variable: pyo.Var, *shape: int) -> Floats:
        """Periods come last in the model's indices, and first in a plan's."""
        flat = [max(entry.value or 0.0, 0.0) for entry in variable.values()]
        return np.moveaxis(np.reshape(flat, (*shape, periods)), -1, 0)

    admitted = clean(values(model.admitted, len(model.SEVERITIES), sites))
    if model.component("moved") is None:
        net = values(model.entering, sites) - values(model.leaving, sites)
        moves = pair_up(-net, net, model.case.arrays.site_type)
    else:
        at = {name: n for n, name in enumerate(model.SITES)}
        used = ((index, v.value) for index, v in model.moved.items() if (v.value or 0) > NOISE)
        moves = Moves.of(sorted((t - 1, at[p], at[j], moved) for (p, j, t), moved in used))
    return Schedule(
        admitted.sum(axis=2), admitted.sum(axis=1), values(model.occupied, sites), moves
    )


def require_used(model: pyo.ConcreteModel, as_built: dict[str, Any]) -> None:
    """A part that took the name of one of the model's own must be used by its equations."""
    for name, old in as_built.items():
        new = model.component(name)
        if new is None or new is old:
            continue
        kinds = {type(entry) for entry in new.values()}
        rows = model.component_data_objects((pyo.Objective, pyo.Constraint), active=True)
        found = (entry for row in rows for entry in identify_components(row.expr, kinds))
        if not any(entry.parent_component() is new for entry in found):
            raise InputError(
                f"model.{name} was replaced, but the equations still use the old one. Change it in "
                "place, as in model.other_cost.expr += ... or model.is_open.domain = ..."
            )
