"""Rows and columns that must not be added are not added. Every table here is synthetic."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from support import PUBLIC, needs_public_data

import bedlab
from bedlab.public import read_table


def table(text, encoding="utf-8", /, **options):
    file = io.BytesIO(text.encode(encoding))
    file.name = "in.csv"
    return read_table(file, **options)


def series(values, heading="n", days=1):
    dates = pd.date_range("2023-01-01", periods=len(values), freq=f"{days}D")
    rows = "".join(f"{d:%Y-%m-%d},{v}\n" for d, v in zip(dates, values, strict=True))
    return table(f"date,{heading}\n{rows}")


def refusal(call, *columns, **options):
    with pytest.raises(bedlab.InputError) as caught:
        call(*columns, **options)
    return str(caught.value)


def advised(message, method):
    return json.loads(re.search(rf"{method}\((\{{.*?\}})\)", message)[1])


def notes(result):
    return "\n".join(result.attrs["notes"])


def opinion(result):
    """What the reader thought of the column, apart from what it always says."""
    return " ".join(re.findall(r"It may be [^.]*", notes(result)))


@pytest.mark.parametrize(
    ("heading", "values", "measure", "weekly"),
    [
        ("covid_patients_in_hospital", [100] * 22, "in hospital", 70),
        ("hospitalizedCurrently", [100] * 22, "in hospital", 70),
        ("Admissions in the last 7 days", [70] * 22, "last 7 days", 70),
        ("weekly_hosp_admissions", [70] * 22, "last 7 days", 70),
        *((h, range(500, 566, 3), "cumulative", 21) for h in ("cumAdmissions", "Décès", "total")),
        ("x", range(0, 300, 3), "cumulative", 21),
        ("admissions", np.repeat(np.arange(50, 1050, 50), 7), "cumulative", 50),
    ],
)
def test_a_second_opinion_agrees_with_the_true_measure_alone(heading, values, measure, weekly):
    extract = series(values, heading)
    assert opinion(extract.weekly("date", heading))
    assert opinion(extract.weekly("date", heading, measure="new"))
    stay = 10 if measure == "in hospital" else None
    weeks = extract.weekly("date", heading, measure=measure, stay_days=stay)
    assert len(weeks) > 1 and weeks.tolist() == approx([weekly] * len(weeks))
    assert "was read as" in notes(weeks) and not opinion(weeks)


def wave(seed, days=98):
    return np.random.default_rng(seed).poisson(
        15 + 60 * np.exp(-(((np.arange(days) - 45) / 20) ** 2))
    )


def census_of(arrivals, seed):
    rng, held = np.random.default_rng(seed), [150]
    for new in arrivals:
        held.append(rng.binomial(held[-1], 0.9) + new)
    return held[1:]


def test_a_refusal_tells_of_a_doubt_that_would_change_its_advice():
    assert "running total" in refusal(series(["", *range(500, 560, 3)]).weekly, "date", "n")


def test_a_likely_measure_gets_a_note():
    assert "running total" in opinion(series(range(500, 584, 3), "deaths").weekly("date", "deaths"))
    assert "in hospital" in opinion(series(census_of(wave(0), 0)).weekly("date", "n"))
    rolling = np.convolve(wave(0), np.ones(7, dtype=int), "valid")
    assert "rolling sum" in opinion(series(rolling, "admissions").weekly("date", "admissions"))
    assert "7 times" in opinion(
        series([2, 3, 1], "admissions_per_day", 7).weekly("date", "admissions_per_day")
    )


@pytest.mark.parametrize(
    ("heading", "values", "days"),
    [
        *(("n", wave(seed), 1) for seed in range(6)),
        ("n", [10] * 98, 1),
        ("new admissions", np.round(5 * 1.1 ** np.arange(28)), 1),
        ("n", np.round(20 + 300 * np.exp(-(((np.arange(98) - 45) / 20) ** 2))), 1),
        ("Patients admitted to hospital", wave(0), 1),
        ("Deaths in hospital", wave(0), 1),
        ("Total Deaths", [1438, 1562, 1466, 1500], 7),
        ("admissions_7_day_sum", [70, 90, 80], 7),
        ("admissions", [3, 5, 9, 16, 30, 51, 90, 140], 7),
        ("new cases", range(98), 1),
    ],
)
def test_plain_counts_draw_no_alarm(heading, values, days):
    weeks = series(values, heading, days).weekly("date", heading, measure="new")
    assert weeks.sum() == sum(values) and weeks.attrs["notes"] == ()


@pytest.mark.parametrize("stay", [4, 10])
def test_a_plan_made_from_a_census_fills_the_same_beds(stay):
    census = census_of(wave(3), 3)
    weeks = series(census).weekly("date", "n", measure="in hospital", stay_days=stay)
    site = {"kind": "hospital", "beds": 5000, "cost": 1, "occupied": weeks.attrs["at_start"]}
    case = bedlab.Case(
        pd.DataFrame(site, ["A"]), weeks.to_frame("x"), rejection_cost={"x": 99}, stay_days=stay
    )
    assert bedlab.solve(case).occupied["A"].tolist() == approx(census[6::7])


def test_a_long_table_names_its_measure_in_another_column():
    rows = "".join(
        f"{what},2023-01-{d:02},{d % 3}\n"
        for what in ("Daily ICU occupancy", "Admissions")
        for d in range(1, 8)
    )
    extract = table("indicator,date,value\n" + rows)
    chosen = extract.keep(advised(refusal(extract.weekly, "date", "value", add_up=True), "keep"))
    assert "in hospital" in opinion(chosen.weekly("date", "value"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"measure": "in hospital"}, "needs stay_days"),
        ({"stay_days": 5}, "goes only with"),
        ({"measure": "cumulativ"}, "Did you mean 'cumulative'"),
        ({"blank": -1}, "0 or more"),
    ],
)
def test_arguments(options, words):
    assert words in refusal(series([1] * 7).weekly, "date", "n", **options)


def test_corrections_and_gaps():
    assert series([10, 10, 10, -1, *[10] * 10]).weekly("date", "n").tolist() == [59, 70]
    gap = series(["" if n == 9 else 10 * n for n in range(21)]).weekly(
        "date", "n", measure="cumulative"
    )
    assert gap.tolist() == [70, 70] and "filled 1 missing" in notes(gap)
    assert series([40, 50, -3, 20], days=7).weekly("date", "n").tolist() == [40, 47, 0, 20]
    restart = series([0, 40, 90, 150, 10, 30], days=7)
    assert "falls by 140" in refusal(restart.weekly, "date", "n", measure="cumulative")
    assert restart.weekly("date", "n", measure="cumulative", end="2023-01-22").tolist() == [
        40,
        50,
        60,
    ]


@pytest.mark.parametrize("code", ["-999999", "-999999.0", "<5", "*", "1-4", "suppressed", ""])
def test_suppressed_counts(code):
    extract = table(
        f"week,site,n\n2023-01-06,A,12\n2023-01-06,B,{code}\n2023-01-13,A,9\n2023-01-13,B,6"
    )
    assert "give blank=" in refusal(extract.weekly, "week", "n", add_up=True)
    weeks = extract.weekly("week", "n", add_up=True, blank=2)
    assert weeks.tolist() == [14, 15] and "used 2 for 1" in notes(weeks)


def test_a_place_that_joins_a_running_total_is_no_surge():
    rows = [f"2023-01-{1 + 7 * n:02},A,{10 * n}" for n in range(4)] + [
        "2023-01-15,B,900",
        "2023-01-22,B,905",
    ]
    weeks = table("\n".join(["date,site,n", *rows])).weekly(
        "date", "n", measure="cumulative", add_up=True
    )
    assert weeks.tolist() == [10, 10, 15] and "only while they report" in notes(weeks)


@pytest.mark.parametrize(
    ("heading", "weeks", "last"),
    [
        ("week", "202250 202251 202252 202301", "2023-01-08"),
        ("week", "2022-50 2022-51 2022-52 2023-01", "2023-01-08"),
        ("Woche", "KW50/2022 KW51/2022 KW52/2022 KW1/2023", "2023-01-08"),
        ("week", "2020-W51 2020-W52 2020-W53 2021-W01", "2021-01-10"),
        ("week", "2025-W52 2025-W53 2026-W01 2026-W02", "2026-01-17"),
        ("MMWR week", "202140 202141 202142 202143", "2021-10-30"),
        ("year,week", "2022,50 2022,51 2022,52 2023,1", "2023-01-08"),
    ],
)
def test_week_numbers(heading, weeks, last):
    rows = "".join(f"{w},{n}\n" for w, n in zip(weeks.split(), (5, 9, 14, 11), strict=True))
    read = table(f"{heading},n\n{rows}").weekly(heading.split(",")[-1], "n", add_up=True)
    assert read.tolist() == [5, 9, 14, 11] and read.index[-1] == pd.Timestamp(last)


def test_a_week_that_no_calendar_has():
    assert "2023 has no week 53" in refusal(
        table("week,n\n2023-W52,1\n2023-W53,1").weekly, "week", "n"
    )


def test_totals_along_two_columns_of_codes():
    counts = np.random.default_rng(0).poisson(15, (3, 2, 4))
    full = np.concatenate([counts.sum(0, keepdims=True), counts])
    full = np.concatenate([full.sum(1, keepdims=True), full], axis=1)
    rows = "".join(
        f"{p:02};{s};2023-01-{7 * t + 7:02};{n};{n % 7}\n" for (p, s, t), n in np.ndenumerate(full)
    )
    extract = table("dep;sexe;jour;adm;autre\n" + rows)
    assert "add_up=True" in refusal(extract.weekly, "jour", "adm")
    assert extract.weekly("jour", "adm", add_up=True).tolist() == counts.sum((0, 1)).tolist()
    both = extract.keep({"sexe": 0}).drop({"dep": ["00", "03"]})
    assert both.weekly("jour", "adm", add_up=True).tolist() == counts[:2].sum((0, 1)).tolist()
    assert "which have dep 00 or 03" in both.notes[-1]


def test_editions_of_a_figure_are_never_summed():
    extract = table(
        "as_of,date,n\n2023-01-09,2023-01-07,4\n2023-01-16,2023-01-07,6\n2023-01-16,2023-01-14,3\n,,\n"
    )
    latest = extract.keep(advised(refusal(extract.weekly, "date", "n", add_up=True), "keep"))
    assert latest.weekly("date", "n").tolist() == [6, 3]


def test_rows_with_no_date():
    extract = table("date,kind,n\n2023-01-07,week,4\n2023-01-14,week,5\n,month,20\nTotal,,29")
    dated = extract.drop(advised(refusal(extract.weekly, "date", "n"), "drop"))
    assert dated.weekly("date", "n").tolist() == [4, 5]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%y", "%d.%m.%Y", "X%Y.%m.%d"])
@pytest.mark.parametrize("corner", ["Area", ""])
def test_dates_across_the_top(form, corner):
    dates = ",".join(pd.date_range("2023-01-01", periods=14).strftime(form))
    rows = "".join(
        f"{name}{f',{n}' * 14},{14 * n}\n" for name, n in (("North", 5), ("South", 3), ("All", 8))
    )
    wide = table(f"Admissions\n{corner},{dates},Total\n{rows}")
    assert "unpivot()" in refusal(wide.weekly, "date", "value")
    long = wide.unpivot()
    assert long.keep({corner or "column 1": "North"}).weekly("date", "value").tolist() == [35, 35]
    assert long.weekly("date", "value", add_up=True).tolist() == [56, 56]
    assert "nothing to unpivot" in refusal(long.unpivot)


@pytest.mark.parametrize(
    "text",
    [
        ",,2023-01-01,2023-01-02\nEast,Alder,120,121\nEast,Birch,80,79\nWest,Cedar,60,60",
        ",beds\nAlder,120\nBirch,80\nCedar,60",
        "Exported,2024-01-05\n\nname,beds\nAlder,120\nBirch,80\nCedar,60\n\nProvisional\nAsk us",
        "Beds\n,,Year\nname,2019,2020\nAlder,120,1\nBirch,80,2\nCedar,60,3",
    ],
)
def test_the_heading_row(text):
    assert len(table(text).to_frame()) == 3


def hospitals(extract, **options):
    return extract.facilities(name="Name", beds="Beds", cost=7000, **options)


def test_totals_among_hospitals():
    first = hospitals(
        table("Code,Name,Beds\n-,NORLAND,100\nX1,Alder,40\nX2,Birch,60"), bed_share=0.2
    )
    assert first.beds.to_dict() == {"Alder": 8, "Birch": 12}
    for words in ("left out NORLAND", "20% of each", "costs 7,000", "Birch 60%; Alder 40%"):
        assert words in notes(first)
    assert len(hospitals(table("Name,Beds\nAlder,40\nBirch,60\nTotal Care,70"))) == 3
    doubtful = hospitals(table("Name,Beds\nAlder,40\nBirch,60\nCedar,100"))
    assert len(doubtful) == 3 and "totals=" in notes(doubtful)
    assert len(hospitals(table("Name,Beds\nAlder,40\nBirch,60\nCedar,100"), totals=["Cedar"])) == 2
    assert len(hospitals(table("Name,Beds\nAlder,40\nBirch,60\nTotal,100"), totals=[])) == 3


def test_neighbours_coordinates_are_no_sign_of_a_total():
    rows = "A,13,39.1401\nB,17,39.1412\nC,17,39.1429\nElm Hospital,47,39.1398"
    assert len(hospitals(table("Name,Beds,Y\n" + rows))) == 4


def test_years_and_wards_are_not_hospitals():
    rows = [
        f"{y};{n};{t};{b + y % 10}"
        for y in (2017, 2018, 2019)
        for n, t, b in (("A", "E", 91), ("B", "W", 41))
    ]
    years = table("\n".join(["Year;Name;Town;Beds", *rows]))
    assert "'Year'" in refusal(hospitals, years, add_up=True)
    assert hospitals(years.keep(advised(refusal(hospitals, years), "keep"))).beds.tolist() == [
        100,
        50,
    ]
    wards = table(
        "Name,Ward,Beds\nA,ICU,10\nA,General,91\nA,All,101\nB,ICU,5\nB,General,48\nB,All,53"
    )
    assert "'Ward'" in refusal(hospitals, wards)
    assert hospitals(wards, add_up=True).beds.to_dict() == {"A": 101, "B": 53}
    towns = table("Name,Miasto,Beds\nMercy,E,10\nMercy,W,25\nGrace,E,31\nGrace,W,47")
    assert "city=" in refusal(hospitals, towns) and len(hospitals(towns, city="Miasto")) == 4


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("서울대학교병원", "cp949"),
        ("北京协和医院", "gbk"),
        ("東京大学病院", "cp932"),
        ("Hospital São João", "cp1252"),
        ("Łódź Śląska", "cp1250"),
    ],
)
def test_code_pages(name, encoding):
    text = f"Name,Beds\n{name},10"
    assert hospitals(table(text, encoding)).index[0] == name
    assert table(text, encoding, encoding=encoding).notes == ()


def test_one_stray_letter_in_utf_8():
    file = io.BytesIO("Name,Beds\nGenève,10\nZürich,25\n".encode() + "Bâle,7".encode("cp1252"))
    assert list(hospitals(read_table(file)).index) == ["Genève", "Zürich", "Bâle"]


def test_a_web_page_saved_by_mistake():
    assert "is a web page" in refusal(table, "<!DOCTYPE html>\n<p>a,b</p>")


@needs_public_data
def test_real_totals_are_left_out():
    winter = {"start": "2021-10-02", "end": "2022-02-26"}
    nhsn = read_table(PUBLIC / "nhsn_weekly_admissions_all_states.csv")
    columns = "weekendingdate", "totalconfc19newadm"
    nation = nhsn.keep({"jurisdiction": "USA"}).weekly(*columns, **winter)
    assert nhsn.weekly(*columns, **winter, add_up=True, blank=0).tolist() == nation.tolist()


@pytest.mark.parametrize(
    ("heading", "measure"),
    [
        *((h, "in hospital") for h in ("IC_Bedden", "Patienten auf Intensivstation", "Bed days")),
        *((h, "in hospital") for h in ("Pacjenci w szpitalach", "Spitalpatienten")),
        *((h, "last 7 days") for h in ("Innleggelser siste 7 dager", "Aufnahmen, letzte Woche")),
        *((h, "last 7 days") for h in ("за 7 дней", "Felvétel 7 napra")),
    ],
)
def test_a_heading_in_other_words_is_not_summed_in_silence(heading, measure):
    extract = series([70, 71, 69] * 7, f'"{heading}"')
    said = notes(extract.weekly("date", heading))
    assert "was assumed to be new" in said and f'"{measure}"' in said


@pytest.mark.parametrize(
    ("heading", "values", "days"),
    [
        *((h, wave(0), 1) for h in ("Newly hospitalised", "Diagnosed in hospital", "Actual")),
        *((h, wave(0), 1) for h in ("Admissions aged 7 to 17", "Region 7", "Ingresados 24h")),
        ("Weekly admissions", [5, 9, 14, 22, 35, 51, 60, 72, 80, 95, 99], 7),
    ],
)
def test_new_patients_in_other_words_draw_no_alarm(heading, values, days):
    assert not opinion(series(values, heading, days).weekly("date", heading))


def test_a_running_total_that_is_declared_a_census_is_doubted():
    total, how = np.cumsum(wave(0, 49)).tolist(), {"measure": "in hospital", "stay_days": 10}
    total[25:44] = [""] * 19  # a gap in the reports must not hide it
    weeks = series(total, "hospitalizados").weekly("date", "hospitalizados", **how)
    assert "running total" in opinion(weeks)


def test_a_peak_in_midweek_is_named():
    weeks = series([50] * 9 + [90] + [60] * 4).weekly(
        "date", "n", measure="in hospital", stay_days=10
    )
    assert "2023-01-10, with 90 in hospital" in notes(weeks) and "at most 60" in notes(weeks)


@pytest.mark.parametrize(
    ("kinds", "summed"),
    [
        (("admissions", "in hospital", "deaths"), False),
        (("newIntake", "intakeCount", "intakeCumulative"), False),
        (("ICU admissions", "Ward admissions", "Transfers in"), True),
        (("New York", "Bethel Census Area", "Cumbria"), True),
    ],
)
def test_rows_that_name_different_measures_are_never_summed(kinds, summed):
    rows = "".join(f"2023-01-07,{kind},{n}\n" for kind, n in zip(kinds, (3, 5, 11), strict=True))
    extract = table("date,type,n\n" + rows)
    if summed:
        assert extract.weekly("date", "n", add_up=True).tolist() == [19]
    else:
        assert "different measures" in refusal(extract.weekly, "date", "n", add_up=True)


@pytest.mark.parametrize("code", ["n.c.", "masqué", "menos de 5", "<5*", "-888", "9999999"])
def test_a_publishers_own_code(code):
    extract = series([12, code, 9], days=7)
    assert "give blank=" in refusal(extract.weekly, "date", "n")
    weeks = extract.weekly("date", "n", blank=2)
    assert weeks.tolist() == [12, 2, 9] and code in notes(weeks)


def test_a_count_with_a_word_is_no_code():
    assert "not a number" in refusal(series(["about 912"], days=7).weekly, "date", "n", blank=2)


@pytest.mark.parametrize(
    "dates",
    [
        "25. Februar 2023;4. März 2023",
        "25 févr. 2023;4 mars 2023",
        "25 de febrero de 2023;04-mar-2023",
        "Week ending 25/02/2023;Week ending 04/03/2023",
        "2023-02-19/2023-02-25;2023-02-26/2023-03-04",
        "19.02.2023 - 25.02.2023;26.02.2023 - 04.03.2023",
    ],
)
def test_dates_in_other_words(dates):
    weeks = table(f"Area;{dates}\nA;5;9").unpivot().weekly("date", "value")
    assert weeks.to_dict() == {pd.Timestamp("2023-02-25"): 5, pd.Timestamp("2023-03-04"): 9}


def test_week_numbers_with_no_year():
    assert 'date=["year"' in refusal(table("week,n\n51,5\n52,9").weekly, "week", "n")


def test_a_place_named_like_a_total_stays_unless_it_adds_up():
    assert len(hospitals(table("Name,Beds\nAisne,410\nOise,620\nSomme,700"))) == 3
    assert len(hospitals(table("Name,Beds\nAisne,410\nOise,620\nSomme,1030"))) == 2


def test_a_column_in_proportion_is_no_second_sign_of_a_total():
    assert len(hospitals(table("Name,Beds,Staff\nA,10,30\nB,20,60\nC,30,90"))) == 3


def test_a_total_with_a_part_missing_is_pointed_out():
    listed = table("Name,Town,Beds\nAlder,E,\nBirch,W,85\nElm,W,310\nNorland,,1595")
    assert "'Norland' was kept" in notes(hospitals(listed))


@pytest.mark.parametrize("heading", ["Reporting year (state)", "Long-term", "Latest"])
def test_a_heading_that_only_resembles_a_place_makes_no_new_hospitals(heading):
    listed = table(f"{heading},Name,Beds\n2018,A,50\n2018,B,71\n2019,A,50\n2019,B,72")
    assert heading in refusal(hospitals, listed)


def test_the_advice_on_years_loses_no_hospital():
    rows = "1950,Mercy,50\n1978,Mercy,71\n1990,Elm,33\n1991,Fir,38\n1992,Gum,31"
    assert len(hospitals(table("Opened,Name,Beds\n" + rows))) == 5
    years = table("Year,Name,Beds\n2018,A,50\n2018,B,71\n2018,C,30\n2019,A,55")
    assert advised(refusal(hospitals, years), "keep") == {"Year": "2018"}


def test_a_nations_rolling_sum_is_told_from_its_counts_by_shape():
    rng = np.random.default_rng(0)
    new = rng.poisson(800 * rng.gamma(50, 1 / 50, 98))
    assert not opinion(series(new).weekly("date", "n"))
    rolling = np.convolve(new, np.ones(7, dtype=int), "valid")
    assert "changes less from day to day" in notes(series(rolling).weekly("date", "n"))
