"""All that a figure depends on outlasts a reload, a restart and a trip through a project file."""

import json
from contextlib import closing

import pytest
from playwright.sync_api import expect

import emscore
from emscore.busy.evaluator import realistic
from emscore.busy.standards_table import as_rows
from emscore.geometry.projection import to_lon_lat
from emscore.standards import plain_standard
from tests.browser import offline_context
from tests.planner import Planner, dashboard_server

pytestmark = pytest.mark.browser
STANDARD = emscore.Standard(name="<b>Ours</b>", minutes=9.5, share=0.8)
STRESS = {"calls_per_hour": 0.8, "on_scene_minutes": 33, "replications": 3}


def work_on_every_page(planner, folder):
    planner.choose("Area to plan for", "Synthetic county")
    planner.type("Vehicles", 4)
    planner.type("Calls a day", 19.2)
    (folder / "ours.csv").write_text("name,minutes,share\n<b>Ours</b>,9:30,80%\n")
    planner.choose("Target", "From a file")
    planner.upload("Standards file", folder / "ours.csv")
    planner.use("p-median")
    planner.go("Stress test")
    planner.choose("Compare with", "Today")
    planner.click("Stages of a call")
    planner.type("On scene (minutes)", 33)
    planner.click("Runs")
    planner.type("Runs", 3)
    planner.press("Run the test")
    planner.sees("<b>Ours</b>: 80% within 9:30")

    planner.go("Side by side")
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
    planner.page.keyboard.press("Tab")
    planner.settle()


def assert_all_is_there(planner, share):
    planner.sees("4 vehicles at 4 stations")
    planner.sees(f"80% within 9:30 from the call), at {share}")
    planner.does_not_see("Out of date")
    assert planner.field("Calls a day").input_value() == "19.2"
    planner.go("Stress test")
    planner.sees(f"<b>Ours</b>: 80% within 9:30 from the call. This plan gives {share}")
    planner.sees("Against Today's deployment")
    planner.does_not_see("Out of date")

    planner.go("Side by side")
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
    expect(planner.page.get_by_label("Your remarks", exact=True)).to_have_value("Read this first.")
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
        planner.go("Project")
        file = planner.download("Download the project", tmp_path)
        project = emscore.load_project(file)
        assert project.stress_settings == {**STRESS, **realistic({}), "standards": (STANDARD,)}
        assert project.report_settings["remarks"] == "Read this first."
        assert {it.plan.vehicles for it in project.comparison.solved} == {2}

        other = offline_context(chromium)
        with closing(other.context):
            planner = Planner(other.page, f"{url}/project")
            planner.upload("A project file", file)
            assert_all_is_there(planner, share)

            planner.go("Stress test")
            planner.press("Scenarios")
            planner.type("Name for the plan on show", "Tested")
            planner.sees(": Tested")
            planner.press("Scenarios")
            planner.click("Plan")
            planner.type("Calls a day", 2.4)
            planner.sees(f"from the call), at {share}")
            planner.go("Stress test")
            planner.sees("those that the scenario was kept with")
            planner.sees(f"This plan gives {share}")
            planner.press("Run the test")
            planner.does_not_see(f"This plan gives {share}")
            planner.go("Project")
            planner.sees(f"from the call), at {share}")
            planner.press("Use its settings")
            expect(planner.field("Calls a day")).to_have_value("19.2")
            planner.go("Stress test")
            planner.sees(f"This plan gives {share}")


def open_file(planner, project, folder):
    emscore.save_project(project, folder / "made.emsproj")
    planner.go("Project")
    planner.upload("A project file", folder / "made.emsproj")


def downloaded(planner, folder):
    planner.go("Project")
    return emscore.load_project(planner.download("Download the project", folder))


def test_a_region_keeps_its_plan_and_model_while_another_is_open(planner, url):
    planner.choose("Area to plan for", "Synthetic county")
    planner.type("Vehicles", 4)
    planner.use("p-median")
    mean = planner.figure("Mean time")
    planner.type("Vehicles", 7)  # and not solved
    planner.choose("Area to plan for", "One station, two hospitals")
    planner.sees("3 sites worth considering")

    planner = Planner(planner.page, url)
    planner.choose("Area to plan for", "Synthetic county")
    planner.sees("4 vehicles at 4 stations")
    planner.sees("Out of date")
    assert planner.figure("Mean time") == mean
    assert "p-median" in planner.field("What matters most").input_value()


