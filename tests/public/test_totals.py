"""A row that may be a total is asked about, and hospitals that only look like one are left."""

import numpy as np
import pandas as pd
import pytest

from bedlab.public import read_table
from bedlab.public._rows import QuestionError


def hospitals(rows, **options):
    """The facilities from rows of a name, its beds and perhaps a region."""
    table = pd.DataFrame(rows, columns=["name", "beds", "region"][: len(rows[0])])
    return read_table(table).facilities(name="name", beds="beds", cost=1, **options)


def asked_about(rows):
    """The names of the rows that the reader asks about."""
    try:
        hospitals(rows)
    except QuestionError as question:
        assert "totals=" in str(question)
        return set(question.choices)
    return set()


EAST = [("Alder", 123, "E"), ("Birch", 87, "E"), ("Cedar", 41, "E")]
WEST = [("Elm", 310, "W"), ("Fir", 64, "W")]
NATION, REGIONS = [("Norland", 625, "N")], [("Eastmark", 251, "E"), ("Westmark", 374, "W")]


@pytest.mark.parametrize("labelled", [True, False])
@pytest.mark.parametrize(
    "rows",
    [
        *([*(EAST + WEST)[:at], *NATION, *(EAST + WEST)[at:]] for at in (0, 2, 5)),
        NATION + REGIONS + EAST + WEST,
        NATION + REGIONS[:1] + EAST + REGIONS[1:] + WEST,
        EAST + REGIONS[:1] + WEST + REGIONS[1:] + NATION,
        REGIONS[:1] + EAST + REGIONS[1:] + WEST,
        REGIONS + EAST + WEST,
    ],
)
def test_totals_and_subtotals_are_asked_about_wherever_they_stand(rows, labelled):
    totals = {name for name, *_ in rows} - {name for name, *_ in EAST + WEST}
    rows = rows if labelled else [row[:2] for row in rows]
    assert set() < asked_about(rows) <= totals
    assert hospitals(rows, totals=totals).beds.sum() == 625


@pytest.mark.parametrize("nested", [True, False])
def test_a_total_by_name_does_not_hide_the_regions_under_it(nested):
    east, west = [("A", 40), ("B", 60)], [("C", 30), ("D", 20)]
    first, second = ("East", 100), ("West", 50)
    rows = [first, *east, second, *west] if nested else [first, second, *east, *west]
    assert asked_about([("Total", 150), *rows]) >= {"East", "West"}


@pytest.mark.parametrize("name", ["Total", "Insgesamt", "Ensemble", "Ogółem", "合計", "All sites"])
def test_a_row_that_is_named_as_a_total_is_left_out_unasked(name):
    assert list(hospitals([(name, 100), ("Alder", 40), ("Birch", 60)]).index) == ["Alder", "Birch"]


def test_the_files_own_total_vouches_for_a_large_hospital():
    rows = [("Alder", 800), ("Birch", 450), ("Cedar", 250), ("Elm", 100), ("Total", 1600)]
    assert hospitals(rows).beds.tolist() == [800, 450, 250, 100]


@pytest.mark.parametrize("at", [0, 1, 3])
@pytest.mark.parametrize(
    "parts",
    [
        [("A", 50), ("B", 30), ("C", 20)],
        [("A", 100), ("B", 100), ("C", 100)],
        [("Hôpital Nord", 120), ("Hôpital Sud", 80)],
    ],
)
def test_a_sum_with_a_plain_name_is_never_dropped_or_kept_unasked(parts, at):
    beds = sum(beds for _, beds in parts)
    rows = [*parts[:at], ("Cymru", beds), *parts[at:]]
    assert asked_about(rows) == {"Cymru"}
    assert hospitals(rows, totals=["Cymru"]).beds.sum() == beds


def test_what_is_declared_is_final():
    found = hospitals([("Total", 100), ("Alder", 40), ("Birch", 60)], totals=[])
    assert found.beds.sum() == 200
    assert not any("total" in note for note in found.attrs["notes"])


@pytest.mark.parametrize(
    "rows",
    [
        [("Alder", 100), ("Birch", 100)],
        [(name, 100) for name in "ABCDEF"],
        [("Alder", 40), ("Birch", 60), ("Total Care Clinic", 70)],
        [("Alder", 1200), ("Birch", 450), ("Cedar", 250), ("Elm", 100)],
        [("A", 100, "E"), ("B", 50, "E"), ("C", 50, "E"), ("D", 120, "W"), ("E", 80, "W")],
        [("A", 40), ("B", 60), ("C", 100), ("D", 35), ("E", 210)],
        [("A", 10), ("B", 20), ("C", 30), ("D", 40), ("E", 50), ("F", 60), ("G", 70), ("H", 80)],
    ],
)
def test_an_ordinary_list_needs_no_argument(rows):
    assert len(hospitals(rows)) == len(rows)


def test_made_up_regions_are_seldom_asked_about():
    rng, questions = np.random.default_rng(0), 0
    for size in (6, 12, 40) * 40:
        beds = np.ceil(rng.lognormal(5, 0.7, size) / 5) * 5
        rows = [(f"Site {n}", b, rng.choice(list("NSEW"))) for n, b in enumerate(beds)]
        questions += bool(asked_about(rows))
    assert questions <= 6
