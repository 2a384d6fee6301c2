"""Drive `bedlab lab` and `bedlab demo` in a real Chromium, for tests and the benchmark."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import Locator, Page, sync_playwright

from tools.servers import PATIENCE

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
NOTEBOOK = "window.jupyterapp?.shell.currentWidget"
IDLE = f"{NOTEBOOK}?.sessionContext?.session?.kernel?.status === 'idle'"


@contextmanager
def chromium(width: int = 1400, height: int = 1100, scale: int = 1) -> Iterator[Page]:
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    program = next(filter(None, map(shutil.which, names)), None)
    if program is None:
        raise RuntimeError("Install Chromium, or set CHROMIUM to the browser's path.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        page = browser.new_page(
            viewport={"width": width, "height": height}, device_scale_factor=scale
        )
        page.set_default_timeout(PATIENCE)
        yield page
        browser.close()


def write_notebook(path: Path, *cells: str) -> None:
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    code = [nbformat.v4.new_code_cell(cell) for cell in cells]
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(nbformat.v4.new_notebook(cells=code, metadata=kernel), path)


def command(page: Page, name: str, **arguments: object) -> None:
    """Run one of JupyterLab's commands, and wait for it."""
    run = "async ([name, arguments_]) => { await jupyterapp.commands.execute(name, arguments_) }"
    page.evaluate(run, [name, arguments])


def open_notebook(page: Page, address: str, name: str) -> None:
    server, token = address.split("/lab")[0], address.split("token=")[1]
    page.goto(f"{server}/lab/tree/notebooks/{name}?token={token}&reset")
    page.wait_for_function(f"{NOTEBOOK}?.title.label === '{name}' && {IDLE}")


def run_notebook(page: Page, address: str, name: str) -> None:
    """Open a notebook in JupyterLab, choose Run All, and wait until its controls work."""
    open_notebook(page, address, name)
    run_all(page)


def run_all(page: Page) -> None:
    command(page, "notebook:clear-all-cell-outputs")
    command(page, "notebook:run-all-cells")
    page.wait_for_function(IDLE)
    page.wait_for_function(
        """[...document.querySelectorAll('.bedlab')].every(panel => panel.dataset.state === '')
        && ![...document.querySelectorAll('.jp-OutputArea-output.lm-Panel')]
            .some(output => !output.children.length)"""
    )


def press_and_wait(page: Page, shown: Locator, key: str) -> float:
    """Press a key, and return the seconds until a picture or a text has been painted anew."""
    shown.evaluate(
        """shown => {
        // `interact` puts a new image in the place of the old one.
        const holder = shown.closest('.widget-interact');
        const content = () => {
            const now = holder ? holder.querySelector('img') : shown;
            if (now?.tagName !== 'IMG') return now?.textContent;
            return now.complete && now.naturalWidth ? now.src : undefined;
        };
        const old = content();
        window.answered = new Promise(done => window.addEventListener('keydown', () => {
            const start = performance.now();
            const painted = () => setTimeout(() => done((performance.now() - start) / 1000));
            const look = () => {
                if ((content() ?? old) !== old) requestAnimationFrame(painted);
                else if (performance.now() - start > 60000) done(-1);
                else setTimeout(look, 4);
            };
            look();
        }, {once: true, capture: true}));
    }"""
    )
    page.keyboard.press(key)
    seconds = float(page.evaluate("window.answered"))
    if seconds < 0:
        raise TimeoutError(f"Nothing new came after pressing {key}.")
    return seconds


def drag_and_wait(page: Page, handle: Locator, shown: Locator) -> float:
    """Drag a slider across, and return the seconds from its last move to the last change shown."""
    shown.evaluate(
        """shown => {
        const mark = name => () => { window[name] = performance.now() };
        window.addEventListener('pointermove', mark('lastMove'), true);
        const changes = {attributeFilter: ['src'], childList: true, subtree: true};
        const watcher = new MutationObserver(() => requestAnimationFrame(mark('lastShown')));
        watcher.observe(shown, changes);
    }"""
    )
    track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
    box = handle.bounding_box()
    start, height = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    way = 1 if start < track["x"] + track["width"] / 2 else -1
    page.mouse.move(start, height)
    page.mouse.down()
    for step in range(1, 9):
        page.wait_for_timeout(30)
        page.mouse.move(start + way * step * track["width"] / 17, height)
    page.mouse.up()
    page.wait_for_timeout(1200)
    return float(page.evaluate("(window.lastShown - window.lastMove) / 1000"))