def test_a_second_tab_undoes_no_work_on_other_pages(planner, url):
    planner.choose("Area to plan for", "Synthetic county")
    planner.type("Vehicles", 4)
    planner.use("p-median")
    second = Planner(planner.page.context.new_page(), url)
    second.sees("4 vehicles at 4 stations")

    planner.click("Report")
    planner.type("Title", "From the first tab")
    planner.click("What if")
    planner.press("Apply")
    planner.sees("5 vehicles at")
    second.go("Stress test")
    second.click("Stages of a call")
    second.type("On scene (minutes)", 17)
    second.sees("What this rests on")
    second.settle()

    planner = Planner(planner.page, f"{url}/what_if")
    planner.sees("5 vehicles at")
    planner.click("Report")
    assert planner.field("Title").input_value() == "From the first tab"
    planner.go("Stress test")
    planner.click("Stages of a call")
    assert planner.field("On scene (minutes)").input_value() == "17"


def test_what_if_follows_the_plan_until_it_is_edited(planner):
    planner.choose("Area to plan for", "Synthetic county")
    planner.click("What if")
    planner.click("Remove")  # only a choice of tool
    planner.click("Plan")
    planner.type("Vehicles", 7)
    planner.use("p-median")
    planner.click("What if")
    planner.sees("7 vehicles at")


def test_a_project_from_python_with_nonsense_in_its_pages(planner, tmp_path):
    region = emscore.load_example("grid")
    plans = {n: emscore.solve("p-median", region, vehicles=n) for n in (2, 3)}
    kept = tuple(emscore.Scenario.of(region, it, title=f"Fleet {n}") for n, it in plans.items())
    inputs = {"report:title": 5, "sweep:vehicles:From": "x", "report:plan": "Kept: Fleet 2"}
    edits = {json.dumps(as_rows([plain_standard(5)])): as_rows([STANDARD])}
    inputs["stress:edited_standards"] = json.dumps(edits)  # made before the standard was changed
    project = emscore.Project(
        region,
        {"model": "p-median", "vehicles": 4},
        kept,
        stress_settings={"calls_per_hour": 0.6},
        report_settings={"remarks": "Still here."},
        pages={"inputs": inputs, "searches": {"search_seconds": 7}, "questions": 3},
    )
    open_file(planner, project, tmp_path)
    planner.sees("page settings could not be used")
    planner.go("Sweep")
    planner.sees("What does one more vehicle buy?")

    planner.go("Project")
    planner.type("Name of the scenario", "Renamed")
    planner.click("Report")
    planner.sees("Make the report")
    assert planner.field("Plan to put forward").input_value() == "Kept: Renamed"

    planner.go("Stress test")
    planner.sidebar.get_by_text("Not in use: your edits to 90% within 5 min").wait_for()
    planner.press("Scenarios")
    planner.press("Put its settings in the sidebar")
    again = downloaded(planner, tmp_path)
    assert again.settings["vehicles"] == 3
    assert again.stress_settings == realistic(project.stress_settings)
    assert again.report_settings == project.report_settings
    assert again.pages["searches"]["search_seconds"] == 7

    planner.go("New region")
    planner.go("Sites")
    planner.press("Use these sites")
    planner.sees("(edited)")
    assert downloaded(planner, tmp_path).report_settings == project.report_settings


def test_a_replayed_log_is_never_swapped_for_random_calls_unasked(planner, tmp_path):
    region = emscore.load_example("coquimbo")
    places = to_lon_lat(region.zones.xy_km, region.crs)[:48]
    rows = [f"{x},{y},2024-01-{13 + k // 24} {k % 24}:00" for k, (x, y) in enumerate(places)]
    (tmp_path / "week.csv").write_text("\n".join(["lon,lat,received", *rows]))
    planner.go("Stress test")
    planner.click("Calls")
    planner.upload("Replay a call log", tmp_path / "week.csv")
    planner.press("Run the test")
    planner.sees("What this rests on")
    planner.does_not_see("Out of date")

    planner.go("Project")
    planner.go("Stress test")
    planner.sees("The log to replay, week.csv, is not saved")
    planner.press("Use random calls in place of week.csv")
    planner.press("Run the test")
    planner.sees("What this rests on")
    planner.does_not_see("Out of date")
