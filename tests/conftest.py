import importlib.util

import pytest

import tools.notebooks  # noqa: F401 (it puts glpsol on the PATH)
from tools.servers import PATIENCE, served

# The tests in a browser need Playwright, which pip has and environment.yml does not bring.
if importlib.util.find_spec("playwright") is None:
    collect_ignore_glob = ["*_in_browser.py"]


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    with served(["lab", "course"], tmp_path_factory.mktemp("lab")) as address:
        yield address


@pytest.fixture(autouse=True)
def _patient_browser(request):
    if request.node.get_closest_marker("browser"):
        from playwright.sync_api import expect

        expect.set_options(timeout=PATIENCE / 4)


@pytest.fixture
def page():
    from tools.browser import chromium

    with chromium() as page:
        yield page
