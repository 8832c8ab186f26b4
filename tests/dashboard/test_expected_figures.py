"""One form of operations, Recommend, and one figure for a plan on every page."""

import json
import re
import shlex
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import emscore
from emscore.cli.main import main
from emscore.travel.times import with_travel
from tests.browser import map_view, offline_context
from tests.planner import Planner
from tests.release.surface import FOLDER

pytestmark = pytest.mark.browser
WATCH = """() => {
    window.seen = new Set();
    const text = (selector) => document.querySelector(selector)?.innerText;
    const map = document.querySelector("iframe[title*=st_folium]");
    const look = () => seen.add(JSON.stringify([
        text(".st-key-all_free"), text("[data-testid=stMetricValue]"),
        map.getBoundingClientRect().top]));
    const changes = {subtree: true, characterData: true, childList: true};
    new MutationObserver(look).observe(document.body, changes);
}"""


def share_of(scenario, **settings):
    return f"{emscore.with_expected(scenario, **settings).scorecard.expected.covered_share:.1%}"


def test_one_plan_has_one_figure_on_every_page_and_by_its_command(
    planner, capsys, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    region = emscore.load_example("grid")
    region = with_travel(region, replace(region.travel, delay_minutes=1.5))
    plan = emscore.Scenario.of(region, emscore.solve("p-median", region, standard=12))
    share = share_of(plan, calls_per_hour=3, job_minutes=55, travel_spread=0.2)
    assert share != share_of(plan)

    planner.choose("Area to plan for", "Synthetic county")
    expect(planner.sidebar).to_contain_text("Guessed: calls, job.")
    form = {"Calls a day": 72, "Minutes to leave": 1.5, "Minutes per job": 55, "Standard (min)": 12}
    for label, value in form.items():
        planner.type(label, value)
    expect(planner.sidebar).to_contain_text("Yours: calls, leaving, job, standard.")
    planner.choose("Target", "75% in time")
    planner.use("p-median")
    planner.go("Stress test")
    planner.click("Stages of a call")
    planner.type("Spread of driving times", 0.2)
    planner.press("Run the test")
    planner.sees(f"75% within 12 min from the call. This plan gives {share}")

    planner.click("Plan")
    assert planner.figure("Within 12 min") == share
    planner.click("Command")
    words = shlex.split(planner.main.locator("code").inner_text())
    planner.download("STANDARDS.csv", tmp_path)
    planner.click("What if")
    planner.sees("Started from")
    assert planner.figure("Within 12 min") == share

    planner.go("Sweep")
    for end in ("From", "To"):
        planner.type(end, 8)
    planner.press("Run the sweep")
    planner.sees("Figure to chart")
    expect(planner.main.locator(".ems-table td").nth(1)).to_have_text(share)

    planner.click("Report")
    planner.press("Make the report")
    report = planner.main.frame_locator("iframe").locator("body")
    expect(report).to_contain_text(f"from the call), at {share}", timeout=120_000)

    planner.go("Side by side")
    planner.page.get_by_role("button", name="Compare", exact=True).click()
    planner.click("Scorecard")
    row = planner.main.locator(".ems-table tr", has_text="Reached within 12 min").first
    expect(row.locator("td").nth(2)).to_contain_text(share)

    assert main([*words[1:], "--json"]) == 0
    assert f"{json.loads(capsys.readouterr().out)['expected']['covered_share']:.1%}" == share


def test_recommend_has_a_stand_in_advises_and_is_remembered(planner, chromium, url):
    planner.sees("Coquimbo and La Serena, Chile: Recommend")
    planner.sees("The simulation confirms the gain")
    planner.sees("What a few moves alone would bring")
    best = planner.figure("Within 8 min")
    planner.main.get_by_role("radio", name="Today").click()
    assert float(planner.figure("Within 8 min")[:-1]) < float(best[:-1])

    other = offline_context(chromium)
    second = Planner(other.page, url)
    expect(second.main.get_by_role("heading").first).to_be_visible()
    assert second.main.get_by_role("heading").first.inner_text().endswith(": Recommend")
    assert second.figure("Within 8 min") == best
    other.context.close()

    planner.click("Model's plan")
    planner.click("What if")
    planner.click("Near-best plans")
    planner.press("Find plans")
    planner.sees("The best plan")
    planner.click("Plan")
    planner.choose("Target", "80% in time")
    planner.sees("Out of date")
    planner.page.get_by_role("button", name="Solve").click()
    planner.sees(": Stand-in (p-median)")
    assert planner.layers()["stations"] == 6
    planner.page.get_by_role("button", name="Stop and keep").click()
    planner.sees("Chile: Recommend")
    planner.does_not_see("Out of date")
    planner.click("Scorecard")
    planner.sees("Stopped early")


def test_the_figures_follow_the_map_and_an_overload_is_named(planner):
    planner.use("p-median")
    planner.click("Automatic")
    planner.map.evaluate("window.marked = true; void map.setZoom(13, {animate: false})")
    view, old = map_view(planner.map), planner.figure("Within 8 min")
    planner.page.evaluate(WATCH)
    planner.type("Vehicles", 9)
    planner.sees("9 vehicles at")
    new, all_free = planner.figure("Within 8 min"), planner.all_free()[0]
    seen = [json.loads(it) for it in planner.page.evaluate("[...seen]")]
    since = [(figure, top) for text, figure, top in seen if f": {all_free} within" in text]
    assert new != old
    assert {figure for figure, _ in since} == {"…", new}
    assert len({top for _, top in since}) == 1
    assert planner.map.evaluate("window.marked")
    assert map_view(planner.map) == pytest.approx(view)

    planner.type("Calls a day", 480)  # 20 an hour, of 37 minutes before any drive
    assert planner.figure("Within 8 min") == "Overloaded"
    planner.sees(re.compile("The work needs at least 1[3-6] vehicles"))


def test_inputs_keep_their_values_in_a_browser_that_is_slow_to_load_them(offline, url):
    held = []
    offline.page.route("**/NumberInput*.js", lambda route: held.append(route))
    planner = Planner(offline.page, url)
    planner.layers()
    planner.wait()
    planner.main.get_by_role("radio", name="Today").click()  # a redraw before the inputs come
    assert held
    for route in held:
        route.continue_()
    for label, value in {"Vehicles": "6", "Calls a day": "48"}.items():
        expect(planner.field(label)).to_have_value(value)


def test_a_log_alone_gives_the_form_its_values_and_a_fleet_that_can_do_the_work(planner, tmp_path):
    def clock(minutes):
        day, rest = divmod(minutes, 1440)
        return f"2024-01-{13 + day} {rest // 60:02}:{rest % 60:02}"

    rows = ["lat,lon,priority,received,dispatched,en_route,on_scene,available"]
    for k in range(7 * 240):  # ten an hour, and priority 3 is reached soonest
        times = (0, 2, 3, 12 - 3 * (k % 3), 69)
        place = f"{48.1 + k % 5 / 100},{17.1 + k % 7 / 100}"
        rows.append(f"{place},{k % 3 + 1}," + ",".join(clock(6 * k + it) for it in times))
    (tmp_path / "log.csv").write_text("\n".join(rows))
    planner.go("New region")
    planner.drop(tmp_path / "log.csv", purpose="Call log")
    planner.press("Build the region")
    planner.sees("My region: today")
    planner.go("Plan")
    expect(planner.sidebar).to_contain_text("From the log: calls, leaving, job.")
    labels = ("Calls a day", "Minutes to leave", "Minutes per job", "Most urgent")
    assert [planner.field(it).input_value() for it in labels] == ["240", "3", "60", "3 (highest)"]
    planner.use("p-median")
    assert 40 < float(planner.figure("Time busy")[:-1]) < 70


def test_today_from_a_file_and_only_the_existing_stations(planner, tmp_path):
    files = {
        "Zones or demand": "id,population,lat,lon\na,900,48.1,17.1\nb,800,48.2,17.1\nc,9,48.1,17.3",
        "Today's stations": "id,lat,lon\nnorth,48.21,17.12\nsouth,48.09,17.12\neast,48.11,17.28",
        "Today's vehicles": "unit,site\n1,east\n2,east",
    }
    planner.go("New region")
    for k, (label, text) in enumerate(files.items()):
        (tmp_path / f"{k}.csv").write_text(text)
        planner.drop(tmp_path / f"{k}.csv", purpose=label)
    planner.click("Area and zones")
    planner.click("Every zone is a candidate site")
    planner.press("Build the region")
    expect(planner.sidebar).to_contain_text("3 sites")
    expect(planner.sidebar).to_contain_text("Guessed: calls, leaving, job, standard.")
    assert planner.field("Minutes to leave").input_value() == "2"
    planner.click("Existing stations only")
    planner.use("p-median")
    planner.main.get_by_role("radio", name="Today").click()
    planner.sees("2 vehicles at 1 station")

    (tmp_path / "more.csv").write_text("site,vehicles\nwest,1\n")
    planner.click("Load today")
    planner.upload("Today's vehicles in this region", tmp_path / "more.csv")
    planner.sees("'west'")
    (tmp_path / "three.csv").write_text("site,vehicles\nnorth,1\nsouth,2\n")
    planner.upload("Today's vehicles in this region", tmp_path / "three.csv")
    planner.sees("(edited): Fastest on average")
    expect(planner.field("Vehicles")).to_have_value("3")
    expect(planner.sidebar).to_contain_text("Guessed: calls, leaving, job, standard.")
    planner.main.get_by_role("radio", name="Today").click()
    planner.sees("3 vehicles at 2 stations")


def test_a_project_without_a_delay_is_told_and_a_released_one_is_not(planner, tmp_path):
    project = emscore.Project(emscore.load_example("p-envy"), {"model": "p-median"})
    emscore.save_project(project, tmp_path / "made.emsproj")
    planner.go("Project")
    planner.upload("A project file", tmp_path / "made.emsproj")
    planner.sees("This project gives no delay")
    expect(planner.field("Minutes to leave")).to_have_value("2")
    planner.press("Dismiss")

    planner.go("Project")
    planner.upload("A project file", FOLDER / "0.1.0" / "wards.emsproj")
    planner.sees("50.9% within 4 min")
    planner.does_not_see("Out of date")
    planner.does_not_see("This project gives no delay")
