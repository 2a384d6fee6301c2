import contextlib
import io

import pandas as pd
import pytest
from support import PUBLIC, ROOT, needs_public_data

import bedlab
from bedlab.epidemic import demand_from_admissions, demand_from_deaths
from bedlab.examples import virginia_weekly
from bedlab.public import read_table

WINTER = {"start": "2021-10-02", "end": "2022-02-26"}
ACUTE = {"STATUS": "OPEN", "TYPE": ["GENERAL ACUTE CARE", "CRITICAL ACCESS"]}
COLUMNS = {"name": "NAME", "beds": "BEDS", "city": "CITY", "cost": 16_359}
DEATHS = ("Week Ending Date", "COVID-19 Deaths")


@needs_public_data
def test_virginias_files_give_the_bundled_figures():
    raw = read_table(PUBLIC / "nchs_virginia_raw.csv").keep({"Group": "By Week"})
    assert (
        raw.weekly(*DEATHS, measure="new", **WINTER).tolist() == virginia_weekly().deaths.tolist()
    )
    nhsn = read_table(PUBLIC / "nhsn_weekly_admissions_all_states.csv").keep({"jurisdiction": "VA"})
    admitted = nhsn.weekly("weekendingdate", "totalconfc19newadm", measure="new", **WINTER)
    assert admitted.tolist() == virginia_weekly().admissions.tolist()
    listed = read_table(PUBLIC / "hifld_virginia_dc_raw.csv").keep(ACUTE | {"STATE": "VA"})
    assert len(listed.facilities(**COLUMNS)) == 87


@needs_public_data
def test_a_case_for_every_state():
    hospitals = read_table(PUBLIC / "hifld_us.csv").keep(ACUTE)
    admissions = read_table(PUBLIC / "nhsn_weekly_admissions_all_states.csv")
    assert len(hospitals.facilities(**COLUMNS)) == 5017
    states = set(hospitals.to_frame().STATE) & set(admissions.to_frame().jurisdiction)
    states -= {"AS", "GU", "MP", "VI", "PR"}
    assert len(states) == 51
    for state in sorted(states):
        weekly = admissions.keep({"jurisdiction": state}).weekly(
            "weekendingdate", "totalconfc19newadm", measure="new", **WINTER
        )
        case = bedlab.Case(
            hospitals.keep({"STATE": state}).facilities(**COLUMNS, bed_share=0.1),
            demand_from_admissions(weekly),
            rejection_cost={"mild": 40_000, "severe": 100_000},
            stay_days=10,
        )
        assert bedlab.audit(bedlab.solve(case)) == []


@needs_public_data
def test_suppressed_counts_two_places_and_title_rows():
    table = read_table(PUBLIC / "nchs_weekly_all_states.csv")
    with pytest.raises(bedlab.InputError, match="give blank="):
        table.keep({"State": "Vermont"}).weekly(*DEATHS, measure="new", **WINTER)
    vermont = table.keep({"State": "Vermont"}).weekly(*DEATHS, measure="new", **WINTER, blank=5)
    assert "used 5 for" in vermont.attrs["notes"][-1] and len(demand_from_deaths(vermont)) == 22
    parts = ["New York", "New York City"]
    each = [table.keep({"State": part}).weekly(*DEATHS, measure="new", **WINTER) for part in parts]
    both = table.keep({"State": parts}).weekly(*DEATHS, measure="new", **WINTER, add_up=True)
    assert both.tolist() == (each[0] + each[1]).tolist()
    tracker = read_table(PUBLIC / "data_table_for_weekly_deaths__the_united_states.csv")
    assert (
        tracker.weekly("Date", "Weekly Deaths", measure="new", start="2024-10-05").iloc[-1] == 327
    )


@pytest.fixture
def file(tmp_path):
    def read(text):
        (tmp_path / "data.csv").write_text(text, encoding="utf-8")
        return read_table(tmp_path / "data.csv")

    return read


def daily(values):
    days = pd.date_range("2022-01-01", periods=len(values))
    return "Datum;Fälle\n" + "".join(
        f"{d:%d.%m.%Y};{v}\n" for d, v in zip(days, values, strict=True)
    )


