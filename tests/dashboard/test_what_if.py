import pytest
from playwright.sync_api import expect

from tests.browser import map_view

pytestmark = pytest.mark.browser


def test_a_click_changes_the_scorecard_once_and_undo_restores_it(planner):
    planner.page.get_by_role("link", name="What if").click()
    planner.sees("Started from")
    stations = planner.layers("sites")["stations"]
    planner.settle()
    metric = planner.page.get_by_test_id("stMetric").filter(has_text="Mean time")
    mean, before = metric.get_by_test_id("stMetricValue"), planner.figure("Mean time")
    planner.map.evaluate("void map.setZoom(map.getZoom() + 0.2, {animate: false})")
    view = map_view(planner.map)

    planner.click("Remove")
    planner.map.locator(".ems-stations").first.dblclick()
    planner.sees(f"(at the start: {stations})")
    expect(mean).not_to_have_text(before)
    after = planner.figure("Mean time")
    assert float(after.split()[0]) > float(before.split()[0])

    planner.click("Lock")  # the page runs again, and must not take the old click for a new one
    planner.map.locator(".ems-stations").first.click()
    drawn = planner.layers("locked")
    assert (drawn["stations"], drawn["locked"], drawn["closed"]) == (stations - 1, 1, 1)
    expect(planner.map.get_by_text("Locked station")).to_be_visible()

    planner.press("Undo")
    planner.sees("Undone: Locked")
    planner.press("Undo")
    expect(mean).to_have_text(before)
    expect(planner.map.locator(".ems-stations")).to_have_count(stations)
    planner.press("Redo")
    expect(mean).to_have_text(after)
    assert map_view(planner.map) == pytest.approx(view)


def test_a_flood_is_drawn_outlasts_a_reload_and_is_undone(planner):
    planner.page.get_by_role("link", name="What if").click()
    planner.click("The world")
    planner.click("Flood")
    planner.layers()
    before = planner.figure("Within")
    frame = planner.page.locator('iframe[title*="st_folium"]').bounding_box()
    for count, (x, y) in enumerate(((250, 230), (330, 230), (300, 280)), 1):
        planner.page.mouse.click(frame["x"] + x, frame["y"] + y)
        expect(planner.map.locator(".ems-corners")).to_have_count(count)
    planner.press("Finish")
    planner.sees("of demand has no route")
    assert planner.layers("cut_off")["closed_roads"] > 10
    after = planner.figure("Within")
    assert float(after.rstrip("%")) < float(before.rstrip("%")) - 1

    planner.page.reload()
    planner.click("The world")
    planner.sees("flooded or closed")
    assert planner.figure("Within") == after
    planner.press("Undo")
    planner.sees("Undone")
    assert planner.figure("Within") == before
