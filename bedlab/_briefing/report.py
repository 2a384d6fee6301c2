"""The briefing: one HTML file for a reader who does not use Jupyter."""

import os
from functools import partial
from pathlib import Path

from bedlab._briefing.sentences import actions, comparison, verdict
from bedlab._briefing.shortage import whole_beds
from bedlab._briefing.what_if import Outcome, trials, turning_points
from bedlab._checks.settings import DEFAULTS
from bedlab._files.load import load_case
from bedlab._files.own_output import is_sealed, require_own, seal
from bedlab._files.writing import write_files
from bedlab._priced_out import priced_out_warnings
from bedlab._summary import case_facts
from bedlab._words import count, money, period_name, period_word
from bedlab.case import Case
from bedlab.course import cases_in, packaged_folder
from bedlab.errors import InputError
from bedlab.plan import Plan
from bedlab.rules import RULES
from bedlab.solve import solve

# The bundled cases are named for typing.
_TITLES = {"nova": "Northern Virginia", "toy": "a synthetic toy region"}


def write_report(plan: Plan | Case, path: str | os.PathLike[str]) -> None:
    """Write the briefing for a plan, or for a case's optimal plan, to the `path` NAME.html.

    Only an earlier briefing that nobody has edited is replaced.
    """
    path = Path(path).expanduser()
    if path.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{path}: the briefing is a web page. Give a name that ends in .html.")
    require_own(path, "a briefing", is_sealed)
    write_files({path: briefing(solve(plan) if isinstance(plan, Case) else plan)})


def _title(case: Case) -> str:
    """A user's own case may be called nova too, and does not have the bundled one's source."""
    if (
        case.name in _TITLES
        and case.about == load_case(cases_in(packaged_folder())[case.name]).about
    ):
        return _TITLES[case.name]
    return "an unnamed region" if case.name == DEFAULTS["name"] else case.name


def briefing(plan: Plan) -> bytes:
    from jinja2 import Environment, PackageLoader, StrictUndefined

    from bedlab._briefing.pictures import pictures

    case = plan.case
    # The count of beds, the rules of thumb and the trials know nothing of a plan's own rules.
    plain = plan.follows_base_model
    rules = {rule: solve(case, rule) for rule in RULES[::-1] if plain and rule != plan.policy}
    plans = {"this plan": plan} | rules
    templates = Environment(
        loader=PackageLoader("bedlab._briefing", ""), autoescape=True, undefined=StrictUndefined
    )
    templates.filters |= {
        "money": lambda amount: money(amount, case.currency),
        "when": lambda period: period_name(period, case.period_days),
        "number": lambda value: "under 1" if 0.005 < value < 0.5 else f"{value:,.0f}",
        "count": count,
        "whole": whole_beds,
    }
    outcome = Outcome(plan)
    figures, prices = trials(plan, outcome) if plain else ({}, {})
    page = templates.get_template("report.html").render(
        title=_title(case),
        case=case,
        plan=plan,
        plans=plans,
        outcome=outcome,
        plain=plain,
        trials=figures | prices,
        verdict=verdict(outcome, figures, prices),
        comparisons=[comparison(plan, *rule) for rule in rules.items()],
        price_warnings=priced_out_warnings(plan) if plain else [],
        cautions=[note for note in case.notes if note.is_caution],
        actions=actions(plan),
        turning_points=partial(turning_points, case),
        word=period_word(case.period_days),
        facts=case_facts(case),
        pictures=pictures(plan, plans, outcome.shortages),
    )
    return seal(page.encode())
