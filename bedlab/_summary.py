"""A case in plain words, and the small table in which a notebook shows such facts."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from bedlab._words import count, money, period_name, period_word

if TYPE_CHECKING:
    from bedlab._case import Case


def case_facts(case: "Case") -> dict[str, str]:
    n, word = case._arrays, period_word(case.period_days)

    def span(values: Any, show: Any = lambda v: money(v, case.currency)) -> str:
        return " to ".join(dict.fromkeys([show(np.min(values)), show(np.max(values))]))

    def group(which: Any) -> str:
        if not which.any():
            return "none"
        price = span(n.bed_cost[:, which])
        return f"{which.sum()}, with {count(n.beds[which].sum(), 'bed')} at {price} a {word}"

    ends = (period_name(case._periods[end], case.period_days) for end in (0, -1))
    each = list(enumerate(case.severities))
    return {
        "Hospitals": group(~n.is_field),
        "Field sites": group(n.is_field),
        "Tents": "no limit" if case.tents is None else f"{case.tents:,g}",
        "Buffer beds": f"{case.buffer_beds:,.0f}",
        "Time": f"{count(len(n.demand), word)}, {' to '.join(ends)}",
        "Patients to come": "; ".join(f"{s}: {n.demand[:, i].sum():,.0f}" for i, s in each),
        "In beds at the start": f"{n.occupied.sum():,.0f}",
        "Discharged": f"{span(1 - n.staying, '{:.0%}'.format)} of patients each {word}",
        "Cost of a transfer": span([n.transfer_cost, *n.pair_costs.values()]),
        "Cost of turning one away": "; ".join(
            f"{s}: {span(n.rejection_cost[:, i])}" for i, s in each
        ),
    }


def facts_html(title: str, facts: Mapping[str, str], notes: Sequence[str] = ()) -> str:
    """A two-column table. The classes keep MathJax from reading dollar signs as mathematics."""
    left = 'style="padding:0.3em 0.6em;text-align:left"'
    rows = "".join(
        f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(text)}</td></tr>"
        for name, text in facts.items()
    )
    after = "".join(f"<li>{escape(note)}</li>" for note in notes)
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b></p>'
        f'<table style="margin-left:0">{rows}</table>{after and f"<ul>{after}</ul>"}</div>'
    )
