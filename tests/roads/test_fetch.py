"""The real OSMnx calls against every kind of reply, in this process to save starting one each."""

import socket
from types import SimpleNamespace

import osmnx as ox
import pytest
import shapely

from emscore.errors import InputError, ServiceError
from emscore.roads.fetch.steps import gather
from tests.osm_server import PLACE
from tests.osm_town import OUTLINE


@pytest.fixture
def ask(server, tmp_path, monkeypatch):
    for name in ox.settings.__annotations__:
        monkeypatch.setattr(ox.settings, name, getattr(ox.settings, name))
    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)
    monkeypatch.setattr(ox.settings, "use_cache", False)  # a worker starts with none
    monkeypatch.setattr(ox._nominatim, "time", SimpleNamespace(sleep=lambda seconds: None))

    def ask(area=OUTLINE, *, buildings=False, **settings):
        parts = {}
        service = server.service(tmp_path / "cache", **settings)
        gather(area, service, parts.__setitem__, buildings=buildings)
        return parts

    return ask


@pytest.mark.parametrize("status", [429, 504])
@pytest.mark.parametrize("part", ["place", "roads"])
def test_a_busy_server_is_asked_again(ask, server, part, status):
    server.replies[part] = [status, status, "ok"]
    parts = ask(PLACE)
    assert f"HTTP {status}" in parts["busy"]
    assert len(parts["roads"]) == 12


@pytest.mark.parametrize(
    ("part", "reply", "words"),
    [
        ("roads", "empty", "no roads"),
        ("roads", "partial", "gave up part way"),
        ("roads", 403, "HTTP 403"),
        ("roads", b"", "not map data"),
        ("roads", b"<html>Sign in</html>", "not map data"),
        ("roads", b"[]", "not map data"),
        ("roads", b'{"elements": [{"type": "way"}]}', "not map data"),
        ("roads", b'{"elements": [{"type": "way", "id": 1, "nodes": 2}]}', "not map data"),
        ("place", b"<html>Sign in</html>", "not map data"),
        ("place", b'{"error": 1}', "not map data"),
        ("place", b"[{}]", "not map data"),
    ],
)
def test_a_bad_reply_is_explained_and_not_cached(ask, server, part, reply, words):
    server.replies[part] = [reply]
    with pytest.raises(ServiceError, match=words):
        ask(PLACE)
    server.replies.clear()
    assert len(ask(PLACE)["roads"]) == 12


def test_no_hospitals_is_an_answer_but_is_asked_again(ask, server):
    server.replies["facilities"] = ["empty", "ok"]
    assert ask()["facilities"] == []
    server.asked.clear()
    assert len(ask()["facilities"]) == 5
    assert server.asked == ["facilities"]


def test_a_stale_or_damaged_cache_is_downloaded_again(ask, server, tmp_path):
    first, requests = ask(), len(server.asked)
    ask(cache_days=0)
    for path in (tmp_path / "cache").rglob("*.gz"):
        path.write_bytes(path.read_bytes()[:40])
    assert ask() == first
    assert len(server.asked) == 3 * requests


def test_a_closed_port_is_out_of_reach(ask):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(ServiceError, match="out of reach"):
            ask(overpass_url=f"http://127.0.0.1:{closed.getsockname()[1]}")


def test_roads_are_kept_around_the_area_but_not_far_from_it(ask):
    beside = shapely.box(9.52, 47.1, 9.53, 47.11)
    assert len(ask(beside)["roads"]) == 12
    with pytest.raises(ServiceError, match="no roads"):
        ask(shapely.box(10.52, 47.1, 10.53, 47.11))


def test_buildings_have_a_lower_area_limit(ask, server):
    with pytest.raises(ServiceError, match="limit of 1 km²"):
        ask(buildings=True, most_building_km2=1)
    assert "buildings" not in server.asked


@pytest.mark.parametrize(
    ("area", "words"),
    [
        ("Nowhere", "no place called 'Nowhere'"),
        ("Town pump", "no outline"),
        (shapely.Point(9, 47), "must be a polygon"),
        (shapely.Polygon(), "must be a polygon"),
        (shapely.box(500_000, 0, 501_000, 1000), "longitude and latitude"),
        (shapely.box(179.9, 0, 180, 0.1), "date line"),
    ],
)
def test_an_unusable_area_is_explained(ask, server, area, words):
    with pytest.raises(InputError, match=words):
        ask(area)
    assert "roads" not in server.asked
