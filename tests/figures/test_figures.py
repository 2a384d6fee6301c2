import io
import itertools

import matplotlib as mpl
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from PIL import Image
from support import load, small

import bedlab
from bedlab import figures, widgets
from bedlab.examples import synthetic_region
from bedlab.figures import _canvas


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
    for figure in (by_site, widgets.explore_region(case).picture.figure):
        figure.savefig(io.BytesIO(), dpi=100)
        texts = list(figure.texts)
        for ax in figure.axes:
            texts += [*ax.texts, *ax.get_legend().get_texts(), ax.xaxis.label, ax.yaxis.label]
            texts += [tick.label1 for axis in (ax.xaxis, ax.yaxis) for tick in axis._update_ticks()]
        boxes = [(t.get_text(), t.get_window_extent().padded(-1)) for t in texts if t.get_text()]
        for (one, a), (other, b) in itertools.combinations(boxes, 2):
            assert not a.overlaps(b), (one, other)
        for text, box in boxes:
            assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text


def test_a_region_with_only_hospital_beds_has_no_other_kind_in_its_key():
    def key(case):
        ax = figures.canvas()
        figures.beds(ax, bedlab.solve(case))
        return {text.get_text() for text in ax.get_legend().get_texts()}

    assert {"hospital", "buffer", "field"} <= key(load("toy"))
    assert not {"buffer", "field"} & key(small({"A": ("hospital", 5, 1)}, {"all": [9]}, {"all": 3}))


@pytest.mark.parametrize(
    "make",
    [
        lambda case: case,
        bedlab.solve,
        bedlab.tornado,
        bedlab.shadow_prices,
        lambda case: bedlab.sweep(case, buffer_beds=[0, 9]),
    ],
)
def test_a_plot_is_shown_once_and_can_be_saved(make, tmp_path):
    shell, before = InteractiveShell.instance(), dict(mpl.rcParams)
    shell.push({"thing": make(load("toy"))})
    with capture_output() as shown:
        figure = shell.run_cell("thing.plot()", store_history=True).result
    assert len(shown.outputs) == 1 and "Figure" not in shown.stdout
    for suffix in ("pdf", "svg", "png"):
        figure.savefig(tmp_path / f"plot.{suffix}")
    assert b"/Type3" not in (tmp_path / "plot.pdf").read_bytes()
    image = Image.open(tmp_path / "plot.png").convert("L")
    assert image.width == 3000 and image.getextrema() == (0, 255)
    assert type(figure.axes[0]) is mpl.axes.Axes and dict(mpl.rcParams) == before


def test_a_title_that_is_set_after_a_drawing_stands_above_its_legend():
    ax = figures.canvas()
    finding = figures.demand(ax, load("toy"))
    ax.set_title("Mine")
    figures.show(ax, finding).savefig(io.BytesIO(), dpi=100)
    (title,) = [text for text in ax.findobj(mpl.text.Text) if text.get_text() == "Mine"]
    assert title.get_window_extent().y0 >= ax.get_legend().get_window_extent().y1
