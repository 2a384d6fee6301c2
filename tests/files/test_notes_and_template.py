"""Assumptions reach the case and stay with it, and a template's figures never pass for a user's."""

import re
import tomllib

import openpyxl
import pandas as pd
import pytest
from support import load

import bedlab
from bedlab._commands.cli import main
from bedlab.epidemic import demand_from_admissions, demand_from_deaths
from bedlab.public import read_table


@pytest.fixture
def noted(tmp_path):
    (tmp_path / "h.csv").write_text("Name,Beds\nAlder,100\nBirch,\n")
    (tmp_path / "a.csv").write_text("week,n\n2023-01-07,40\n2023-01-14,\n2023-01-21,60\n")
    sites = read_table(tmp_path / "h.csv").facilities(
        name="Name", beds="Beds", cost=9, bed_share=0.25
    )
    weeks = read_table(tmp_path / "a.csv").weekly("week", "n", measure="new", blank=5)
    prices = {"mild": 50, "severe": 90}
    demand = demand_from_admissions(weeks, region_share=0.3)
    return bedlab.Case(sites.assign(owner="x"), demand, rejection_cost=prices, stay_days=10)


def test_every_assumption_reaches_the_case_and_the_briefing(noted, tmp_path):
    bedlab.write_report(noted, tmp_path / "b.html")
    for text in (" ".join(noted.notes), (tmp_path / "b.html").read_text()):
        for words in ("dropped 1 of 2", "used 5", "25%", "30%", "80% mild and 20% severe", "owner"):
            assert words in text
    assert "2% of the infected" in demand_from_deaths([1, 2]).attrs["notes"][-1]


def test_notes_survive_replace_unless_their_table_is_gone(noted):
    tent = pd.DataFrame({"kind": "field", "beds": 5, "cost": 1}, pd.Index(["Tent"], name="name"))
    for changes in (
        {"buffer_beds": 3},
        {"period_days": 7},
        {"demand": 1.2 * noted.demand},
        {"facilities": noted.facilities.assign(cost=3)},
        {"facilities": pd.concat([noted.facilities, tent])},
    ):
        assert noted.replace(**changes).notes == noted.notes
    other = " ".join(noted.replace(demand=load("toy").demand).notes)
    assert "dropped 1 of 2" in other and "used 5" not in other and "80% mild" not in other


@pytest.mark.parametrize("form", ["folder", "book.xlsx"])
def test_notes_survive_saving_and_do_not_pile_up(noted, tmp_path, form):
    demand = noted.demand
    demand.attrs["notes"] += ('=1+1 "quoted"\nover two\x07 lines, in Zürich',)
    case = first = noted.replace(demand=demand)
    for _ in range(2):
        bedlab.save_case(case, tmp_path / form)
        case = bedlab.load_case(tmp_path / form)
        assert case == first and case.notes == first.notes
    assert "used 5" not in " ".join(case.replace(demand=load("toy").demand).notes)
    if form == "folder":
        settings = tomllib.loads((tmp_path / "folder/case.toml").read_text("utf-8"))
    else:
        settings = dict(openpyxl.load_workbook(tmp_path / form)["settings"].values)
    assert settings["format_version"] == 3 and not [name for name in settings if "note" in name]


@pytest.mark.parametrize("form", ["folder", "book.xlsx"])
def test_the_template_solves_and_says_that_it_is_one(tmp_path, capfd, form):
    path = tmp_path / form
    assert main(["template", str(path)]) == main(["solve", str(path)]) == 0
    err = capfd.readouterr().err
    assert "began as a template" in err and "warning" not in err
    case = bedlab.load_case(path)
    assert case.pay_whole_stays and case.max_stretch and case.buffer_beds == 0
    assert not re.search("nova|Virginia|Shams", repr(case), re.IGNORECASE)

    bedlab.save_case(case.replace(stay_days=6), path)
    (note,) = bedlab.load_case(path).notes
    assert "began as a template" in note and note.is_caution
