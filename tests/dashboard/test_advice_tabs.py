import numpy as np
import pytest

import emscore
from emscore.geometry.projection import to_lon_lat


@pytest.mark.browser
def test_a_planner_tests_calibrates_improves_and_sizes_the_fleet(planner, tmp_path):
    region = emscore.load_example("coquimbo")
    drive = region.minutes[:, region.sites.today > 0].min(axis=1) - region.travel.delay_minutes
    calls = np.c_[to_lon_lat(region.zones.xy_km, region.crs), 0.5 + drive / 1.5]
    rows = [f"{lon},{lat},{minutes:.4f},Medical" for lon, lat, minutes in calls]
    rows += [f"{lon},{lat},{3 * minutes:.4f},Transfer" for lon, lat, minutes in calls]
    (tmp_path / "calls.csv").write_text("\n".join(["lon,up,response_minutes,call_type", *rows]))

    planner.use("p-median")
    planner.go("Stress test")
    planner.sees("Fail. Response standard: 90% within 8 min")
    assert "48 calls a day" in planner.sidebar.inner_text()
    plan = emscore.solve("p-median", region).plan
    when_free = emscore.evaluate(region, plan).covered_share
    assert 50 < float(planner.figure("Within 8 min").removesuffix("%")) < 100 * when_free
    planner.layers()

    planner.click("Calibrate")
    planner.upload("Observed calls", tmp_path / "calls.csv")
    planner.press("Columns")
    planner.choose("Latitude", "up")
    planner.press("Done")
    planner.press("Reading")
    planner.type("Types", "Medical")
    planner.press("Reading")
    planner.press("Fit to these calls")
    planner.sees("Error of a constant guess")
    assert float(planner.figure("Speed factor").removesuffix("×")) == pytest.approx(1.5, abs=0.03)
    planner.press("Use this fit")
    planner.sees("now use this fit")

    planner.click("Improve this plan")
    planner.type("Time for trying moves (seconds)", 3)
    planner.press("Find better places")
    planner.sees("What this rests on")

    planner.click("How many vehicles do we need?")
    planner.press("Find the smallest fleet")
    planner.sees("vehicles: the simulation confirms")
    planner.press("Keep as a scenario")
    planner.sees("Kept as “Smallest fleet found")

    planner.go("Project")  # the Plan page has not been drawn since the fit was put to use
    project = emscore.load_project(planner.download("Download the project", tmp_path))
    assert project.region.travel.speed_factor == pytest.approx(1.5, abs=0.03)
    assert project.pages["searches"]["search_seconds"] == 3
