"""Rows and columns that must not be added are not added. Every table here is synthetic."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import bedlab
from bedlab.public import read_table

ADD = {"add_up": True, "totals": []}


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
def test_each_measure_becomes_new_patients(heading, values, measure, weekly):
    extract = series(values, heading)
    stay = 10 if measure == "in hospital" else None
    weeks = extract.weekly("date", heading, measure=measure, stay_days=stay)
    assert len(weeks) > 1 and weeks.tolist() == approx([weekly] * len(weeks))
    assert "was read as" in notes(weeks)


def wave(seed, days=98):
    return np.random.default_rng(seed).poisson(
        15 + 60 * np.exp(-(((np.arange(days) - 45) / 20) ** 2))
    )


def census_of(arrivals, seed):
    rng, held = np.random.default_rng(seed), [150]
    for new in arrivals:
        held.append(rng.binomial(held[-1], 0.9) + new)
    return held[1:]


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
    assert words in refusal(series([1] * 7).weekly, "date", "n", **{"measure": "new"} | options)


def test_corrections_and_gaps():
    assert series([10, 10, 10, -1, *[10] * 10]).weekly("date", "n", measure="new").tolist() == [
        59,
        70,
    ]
    gap = series(["" if n == 9 else 10 * n for n in range(21)]).weekly(
        "date", "n", measure="cumulative"
    )
    assert gap.tolist() == [70, 70] and "filled 1 missing" in notes(gap)
    assert series([40, 50, -3, 20], days=7).weekly("date", "n", measure="new").tolist() == [
        40,
        47,
        0,
        20,
    ]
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
    assert "give blank=" in refusal(extract.weekly, "week", "n", measure="new", **ADD)
    weeks = extract.weekly("week", "n", measure="new", blank=2, **ADD)
    assert weeks.tolist() == [14, 15] and "used 2 for 1" in notes(weeks)


def test_a_place_that_joins_a_running_total_is_no_surge():
    rows = [f"2023-01-{1 + 7 * n:02},A,{10 * n}" for n in range(4)] + [
        "2023-01-15,B,900",
        "2023-01-22,B,905",
    ]
    weeks = table("\n".join(["date,site,n", *rows])).weekly(
        "date", "n", measure="cumulative", blank=0, **ADD
    )
    assert weeks.tolist() == [10, 10, 15]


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
    read = table(f"{heading},n\n{rows}").weekly(
        heading.split(",")[-1], "n", measure="new", add_up=True
    )
    assert read.tolist() == [5, 9, 14, 11] and read.index[-1] == pd.Timestamp(last)


def test_a_week_that_no_calendar_has():
    assert "'2023-W53' is not a date" in refusal(
        table("week,n\n2023-W52,1\n2023-W53,1").weekly, "week", "n", measure="new"
    )


def test_editions_of_a_figure_are_never_summed():
    extract = table(
        "as_of,date,n\n2023-01-09,2023-01-07,4\n2023-01-16,2023-01-07,6\n2023-01-16,2023-01-14,3\n,,\n"
    )
    latest = extract.keep(
        advised(refusal(extract.weekly, "date", "n", measure="new", add_up=True), "keep")
    )
    assert latest.weekly("date", "n", measure="new").tolist() == [6, 3]


def test_rows_with_no_date():
    extract = table("date,kind,n\n2023-01-07,week,4\n2023-01-14,week,5\n,month,20\nTotal,,29")
    dated = extract.drop(advised(refusal(extract.weekly, "date", "n", measure="new"), "drop"))
    assert dated.weekly("date", "n", measure="new").tolist() == [4, 5]


@pytest.mark.parametrize("form", ["%Y-%m-%d", "%m/%d/%y", "%d.%m.%Y", "X%Y.%m.%d"])
@pytest.mark.parametrize("corner", ["Area", ""])
def test_dates_across_the_top(form, corner):
    dates = ",".join(pd.date_range("2023-01-01", periods=14).strftime(form))
    rows = "".join(
        f"{name}{f',{n}' * 14},{14 * n}\n" for name, n in (("North", 5), ("South", 3), ("All", 8))
    )
    wide = table(f"Admissions\n{corner},{dates},Total\n{rows}")
    assert "unpivot()" in refusal(wide.weekly, "date", "value", measure="new")
    long = wide.unpivot()
    assert long.keep({corner or "column 1": "North"}).weekly(
        "date", "value", measure="new"
    ).tolist() == [35, 35]
    assert long.weekly("date", "value", measure="new", add_up=True, totals="All").tolist() == [
        56,
        56,
    ]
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


def test_a_web_page_saved_by_mistake():
    assert "is a web page" in refusal(table, "<!DOCTYPE html>\n<p>a,b</p>")


def test_a_peak_in_midweek_is_named():
    weeks = series([50] * 9 + [90] + [60] * 4).weekly(
        "date", "n", measure="in hospital", stay_days=10
    )
    assert "2023-01-10, with 90 in hospital" in notes(weeks) and "at most 60" in notes(weeks)


@pytest.mark.parametrize("code", ["n.c.", "masqué", "menos de 5", "<5*", "-888", "9999999"])
def test_a_publishers_own_code(code):
    extract = series([12, code, 9], days=7)
    assert "give blank=" in refusal(extract.weekly, "date", "n", measure="new")
    weeks = extract.weekly("date", "n", measure="new", blank=2)
    assert weeks.tolist() == [12, 2, 9] and code in notes(weeks)


def test_a_count_with_a_word_is_no_code():
    assert "not a number" in refusal(
        series(["about 912"], days=7).weekly, "date", "n", measure="new", blank=2
    )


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
    weeks = table(f"Area;{dates}\nA;5;9").unpivot().weekly("date", "value", measure="new")
    assert weeks.to_dict() == {pd.Timestamp("2023-02-25"): 5, pd.Timestamp("2023-03-04"): 9}


def test_week_numbers_with_no_year():
    assert "Add a column of dates" in refusal(
        table("week,n\n51,5\n52,9").weekly, "week", "n", measure="new"
    )


@pytest.mark.parametrize("heading", ["Reporting year (state)", "Long-term", "Latest"])
def test_a_heading_that_only_resembles_a_place_makes_no_new_hospitals(heading):
    listed = table(f"{heading},Name,Beds\n2018,A,50\n2018,B,71\n2019,A,50\n2019,B,72")
    assert heading in refusal(hospitals, listed)


def test_the_advice_on_years_loses_no_hospital():
    rows = "1950,Mercy,50\n1978,Mercy,71\n1990,Elm,33\n1991,Fir,38\n1992,Gum,31"
    assert len(hospitals(table("Opened,Name,Beds\n" + rows))) == 5
    years = table("Year,Name,Beds\n2018,A,50\n2018,B,71\n2018,C,30\n2019,A,55")
    assert advised(refusal(hospitals, years), "keep") == {"Year": "2018"}


def test_the_notes_on_hospitals_give_the_assumptions_and_the_largest():
    found = hospitals(table("Name,Beds\nTotal,100\nAlder,40\nBirch,60"), bed_share=0.2)
    assert found.beds.to_dict() == {"Alder": 8, "Birch": 12}
    for words in ("are totals: Total", "20% of each", "costs 7,000", "Birch 60%; Alder 40%"):
        assert words in notes(found)


def test_a_place_named_like_a_total_is_asked_about():
    listed = table("Name,Beds\nAisne,410\nOise,620\nSomme,700")
    assert "'Somme'" in refusal(hospitals, listed) and len(hospitals(listed, totals=[])) == 3


def test_a_total_with_a_part_missing_is_asked_about():
    listed = table("Name,Town,Beds\nAlder,E,\nBirch,W,85\nElm,W,310\nNorland,,1595")
    assert "'Norland' (1,595 beds) may be a total" in refusal(hospitals, listed)
