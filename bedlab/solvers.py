"""Run any linear Pyomo model on HiGHS or GLPK, and say in plain words when that fails."""

import time
import warnings
from contextlib import suppress
from dataclasses import replace

import pyomo.environ as pyo

from bedlab._arguments import require_choice, require_number
from bedlab._choices import SOLVERS, TIME_LIMIT
from bedlab._engine.attempts import Clock, Solver, typical_price, within_memory
from bedlab._engine.glpk import find_glpsol, run_glpk
from bedlab._engine.highs import run_highs
from bedlab._engine.limits import GAP, check_time_limit
from bedlab._engine.matrix import Matrix
from bedlab._engine.program import TOLERANCE, Ending, Outcome, Program
from bedlab._engine.scaling import scalings, without_huge_limits
from bedlab.errors import SolveError

__all__ = ["available_solvers", "optimise"]


def available_solvers() -> list[str]:
    """The names of the solvers that this computer has."""
    return ["highs", "glpk"] if find_glpsol() else ["highs"]


def optimise(
    model: pyo.ConcreteModel,
    solver: str = "highs",
    *,
    time_limit: float = TIME_LIMIT,
    gap: float = GAP,
) -> bool:
    """Solve a linear Pyomo model, load its values, and return whether they are proved optimal.

    If no plan is found, the SolveError says why, and the model keeps the values that it had.
    The suffixes `dual`, `rc` and `slack` are filled in if the model has them. A slack is the
    nearer bound less the constraint's body: above 0 for a <= with room, and below 0 for a >=.

    Args:
        model: Any model that is linear, with real, whole or binary variables.
        solver: "highs" or "glpk".
        time_limit: In seconds.
        gap: How far from the best possible a model with whole numbers may stop, as a share.
    """
    require_choice("solver", solver, SOLVERS)
    check_time_limit(time_limit)
    require_number("gap", gap, 0)
    return optimise_by(Clock(time_limit), model, solver, gap)


def optimise_by(
    clock: Clock, model: pyo.ConcreteModel, solver: str, gap: float, known_feasible: bool = False
) -> bool:
    with within_memory():
        matrix = Matrix(model, clock)
        program, integer = matrix.program, matrix.program.integer.any()
        if integer and matrix.wants("dual"):
            raise SolveError(
                "A model with whole-number variables has no shadow prices. Fix each one at its "
                "value and set its domain to Reals, then solve again."
            )
        if solver == "glpk":
            chosen = Solver("GLPK", run_glpk, clock, gap)
        else:
            chosen = Solver("HiGHS", run_highs, clock, gap)
        outcome = _solve_as_written(chosen, matrix, known_feasible)
        if outcome.ending is Ending.OPTIMAL and len(matrix.rounded_rows()):
            outcome = outcome._replace(ending=Ending.MISLED)
        matrix.load(outcome)
    if outcome.ending is Ending.MISLED:
        entry = (abs(program.value) * program.integer[program.column]).argmax()
        warnings.warn(
            "The plan keeps every rule, but is not proved optimal. The likely cause is the large "
            f"M in {matrix.constraints[program.row[entry]].name}: make it as small as is valid.",
            stacklevel=3,
        )
    return bool(outcome.ending is Ending.OPTIMAL and (gap <= 1e-6 or not integer))


def _solve_as_written(solver: Solver, matrix: Matrix, known_feasible: bool) -> Outcome:
    """The cheapest answer, among those of each scaling, that keeps the model's own constraints."""
    written, started = matrix.program, time.monotonic()
    found: list[Outcome] = []
    errors: list[SolveError] = []
    for scaling in scalings(written):
        if found:  # a second opinion is worth a little time, but not the whole limit
            seconds = min(solver.clock.left(), 2 + 5 * (time.monotonic() - started))
            solver = replace(solver, clock=Clock(seconds))
        try:
            outcome = scaling.undo(_solve_scaled(solver, scaling.apply(written), known_feasible))
            matrix.require_feasible(outcome.values)
            found.append(outcome)
        except SolveError as error:
            errors.append(error)
    if not found:
        raise errors[-1]
    costs = [written.cost @ outcome.values + written.offset for outcome in found]
    cheapest = [
        o for o, cost in zip(found, costs, strict=True) if cost - min(costs) <= 1e-7 * abs(cost)
    ]
    return max(cheapest, key=lambda outcome: outcome.ending is Ending.OPTIMAL)


def _solve_scaled(solver: Solver, program: Program, known_feasible: bool) -> Outcome:
    """Try without the huge limits first. An optimum that keeps them all the same is the optimum."""
    price, relaxed = typical_price(program.cost), without_huge_limits(program)
    if relaxed is not program:
        with suppress(SolveError):
            outcome = solver.solve(relaxed, price, known_feasible)
            if program.violation(outcome.values) <= TOLERANCE:
                return outcome
    return solver.solve(program, price, known_feasible)
