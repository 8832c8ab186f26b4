import json
import os
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest
from playwright.sync_api import expect

from emscore.geometry.projection import to_lon_lat
from tests.browser import map_frame, map_layers, map_view
from tests.render.scenarios import AWKWARD_NAME, CRS
from tests.support import ROOT

pytestmark = pytest.mark.browser
PATIENCE_MS = 30_000


@pytest.fixture(scope="module")
def address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command = [
        *(sys.executable, "-m", "streamlit", "run", Path(__file__).with_name("map_app.py")),
        *("--server.address=127.0.0.1", f"--server.port={port}", "--server.headless=true"),
        *("--browser.gatherUsageStats=false", "--server.fileWatcherType=none"),
    ]
    with subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(ROOT)}) as server:
        try:
            while server.poll() is None and not _listening(port):
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            server.terminate()


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def pixel(frame, x_km, y_km):
    lon, lat = to_lon_lat(np.array([[x_km, y_km]], dtype=float), CRS)[0]
    point = frame.evaluate(f"map.latLngToContainerPoint([{lat}, {lon}])")
    return {"x": point["x"], "y": point["y"]}


def test_a_new_plan_keeps_the_view_and_names_stay_text(address, offline):
    page = offline.page
    page.goto(address)
    frame = map_frame(page)
    first = {"zones": 25, "roads": 2, "boundary": 1, "hospitals": 1, "today": 2, "stations": 2}
    assert map_layers(frame) == first
    south_west, north_east = pixel(frame, -1, -1), pixel(frame, 9, 9)
    assert 0 < north_east["y"] < 30
    assert 400 < south_west["y"] < 450

    # On a street, which is drawn above the zone.
    frame.locator("#map_div").hover(position=pixel(frame, 4.3, 4))
    assert frame.locator(".ems-tip .ems-title").text_content() == f"{AWKWARD_NAME} 12"
    assert AWKWARD_NAME in frame.locator(".leaflet-control-attribution").text_content()
    assert frame.evaluate("window.ran") is None

    frame.evaluate("() => { map.setView([48.03, 17.02], 13, {animate: false}); }")
    view = map_view(frame)
    page.get_by_text("Change everything").click()
    added = {"reach": 3, "districts": 2, "station_districts": 3, "sites": 25}
    added |= {"hospital_regions": 2, "moves": 2}  # an outline and its white edge
    assert map_layers(frame, wait_for="reach") == {**first, **added, "stations": 3}
    assert map_view(frame) == view
    assert frame.locator(".ems-stations").all_text_contents() == ["1", "1", "3"]
    legend = frame.locator(".ems-legend")
    expect(legend).to_contain_text("Response time")
    assert legend.evaluate("box => box.scrollHeight <= box.clientHeight")
    assert offline.errors == offline.blocked == []


def test_drawn_areas_reach_python_and_can_be_undone(address, offline):
    page = offline.page
    page.goto(f"{address}?draw=1")
    frame = map_frame(page)
    map_layers(frame, wait_for="drawings")
    corners = [(2, 2), (7, 3), (4, 7)]  # the first is under a marker

    def click(*points):
        for point in points:
            frame.locator("#map_div").click(position=pixel(frame, *point))

    click(*corners[:2], (8, 8))
    frame.get_by_role("button", name="Undo").click()
    expect(frame.get_by_role("button", name="Finish")).to_be_disabled()
    click(corners[2], corners[0])
    (ring,) = json.loads(page.get_by_text("Drawn: [[[").text_content().removeprefix("Drawn: "))
    expected = to_lon_lat(np.array([*corners, corners[0]], dtype=float), CRS)
    assert np.array(ring) == pytest.approx(expected, abs=1e-3)

    frame.get_by_role("button", name="Clear").click()
    expect(page.get_by_text("Drawn: []")).to_be_visible(timeout=PATIENCE_MS)
    assert offline.errors == offline.blocked == []


def test_markdown_text_reads_as_typed(address, offline):
    text = (
        "# *a* _b_ $x$ `c` [d](e) <b>f</b> :smile: :red[g] :material/home: -> <- -- >= ~~h~~ "
        "www.a.example http://a.example me@a.example &amp; \\ | 1."
    )
    offline.page.goto(f"{address}?{urlencode({'text': text})}")
    shown = offline.page.get_by_test_id("stMarkdown").locator("p")
    assert shown.text_content().replace("\u2060", "") == text
    assert shown.locator("*").count() == 0
