import pytest

from dashboard.state.saved_work import SavedWork
from tests.osm_server import osm_server
from tests.planner import Planner, dashboard_server


@pytest.fixture(scope="package")
def osm():
    with osm_server() as server:
        yield server


@pytest.fixture(scope="package")
def url(osm, tmp_path_factory):
    with dashboard_server(**osm.environment(tmp_path_factory.mktemp("cache"))) as url:
        yield url


@pytest.fixture
def planner(offline, url):
    planner = Planner(offline.page, url)
    planner.layers()
    planner.wait()  # only the first test waits for Recommend, whose answer the server remembers
    yield planner
    assert offline.errors == []
    planner.does_not_see("Something went wrong")
    assert offline.page.get_by_test_id("stException").count() == 0


@pytest.fixture
def saved(tmp_path, monkeypatch):
    work = SavedWork(tmp_path / "work")
    monkeypatch.setattr("dashboard.state.autosave.browser_work", lambda: work)
    return work
