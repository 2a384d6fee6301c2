import json
import time
import urllib.request

import pytest
from playwright.sync_api import expect
from support import refuses_strangers

from tools.servers import served

pytestmark = pytest.mark.browser


def api(address, path):
    server, token = "/".join(address.split("/")[:3]), address.split("token=")[1]
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{server}/{path}?token={token}") as reply:
        return json.load(reply)


def test_lab_opens_the_first_lesson_behind_a_token(lab, page):
    assert refuses_strangers(lab.split("/lab")[0] + "/api/contents")
    page.goto(lab)
    expect(page.get_by_role("heading", name="Who gets a bed")).to_be_visible()
    news = api(lab, "lab/api/settings/@jupyterlab/apputils-extension:notification")
    assert news["schema"]["properties"]["fetchNews"]["default"] == "false"
    expect(page.get_by_text("Jupyter news")).to_have_count(0)


def test_the_demo_frees_its_kernels_and_asks_nothing_of_the_network(page, tmp_path):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    with served(["demo"], tmp_path) as address:
        page.goto(address)
        page.get_by_role("slider").first.wait_for()
        kernel = json.loads(page.inner_text("#jupyter-config-data"))["kernelId"]
        page.reload()
        for _ in range(60):  # sooner than an idle kernel would be culled
            log = (tmp_path / "server.log").read_text()
            if f"Kernel shutdown: {kernel}" in log and "Culling '" not in log:
                break
            time.sleep(0.5)
        else:
            pytest.fail(log)
    assert [url for url in asked if url.startswith("http") and "//127.0.0.1:" not in url] == []
