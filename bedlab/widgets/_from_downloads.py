"""From downloaded tables to a case, in three steps and with no code."""

from collections.abc import Callable

import ipywidgets as ipw
import pandas as pd

from bedlab._reading.case import Case, with_examples
from bedlab._reading.notes import carried_by
from bedlab.core.errors import InputError
from bedlab.core.wording.notes import Kind, Note
from bedlab.core.wording.words import count
from bedlab.epidemic import demand_from_admissions
from bedlab.widgets._explorer import paragraph, row
from bedlab.widgets._steps import Beds, Patients, number_in
from bedlab.widgets._table_picker import field


class FromDownloads(ipw.Accordion):  # type: ignore[misc]
    def __init__(self) -> None:
        self.patients, self.beds = Patients(), Beds()
        self.name = field(ipw.Text, "Name of the region", value="My region")
        self.currency = field(ipw.Text, "Currency", value="$")
        self.region = field(ipw.FloatText, "% of those counted who are here", value=100)
        self.occupied = field(ipw.FloatText, "In bed before the first week", value=0)
        self.severe = field(ipw.FloatText, "% of patients who are severe", value=20)
        self.buffer = field(ipw.FloatText, "Buffer beds from other wards", value=0)
        self.prices = {
            "mild": field(ipw.FloatText, "Price on refusing: mild", value=60_000),
            "severe": field(ipw.FloatText, "Price on refusing: severe", value=200_000),
        }
        self.field = field(ipw.FloatText, "Beds in a field site", value=0)
        self.checked = field(ipw.Checkbox, "Stay, cost and prices are my own")
        controls = [self.name, self.currency, self.region, self.occupied, self.severe, self.buffer]
        controls += [*self.prices.values(), self.field, self.checked]
        intro = (
            "No download holds these. A price below the cost of a stay tells the plan to turn "
            "that patient away. A stay, cost or price that you leave as it is gets marked as an "
            "example in the briefing, unless you tick the box."
        )
        assumptions = ipw.VBox([ipw.HTML(paragraph(intro)), row(*controls)])
        titles = ("1. Patients", "2. Beds", "3. Assumptions")
        super().__init__([self.patients, self.beds, assumptions], titles=titles, selected_index=0)
        offered = {"stay_days": self.patients.stay, "cost": self.beds.cost}
        offered |= {f"rejection_cost.{name}": price for name, price in self.prices.items()}
        self._examples = {name: (control, control.value) for name, control in offered.items()}
        self._start = 0.0
        self.patients.message.observe(self._take_start, "value")
        self._inputs = [*controls, self.patients.message, self.beds.message]

    def _take_start(self, _: object) -> None:
        """A count of patients in hospital says how many were there before the first week."""
        weeks = self.patients.result
        if weeks is not None and (start := weeks.attrs.get("at_start", 0)) != self._start:
            self.occupied.value = self._start = start

    def on_change(self, call: Callable[[object], None]) -> None:
        for control in self._inputs:
            control.observe(call, "value")

    def case(self) -> Case:
        for number, step in enumerate((self.patients, self.beds)):
            if step.result is None:
                self.selected_index = number
                raise InputError(
                    f"Step {number + 1} is not finished. {step.problem.splitlines()[0]}"
                )
        severe = number_in(self.severe, 0, 100) / 100
        demand = demand_from_admissions(
            self.patients.result,
            region_share=number_in(self.region, 0, 100) / 100,
            severities={"mild": 1 - severe, "severe": severe},
        )
        case = Case(
            self._facilities(),
            demand,
            rejection_cost={name: number_in(price) for name, price in self.prices.items()},
            name=self.name.value,
            currency=self.currency.value,
            stay_days=number_in(self.patients.stay, 0.1),
            buffer_beds=number_in(self.buffer),
        )
        left = [name for name, (control, first) in self._examples.items() if control.value == first]
        return case if self.checked.value else with_examples(case, left)

    def _facilities(self) -> pd.DataFrame:
        sites: pd.DataFrame = self.beds.result.copy()
        occupied = number_in(self.occupied) * self.region.value / 100
        if occupied > sites["beds"].sum():
            raise InputError(
                f"{occupied:,.0f} patients are in bed before the first week, but step 2 gives them "
                f"only {count(sites['beds'].sum(), 'bed')}. Check the share, or start earlier."
            )
        assumed = ["Assumed: the beds are empty before the first week."]
        if occupied:
            sites["occupied"] = sites["beds"] * occupied / sites["beds"].sum()
            assumed = [f"Assumed: the {occupied:,.0f} in bed at the start fill hospitals equally."]
        if beds := number_in(self.field):
            site = {"kind": "field", "beds": beds, "cost": 2 * sites["cost"].max()}
            sites = pd.concat([sites, pd.DataFrame(site, pd.Index(["Field site"], name="name"))])
            assumed.append("Assumed: a bed in the field site costs twice a hospital's.")
        sites.attrs["notes"] = (
            *carried_by(self.beds.result),
            *(Note(a, Kind.ASSUMED) for a in assumed),
        )
        return sites
