"""The pictures that `plot()` shows: of a case, a plan, and a table of plans."""

from typing import Any

import pandas as pd

from bedlab._words import money, span
from bedlab.case import Case
from bedlab.figures._canvas import COLOURS, canvas
from bedlab.figures._drawings import bars, beds, demand, money_axis, patients
from bedlab.figures._output import show
from bedlab.plan import Plan


def show_case(case: Case) -> None:
    ax = canvas()
    show(ax, demand(ax, case))


def show_plan(plan: Plan) -> None:
    axes = canvas(2)
    cost = money(plan.total_cost, plan.case.currency)
    show(axes, f"{patients(axes[0], plan)}. {beds(axes[1], plan)}. The plan costs {cost}.")


def _in_words(setting: str) -> str:
    return "Uncertain demand, r" if setting == "r" else setting.replace("_", " ").capitalize()


def show_plans(table: Any) -> None:
    """Lines along a setting that is a number, and otherwise a bar for each plan."""
    currency, (setting, *others) = table.attrs.get("currency", "$"), table.index.names
    cost, refused = table["total_cost"], table["turned_away"]
    people = table.filter(regex="^turned_away_").rename(columns=lambda name: name[12:])
    if setting and pd.api.types.is_numeric_dtype(table.index.get_level_values(0)):
        axes = canvas(2)
        panels = {"Total cost": cost.to_frame("_"), "Turned away": people}
        if others:  # a line for each of their values
            panels = {"Total cost": cost.unstack(others), "Turned away": refused.unstack(others)}
        for ax, (label, lines) in zip(axes, panels.items(), strict=True):
            for name, line in lines.sort_index().items():
                key = f"{', '.join(others)}: {name}" if others else name
                ax.plot(line, marker="o", label=key, color=COLOURS.get(str(name)))
            ax.set(xlabel=_in_words(setting), ylabel=label)
            ax.set_ylim(0, 1.08 * lines.max(axis=None) or 1)
        money_axis(axes[0].yaxis, currency)
    else:
        axes, names = canvas(2, height=2.2 + 0.4 * len(table)), list(map(str, table.index))
        totals = [money(total, currency) for total in cost]
        bars(axes[0], names, [("total cost", COLOURS["care"], cost.to_numpy())], totals)
        parts = [(s, COLOURS.get(s, f"C{n}"), people[s].to_numpy()) for n, s in enumerate(people)]
        bars(axes[1], names, parts, [f"{total:,.0f}" for total in refused])
        money_axis(axes[0].xaxis, currency)
        axes[1].set_xlabel("Patients turned away")
    costs = span(cost, lambda amount: money(amount, currency))
    show(axes, f"Total cost: {costs}. Patients turned away: {span(refused, '{:,.0f}'.format)}")
