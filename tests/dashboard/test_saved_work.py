"""A planner's work, through reloads, restarts, other tabs and other browsers."""

import re
from contextlib import closing
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import emscore
from dashboard.state.identity import COOKIE, folder_name
from tests.browser import offline_context
from tests.planner import Planner, dashboard_server
from tests.support import ROOT

pytestmark = pytest.mark.browser
NAME = "<b>*Three*</b> ${x}"


def arrive(page, url):
    planner = Planner(page, url)
    planner.layers()
    planner.wait()
    return planner


def keep(planner, name):
    planner.press("Scenarios")
    planner.type("Name for the plan on show", name)
    planner.sees(f": {name}")
    planner.press("Scenarios")


def names(planner):
    """Those on the Project page, where the planner then is."""
    planner.go("Project")
    planner.sees("Saved automatically")
    planner.settle()
    return [it.input_value() for it in planner.page.get_by_label("Name of the scenario").all()]


def test_upload_map_columns_solve_save_and_find_it_again(offline, tmp_path):
    zones, data = tmp_path / "wards.csv", tmp_path / "data"
    rows = [
        f"{n:03},{90 - 7 * n},{n * n},{48.1 + n % 3 / 30},{17.1 + n / 50}" for n in range(1, 10)
    ]
    zones.write_text("\n".join(["id,kol_a,kol_b,lat,lon", *rows]))
    region = emscore.load_region(zones=zones, columns={"demand": "kol_b"}, delay=3)
    result = emscore.solve("mclp", region, vehicles=2, standard=5, calls_per_hour=0.5)
    wanted = emscore.Scenario.of(region, result)
    expected = emscore.with_expected(wanted, calls_per_hour=0.5).scorecard.expected
    covered = (f"{expected.covered_share:.1%}", f"{wanted.scorecard.covered_share:.1%}")

    with dashboard_server(data) as url:
        planner = Planner(offline.page, f"{url}/region")
        planner.go("New region")
        planner.drop(zones, purpose="Zones or demand")
        planner.choose("Demand", "kol_b")
        planner.sees("ready to use")
        planner.press("Build the region")
        expect(planner.field("Vehicles")).to_have_value("5")
        planner.choose("What matters most", "(mclp)")
        planner.type("Vehicles", 2)
        planner.type("Standard (min)", 5)
        planner.type("Minutes to leave", 3)
        planner.type("Calls a day", 12)
        planner.solve()
        keep(planner, "Two")

        planner = arrive(offline.page, url)
        planner.sees(": Two")
        assert (planner.figure("Within 5 min"), planner.all_free()[0]) == covered
        planner.type("Vehicles", 3)
        planner.solve()
        planner.sees("3 vehicles at 3 stations")
        planner.type("Standard (min)", 6)
        planner.sees("Out of date")
        assert names(planner) == ["Two"]
        file = planner.download("Download the project", tmp_path)

    project = emscore.load_project(file)
    card = project.scenario("Two").scorecard
    assert replace(card, expected=None) == wanted.scorecard
    assert card.expected.covered_share == expected.covered_share
    assert (project.settings["vehicles"], project.region.travel.delay_minutes) == (3, 3)

    zones.unlink()
    with dashboard_server(data) as url:
        planner = arrive(offline.page, url)
        planner.sees("3 vehicles at 3 stations")
        planner.sees("Out of date")
        expect(planner.field("Standard (min)")).to_have_value("6")
        planner.press("Scenarios")
        planner.click("Two")
        planner.sees(": Two")
        assert (planner.figure("Within 5 min"), planner.all_free()[0]) == covered
        planner.press("Put its settings in the sidebar")
        expect(planner.field("Vehicles")).to_have_value("2")
        planner.solve()
        planner.sees(": Most covered in time")
        assert (planner.figure("Within 5 min"), planner.all_free()[0]) == covered

        names(planner)
        (tmp_path / "cut.emsproj").write_bytes(file.read_bytes()[:-99])
        planner.upload("A project file", tmp_path / "cut.emsproj")
        planner.sees("cut.emsproj is damaged")
        planner.upload("A project file", file)
        planner.sees("3 vehicles at 3 stations")  # the plan that was on show, as it was then
        planner.sees("Out of date")
        expect(planner.field("Vehicles")).to_have_value("3")
        assert names(planner) == ["Two"]
        planner.press("Remove this region")
        planner.press("Yes, delete")
        planner.sees("Project: Coquimbo")
        planner.click("Plan")
        planner.choose("Area to plan for", "My region")
        assert names(planner) == ["Two"]
    assert offline.errors == []


def test_tabs_share_scenarios_and_browsers_do_not(chromium, offline, tmp_path):
    with dashboard_server(tmp_path) as url, closing(offline_context(chromium).context) as stranger:
        first = arrive(offline.page, url)
        second = arrive(offline.context.new_page(), url)
        first.type("Vehicles", 3)
        first.use("p-median")
        keep(first, NAME)
        keep(second, "Six")
        first.go("New region")
        first.drop(ROOT / "data/grid/zones.csv", purpose="Zones or demand")
        first.sees("ready to use")
        assert names(first) == [NAME, "Six"]

        stranger.add_cookies([{"name": COOKIE, "value": "../not-a-token", "url": url}])
        other = Planner(stranger.pages[0], first.page.url)
        other.sees("None yet")
        other.go("New region")
        other.sees("Build the region")
        other.does_not_see("zones.csv")
        other.click("Plan")
        other.sees("6 vehicles at 6 stations")
        keep(other, "Theirs")
        ours, theirs = (
            next(it["value"] for it in context.cookies() if it["name"] == COOKIE)
            for context in (offline.context, stranger)
        )
        assert re.fullmatch("[0-9a-f]{64}", theirs)

        first.type("Name of the scenario", "Six")
        expect(first.field("Name of the scenario")).to_have_value("Six (2)")
        second.type("Vehicles", 5)
        assert names(second) == ["Six (2)", "Six"]
        second.press("Use its settings")
        expect(second.field("Vehicles")).to_have_value("3")
        first.press("Delete")
        first.press("Yes, delete")
        expect(first.page.get_by_label("Name of the scenario")).to_have_count(1)
        first.press("Start afresh")
        first.press("Yes, delete")
        first.sees("None yet")
        second.type("Vehicles", 4)
        second.sees("6 vehicles at 6 stations")
        expect(second.field("Vehicles")).to_have_value("6")
        assert ours != theirs
        assert [it.name for it in tmp_path.glob("browsers/*")] == [folder_name(theirs)]

        desk = tmp_path / "browsers" / folder_name(theirs) / "desk.json"
        desk.write_text("{")
        with dashboard_server(tmp_path) as restarted:
            other = arrive(other.page, restarted)
            other.sees("1 file damaged")
            assert names(other) == ["Theirs"]
        assert [it.read_text() for it in desk.parent.glob("set-aside/*")] == ["{"]
    assert offline.errors == []
