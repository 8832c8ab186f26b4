import pytest
from playwright.sync_api import expect

from tests.browser import NAMED_LAYERS
from tests.planner import Planner

pytestmark = pytest.mark.browser

VIEWS = "maps.map((it) => [it.getCenter().lat, it.getCenter().lng, it.getZoom()])"


def test_four_models_on_linked_maps_then_a_report_without_internet(offline, url, tmp_path):
    page, planner = offline.page, Planner(offline.page, url)
    planner.use("p-median")
    planner.go("Side by side")
    page.get_by_role("button", name="Compare", exact=True).click()
    planner.sees("covers the most")
    frame = planner.main.locator("iframe:visible").element_handle().content_frame()
    frame.wait_for_function("window.maps?.length === 3")
    for k in range(3):
        drawn = frame.evaluate(NAMED_LAYERS.replace("window.map", f"maps[{k}]"))
        assert drawn["zones"] == 133
        assert drawn["stations"] > 0
    left, middle = (frame.locator(f"#key-{k} .ems-scale .ems-label") for k in (0, 1))
    assert left.all_inner_texts() == middle.all_inner_texts() != []

    legend = frame.locator("#key-2 .ems-scale").bounding_box()
    assert legend["y"] + legend["height"] <= page.viewport_size["height"]

    home = frame.evaluate(VIEWS)[0]
    frame.locator("#map-1 .leaflet-control-zoom-in").click()
    frame.wait_for_function(f"maps[0].getZoom() > {home[2] + 0.9}")
    box = frame.locator("#map-0").bounding_box()
    page.mouse.move(box["x"] + 120, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 220, box["y"] + 60, steps=3)
    views = frame.evaluate(VIEWS)
    page.mouse.up()
    assert views[0][1] < home[1] - 0.01
    assert views[1:] == [pytest.approx(views[0], abs=1e-3)] * 2

    planner.click("Scorecard")
    expect(planner.main.locator(".ems-table th")).to_have_count(6)
    covered = planner.main.locator(".ems-table tr", has_text="Covered within 8 min").locator("td")
    expect(covered.nth(3)).to_contain_text("★")  # under the model that aims at it

    planner.click("Report")
    planner.choose("Plan to put forward", "Plan page")  # the same as a compared plan: no map more
    planner.press("Make the report")
    expect(page.get_by_role("button", name="Download PDF")).to_be_visible(timeout=120_000)
    assert planner.download("Download PDF", tmp_path).read_bytes().startswith(b"%PDF")
    report = offline.context.new_page()
    path = planner.download("Download HTML", tmp_path)
    offline.context.set_offline(True)
    report.goto(path.as_uri())
    assert report.evaluate("[...document.images].map((it) => it.naturalWidth > 0)") == [True] * 7
    expect(report.get_by_role("heading", name="Standards met and missed")).to_be_visible()
    assert (offline.blocked, offline.errors) == ([], [])
