"""A figure in a real JupyterLab, on loopback."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from jupyter_server.serverapp import list_running_servers
from playwright.sync_api import expect

from tests.book.pages import ROOT


@pytest.fixture
def lab(tmp_path):
    shutil.copy(ROOT / "book" / "index.ipynb", tmp_path)
    folders = "JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
            "--LabApp.expose_app_in_browser=True",
            "--LabApp.extension_manager=readonly",
            "--LabApp.news_url=None",
            "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        ],
        cwd=tmp_path,
        env={**os.environ, "PATH": path, **dict.fromkeys(folders, str(tmp_path / "jupyter"))},
    )
    try:
        deadline = time.monotonic() + 90
        while not (found := list(list_running_servers(str(tmp_path / "jupyter")))):
            assert server.poll() is None
            assert time.monotonic() < deadline
            time.sleep(0.5)
        time.sleep(2)  # the server announces itself just before it listens
        yield f"http://127.0.0.1:{found[0]['port']}/lab/tree/index.ipynb?token={found[0]['token']}"
    finally:
        server.terminate()
        server.wait()


def test_a_slider_redraws_its_figure(browser, lab):
    page = browser.new_page(viewport={"width": 1300, "height": 1400})
    page.set_default_timeout(120_000)
    page.route(lambda url: not url.startswith(("http://127.0.0.1:", "blob:")), lambda r: r.abort())
    page.goto(lab)
    page.get_by_text("| Idle").wait_for()
    page.evaluate("() => { jupyterapp.commands.execute('notebook:run-all-cells') }")
    image = page.locator("img.widget-image")
    before = image.get_attribute("src")
    page.locator(".noUi-handle").press("Home")
    expect(page.get_by_text("accelerated: 1.175")).to_be_visible(timeout=60_000)
    assert image.get_attribute("src") != before
    page.wait_for_function("document.querySelector('img.widget-image').naturalWidth > 0")
    page.close()
