"""The bed model in Pyomo: problems (9) and (14) of Shams Eddin and El Hajj (2025).

`build_model` lists the whole model, and `solve_model` gives its plan. The functions below them are
the equations, one for each named constraint.
"""

from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.core.expr.relational_expr import RelationalExpression

from bedlab._arrays import Floats
from bedlab._choices import TIME_LIMIT
from bedlab._engine.limits import GAP, check_model_size, is_pairwise
from bedlab._engine.read_back import read_schedule, require_used
from bedlab.case import Case
from bedlab.errors import InputError
from bedlab.plan import Plan
from bedlab.rules import check_tents_at_start
from bedlab.solvers import optimise

__all__ = ["build_model", "solve_model"]

# Pyomo has no types of its own, so these say what each thing is.
Model = Any
Domain = Any  # of a variable: whole numbers or any amount
Expression = Any
Relation = Any  # an equation or inequality, or Constraint.Skip


def build_model(
    case: Case, formulation: str | None = None, *, whole_patients: bool = False
) -> Model:
    """An unsolved Pyomo model of a case, to which you can add constraints and costs.

    Its variables, with their indices in order, are `admitted[severity, site, period]`,
    `turned_away[severity, period]`, `occupied[site, period]`, `borrowed[hospital, period]`,
    `is_open[field_site, period]`, `leaving[site, period]` and `entering[site, period]`. Periods
    are numbered from 1, even if the case's own are dates or count from 0: period t is
    `case.periods[t - 1]`. Add costs of your own to `model.other_cost.expr`, and beds that other
    patients need to `model.other_use[hospital, period].expr`.

    Args:
        case: The region, its demand and its prices.
        formulation: "pairwise" or "hub". It is "hub" unless the case has costs by pair.
        whole_patients: Whether admissions and transfers must be whole numbers. Occupancy stays
            fractional, since a share of the patients is discharged each period.

    Example:
        >>> import bedlab
        >>> import pyomo.environ as pyo
        >>> model = bedlab.model.build_model(bedlab.load_case("toy"))
        >>> model.small_buffer = pyo.Constraint(expr=model.borrowed["H1", 4] <= 5)
        >>> bedlab.model.solve_model(model).status
        'proved optimal'
    """
    pairwise = is_pairwise(case.arrays, formulation)
    check_model_size(case.arrays, pairwise)
    check_tents_at_start(case)
    model = pyo.ConcreteModel("beds")
    model.case = case
    model.PERIODS = periods = pyo.RangeSet(len(case.periods))
    model.SEVERITIES = severities = pyo.Set(initialize=case.severities)
    model.SITES = sites = pyo.Set(initialize=list(case.site_names))
    model.HOSPITALS = hospitals = pyo.Set(initialize=case.hospitals, dimen=1)
    model.FIELD_SITES = field_sites = pyo.Set(initialize=case.field_sites, dimen=1)
    add_data(model, case)

    amount = pyo.NonNegativeReals
    patients = pyo.NonNegativeIntegers if whole_patients else amount
    model.admitted = pyo.Var(severities, sites, periods, domain=patients)  # x
    model.turned_away = pyo.Var(severities, periods, domain=amount)  # s
    model.occupied = pyo.Var(sites, periods, domain=amount)  # H
    model.borrowed = pyo.Var(hospitals, periods, domain=amount)  # b
    model.is_open = pyo.Var(field_sites, periods, domain=pyo.Binary)  # u
    if pairwise:
        add_pairwise_transfers(model, patients)
    else:
        add_hub_transfers(model, patients)

    model.before = pyo.Expression(sites, periods, rule=before)
    model.discharged = pyo.Expression(sites, periods, rule=discharged)
    model.everyone_is_counted = pyo.Constraint(severities, periods, rule=everyone_is_counted)
    model.bed_balance = pyo.Constraint(sites, periods, rule=bed_balance)
    model.transfer_limit = pyo.Constraint(hospitals, periods, rule=transfer_limit)

    model.other_use = pyo.Expression(hospitals, periods, initialize=0)
    model.hospital_capacity = pyo.Constraint(hospitals, periods, rule=hospital_capacity)
    model.buffer_limit = pyo.Constraint(periods, rule=buffer_limit)
    model.stretch_limit = pyo.Constraint(hospitals, periods, rule=stretch_limit)
    model.field_capacity = pyo.Constraint(field_sites, periods, rule=field_capacity)
    model.tent_limit = pyo.Constraint(periods, rule=tent_limit)
    model.used_sites_stay_open = pyo.Constraint(field_sites, periods, rule=used_sites_stay_open)
    if case.needs:
        keep_to_bed_types(model)

    # Equation (8).
    model.later_care = pyo.Expression(sites, rule=later_care)
    care = pyo.sum_product(model.price_of_bed, model.occupied)
    model.care_cost = pyo.Expression(expr=care + sum(model.later_care.values()))
    model.rejection_cost = pyo.Expression(
        expr=pyo.sum_product(model.price_of_rejection, model.turned_away)
    )
    model.other_cost = pyo.Expression(expr=0)
    model.total_cost = pyo.Objective(
        expr=model.care_cost + model.transfer_cost + model.rejection_cost + model.other_cost
    )
    model.as_built = dict(model.component_map((pyo.Var, pyo.Expression)))
    return model


