import gc
import io
import itertools
from datetime import UTC, datetime

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from matplotlib.artist import Artist
from PIL import Image
from support import load, small

import bedlab
from bedlab import _canvas, figures, widgets
from bedlab._explorer import Picture
from bedlab._output.cases import case_workbook
from bedlab._words import money
from bedlab.examples import synthetic_region


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"), dtype=float)


def test_an_error_shows_in_the_widget_and_the_next_move_recovers():
    def draw(ax, n):
        ax.plot([0, 1 / n])
        return f"One over {n}"

    explorer = widgets.explore(draw, n=widgets.slider("n", range(3), 1))
    explorer.sliders["n"].value = 0
    assert "ZeroDivisionError" in explorer.message.value
    assert explorer.picture.widget.layout.visibility == "hidden"
    explorer.sliders["n"].value = 2
    assert explorer.message.value == "" and explorer.picture.finding == "One over 2"


def test_moving_piles_nothing_up_and_nothing_jumps():
    explorer = widgets.explore_region(load("toy"))
    first, slider = bytes(explorer.picture.image.value), explorer.sliders["buffer_beds"]

    def sweep():
        for slider.index in range(6):
            pass
        explorer.reset.click()
        gc.collect()
        alive = sum(issubclass(type(o), Artist | ipywidgets.Widget) for o in gc.get_objects())
        return alive, [ax.get_position().bounds for ax in explorer.picture.axes]

    assert sweep() == sweep()
    assert bytes(explorer.picture.image.value) == first


def test_stamped_text_matches_matplotlibs_own():
    picture = Picture()
    picture.redraw(lambda ax: figures.beds(ax, bedlab.solve(load("nova"))))
    stamped = pixels(picture.image.value)
    _canvas.FigureCanvasAgg(picture.figure)
    plain = pixels(_canvas.png(_canvas.render(picture.figure), small=False))
    blocks = [image.reshape(44, 10, 100, 10).mean(axis=(1, 3)) for image in (stamped, plain)]
    assert abs(blocks[0] - blocks[1]).max() < 30  # text moves by less than a pixel


def five_severities(hospitals):
    case = synthetic_region(1, hospitals=hospitals, field_sites=min(hospitals - 1, 4))
    names = ["observation", "ward", "oxygen", "high dependency", "intensive care"]
    demand = pd.DataFrame(dict.fromkeys(names, case.demand["mild"] / 3))
    return case.replace(demand=demand, rejection_cost={n: 3e4 * k for k, n in enumerate(names, 1)})


@pytest.mark.parametrize(
    "case",
    [
        load("nova"),
        five_severities(1),
        five_severities(90),
        small({"A": ("hospital", 5, 1)}, {"all": [9]}, {"all": 3}),
    ],
)
def test_no_label_overlaps_another_or_leaves_the_picture(case):
    ax = figures.canvas(height=figures.sites_height(case))
    by_site = _canvas.finish(ax, figures.sites(ax, bedlab.solve(case)))
    _canvas.render(by_site)
    for figure in (by_site, widgets.explore_region(case).picture.figure):
        texts = list(figure.texts)
        for ax in figure.axes:
            texts += [*ax.texts, *ax.get_legend().get_texts(), ax.xaxis.label, ax.yaxis.label]
            texts += [tick.label1 for axis in (ax.xaxis, ax.yaxis) for tick in axis._update_ticks()]
        boxes = [(t.get_text(), t.get_window_extent().padded(-1)) for t in texts if t.get_text()]
        for (one, a), (other, b) in itertools.combinations(boxes, 2):
            assert not a.overlaps(b), (one, other)
        for text, box in boxes:
            assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text


def test_a_bad_upload_keeps_the_region_and_a_good_one_replaces_it():
    bench = widgets.workbench(load("nova"))

    def upload(content):
        about = {"name": "<i>.xlsx", "type": "", "size": 1, "last_modified": datetime.now(UTC)}
        bench.upload.value = [about | {"content": memoryview(content)}]

    upload(b"not a workbook")
    assert "&lt;i&gt;.xlsx: is not an .xlsx" in bench.message.value and bench.case == load("nova")
    upload(case_workbook(load("every-feature")))
    assert bench.case == load("every-feature") and len(bench.explorer.sliders) == 5
    bench.prepare.click()
    assert "briefing.html" in bench.links.value
    bench.explorer.sliders["field_sites"].value = 0
    assert bench.links.value == "" and bench.explorer.plan.case.field_sites == []


def test_the_games_controls_reach_the_rules():
    game = widgets.game(9)
    game.orders["Hotel"].value, game.borrow.value, game.mild.value = True, 300, 0
    game.play.click()
    week = game.states[-1]
    assert week.ledger.iloc[0].tolist()[:2] == ["Hotel", 300]
    assert week.plan().admitted.mild.sum() == 0 and game.orders["Hotel"].disabled
    game.seed.value = 3
    game.again.click()
    assert len(game.states) == 1 and not game.orders["Hotel"].value


def test_money():
    amounts = (1_141_265_920, 525e6, 999_800_000, 16_359, 0.5, -2.5e6, 0)
    expected = ["$1.14 bn", "$525 m", "$1.00 bn", "$16,359", "$0.50", "−$2.50 m", "$0"]
    assert [money(amount) for amount in amounts] == expected
