"""Where a sum needs a guess the reader asks, and following its advice gives the right number."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import PUBLIC, needs_public_data
from test_meaning import advised, census_of, notes, refusal, series, table, wave

import bedlab
from bedlab.epidemic import demand_from_admissions
from bedlab.public import read_table

WEEKS = pd.date_range("2023-01-07", periods=4, freq="7D")
NEW = {"date": "date", "value": "n", "measure": "new"}


def by_group(counts):
    """Weekly rows for each group, with the same count every week."""
    rows = [(week, group, n) for week in WEEKS for group, n in counts.items()]
    return read_table(pd.DataFrame(rows, columns=["date", "group", "n"]))


def test_the_measure_must_be_given_and_the_choices_are_listed():
    message = refusal(series([1] * 7).weekly, "date", "n")
    for choice in ("new", "cumulative", "last 7 days", "in hospital"):
        assert f'"{choice}" for' in message


@pytest.mark.parametrize(
    "counts",
    [
        {"0-17": 10, "0-4": 6, "18+": 84},
        {"admitted": 10, "died": 6, "discharged": 84},
        {"S08": 10, "S09": 6, "S92": 84},
    ],
)
def test_groups_are_added_only_once_they_are_listed_or_the_totals_are(counts):
    rows, (first, second, third) = by_group(counts), counts
    message = refusal(rows.weekly, **NEW, add_up=True)
    assert "column 'group'" in message and f"{third} 84%; {first} 10%; {second} 6%" in message
    assert rows.keep({"group": [first, third]}).weekly(**NEW, add_up=True).tolist() == [94] * 4
    assert rows.weekly(**NEW, add_up=True, totals=[second]).tolist() == [94] * 4
    assert rows.weekly(**NEW, add_up=True, totals=[]).tolist() == [100] * 4
    assert "share" in refusal(rows.drop({"group": second}).weekly, **NEW, add_up=True)


@pytest.mark.parametrize("names", [("Total", "All"), ("deaths", "in hospital"), ("2019", "2020")])
def test_no_word_overrules_or_doubts_what_was_declared(names):
    rows = by_group(dict(zip(names, (30, 10), strict=True)))
    for weeks in (
        rows.keep({"group": list(names)}).weekly(**NEW, add_up=True),
        rows.weekly(**NEW, add_up=True, totals=[]),
    ):
        assert weeks.tolist() == [40] * 4 and "may" not in notes(weeks)


def crossed(places, sexes):
    """Counts by place and sex, where the first of each is the total, beside an unrelated count."""
    counts = np.random.default_rng(0).poisson(15, (3, 2, 4))
    full = np.concatenate([counts.sum(0, keepdims=True), counts])
    full = np.concatenate([full.sum(1, keepdims=True), full], axis=1)
    rows = "".join(
        f"{places[p]};{sexes[s]};{WEEKS[t]:%F};{n};{n % 7}\n"
        for (p, s, t), n in np.ndenumerate(full)
    )
    return table("dep;sexe;date;n;autre\n" + rows), counts.sum((0, 1)).tolist()


@pytest.mark.parametrize(
    ("places", "sexes", "totals"),
    [(["00", "01", "02", "03"], "012", ["00", "0"]), (["All", *"ABC"], ["All", *"FM"], ["All"])],
)
def test_the_question_shows_every_column_that_holds_a_total(places, sexes, totals):
    rows, truth = crossed(places, sexes)
    message = refusal(rows.weekly, **NEW, add_up=True)
    assert "'dep'" in message and "'sexe'" in message and "autre" not in message
    assert rows.weekly(**NEW, add_up=True, totals=totals).tolist() == truth
    assert "'sexe'" in refusal(rows.keep({"dep": places[1:]}).weekly, **NEW, add_up=True)


def test_a_code_that_two_columns_hold_is_asked_about():
    rows, truth = crossed("0123", "012")
    message = refusal(rows.weekly, **NEW, add_up=True, totals=["0"])
    rest = rows.drop(advised(message, "drop"))
    assert rest.weekly(**NEW, add_up=True, totals=["0"]).tolist() == truth


def test_a_regions_own_row_goes_and_its_places_stay():
    rows = [(week, "Norland", *area) for week in WEEKS for area in (("Norland", 9), ("A", 4))]
    rows += [(week, "Sudland", "B", 5) for week in WEEKS]
    frame = pd.DataFrame(rows, columns=["date", "region", "area", "n"])
    both = read_table(frame).keep({"region": ["Norland", "Sudland"]})
    assert both.weekly(**NEW, add_up=True, totals=["Norland"]).tolist() == [9] * 4


@pytest.mark.parametrize("how", [{"measure": "new"}, {"measure": "in hospital", "stay_days": 7}])
def test_a_place_with_rows_missing_is_not_taken_for_zero(how):
    frame = by_group({"North": 50, "South": 20}).to_frame().iloc[:-1]
    message = refusal(read_table(frame).weekly, "date", "n", add_up=True, totals=[], **how)
    assert "'South'" in message and "2023-01-28" in message


def test_a_repeated_negative_is_a_code_and_no_correction():
    rows = series([40, -9, 50, -9, 60, -9, 70], days=7)
    assert "'-9'" in refusal(rows.weekly, **NEW)
    assert rows.weekly(**NEW, blank=2).sum() == 226


def test_a_census_that_was_not_taken_at_weekends_is_filled_from_its_neighbours():
    rows = series([100, 100, 100, 100, 100, "Not collected", "Not collected"] * 4 + [100])
    weeks = rows.weekly("date", "n", measure="in hospital", stay_days=10)
    assert weeks.tolist() == approx([70] * 4)


def test_a_long_gap_in_a_census_gets_no_advice_to_fill_it():
    rows = series([100] * 7 + [""] * 28 + [100] * 7)
    assert "blank" not in refusal(rows.weekly, "date", "n", measure="in hospital", stay_days=10)


def hospitals_for(weeks, stay):
    sites = pd.DataFrame({"kind": "hospital", "beds": [3000, 2000], "cost": 1}, ["A", "B"])
    prices = {"mild": 99, "severe": 99}
    return bedlab.Case(sites, demand_from_admissions(weeks), rejection_cost=prices, stay_days=stay)


@pytest.mark.parametrize("stay", [4, 10])
@pytest.mark.parametrize("skipped", [0, 5])
def test_a_plan_made_from_a_census_fills_the_beds_that_were_reported(stay, skipped):
    census = census_of(wave(3), 3)
    weeks = series(census).weekly("date", "n", measure="in hospital", stay_days=stay)
    plan = bedlab.solve(hospitals_for(weeks.iloc[skipped:], stay))
    assert plan.occupied.sum(axis=1).tolist() == approx(census[6::7][skipped:])


def test_a_census_must_be_planned_with_the_stay_that_it_was_read_with():
    weeks = series([100] * 22).weekly("date", "n", measure="in hospital", stay_days=10)
    assert "with a stay of 10 days" in refusal(hospitals_for, weeks, 14)


def test_a_dataframe_with_a_derived_column_can_be_handed_back():
    frame = table("Name,Free,Occupied\nAlder,10,90\nBirch,5,40").to_frame()
    frame["Beds"] = frame[["Free", "Occupied"]].astype(int).sum(axis=1)
    found = read_table(frame).facilities(name="Name", beds="Beds", cost=1)
    assert found.beds.to_dict() == {"Alder": 100, "Birch": 45}


@pytest.mark.parametrize(("week", "end"), [("2026-EW10", "2026-03-14"), ("2026-W10", "2026-03-08")])
def test_an_epidemiological_week_ends_on_saturday(week, end):
    assert table(f"date,n\n{week},5").weekly(**NEW).index[0] == pd.Timestamp(end)


@needs_public_data
def test_the_states_add_up_to_the_nation():
    how = {"measure": "new", "start": "2021-10-02", "end": "2022-02-26"}
    nhsn = read_table(PUBLIC / "nhsn_weekly_admissions_all_states.csv")
    columns = "weekendingdate", "totalconfc19newadm"
    assert "USA 33%" in refusal(nhsn.weekly, *columns, **how, add_up=True)
    totals = ["USA", *(f"Region {n}" for n in range(1, 11))]
    states = nhsn.weekly(*columns, **how, add_up=True, totals=totals, blank=0)
    assert states.tolist() == nhsn.keep({"jurisdiction": "USA"}).weekly(*columns, **how).tolist()
