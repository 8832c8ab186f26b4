"""How long a planner waits in Chromium, on the default example.

python -m benchmarks.dashboard_speed
"""

import statistics
import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import shapely
from playwright.sync_api import Browser, sync_playwright

import emscore
from benchmarks.table import row
from tests.browser import launch
from tests.planner import Planner, dashboard_server

COLD_STARTS = 3
FLEETS = (4, 5, 7, 8, 10, 12)
# Two frames, so that the canvas has been painted and not merely filled with layers.
PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def wait_for_stations(planner: Planner, count: int | None = None) -> None:
    while count not in (planner.layers()["stations"], None):
        time.sleep(0.01)
    planner.map.evaluate(PAINTED)


def first_map_seconds(browser: Browser, url: str) -> tuple[Planner, float]:
    page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
    began = time.perf_counter()
    planner = Planner(page, url)
    wait_for_stations(planner)
    return planner, time.perf_counter() - began


def redraw_seconds(planner: Planner, vehicles: int) -> float:
    planner.settle()
    planner.field("Vehicles").fill(str(vehicles))
    began = time.perf_counter()
    planner.field("Vehicles").press("Enter")
    wait_for_stations(planner, vehicles)
    return time.perf_counter() - began


def figures_seconds(planner: Planner, vehicles: int) -> float:
    planner.type("Calls a day", 40 + vehicles)  # so that no figure is remembered
    redraw_seconds(planner, vehicles)
    began = time.perf_counter()
    planner.page.wait_for_function("!document.querySelector('.st-key-judging')")
    return time.perf_counter() - began


def report(label: str, seconds: list[float], target: float) -> None:
    middle, worst = statistics.median(seconds), max(seconds)
    reached = f"median {middle:.2f} s, worst {worst:.2f} s of {len(seconds)}"
    row(label, reached, f"{target:g} s", worst <= target)


def many_zones() -> None:
    """3,000 hexagons with few sites, so that nearly all of the wait is drawing. Solving counts."""
    area = shapely.Point(10, 50).buffer(0.3, quad_segs=4)
    region = emscore.load_region(boundary=area, grid="hex", cell_km=0.9)
    few = np.arange(len(region.sites)) % 75 == 0
    region = replace(region, sites=replace(region.sites, forbidden=~few))
    with sync_playwright() as playwright, TemporaryDirectory() as folder, dashboard_server() as url:
        project = Path(folder, "hexagons.emsproj")
        emscore.save_project(emscore.Project(region), project)
        planner, _ = first_map_seconds(launch(playwright), url)
        planner.go("Project")
        planner.page.locator("input[type=file]").set_input_files(project)
        while planner.layers()["zones"] != len(region.zones):
            time.sleep(0.1)
        planner.use("p-median")
        planner.click("Automatic")
        waits = [redraw_seconds(planner, vehicles) for vehicles in FLEETS]
    report(f"Solved and redrawn with {len(region.zones):,} shaded zones", waits, 2)


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        cold = []
        for _ in range(COLD_STARTS):
            with dashboard_server() as url:
                planner, seconds = first_map_seconds(browser, url)
                cold.append(seconds)
                planner.page.context.close()
        report("First map, from a server just started and an empty browser cache", cold, 5)
        with dashboard_server() as url:
            planner, _ = first_map_seconds(browser, url)
            planner.click("Automatic")
            for model in ("p-median", "mclp", "p-center"):
                planner.choose("What matters most", f"({model})")
                waits = [redraw_seconds(planner, vehicles) for vehicles in FLEETS]
                report(f"Another fleet solved and redrawn, {model}", waits, 1.5)
            waits = [figures_seconds(planner, vehicles) for vehicles in FLEETS]
            report("The expected figures, after the map", waits, 1)


if __name__ == "__main__":
    main()
