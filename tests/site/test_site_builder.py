"""The builder keeps the stops that matter, and fails rather than leave a dead control."""

import math

import ipywidgets as ipw
import pytest

from bedlab import figures
from bedlab.exercises import _kit
from bedlab.exercises._kit import all_exercises
from bedlab.widgets import explore, slider

pytest.importorskip("bs4")
from tools.site import pages, phone, states, verdicts


def nothing(label, value):
    return False


def test_thinning_keeps_the_ends_the_start_and_what_an_exercise_needs():
    sliders = [slider("Beds", range(0, 301, 10), 20), slider("Sites", range(5), 3)]
    needed = pages._needed_by(
        [all_exercises()["level-count"]], "about 240 patients"
    )  # names 240; its answer is 140
    kept = states.kept_stops(sliders, 40, needed)
    assert math.prod(map(len, kept)) == 40
    assert {0, 2, 14, 24, 30} <= set(kept[0])
    assert states.kept_stops(sliders, 155, nothing) == [list(range(31)), list(range(5))]
    with pytest.raises(states.SiteError, match="Beds, Sites"):
        states.kept_stops(sliders, 40, lambda label, value: True)


def test_one_setting_that_cannot_be_drawn_stops_the_build(tmp_path):
    explorer = explore(lambda ax, beds: f"{1 / beds}", beds=slider("Beds", [1, 0]))
    with pytest.raises(states.SiteError, match=r"'beds': 0.*ZeroDivisionError"):
        states.draw_states(explorer, tmp_path, nothing)


def test_a_control_with_no_stops_stops_the_build(tmp_path):
    explorer = explore(lambda ax, beds: "Title", beds=ipw.FloatSlider())
    with pytest.raises(states.SiteError, match="no stops"):
        states.draw_states(explorer, tmp_path, nothing)


@pytest.mark.parametrize(("apart", "fits"), [(0.5, True), (0.2, False)])
def test_a_still_is_stacked_for_a_phone_only_if_its_words_stay_apart(apart, fits):
    axes = figures.canvas(columns=2)
    for x in (0, apart):
        axes[0].text(x, 0.5, "Some words", size=12)
    still = phone.still(axes)
    assert bool(still) == fits
    assert not fits or still["size"][1] > still["size"][0]


@pytest.mark.parametrize(
    ("number", "boxed"),
    [
        ("enough-buffer-beds", True),
        ("winter-that-really-came", True),
        ("what-is-optimiser-worth", False),
        ("region-from-paragraph", False),
    ],
)
def test_every_answer_that_is_a_number_has_a_box(number, boxed):
    assert bool(all_exercises()[number].unit) == boxed


def test_a_judge_that_accepts_two_ranges_stops_the_build(monkeypatch):
    def judge(answer):
        _kit.expect(_kit.number(answer) in (4, 6), "No.")

    odd = _kit.Exercise("odd", judge, solution="x = 4", unit="beds")
    monkeypatch.setattr(_kit, "all_exercises", lambda: {"odd": odd})
    with pytest.raises(states.SiteError, match="not one range"):
        verdicts.survey("odd")
