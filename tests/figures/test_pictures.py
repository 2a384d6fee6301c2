"""Whatever a lesson draws comes out as matplotlib would have it, and its numbers can be read."""

import base64
import io
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib import patheffects
from PIL import Image
from support import load

import bedlab
from bedlab import figures
from bedlab.figures import _numbers, _output
from bedlab.widgets._picture import Picture

X = np.arange(1.0, 7)
GRID = np.arange(12.0).reshape(3, 4)


def lines(ax):
    ax.plot(X, [1, 3, np.nan, 2, 9, 4], "o--", label="a <gap> & more", markersize=12)
    ax.step(X, X, ":", where="mid", alpha=0.5, label="steps")
    ax.errorbar(X, X / 2, 0.5, fmt="s", capsize=5, mfc="none")
    ax.fill_between(X, X, X + 2, alpha=0.3, hatch="xx")
    ax.axvspan(2, 3, color="#ff000044")
    ax.set(ylim=(0, 6), ylabel="Beds", xlabel="Week")


def bars(ax):
    ax.bar_label(ax.bar(["one", "two"], [3, 5], hatch="o", facecolor="white", edgecolor="red"))
    ax.annotate("Here", (0, 3), (0.4, 4), arrowprops={"arrowstyle": "->"}, bbox={"fc": "yellow"})
    ax.text(1, 1, "Tilted\nwords", rotation=30, style="italic", size=25)
    ax.text(-0.3, 4, r"$\sum x^2$", parse_math=True, size=25)
    ax.text(
        0, 1, "Halo", size=30, path_effects=[patheffects.withStroke(linewidth=4, foreground="c")]
    )
    ax.invert_yaxis()


def logarithms(ax):
    ax.scatter(X, 10**X, s=60 * X, c=X)
    ax.set_yscale("log")
    ax.twinx().plot(X, -X)


def mesh(ax):
    ax.figure.colorbar(ax.pcolormesh(GRID))
    ax.contour(GRID, colors="white")


def others(ax):
    ax.boxplot([X, X**2])
    ax.inset_axes((0.05, 0.5, 0.15, 0.4)).pie([1, 2])
    ax.table([["a", "b"]], loc="center")


def cloud(ax):
    ax.scatter(*np.random.default_rng(0).normal(size=(2, 300)), s=90, alpha=0.4, marker="^")
    ax.figure.supxlabel("Below it all")


AS_SVG = [cloud, lines, bars, logarithms, mesh, others]


def drawn(*draws):
    picture = Picture(height=3)
    for draw in draws:
        picture.redraw(lambda ax, draw=draw: (draw(ax), "A title")[1])
    return picture


def content(picture):
    return base64.b64decode(picture.source.partition(",")[2])


@pytest.mark.browser
def test_a_browser_shows_what_matplotlib_would(page, monkeypatch):
    """Making the SVG compact changes nothing that can be seen."""

    def seen(draw):
        picture = drawn(draw)
        assert picture.source.startswith("data:image/svg")
        page.set_content(f'<img src="{picture.source}" width="1000">')
        image = Image.open(io.BytesIO(page.locator("img").screenshot())).convert("RGB")
        return np.asarray(image.reduce(10), float)  # in blocks of ten pixels

    compact = list(map(seen, AS_SVG))
    monkeypatch.setattr(_output, "_compact", str)
    for draw, ours in zip(AS_SVG, compact, strict=True):
        assert abs(ours - seen(draw)).max() < 10 and ours.min() < 200, draw


def test_a_cloud_too_heavy_for_svg_is_stored_as_pixels_at_twice_the_size():
    picture = drawn(lambda ax: ax.scatter(*np.random.default_rng(0).random((2, 7000))))
    assert Image.open(io.BytesIO(content(picture))).size == (2000, 600)


