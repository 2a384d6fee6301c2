"""A picture, and the table under it, show the plan's own numbers."""

import pandas as pd
from support import load

import bedlab
from bedlab import figures, prose
from bedlab.figures._numbers import tables
from bedlab.widgets import explore, slider


def rows(ax):
    return next(tables(ax.figure)).rows


def test_severities_are_matched_by_name():
    case, ax = load("toy"), figures.canvas()
    swapped = case.replace(demand=case.demand[["severe", "mild"]])
    figures.turned_away(ax, {"a": bedlab.solve(case), "b": bedlab.solve(swapped)})
    _, one, other = rows(ax)
    assert one[1:] == other[1:] and one[1] != one[2]


def test_buffer_beds_that_nobody_may_borrow_are_not_counted():
    plan = bedlab.solve(load("toy").replace(max_stretch=0, buffer_beds=500))
    assert "240 of 240 beds" in figures.beds(figures.canvas(), plan)


def test_plans_may_be_named_by_numbers():
    plans = {beds: bedlab.solve(load("toy").replace(buffer_beds=beds)) for beds in (0, 100)}
    assert figures.overview(figures.canvas(2, 2), plans).startswith("100 costs")


def test_a_series_is_a_table(capsys):
    prose.table(pd.Series([1200.0], ["mild"], name="patients"))
    assert "1,200" in capsys.readouterr().out


def test_an_axis_goes_from_dates_back_to_numbers():
    def draw(ax, dated):
        ax.plot(pd.date_range("2022-01-01", periods=3) if dated else [1, 2, 3], [4, 5, 6])
        return "A line"

    explorer = explore(draw, dated=slider("Dated", [1, 0]))
    explorer.move(dated=0)
    assert [row[0] for row in rows(explorer.picture.axes)[1:]] == ["1", "2", "3"]


def test_the_table_under_pandas_own_plot_has_dates():
    load("nova").demand.plot(ax=(ax := figures.canvas()))
    assert rows(ax)[1][0] == "2 Oct 2021"
