import gc

import ipywidgets
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from matplotlib.artist import Artist
from support import load

import bedlab
from bedlab import exercises, figures, widgets
from bedlab.prose import table
from bedlab.widgets._explorer import explorers_shown
from bedlab.widgets._record import SHOWN, walk


@pytest.fixture
def outputs():
    """Runs a function, and gives what a notebook would store of it."""

    def run(function):
        with capture_output() as captured:
            function()
        return captured.outputs

    InteractiveShell.instance()
    yield run
    SHOWN.clear()


def line(ax, n):
    ax.plot([0, n])
    return f"Up to {n}"


def test_an_error_shows_in_the_widget_and_the_next_move_recovers():
    def draw(ax, n):
        ax.plot([0, 1 / n])
        return f"One over {n}"

    explorer = widgets.explore(draw, n=widgets.slider("n", range(3), 1))
    explorer.sliders["n"].value = 0
    assert "ZeroDivisionError" in explorer.message.value
    assert explorer.picture.layout.visibility == "hidden"
    explorer.sliders["n"].value = 2
    assert explorer.message.value == "" and explorer.picture.finding == "One over 2"


def test_moving_piles_nothing_up_and_nothing_jumps():
    explorer = widgets.explore_region(load("toy"))
    first, slider = explorer.picture.source, explorer.sliders["buffer_beds"]

    def sweep():
        for slider.index in range(6):
            pass
        explorer.reset.click()
        gc.collect()
        alive = sum(issubclass(type(o), Artist | ipywidgets.Widget) for o in gc.get_objects())
        return alive, [ax.get_position().bounds for ax in explorer.picture.axes]

    assert sweep() == sweep()
    assert explorer.picture.source == first


def test_reveal_folds_every_part_in_order_and_keeps_their_text(outputs):
    def parts():
        print("printed <b>")
        table(pd.DataFrame({"beds": [1234]}))
        ax = figures.canvas(height=2)
        figures.show(ax, line(ax, 3))

    (output,) = outputs(lambda: widgets.reveal("**From $5 to $6**", parts, lambda: "Last"))
    html, text = output.data["text/html"], output.data["text/plain"]
    assert html.startswith('<details class="bedlab-reveal"><summary')
    assert html.endswith("</details>") and output.metadata["bedlab"] == {"kind": "reveal"}
    in_html = ["<strong>From", "printed &lt;b&gt;", "1,234", 'alt="Up to 3"', "Last"]
    in_text = ["From $5 to $6", "printed <b>", "1,234", "Up to 3", "Last"]
    for whole, wanted in ((html, in_html), (text, in_text)):
        places = [whole.index(words) for words in wanted]
        assert places == sorted(places)


def test_a_fault_in_a_part_stops_the_cell(outputs):
    with pytest.raises(ZeroDivisionError):
        outputs(lambda: widgets.reveal("Text", lambda: 1 / 0))
    with pytest.raises(bedlab.InputError, match="lambda"):
        widgets.reveal(None)


def test_explorers_in_a_reveal_can_be_found_and_moved_and_its_record_follows(outputs):
    from IPython.display import display

    made = [widgets.explore(line, height=2, n=widgets.slider("Top", [1, 2, 3])) for _ in range(3)]
    live, record = outputs(
        lambda: widgets.reveal(made[0], lambda: made[1], lambda: display(made[2]))
    )
    assert explorers_shown() == made and live.data["text/plain"] == ""
    assert record.data["text/html"].count('class="bedlab-explorer"') == 3
    assert " open>" not in record.data["text/html"]
    made[1].move(n=3)
    (shown,) = SHOWN
    (update,) = outputs(lambda: shown.send_record(update=True))
    assert update.update and update.transient == record.transient
    assert all(words in update.data["text/html"] for words in (" open>", "Top: <b>3", "Up to 3"))


def test_a_slider_that_a_cell_moves_is_recorded_with_its_png_when_the_cell_ends(outputs):
    from IPython.display import display

    explorer = widgets.explore(line, height=2, n=widgets.slider("Top", [1, 2, 3]))
    _, record = outputs(lambda: display(explorer))
    shell = InteractiveShell.instance()
    shell.push({"explorer": explorer})
    update = outputs(lambda: shell.run_cell("explorer.sliders['n'].value = 3"))[-1]
    assert update.transient == record.transient and "Up to 3" in update.data["text/plain"]
    assert update.data["image/png"] != record.data["image/png"]
    assert outputs(lambda: shell.run_cell("pass")) == []


def test_an_answer_box_judges_and_keeps_what_is_typed_as_text(outputs):
    outputs(lambda: exercises.ask("enough-buffer-beds"))
    (box,) = SHOWN
    box.check.click()
    assert "Not tried yet" in box.verdict.value
    box.answer.value = "230 beds"
    assert "Correct" in box.verdict.value and "230 beds" in box.record()["text/html"]
    box.answer.value = "`<img src=x onerror=1> 2"
    assert "Not right yet" in box.verdict.value
    assert "<img" not in box.verdict.value + box.record()["text/html"]
    (helps,) = (w.value for w in walk(box) if "<strong>230" in str(getattr(w, "value", "")))
    assert helps.index('<details class="bedlab-solution"><summary') < helps.index("<strong>230")


@pytest.mark.parametrize("unit", [1e-12, 1e6])
def test_the_region_reads_the_same_in_any_unit_of_money(unit):
    toy = load("toy")
    scaled = toy.replace(
        facilities=toy.facilities.assign(cost=toy.facilities["cost"] * unit),
        rejection_cost={name: price * unit for name, price in toy.rejection_cost.items()},
        transfer_cost=toy.transfer_cost * unit,
    )
    one, other = widgets.explore_region(toy), widgets.explore_region(scaled)
    assert other.picture.finding == one.picture.finding
    labels, stops = zip(*other.sliders["cost_0"].options, strict=True)
    assert stops == pytest.approx(
        [unit * v for _, v in one.sliders["cost_0"].options], abs=0, rel=1e-9
    )
    ticks = [label.get_text() for label in other.picture.axes[2].get_xticklabels()]
    assert len(set(labels)) == len(labels) and len(set(ticks)) == len(ticks)