def test_a_picture_owes_nothing_to_the_one_before_it():
    def logs(ax):
        ax.semilogy(X, X)
        ax.set_xticks([1, 2], ["first", "second"])

    def plain(ax):
        ax.plot(X, X / 6)
        ax.locator_params(axis="y", nbins=2)

    def words(picture):
        texts = ElementTree.fromstring(content(picture)).findall(".//{*}text")
        return [text.text for text in texts], picture.axes.get_ylim(), len(picture.figure.axes)

    fresh = words(drawn(plain))
    for before in (lines, logs, logarithms, others):
        assert words(drawn(before, plain)) == fresh, before
    assert {"Below it all", "A title"} <= set(words(drawn(cloud, cloud))[0])
    assert content(drawn(bars, bars)) == content(drawn(bars))
    assert "one" not in words(drawn(bars, lambda ax: ax.bar(["three"], [1])))[0]


def test_a_label_or_a_legend_that_outgrows_its_room_is_given_more():
    def sized(top, names):
        def draw(ax):
            for name in names:
                ax.plot([0, top], label=name)
            ax.set_ylabel("Patients")

        return draw

    many = [f"a line with a long name, number {n}" for n in range(6)]
    for later in (sized(5e9, ["one"]), sized(5, many)):
        picture = drawn(sized(5, ["one"]), later)
        ax, (title,) = picture.axes, picture.figure.texts
        assert ax.yaxis.label.get_window_extent().x0 >= 0
        assert not ax.get_legend().get_window_extent().overlaps(title.get_window_extent())


def test_an_axis_that_changes_only_its_look_is_drawn_again():
    def coloured(colour):
        return lambda ax: (ax.plot(X), ax.tick_params(labelcolor=colour), ax.grid(color=colour))

    picture = content(drawn(coloured("#123456"), coloured("#654321"))).decode()
    assert "#654321" in picture and "#123456" not in picture


def numbers(draw):
    return [table.rows for table in _numbers.tables(drawn(draw).figure)]


def test_the_numbers_are_those_that_were_drawn():
    def marks(ax):
        ax.plot([1, 2], [1.5e9, 2e6], label="cost")
        ax.fill_between([1, 2], [1, 2], [3, 4], label="band")
        ax.axhline(7, label="budget")
        ax.set_xlabel("Week")
        figures.money_axis(ax.yaxis)

    assert numbers(marks) == [
        [["Week", "cost", "band"], ["1", "$1.5 bn", "$1 to $3"], ["2", "$2 m", "$2 to $4"]],
        [["Line", "At"], ["budget", "$7"]],
    ]
    assert numbers(lambda ax: ax.barh(["a", "b"], [3, 0.12345], label="n")) == [
        [["", "n"], ["a", "3"], ["b", "0.1235"]]
    ]
    assert numbers(lambda ax: ax.scatter([1], [5], label="mean")) == [[["", "mean"], ["1", "5"]]]
    (long,) = numbers(lambda ax: ax.plot(np.arange(400) == 101))
    assert len(long) < 80 and ["101", "1"] in long
    days = pd.date_range("2021-03-01", periods=2)
    assert numbers(lambda ax: ax.plot(days, [5, 6]))[0][2] == ["2 Mar 2021", "6"]
    assert numbers(lambda ax: ax.pcolormesh(GRID))[0][2] == ["1.5", "4", "5", "6", "7"]
    assert numbers(lambda ax: (ax.bar(1, 3), ax.bar(2, 4))) == [
        [["", "Value"], ["1", "3"], ["2", "4"]]
    ]


def test_a_stack_gives_each_layer_and_not_its_top():
    plan = bedlab.solve(load("nova"))
    (rows,) = numbers(lambda ax: figures.patients(ax, plan))
    table = pd.DataFrame(rows[1:], columns=rows[0])
    away = table["mild, turned away"].str.replace(",", "").astype(float)
    assert list(away) == pytest.approx(list(plan.turned_away["mild"]), abs=0.5)
    assert table.iloc[1, 0] == "9 Oct 2021"
