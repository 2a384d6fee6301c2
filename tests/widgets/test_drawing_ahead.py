"""Pictures are drawn before they are asked for, and none is ever stale."""

import pytest
from IPython.core.interactiveshell import InteractiveShell
from support import load

import bedlab
from bedlab import widgets
from bedlab.widgets import _explorer, _remembered
from bedlab.widgets._guard import guard


@pytest.fixture(autouse=True)
def shell(monkeypatch):
    monkeypatch.setattr(_explorer, "_SLOW", 60)  # no test depends on the computer's speed
    shell = InteractiveShell.instance()
    _remembered.remembered.cache_clear()
    guard().busy = False
    return shell


def counting(stops=range(9), scale=(1,)):
    drawn = []

    def draw(ax, n):
        drawn.append(n)
        ax.plot([0, 12 / n * scale[0]], label="line")
        return f"Up to {12 / n * scale[0]:g}"

    explorer = widgets.explore(draw, height=2, n=widgets.slider("n", stops, 3))
    return explorer, explorer.sliders["n"], drawn


def idle(explorer):
    while explorer.draw_ahead():
        pass


def test_a_key_press_finds_its_picture_ready_and_the_screen_does_not_change_meanwhile():
    explorer, slider, drawn = counting()
    before = explorer.record(png=False)
    idle(explorer)
    assert drawn == [3, 4, 2, 5] and explorer.record(png=False) == before
    for slider.value, top in ((4, 3), (3, 4), (2, 6)):
        assert explorer.picture.finding == f"Up to {top}"
        assert f"<td>{top}</td>" in explorer.picture.tables()
    assert len(drawn) == 4
    assert explorer.picture.axes.lines[0].get_ydata()[1] == 6


def test_a_cell_makes_it_forget(shell):
    scale = [1]
    explorer, slider, _ = counting(scale=scale)
    idle(explorer)
    shell.push({"scale": scale})
    shell.run_cell("scale[0] = 10")
    slider.value = 4
    assert explorer.picture.finding == "Up to 30"


def test_a_neighbours_error_waits_until_the_slider_goes_there():
    explorer, slider, _ = counting()
    slider.value = 1
    idle(explorer)
    assert explorer.message.value == "" and explorer.picture.finding == "Up to 12"
    slider.value = 0
    assert "ZeroDivisionError" in explorer.message.value


def test_a_slow_picture_is_not_drawn_ahead(monkeypatch):
    monkeypatch.setattr(_explorer, "_SLOW", 0)
    explorer, _, drawn = counting()
    assert not explorer.draw_ahead() and drawn == [3]


def test_only_so_many_pictures_are_kept(monkeypatch):
    monkeypatch.setattr(_remembered, "MOST_PICTURES", 3)
    _, slider, drawn = counting()
    for slider.value in (4, 5, 6, 7, 6, 3):
        pass
    assert drawn == [3, 4, 5, 6, 7, 3]


def test_the_case_and_the_plan_are_those_of_the_sliders_as_they_stand():
    explorer = widgets.explore_region(load("toy"))
    slider = explorer.sliders["buffer_beds"]
    for slider.index in (3, 4, 3):
        idle(explorer)
        assert explorer.case.buffer_beds == explorer.plan.case.buffer_beds == slider.value
        assert explorer.plan.total_cost == pytest.approx(bedlab.solve(explorer.case).total_cost)
