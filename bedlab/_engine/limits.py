"""What the fast path and the Pyomo model share: the choice of form, and the limits."""

from numbers import Real

from bedlab._arguments import require_choice
from bedlab._arrays import Arrays
from bedlab._choices import FORMULATIONS
from bedlab.errors import InputError

GAP = 1e-8  # well below the 1e-6 to which totals are compared

# The most that is solved, so that 4 GB is enough. A larger case still opens, and the rules run.
SOLVED_SITE_PERIODS = 600_000  # hospitals that differ only in size count as one
SOLVED_WITH_TENTS = 200_000  # the same, when tents can run short
PAIRWISE_TRANSFERS = 1_000_000
MODEL_VARIABLES = 800_000  # in Pyomo


def is_pairwise(arrays: Arrays, formulation: str | None) -> bool:
    """Whether that form was asked for, or else is the smallest that is exact."""
    if formulation is not None:
        require_choice("formulation", formulation, FORMULATIONS)
    if formulation == "hub" and arrays.pair_costs:
        raise InputError(
            "The hub form has one cost for every transfer, and this case has costs by pair. "
            "Use the pairwise form, or remove transfer_costs."
        )
    pairwise = formulation == "pairwise" or bool(arrays.pair_costs)
    return pairwise


def _check_transfers(size: int, arrays: Arrays) -> None:
    if size > PAIRWISE_TRANSFERS:
        raise InputError(
            f"The pairwise form would need {size:,} transfer variables, beyond the limit of "
            f"{PAIRWISE_TRANSFERS:,}. Use the hub form"
            + (
                ", with one transfer_cost for every pair."
                if arrays.pair_costs
                else ": same optimum."
            )
        )


def check_time_limit(seconds: float) -> None:
    if not isinstance(seconds, Real) or not seconds > 0:
        raise InputError(f"time_limit is {seconds!r}. Give a number of seconds above 0.")


def _transfers(arrays: Arrays) -> int:
    return int((~arrays.is_field).sum()) * (len(arrays.beds) - 1) * len(arrays.demand)


def check_size(arrays: Arrays, routes: int) -> None:
    """Refuse what the fast path could not hold in 4 GB. `routes` have variables of their own."""
    _check_transfers(routes * len(arrays.demand), arrays)
    most = SOLVED_WITH_TENTS if arrays.tents_can_bind else SOLVED_SITE_PERIODS
    # A facility has three variables in each period.
    if (size := arrays.bed_cost.size + routes * len(arrays.demand) // 3) > most:
        when = " when tents can run short" if arrays.tents_can_bind else ""
        raise InputError(
            f"This case is too large to optimise: it counts as {size:,} facility-periods, and the "
            f"limit is {most:,}{when}. Plan for fewer periods or sites, give similar hospitals "
            "one cost, or use a rule of thumb."
        )


def check_model_size(arrays: Arrays, pairwise: bool) -> int:
    """Refuse what Pyomo could not hold in 4 GB, and return the number of variables."""
    _check_transfers(pairwise * _transfers(arrays), arrays)
    size = arrays.bed_cost.size * (arrays.demand.shape[1] + 2) + arrays.demand.size
    size += _transfers(arrays) if pairwise else 2 * arrays.bed_cost.size
    if size > MODEL_VARIABLES:
        raise InputError(
            f"This case is too large for the Pyomo model: it would need {size:,} variables, and "
            f"the limit is {MODEL_VARIABLES:,}. Plan for fewer periods or sites, or use "
            "bedlab.solve with HiGHS and fractional patients, which needs no Pyomo model."
        )
    return int(size)