def solve_model(
    model: Model, solver: str = "highs", *, time_limit: float = TIME_LIMIT, gap: float = GAP
) -> Plan:
    """Solve a model from `build_model`, with whatever was added to it, and read off its plan.

    Args:
        model: The model. Its variables are given their values.
        solver: "highs" or "glpk".
        time_limit: In seconds.
        gap: How far from the best possible the solver may stop, as a share of the cost.
    """
    if not isinstance(getattr(model, "case", None), Case):
        raise InputError(
            "solve_model needs a model from build_model(case). For a case, call bedlab.solve. "
            "For a model of your own, call bedlab.solvers.optimise."
        )
    require_used(model, model.as_built)
    proved = optimise(model, solver, time_limit=time_limit, gap=gap)
    other_cost = float(pyo.value(model.other_cost))
    return Plan(model.case, "optimal", proved, read_schedule(model), other_cost, _extended=True)


def extended_model(case: Case, extend: Any, *arguments: Any, **options: Any) -> Model:
    """The model of `build_model`, after the user's function `extend` has added to it."""
    if not callable(extend):
        raise InputError("extend takes a function, which is given the model and adds to it.")
    model = build_model(case, *arguments, **options)
    result = extend(model)
    # A constraint that is only returned would be ignored, and the plan would break it.
    is_loose = isinstance(result, pyo.Component) and result.model() is not model
    if is_loose or isinstance(result, RelationalExpression):
        raise InputError(
            "extend must add to the model that it is given, and not return a constraint or another "
            "model. Write model.my_rule = pyo.Constraint(...)."
        )
    return model


def add_data(model: Model, case: Case) -> None:
    """The case's numbers, as the model's parameters."""

    def by_site(values: Floats) -> pyo.Param:
        given = dict(zip(model.SITES, values.tolist(), strict=True))
        return pyo.Param(model.SITES, initialize=given)

    def by_period(names: pyo.Set, values: Floats) -> pyo.Param:
        given = dict(zip(names * model.PERIODS, values.T.ravel().tolist(), strict=True))
        return pyo.Param(names, model.PERIODS, initialize=given)

    arrays = case.arrays
    model.demand = by_period(model.SEVERITIES, arrays.demand)  # d
    model.price_of_rejection = by_period(model.SEVERITIES, arrays.rejection_cost)  # c
    model.price_of_bed = by_period(model.SITES, arrays.bed_cost)  # W
    model.beds = by_site(arrays.beds)  # Q
    model.at_start = by_site(arrays.occupied)  # H at 0
    model.tents = by_site(arrays.site_tents)  # o
    model.discharge_rate = by_site(np.array(case.discharge_rate_by_site, float))  # γ
    model.bed_share = by_site(arrays.bed_share)  # 1, unless a stay is shorter than a period


