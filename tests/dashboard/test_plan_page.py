import re

import pytest
from playwright.sync_api import expect

import emscore
from tests.browser import map_layers, map_view

pytestmark = pytest.mark.browser


def test_from_the_first_screen_to_a_map_that_opens_by_itself(planner, offline, tmp_path):
    region = emscore.load_example("coquimbo")
    first = planner.layers()
    assert (first["zones"], first["stations"]) == (133, region.suggested["vehicles"])
    assert {"roads", "hospitals", "boundary"} <= set(first)

    planner.choose("What matters most", "(mclp)")
    planner.type("Vehicles", 3)
    planner.sees("Out of date")
    planner.solve()
    planner.does_not_see("Out of date")
    planner.sees("3 vehicles at 3 stations")
    covered = emscore.solve("mclp", region, vehicles=3).objective / region.zones.demand.sum()
    assert planner.all_free()[0] == f"{covered:.1%}"

    planner.press("Layers")
    planner.page.get_by_test_id("stPopoverBody").get_by_text("Reach").click()
    assert planner.layers("reach")["stations"] == 3
    planner.press("Layers")
    planner.press("Export")
    exported = offline.context.new_page()
    exported.goto(planner.download("(.html)", tmp_path).as_uri())
    drawn = map_layers(exported, "reach")
    assert (drawn["zones"], drawn["stations"]) == (133, 3)
    assert offline.blocked == []


def test_the_view_survives_and_panning_does_not_run_the_page(planner):
    planner.map.evaluate("void map.setView([-29.95, -71.3], 14, {animate: false})")
    view = map_view(planner.map)
    planner.type("Vehicles", 4)
    planner.use("p-median")
    planner.choose("Colour the zones by", "Workload")
    expect(planner.map.get_by_text("Workload: people per vehicle")).to_be_visible()
    assert map_view(planner.map) == pytest.approx(view)

    planner.page.evaluate(
        """() => {
            window.runs = 0;
            new MutationObserver(() => window.runs++).observe(
                document.querySelector('[data-testid=stApp]'),
                {attributeFilter: ['data-test-script-state']});
        }"""
    )
    planner.map.evaluate("void map.panBy([150, 80], {animate: false})")
    planner.page.wait_for_timeout(1000)
    assert planner.page.evaluate("window.runs") == 0
    planner.main.get_by_role("radio", name="Today").click()
    planner.page.wait_for_function("window.runs > 0")


def test_an_impossible_request_says_why_and_keeps_the_last_plan(planner):
    before = planner.figure("Mean time")
    planner.choose("What matters most", "(lscp)")
    planner.type("Standard (min)", 0.5)
    planner.solve()
    planner.sees("The smallest standard that would work")
    planner.sees("Out of date")
    assert planner.figure("Mean time") == before
    planner.click("Scorecard")
    planner.sees("Busiest vehicle")


def test_travel_settings_reach_the_figures_automatically(planner):
    planner.use("p-median")
    before = float(planner.all_free()[1].split()[0])
    planner.click("Automatic")
    planner.type("Minutes to leave", 3)
    planner.sees(f"mean {before + 2:.1f} min")
    planner.click("Travel times")
    planner.type("Speed factor", 2)
    planner.wait()
    assert 3 < float(planner.all_free()[1].split()[0]) < before + 1
    planner.does_not_see("Out of date")


def test_long_work_can_be_stopped_and_keeps_its_best_plan(planner, tmp_path):
    cells = "".join(f"c{x}-{y},1,{x},{y}\n" for x in range(40) for y in range(40))
    (tmp_path / "even.csv").write_text("id,demand,x,y\n" + cells)
    planner.go("New region")
    planner.drop(tmp_path / "even.csv", purpose="Zones or demand")
    planner.click("Reading")
    planner.type("Coordinate system", "plane")
    planner.page.get_by_role("button", name="Build the region").click()
    planner.choose("What matters most", "(p-median)")
    planner.type("Vehicles", 50)  # on an even grid, far too many ties to prove in a minute
    planner.page.get_by_role("button", name="Solve").click()
    planner.sees(re.compile("Improving the plan|Proving the plan"))
    planner.page.get_by_role("button", name="Stop and keep").click()
    planner.sees("Best found")
    assert planner.layers()["stations"] == 50


def test_a_papers_example_opens_with_its_model_and_without_a_map(planner):
    planner.choose("Area to plan for", "Envy in three zones")
    planner.sees("Envy in three zones: Least envy between zones")
    planner.sees("Lorenz curve")
    expect(planner.main.get_by_role("row", name="Station 2 and Station 3")).to_contain_text("1.56")
    expect(planner.main.get_by_role("row", name="Zone 1")).to_contain_text("3.6")

    planner.choose("What matters most", "(balanced)")
    planner.type("Capacity of a vehicle", 10)
    planner.solve()
    expect(planner.main.get_by_test_id("stAlert")).to_contain_text("No plan keeps every vehicle")
