"""From a click on the What if map to the new scorecard in Chromium, on the default example.

python -m benchmarks.what_if
"""

import time

from playwright.sync_api import sync_playwright

from benchmarks.dashboard_speed import PAINTED, report, wait_for_stations
from tests.browser import launch
from tests.planner import Planner, dashboard_server

SPOTS_PX = ((300, 250), (330, 330), (250, 260), (320, 140), (290, 380))
# The scorecard table is drawn after the headline figures, and its first row is the fleet.
FLEET_IS = """(vehicles) =>
    document.querySelector(".ems-table tbody tr td:nth-child(3)")?.innerText == vehicles"""


def click_seconds(planner: Planner, spot_px: tuple[int, int], vehicles: int) -> float:
    planner.settle()
    frame = planner.page.locator('iframe[title*="st_folium"]').bounding_box()
    planner.page.mouse.move(frame["x"] + spot_px[0], frame["y"] + spot_px[1])
    planner.page.mouse.down()
    began = time.perf_counter()
    planner.page.mouse.up()
    planner.page.wait_for_function(FLEET_IS, arg=vehicles)
    planner.page.evaluate(PAINTED)
    return time.perf_counter() - began


def main() -> None:
    with sync_playwright() as playwright, dashboard_server() as url:
        page = launch(playwright).new_context(viewport={"width": 1366, "height": 768}).new_page()
        planner = Planner(page, url)
        planner.use("p-median")
        planner.click("What if")
        planner.layers("sites")
        wait_for_stations(planner)
        fleet = planner.layers()["stations"]  # one vehicle at each
        for label, switch, step in (
            ("Add at a candidate site", None, 1),
            ("Add at the very spot", "At the very spot", 1),
            ("Remove", "Remove", -1),
        ):
            if switch:
                planner.click(switch)
            waits = [click_seconds(planner, spot, fleet := fleet + step) for spot in SPOTS_PX]
            report(f"{label}, click to scorecard", waits, 1)


if __name__ == "__main__":
    main()