# Patients


def before(model: Model, site: str, period: int) -> Expression:
    """Beds occupied as the period begins."""
    return model.at_start[site] if period == 1 else model.occupied[site, period - 1]


def discharged(model: Model, site: str, period: int) -> Expression:
    """A share of last period's patients go home."""
    return model.discharge_rate[site] * model.before[site, period]


def everyone_is_counted(model: Model, severity: str, period: int) -> Relation:
    """Each new patient is admitted somewhere or turned away."""
    admitted = sum(model.admitted[severity, site, period] for site in model.SITES)
    return admitted + model.turned_away[severity, period] == model.demand[severity, period]


def bed_balance(model: Model, site: str, period: int) -> Relation:
    """Equations (6) and (7): those who stay, those admitted, and those moved."""
    staying = model.before[site, period] - model.discharged[site, period]
    admitted = sum(model.admitted[severity, site, period] for severity in model.SEVERITIES)
    moved = model.entering[site, period] - model.leaving[site, period]
    return model.occupied[site, period] == staying + model.bed_share[site] * (admitted + moved)


def later_care(model: Model, site: str) -> Expression:
    """Ours: a bed in use at the end is needed for (1 − γ)/γ more periods, on average."""
    if not model.case.pay_whole_stays:
        return 0
    rate, last = model.discharge_rate[site], model.PERIODS.last()
    return model.price_of_bed[site, last] * (1 - rate) / rate * model.occupied[site, last]


# Beds and tents


def hospital_capacity(model: Model, hospital: str, period: int) -> Relation:
    """Equation (3): patients fit in a hospital's own beds and those it borrows."""
    in_use = model.occupied[hospital, period] + model.other_use[hospital, period]
    return in_use - model.borrowed[hospital, period] <= model.beds[hospital]


def buffer_limit(model: Model, period: int) -> Relation:
    """Equation (3): the hospitals share one stock of buffer beds."""
    if not model.HOSPITALS:
        return pyo.Constraint.Skip
    return sum(model.borrowed[p, period] for p in model.HOSPITALS) <= model.case.buffer_beds


def stretch_limit(model: Model, hospital: str, period: int) -> Relation:
    """Ours: a hospital borrows at most a share of its own beds."""
    if model.case.max_stretch is None:
        return pyo.Constraint.Skip
    return model.borrowed[hospital, period] <= model.case.max_stretch * model.beds[hospital]


def field_capacity(model: Model, site: str, period: int) -> Relation:
    """Equation (4): a field site has beds only while it is open."""
    return model.occupied[site, period] <= model.beds[site] * model.is_open[site, period]


def tent_limit(model: Model, period: int) -> Relation:
    """Equation (4): the open sites share one stock of tents."""
    if not model.case.arrays.tents_can_bind:
        return pyo.Constraint.Skip
    pitched = sum(model.tents[k] * model.is_open[k, period] for k in model.FIELD_SITES)
    return pitched <= model.case.tents


def used_sites_stay_open(model: Model, site: str, period: int) -> Relation:
    """Implied by (4) and (7), since a used site never quite empties.

    Without it, a solver closes a site once its last sliver of a patient is within tolerance.
    """
    if model.discharge_rate[site] == 1 or (period == 1 and model.at_start[site] == 0):
        return pyo.Constraint.Skip
    was_open = 1 if period == 1 else model.is_open[site, period - 1]
    return model.is_open[site, period] >= was_open


# Transfers


def transfer_limit(model: Model, hospital: str, period: int) -> Relation:
    """Equation (5): a hospital can send on only patients that it had."""
    if len(model.SITES) == 1:
        return pyo.Constraint.Skip
    return model.leaving[hospital, period] <= model.before[hospital, period]


