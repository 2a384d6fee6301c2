import urllib.error
import urllib.request

import pandas as pd
import pytest
from playwright.sync_api import expect
from support import load

import bedlab
from bedlab import widgets
from tools.browser import PATIENCE, chromium, press_and_wait, run_notebook, served

pytestmark = pytest.mark.browser
expect.set_options(timeout=PATIENCE / 4)


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with served(["lab", "course"], tmp_path_factory.mktemp("lab")) as address:
        yield address


@pytest.fixture
def page():
    with chromium() as page:
        yield page


def refuses_strangers(url):
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as reply:
            return "login" in reply.url
    except urllib.error.HTTPError as error:
        return error.code == 403


def test_lab_opens_the_first_lesson_behind_a_token(lab, page):
    assert refuses_strangers(lab.split("/lab")[0] + "/api/contents")
    page.goto(lab)
    expect(page.get_by_role("heading", name="Who gets a bed")).to_be_visible()


def test_a_slider_in_lesson_03_gives_a_new_picture_and_a_drag_ends_on_its_last_value(lab, page):
    run_notebook(page, lab, "03-northern-virginia.ipynb")
    picture, handle = page.locator(".bedlab img"), page.locator(".noUi-handle").first
    finding = page.locator(".bedlab-spoken")
    before = finding.inner_text()
    handle.focus()
    size = picture.bounding_box()["height"]
    press_and_wait(page, picture, "ArrowRight")
    expect(finding).not_to_have_text(before)

    handle.hover()
    box = handle.bounding_box()
    page.mouse.down()
    for x in (box["x"] + 150, box["x"] - 400):
        page.mouse.move(x, box["y"] + 5, steps=25)
    page.mouse.up()
    twin = widgets.explore_region(load("nova").replace(rejection_cost={"mild": 40_000}))
    twin.sliders["cost_0"].index = 0
    expect(finding).to_have_text(twin.picture.finding)
    assert picture.count() == 1 and picture.bounding_box()["height"] == size
    assert page.locator(".jp-RenderedText[data-mime-type*=stderr]").count() == 0


def test_upload_a_workbook_and_download_its_plan_and_briefing(lab, page, tmp_path):
    bedlab.save_case(
        load("every-feature").replace(name="<b>Our $1 county$</b>"), tmp_path / "ours.xlsx"
    )
    (tmp_path / "bad.xlsx").write_text("not a workbook")
    run_notebook(page, lab, "13-your-own-region.ipynb")
    for name, words in (
        ("bad.xlsx", "is not an .xlsx workbook"),
        ("ours.xlsx", "<b>Our $1 county$</b>"),
    ):
        with page.expect_file_chooser() as chooser:
            page.get_by_role("button", name="Upload a workbook").click()
        chooser.value.set_files(tmp_path / name)
        expect(page.locator(".bedlab").first).to_contain_text(words)
    expect(page.locator(".noUi-handle")).to_have_count(5)
    page.get_by_role("button", name="Prepare the plan").click()
    for link, name in (
        ("the plan", "plan.xlsx"),
        ("the briefing", "b.html"),
        ("the template", "t.xlsx"),
    ):
        with page.expect_download() as download:
            page.get_by_role("link", name=f"Download {link}").click()
        download.value.save_as(tmp_path / name)
    summary = pd.read_excel(tmp_path / "plan.xlsx", index_col="name")["value"]
    assert summary["total_cost"] == pytest.approx(94_360_432.91)
    assert "synthetic" in bedlab.load_case(tmp_path / "t.xlsx").name
    page.goto((tmp_path / "b.html").as_uri())
    expect(page.locator("h1")).to_have_text("Bed plan: <b>Our $1 county$</b>")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


def tab_to(page, target):
    for _ in range(40):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    raise AssertionError("The keyboard cannot reach it.")


def test_the_demo_and_a_whole_game_from_the_keyboard(page, tmp_path):
    with served(["demo"], tmp_path) as address:
        assert refuses_strangers(address.split("?")[0])
        page.set_viewport_size({"width": 1366, "height": 768})
        page.goto(address)
        picture = page.locator(".explorer img")
        finding = page.locator(".explorer .bedlab-spoken")
        first = finding.inner_text()
        assert "import" not in page.inner_text("body")
        box = picture.bounding_box()
        assert box["y"] + box["height"] <= 768
        tab_to(page, page.locator(".explorer .noUi-handle").last)
        press_and_wait(page, picture, "ArrowRight")
        expect(finding).to_contain_text("at its worst")
        for name in ("Reset", "Play the game"):
            tab_to(page, page.get_by_role("button", name=name))
            page.keyboard.press("Enter")
        expect(finding).to_have_text(first)

        tab_to(page, page.get_by_role("checkbox").nth(1))
        page.keyboard.press("Space")
        tab_to(page, page.get_by_role("button", name="Play week 1"))
        for week in range(1, 13):
            expect(page.get_by_role("button", name=f"Play week {week}", exact=True)).to_be_focused()
            page.keyboard.press("Enter")
        expect(page.get_by_text("cost you most")).to_be_visible()
        expect(page.get_by_text("Hotel, 200 beds: open")).to_be_visible()
        expect(page.get_by_text("above hindsight")).to_be_visible()
        tab_to(page, page.get_by_role("button", name="Start again"))
        page.keyboard.press("Enter")
        expect(page.get_by_role("button", name="Play week 1", exact=True)).to_be_enabled()
