"""All that a figure depends on outlasts a reload, a restart and a trip through a project file."""

from contextlib import closing

import pytest

import emscore
from tests.browser import offline_context
from tests.planner import Planner, dashboard_server

pytestmark = pytest.mark.browser
STANDARD = emscore.Standard(name="<b>Ours</b>", minutes=9.5, share=0.8)
STRESS = {"calls_per_hour": 0.8, "on_scene_minutes": 33, "replications": 3}


def work_on_every_page(planner, folder):
    planner.choose("Area to plan for", "Synthetic county")
    planner.type("Vehicles", 4)
    planner.solve()
    planner.click("Stress test")
    (folder / "ours.csv").write_text("name,minutes,share\n<b>Ours</b>,9:30,80%\n")
    planner.choose("Standards", "From a file")
    planner.upload("Standards file", folder / "ours.csv")
    planner.choose("Compare with", "Today")
    planner.type("Calls per hour", 0.8)
    planner.click("Stages of a call")
    planner.type("On scene (minutes)", 33)
    planner.click("Runs")
    planner.type("Runs", 3)
    planner.press("Run the test")
    planner.sees("<b>Ours</b>: 80% within 9:30")

    planner.click("Compare")
    planner.type("Vehicles", 2)
    planner.page.get_by_role("button", name="Compare", exact=True).click()
    planner.sees("Agreed stations")

    planner.click("What if")
    planner.sees("4 vehicles at 4 stations")
    for fleet in (5, 6):
        planner.press("Apply")
        planner.sees(f"{fleet} vehicles at")
    planner.press("Undo")

    planner.click("Report")
    planner.type("Title", "For the council")
    planner.page.get_by_label("Your remarks", exact=True).fill("Read this first.")
    planner.choose("Judge the standards with", "by simulation")


def assert_all_is_there(planner, share):
    planner.sees("4 vehicles at 4 stations")
    planner.click("Stress test")
    planner.sees(f"<b>Ours</b>: 80% within 9:30 from the call. This plan gives {share}")
    planner.sees("Against Today's deployment")
    planner.does_not_see("Out of date")
    assert planner.field("Calls per hour").input_value() == "0.8"

    planner.click("Compare")
    planner.sees("Agreed stations")
    planner.does_not_see("Out of date")
    assert planner.field("Vehicles").input_value() == "2"

    planner.click("What if")
    planner.sees("5 vehicles at")
    planner.press("Redo")
    planner.sees("6 vehicles at")
    planner.press("Undo")
    planner.sees("5 vehicles at")

    planner.click("Report")
    planner.sees("Make the report")
    assert planner.field("Title").input_value() == "For the council"
    assert planner.page.get_by_label("Your remarks", exact=True).input_value() == "Read this first."
    planner.does_not_see("Something went wrong")


def test_a_reload_a_restart_and_a_project_file_lose_nothing(offline, chromium, tmp_path):
    region = emscore.load_example("grid")
    plan = emscore.Scenario.of(region, emscore.solve("p-median", region, vehicles=4))
    share = (
        f"{emscore.stress_test(plan, standards=[STANDARD], **STRESS).score.verdicts[0].value:.1%}"
    )

    with dashboard_server(tmp_path / "data") as url:
        planner = Planner(offline.page, url)
        planner.layers()
        work_on_every_page(planner, tmp_path)
        assert_all_is_there(Planner(offline.page, url), share)

    with dashboard_server(tmp_path / "data") as url:
        assert_all_is_there(planner := Planner(offline.page, url), share)
        planner.click("Project")
        file = planner.download("Download the project", tmp_path)
        project = emscore.load_project(file)
        assert project.stress_settings == {**STRESS, "standards": (STANDARD,)}
        assert project.report_settings["remarks"] == "Read this first."
        assert {it.plan.vehicles for it in project.comparison.solved} == {2}

        other = offline_context(chromium)
        with closing(other.context):
            planner = Planner(other.page, f"{url}/project")
            planner.upload("A project file", file)
            assert_all_is_there(planner, share)

            planner.click("Stress test")
            planner.press("Scenarios")
            planner.type("Name for the plan on show", "Tested")
            planner.sees(": Tested")
            planner.press("Scenarios")
            planner.type("Calls per hour", 0.1)
            planner.sees("those that the scenario was kept with")
            planner.sees(f"This plan gives {share}")
            planner.press("Run the test")
            planner.does_not_see(f"This plan gives {share}")
            planner.click("Project")
            planner.sees("With busy vehicles: within")
            planner.press("Use its settings")
            planner.click("Stress test")
            planner.sees("Out of date")
            assert planner.field("Calls per hour").input_value() == "0.8"