def test_daily_and_cumulative_to_weekly(file, capsys):
    weeks = file(daily(range(17))).weekly("datum", "fälle", measure="new")
    assert weeks.to_dict() == {pd.Timestamp("2022-01-08"): 28, pd.Timestamp("2022-01-15"): 77}
    assert "dropped the week to 2022-01-22, which has only 2 day" in capsys.readouterr().out
    totals = file(daily([n * n for n in range(17)]))
    assert totals.weekly("Datum", "Fälle", measure="cumulative").tolist() == [49, 147]
    assert totals.weekly("Datum", "Fälle", measure="cumulative", start="2022-01-17").tolist() == [
        175
    ]


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (daily(range(17)).replace("05.01.2022;4\n", ""), {}, "no row for 2022-01-05"),
        (daily(range(17)) + "05.01.2022;4\n", {}, "row 19.*repeats an earlier row"),
        (daily([*range(15), -999]), {}, "has '-999' for 2022-01-16"),
        (daily([]), {}, "no rows under them"),
        (daily(range(17, 0, -1)), {"measure": "cumulative"}, "the total falls by 7"),
        (daily(range(17)), {"start": "2023-01-01"}, "no rows are left"),
        (daily(range(17)), {"start": "1/2/22"}, "Write it like"),
        (daily(range(17)).replace("Fälle", "Falle"), {}, "Did you mean 'Falle'"),
        ("Datum;Fälle\n2022-01-01;1\n2022-02-01;2", {}, "31 days apart"),
    ],
)
def test_nothing_is_guessed(file, text, options, words):
    with pytest.raises(bedlab.InputError, match=words):
        file(text).weekly("Datum", "Fälle", **{"measure": "new"} | options)


def test_hospitals_say_what_was_dropped(file):
    rows = "Mercy,A,10,yes\nMercy,B,20,yes\nMercy,B,35,yes\nOld,A,5,no\nNew,A,-999,yes\n"
    table = file("site,town,beds,open\n" + rows)
    found = table.keep({"open": "YES"}).facilities(name="site", city="town", beds="beds", cost=1)
    assert list(found.index) == ["Mercy (A)", "Mercy (B) (row 3)", "Mercy (B) (row 4)"]
    assert "1 of 5 rows, which have open other" in found.attrs["notes"][0]
    assert "1 of 4 rows, which have no count" in found.attrs["notes"][1]
    with pytest.raises(bedlab.InputError, match="Did you mean 'yes'"):
        table.keep({"open": "yess"})


@needs_public_data
def test_the_manuals_recipe_for_a_state(tmp_path, monkeypatch):
    text = (ROOT / "docs/public-tables.md").read_text(encoding="utf-8").split("## Any US state")[1]
    recipe = text.split("```python")[1].split("```")[0]
    # Virginia's is the download that we have with all of its columns.
    recipe = recipe.replace('"OH"', '"VA"').replace('"Ohio"', '"Virginia"')
    files = {"hospitals.csv": "hifld_us.csv", "deaths.csv": "nchs_virginia_raw.csv"}
    monkeypatch.chdir(tmp_path)
    exec(recipe, {"bedlab": bedlab, "read_table": lambda name: read_table(PUBLIC / files[name])})
    case = bedlab.load_case("ohio.xlsx")
    assert (len(case.hospitals), len(case.periods)) == (87, 22)


@pytest.mark.parametrize(
    ("encoding", "shown"),
    [("ascii", r"\u0141\xf3d\u017a"), ("cp1252", r"\u0141ód\u017a"), ("utf-8", "Łódź")],
)
def test_a_note_is_printed_whatever_the_output_can_show(file, encoding, shown):
    listed = file("name,beds\nŁódź,120\nBirch,80")
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding)) as output:
        sites = listed.facilities(name="name", beds="beds", cost=1)
    output.seek(0)
    assert f"The largest: {shown} 60%" in output.read()
    assert sites["beds"].to_dict() == {"Łódź": 120, "Birch": 80}
    assert any("Łódź 60%" in note for note in sites.attrs["notes"])