def add_pairwise_transfers(model: Model, patients: Domain) -> None:
    """Problem (9): a variable for each route."""
    routes = [(p, j) for p in model.HOSPITALS for j in model.SITES if p != j]
    fare = dict.fromkeys(routes, model.case.transfer_cost)
    names = list(model.SITES)
    for (source, target), cost in model.case.arrays.pair_costs.items():
        fare[names[source], names[target]] = cost
    model.ROUTES = pyo.Set(initialize=routes, dimen=2)
    model.moved = pyo.Var(model.ROUTES, model.PERIODS, domain=patients)  # y
    model.leaving = pyo.Expression(model.SITES, model.PERIODS, rule=leaving)
    model.entering = pyo.Expression(model.SITES, model.PERIODS, rule=entering)
    model.transfer_cost = pyo.Expression(
        expr=sum(fare[p, j] * model.moved[p, j, t] for p, j, t in model.moved)
    )


def leaving(model: Model, site: str, period: int) -> Expression:
    """Patients sent from a facility, by every route."""
    if site not in model.HOSPITALS:
        return 0
    return sum(model.moved[site, j, period] for j in model.SITES if j != site)


def entering(model: Model, site: str, period: int) -> Expression:
    """Patients sent to a facility, by every route."""
    return sum(model.moved[p, site, period] for p in model.HOSPITALS if p != site)


def add_hub_transfers(model: Model, patients: Domain) -> None:
    """Problem (14): count who leaves and who enters, and not who goes where."""
    model.leaving = pyo.Var(model.SITES, model.PERIODS, domain=patients)
    model.entering = pyo.Var(model.SITES, model.PERIODS, domain=patients)
    model.hub_balance = pyo.Constraint(model.PERIODS, rule=hub_balance)
    model.field_sites_keep_patients = pyo.Constraint(
        model.FIELD_SITES, model.PERIODS, rule=field_sites_keep_patients
    )
    moved = sum(model.leaving.values())
    model.transfer_cost = pyo.Expression(expr=model.case.transfer_cost * moved)


def hub_balance(model: Model, period: int) -> Relation:
    """Equation (13): everyone who leaves one facility enters another."""
    return sum(model.leaving[j, period] - model.entering[j, period] for j in model.SITES) == 0


def field_sites_keep_patients(model: Model, site: str, period: int) -> Relation:
    """Nobody leaves a field site by transfer."""
    return model.leaving[site, period] == 0


# Types of bed. The paper has only one, and needs none of this.


def keep_to_bed_types(model: Model) -> None:
    """Ours: patients are admitted, moved and given buffer beds only within the type they need."""
    case, needs = model.case, model.case.needs
    model.BED_TYPES = pyo.Set(initialize=case.bed_types)
    bed_type = case.facilities["bed_type"].to_dict()
    model.bed_type = pyo.Param(model.SITES, initialize=bed_type, within=model.BED_TYPES)
    for (severity, site, _), admitted in model.admitted.items():
        if bed_type[site] != needs[severity]:
            admitted.setub(0)
    for (hospital, _), borrowed in model.borrowed.items():
        if case.buffer_type not in (None, bed_type[hospital]):
            borrowed.setub(0)
    if model.component("moved") is None:
        model.hub_by_type = pyo.Constraint(model.BED_TYPES, model.PERIODS, rule=hub_by_type)
    else:
        for (source, target, _), moved in model.moved.items():
            if bed_type[source] != bed_type[target]:
                moved.setub(0)


def hub_by_type(model: Model, bed_type: str, period: int) -> Relation:
    """Equation (13), for the facilities with one type of bed."""
    sites = [j for j in model.SITES if model.bed_type[j] == bed_type]
    return sum(model.leaving[j, period] - model.entering[j, period] for j in sites) == 0
