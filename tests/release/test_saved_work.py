"""Work that release 0.1.0 saved from its dashboard. The figures are those that it showed."""

import shutil

import pytest

import emscore
from tests.planner import Planner, dashboard_server
from tests.release.surface import FOLDER

SAVED = FOLDER / "0.1.0"
ROUTES = {
    "": "3 vehicles at 3 stations",
    "compare": "Models to run",
    "what_if": "Re-optimise",
    "sweep": "Setting to vary",
    "stress": "Improve this plan",
    "report": "Make the report",
    "region": "Today's stations",
    "project": "Download the project",
}


def test_the_project_file():
    project = emscore.load_project(SAVED / "wards.emsproj")
    assert project.region.summary == "9 zones, 285,000 people, 9 sites"
    assert project.region.travel.delay_minutes == 2
    two = project.scenario("Two")
    assert (two.result.model, two.plan.vehicles, two.terms.standard) == ("mexclp", 2, 4)
    assert two.scorecard.covered_share == pytest.approx(0.509, abs=5e-4)
    assert two.result.notes
    latest = emscore.solve(region=project.region, **project.settings)
    assert (latest.model, latest.objective) == ("mclp", 194_000)


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    data = shutil.copytree(SAVED / "autosave", tmp_path_factory.mktemp("saved") / "data")
    with dashboard_server(data) as url:
        yield url
    assert not list(data.rglob("set-aside"))


@pytest.fixture
def page(offline, url):
    offline.context.add_cookies([{"name": "emscore_browser", "value": "a" * 64, "url": url}])
    return offline.page


@pytest.mark.browser
def test_every_route_leads_to_its_content(page, url):
    for route, words in ROUTES.items():
        planner = Planner(page, f"{url}/{route}")
        planner.sees(words)
        assert page.get_by_text("Page not found").count() == 0
        planner.does_not_see("Something went wrong")


@pytest.mark.browser
def test_the_autosave_folder(page, url):
    planner = Planner(page, url)
    planner.sees("wards: Most covered in time")
    planner.settle()
    planner.does_not_see("Out of date")
    assert planner.all_free()[0] == "68.1%"
    planner.sees("68.1% within 4 min")
    assert planner.field("Vehicles").input_value() == "3"
    planner.click("From file")
    planner.sees(": mine.csv")
    assert planner.all_free()[0] == "23.9%"
    planner.press("Scenarios")
    planner.click("Two")
    planner.sees(": Two")
    assert planner.all_free()[0] == "50.9%"
