"""One call from a case to a plan."""

from collections.abc import Callable
from typing import Any

from bedlab._arguments import require_choice
from bedlab._choices import FORMULATIONS, POLICIES, SOLVERS, TIME_LIMIT
from bedlab._engine.attempts import Clock, within_memory
from bedlab._engine.fast import solve_fast
from bedlab._engine.limits import (
    GAP,
    check_model_size,
    check_time_limit,
    is_pairwise,
)
from bedlab.case import Case
from bedlab.errors import InputError, SolveError
from bedlab.plan import Plan
from bedlab.rules import RULES, check_tents_at_start, plan_by_rule

__all__ = ["solve"]

Extension = Callable[[Any], object]  # it is given the Pyomo model, and adds to it

_BUILDING = 2e-5  # seconds for each variable of a Pyomo model, on a fast computer


def solve(
    case: Case,
    policy: str = "optimal",
    solver: str = "highs",
    formulation: str | None = None,
    *,
    whole_patients: bool = False,
    time_limit: float = TIME_LIMIT,
    extend: Extension | None = None,
    **changes: object,
) -> Plan:
    """The cheapest plan for a case, or the plan that `current` or `triage` would follow.

    GLPK, `whole_patients` and `extend` solve the Pyomo model of `build_model`. Otherwise the same
    model goes to HiGHS as arrays, which is much quicker.

    Args:
        case: The region, its demand and its prices.
        policy: "optimal", or a rule of thumb that fills the cheapest beds first. "current" turns
            all severities away in proportion, and "triage" the cheapest to refuse first.
        solver: "highs" or "glpk".
        formulation: "pairwise" or "hub". It is "hub" unless the case has costs by pair.
        whole_patients: Whether admissions and transfers must be whole numbers.
        time_limit: In seconds.
        extend: A function that is given the model of `build_model`, and adds constraints or costs
            of your own to it. A rule of thumb cannot obey them.
        **changes: None is taken. The error says what to call in their place.

    Example:
        >>> import bedlab
        >>> plan = bedlab.solve(bedlab.load_case("toy"))
        >>> round(plan.total_cost), plan.status
        (3385000, 'proved optimal')
    """
    if not isinstance(case, Case):
        raise InputError(
            f"solve needs a Case, not {type(case).__name__}. For a name or a folder, call "
            "bedlab.load_case first. For a model from build_model, call bedlab.model.solve_model, "
            "and for a model of your own, bedlab.solvers.optimise."
        )
    if changes:
        raise InputError(
            f"solve takes no {', '.join(changes)}. To change a setting, call case.replace(...); to "
            "allow for uncertainty, bedlab.robust_plan(case, r=0.3); and to add a constraint, "
            "solve(case, extend=my_function)."
        )
    require_choice("policy", policy, POLICIES)
    require_choice("solver", solver, SOLVERS)
    require_choice("formulation", formulation or "hub", FORMULATIONS)
    check_time_limit(time_limit)
    check_tents_at_start(case)
    if extend is not None:
        if policy in RULES:
            raise InputError(
                f"The rule of thumb {policy!r} cannot obey extend, which adds to the optimisation "
                "model. Leave out one of the two."
            )
        from bedlab.model import extended_model, solve_model  # Pyomo is slow to import

        model = extended_model(case, extend, formulation, whole_patients=whole_patients)
        return solve_model(model, solver, time_limit=time_limit)
    if policy in RULES:
        if whole_patients:
            raise InputError("whole_patients is an option of the optimal policy only.")
        return plan_by_rule(case, policy)
    if solver == "highs" and not whole_patients:
        pairwise = formulation is not None and is_pairwise(case.arrays, formulation)
        schedule, proved = solve_fast(case.arrays, pairwise, time_limit)
        return Plan(case, "optimal", proved, schedule)
    return _solve_in_pyomo(case, solver, formulation, whole_patients, time_limit)


@within_memory()
def _solve_in_pyomo(
    case: Case, solver: str, formulation: str | None, whole_patients: bool, time_limit: float
) -> Plan:
    variables = check_model_size(case.arrays, is_pairwise(case.arrays, formulation))
    if (building := variables * _BUILDING) > time_limit + 1:
        raise SolveError(
            f"The time limit of {time_limit:g} s is too short: just to build this model of "
            f"{variables:,} variables in Pyomo takes {building:.0f} s or more. Allow more time, or "
            "use HiGHS with fractional patients, which needs no Pyomo model."
        )
    # Pyomo is slow to import.
    from bedlab._engine.read_back import read_schedule
    from bedlab.model import build_model
    from bedlab.solvers import optimise_by

    clock = Clock(time_limit)
    model = build_model(case, formulation, whole_patients=whole_patients)
    # Anyone may be turned away, so a solver that calls this model infeasible is wrong.
    proved = optimise_by(clock, model, solver, GAP, known_feasible=True)
    return Plan(case, "optimal", proved, read_schedule(model))
