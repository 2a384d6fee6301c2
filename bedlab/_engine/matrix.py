"""A Pyomo model as a program, and an answer back into the model.

Pyomo's own links to the solvers are not used, because they blur how a solve ended: a GLPK run
that gave up reads as infeasible, and a HiGHS run that was cut short as having a plan.
"""

import math
from array import array
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.base.block import BlockData
from pyomo.core.expr import replace_expressions
from pyomo.core.kernel.block import IBlock
from pyomo.repn import generate_standard_repn

from bedlab._arrays import Floats, Positions
from bedlab._engine.attempts import Clock
from bedlab._engine.big_m import large_entries
from bedlab._engine.program import TOLERANCE, Outcome, Program
from bedlab.errors import InputError, SolveError

# What a linear model is made of, by Pyomo's names. Those of pyomo.kernel start with I.
_UNDERSTOOD = {
    *("Block", "Set", "SetOf", "RangeSet", "Param", "Var", "Expression", "Constraint"),
    *("Objective", "Suffix", "BuildAction", "BuildCheck", "Piecewise"),
    *("IBlock", "IParameter", "IVariable", "IExpression", "IConstraint", "IObjective", "ISuffix"),
}


class Matrix:
    """A Pyomo `model` as a `program`, with the way back from an answer."""

    def __init__(self, model: pyo.ConcreteModel, clock: Clock) -> None:
        _require_understood(model)
        self.model, self.variables = model, list[Any]()
        self._at: dict[int, int] = {}
        self.constraints = list(model.component_data_objects(pyo.Constraint, active=True))
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            names = ", ".join(objective.name for objective in objectives)
            raise InputError(f"The model has several objectives ({names}). Deactivate all but one.")
        row, column, value, limits = array("q"), array("q"), array("d"), []
        for number, constraint in enumerate(self.constraints):
            if number % 100 == 0 and clock.left() <= 0:
                raise clock.ran_out()
            low, body, high = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, values, constant = self._terms(body, constraint)
            column.extend(columns)
            value.extend(values)
            row.extend([number] * len(columns))
            limits.append([bound - constant for bound in _bounds(low, high)])
        goal = objectives[0] if objectives else None
        columns, prices, offset = self._terms(0 if goal is None else goal.expr, goal)
        self.sense = 1 if goal is None or goal.is_minimizing() else -1
        cost = np.zeros(len(self.variables))
        cost[columns] = prices
        integer = np.array([v.is_integer() for v in self.variables], dtype=bool)
        lower, upper = np.array([_bounds(*v.bounds) for v in self.variables]).reshape(-1, 2).T
        row_lower, row_upper = np.array(limits).reshape(-1, 2).T
        self.program = Program(
            cost=self.sense * cost,
            lower=np.where(integer, np.ceil(lower - 1e-9), lower),
            upper=np.where(integer, np.floor(upper + 1e-9), upper),
            integer=integer,
            row_lower=row_lower,
            row_upper=row_upper,
            row=np.array(row),
            column=np.array(column),
            value=np.array(value),
            offset=self.sense * offset,
        )

    def _terms(self, expression: Any, owner: Any) -> tuple[list[int], list[float], float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(
                f"{owner.name} is not linear: it multiplies or divides variables, or takes a "
                "function of one. HiGHS and GLPK are used for linear models only."
            )
        if not math.isfinite(sum(terms.linear_coefs) + terms.constant):
            raise InputError(f"{owner.name} holds a number that is missing (NaN) or infinite.")
        for variable in terms.linear_vars:
            if id(variable) not in self._at:
                self._at[id(variable)] = len(self.variables)
                if not (variable.is_continuous() or variable.is_integer()):
                    raise InputError(f"{variable.name} must range over reals or whole numbers.")
                self.variables.append(variable)
        columns = [self._at[id(variable)] for variable in terms.linear_vars]
        return columns, terms.linear_coefs, float(terms.constant)

    def rounded_rows(self) -> Positions:
        """The rows in which a large M may have swallowed digits of another number.

        Of `start + 7.3 <= end + M * (1 - first)`, the program holds only M − 7.3.
        """
        program = self.program
        rows = np.unique(program.row[large_entries(program)])
        limits = np.fmin(abs(program.row_lower[rows]), abs(program.row_upper[rows]))
        smallest = program.entry_range(abs(program.value))[0][rows]
        return rows[(limits > 2e10 * smallest) & (limits > 2e10)]

    def require_feasible(self, x: Floats) -> None:
        """Raise a SolveError unless the values keep every constraint as it was written."""
        breaches = self.program.breaches(x)
        values = dict(zip(map(id, self.variables), x.tolist(), strict=True))
        for row in self.rounded_rows():
            sides = self.constraints[row].expr.args
            left, right = (pyo.value(replace_expressions(side, values)) for side in sides)
            breaches[row] = max(breaches[row], left - right - 1e-15 * abs(right))
        if not breaches.max(initial=0) <= TOLERANCE:
            raise SolveError(
                "The solver ran into numerical trouble: its answer breaks "
                f"{self.constraints[breaches.argmax()].name}. Look there for a large M, or for "
                "numbers that are far out of scale with the rest."
            )

    def wants(self, suffix: str) -> bool:
        """Whether the model has asked for `dual`, `rc` or `slack`."""
        found = getattr(self.model, suffix, None)
        return bool(
            getattr(found, "active", False) and getattr(found, "direction", 0) & pyo.Suffix.IMPORT
        )

    def _fill(self, suffix: str, owners: list[Any], values: Floats) -> None:
        if self.wants(suffix):
            getattr(self.model, suffix).clear()
            getattr(self.model, suffix).update(zip(owners, (values + 0.0).tolist(), strict=False))

    def load(self, outcome: Outcome) -> None:
        """Set the variables, and the suffixes `dual`, `rc` and `slack`."""
        program, x, duals = self.program, outcome.values, outcome.duals
        if duals is not None:
            reduced = program.cost - np.bincount(
                program.column, program.value * duals[program.row], len(x)
            )
            self._fill("dual", self.constraints, self.sense * duals)
            self._fill("rc", self.variables, self.sense * reduced)
        elif self.wants("dual"):
            raise SolveError(
                "The solver stopped before it had proved a plan optimal, so there are no shadow "
                "prices. Raise the time limit."
            )
        else:
            self._fill("rc", [], x)
        below, above = np.array([program.row_lower, program.row_upper]) - program.activity(x)
        self._fill("slack", self.constraints, np.where(abs(below) < abs(above), below, above))
        for variable, value in zip(self.variables, x.tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        # A variable that is only ever multiplied by 0 may take any value, and should have one.
        for variable in self.model.component_data_objects(pyo.Var):
            if variable.value is None:
                low, high = _bounds(*variable.bounds)
                variable.set_value(min(max(0.0, low), high), skip_validation=True)


def _bounds(low: float | None, high: float | None) -> tuple[float, float]:
    return -np.inf if low is None else float(low), np.inf if high is None else float(high)


def _require_understood(model: Any) -> None:
    """Whatever is left out of the program would be ignored in silence."""
    if isinstance(model, pyo.AbstractModel):
        raise InputError("An AbstractModel has no numbers yet. Solve its create_instance(data).")
    if not isinstance(model, BlockData | IBlock):
        raise InputError(
            f"optimise needs a Pyomo model, not {type(model).__name__}. For a case, call "
            "bedlab.solve."
        )
    for kind in model.collect_ctypes(active=True):
        if kind.__name__ in ("SOSConstraint", "ISOS"):
            raise InputError(
                f"{next(model.component_objects(kind, active=True)).name} is a special ordered "
                "set, which these solvers do not take. If it comes from a Piecewise, add "
                'pw_repn="INC" to that, and Pyomo will write it with binary variables.'
            )
        if kind.__name__ not in _UNDERSTOOD:
            raise InputError(
                f"{next(model.component_objects(kind, active=True)).name} is not linear: it is a "
                f"{kind.__name__}. Write it with constraints and binary variables."
            )
