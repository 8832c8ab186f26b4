import pandas as pd
import pytest
from playwright.sync_api import expect

import emscore

pytestmark = pytest.mark.browser


def test_a_sweep_is_stopped_run_charted_and_one_of_its_points_opened(planner, tmp_path):
    planner.use("p-median")
    planner.go("Stress test")
    planner.go("Sweep")
    planner.sidebar.wait_for(state="hidden")
    planner.sees("It runs on this computer")
    rows = planner.main.locator(".ems-table tr")

    planner.choose("Model to run", "Least envy")  # slow, so that there is something to stop
    planner.type("From", 0)
    planner.type("To", 60)
    planner.page.get_by_role("button", name="Run the sweep").click()
    planner.sees("of 61 values done")
    planner.main.get_by_role("button", name="Stop").click()
    planner.sees("Stopped with")
    expect(rows.filter(has_text="Not finished").first).to_be_visible()

    planner.choose("Model to run", "Fastest on average")
    planner.type("To", 4)
    planner.sees("Out of date")
    planner.page.get_by_role("button", name="Run the sweep").click()
    planner.sees("Figure to chart")
    expect(rows.filter(has_text="Proven best")).to_have_count(4)
    expect(rows).to_have_count(6)
    expect(rows.nth(1)).to_contain_text("No plan")
    planner.choose("Figure to chart", "Worst time")
    planner.sees("The longest response time")
    expect(planner.main.locator(".vega-embed").locator("svg.marks, canvas")).to_be_visible()

    region = emscore.load_example("coquimbo")
    alone = emscore.evaluate(region, emscore.solve("p-median", region, vehicles=3).plan)
    table = pd.read_csv(planner.download("Table (CSV)", tmp_path))
    assert table["mean_minutes"][3] == pytest.approx(alone.mean_minutes)

    planner.choose("Plan to open", "Vehicles: 3")
    planner.press("Open as a scenario")
    assert planner.layers()["stations"] == 3
    planner.sees("vehicles 3")
    assert planner.all_free()[1] == f"{alone.mean_minutes:.1f} min"
