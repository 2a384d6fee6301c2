"""Lesson 00's map of the course, and the rule that it says would do."""

import re

from pytest import approx
from support import ROOT

import bedlab


def test_it_points_to_every_notebook():
    first, *others = sorted(ROOT.glob("notebooks/*.ipynb"))
    text = first.read_text()
    names = {path.name for path in (first, *others)}  # the generated table lists lesson 00 too
    assert set(re.findall(r"\]\(([^)/]+\.ipynb)\)", text)) == names


def test_keeping_60_beds_turns_away_the_same_people_as_the_plan():
    toy = bedlab.load_case("toy")
    beds = toy.facilities["beds"].drop("H4").sum() + toy.buffer_beds
    admitted, occupied = bedlab.solve(toy).admitted, 0
    for week, new in toy.demand.iterrows():
        occupied /= 2
        severe = min(new["severe"], beds - occupied)
        mild = min(new["mild"], max(beds - occupied - severe - 60, 0))
        occupied += severe + mild
        assert list(admitted.loc[week, ["mild", "severe"]]) == approx([mild, severe], abs=1e-6)


def test_refusals_come_back_when_the_plan_changes_its_field_site():
    toy = bedlab.load_case("toy")
    enough, more = (bedlab.solve(toy.replace(buffer_beds=beds)) for beds in (230, 240))
    assert enough.turned_away.sum().sum() == 0 and enough.open_sites["H3"].any()
    assert more.turned_away.sum().sum() > 20 and more.open_sites["H4"].any()
    assert toy.facilities.loc["H4", "cost"] < toy.facilities.loc["H3", "cost"]
