"""Files of awkward shapes have a route, and real lists lose no bed."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx
from support import PUBLIC, needs_public_data
from test_meaning import hospitals, notes, refusal, series, table

from bedlab.public import read_table
from bedlab.public._rows import QuestionError

DAYS = pd.date_range("2021-01-03", periods=56)


def book(rows, **options):
    workbook, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        workbook.active.append(row)
    workbook.save(file)
    file.seek(0)
    return read_table(file, **options)


@pytest.mark.parametrize("headings", [None, 4])
def test_two_rows_of_headings(headings):
    top = [["Beds"], [], [None, "Available", None, "Occupied"], ["Name", *["Acute", "Other"] * 2]]
    listed = book([*top, ["Elm", 410, 31, 377, 18], ["Oak", 322, 24, 290, 11]], headings=headings)
    assert listed.facilities(name="Name", beds="Available: Acute", cost=1).beds.sum() == 732


def test_working_cells_beside_a_table_do_not_hide_its_headings():
    rows = [["2021/22", name, 410, None, "Q1", "x"] for name in "ABCD"]
    assert book([["Beds"], [], ["Year", "Name", "Beds"], *rows]).columns[1] == "Name"


def test_one_row_for_each_patient():
    days = DAYS[np.r_[0, 55, np.random.default_rng(4).integers(0, 56, 98)]]
    rows = (f"{day:%Y-%m-%d},{'FM'[n % 2]},{20 + n % 60}" for n, day in enumerate(days))
    patients = table("\n".join(["admitted,sex,age", *rows]))
    assert "value=None" in refusal(patients.weekly, "admitted", "age", measure="new")
    assert patients.weekly("admitted", None).sum() == 100
    second = patients.weekly("admitted", None, start="16 Jan 2021", end="2021-01-16")
    assert second.tolist() == [days.isin(DAYS[7:14]).sum()]


def test_a_date_in_three_columns():
    split = table("year,month,date,n\n" + "".join(f"{d.year},{d.month},{d.day},10\n" for d in DAYS))
    assert "\n" not in refusal(split.weekly, "date", "n", measure="new")
    assert split.weekly(["year", "month", "date"], "n", measure="new").tolist() == [70] * 8


@pytest.mark.parametrize(
    ("text", "week", "first"),
    [
        ("ISO week (ECDC),n\n2026-W01,5\n2026-W02,9", "ISO week (ECDC)", "2026-01-04"),
        ("Fiscal year,MMWR Year,MMWR Week,n\n2022,2021,44,5", "MMWR Week", "2021-11-06"),
    ],
)
def test_the_right_calendar_and_year(text, week, first):
    assert table(text).weekly(week, "n", measure="new").index[0] == pd.Timestamp(first)


def test_wards_in_a_column_called_unit_add_up():
    wards = table("date,unit,n\n2021-01-02,Ward 1,11\n2021-01-02,Ward 2,15")
    assert wards.weekly("date", "n", measure="new", add_up=True, totals=[]).tolist() == [26]


def test_a_suggestion_finds_a_longer_name():
    names = [*(f"{letter}land" for letter in "ABCDEFGHIJKLMN"), "Verano (Autonomous Community)"]
    regions = table("region,beds\n" + "".join(f"{name},5\n" for name in names))
    assert names[-1] in refusal(regions.keep, {"region": "Verano"})


def test_a_jump_that_makes_the_peak_is_named():
    new = np.random.default_rng(4).poisson(40, 70)
    assert "jump" not in notes(series(new).weekly("date", "n", measure="new"))
    new[40] += 3000
    weeks = series(np.cumsum(new)).weekly("date", "n", measure="cumulative")
    assert "jump of 3,0" in notes(weeks) and "2023-02-10" in notes(weeks)


def test_a_sum_far_above_the_files_own_total_is_refused():
    rows = "Total,600\nEast,290\nWest,315\nAlder,140\nBirch,160\nElm,200\nFir,100"
    assert "201% of the file's own total" in refusal(hospitals, table("Name,Beds\n" + rows))
    short = hospitals(table("Name,Beds\nTotal,600\nAlder,140\nBirch,160"))
    assert len(short) == 2


def test_a_boards_row_with_parts_missing_is_asked_about():
    board = table("board,Name,Beds\nB31,G1,612\nB31,G2,455\nB31,G3,281\nB31,B31,1633")
    assert "'B31' (1,633 beds) may be a total" in refusal(hospitals, board)


@needs_public_data
@pytest.mark.trial
@pytest.mark.parametrize(
    ("file", "name", "beds", "place"),
    [
        ("kenya_facilities.csv", "Name", "Beds", "County"),
        ("kenya_facilities.csv", "Name", "Beds", "Constituency"),
        ("spain_hospitals.csv", "Nombre Centro", "CAMAS", "Municipio"),
        ("spain_hospitals.csv", "Nombre Centro", "CAMAS", "Provincia"),
    ],
)
def test_no_place_in_a_real_list_loses_a_bed(file, name, beds, place):
    listed = read_table(PUBLIC / "lists" / file)
    frame = listed.to_frame()
    there = pd.to_numeric(frame[beds]).groupby(frame[place].str.casefold()).sum()
    questions = 0
    for where, total in there[there > 0].items():
        rows = listed.keep({place: where})
        try:
            found = rows.facilities(name=name, beds=beds, cost=1)
        except QuestionError:
            questions += 1
            found = rows.facilities(name=name, beds=beds, cost=1, totals=[])
        assert found.beds.sum() == total, where
    assert questions < 0.05 * len(there)


@needs_public_data
def test_the_nhs_workbook_and_canadas_running_total():
    trusts = read_table(PUBLIC / "lists/nhs_kh03.xlsx", sheet="NHS Trust by Sector")
    columns = {"name": "Org Name", "beds": "Available: General & Acute", "cost": 1}
    assert "'England'" in refusal(trusts.facilities, **columns)
    found = trusts.facilities(**columns, totals=["England"])
    assert (len(found), found.beds.sum()) == approx((169, 101_598), abs=0.5)
    alberta = read_table(PUBLIC / "lists/canada_admissions.csv").keep({"region": "AB"})
    assert alberta.weekly("date", "value", measure="cumulative").sum() == approx(35_629, abs=50)
