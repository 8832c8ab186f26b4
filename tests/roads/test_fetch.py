"""The real requests against every kind of reply, in this process to save starting one each."""

import re
import socket
from types import SimpleNamespace

import numpy as np
import osmnx as ox
import pytest
import shapely

from emscore.errors import InputError, ServiceError
from emscore.roads.fetch import queries
from emscore.roads.fetch.service import OsmService
from emscore.roads.fetch.steps import gather
from tests.osm_server import PLACE
from tests.osm_town import OUTLINE


@pytest.fixture
def ask(server, tmp_path, monkeypatch):
    for name in ox.settings.__annotations__:
        monkeypatch.setattr(ox.settings, name, getattr(ox.settings, name))
    monkeypatch.setattr(socket, "getaddrinfo", socket.getaddrinfo)
    monkeypatch.setattr(ox.settings, "use_cache", False)  # a worker starts with none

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
    assert len(parts["roads"]["ways"]) == 12


@pytest.mark.parametrize(
    ("part", "reply", "words"),
    [
        ("roads", "empty", "no roads"),
        ("roads", "partial", "ran out of time"),
        ("roads", b"<p>runtime error: Query timed out in recurse</p>", "ran out of time"),
        ("roads", b'{"elements": [], "remark": "runtime error: out of memory"}', "of memory"),
        ("roads", b'{"elements": [], "remark": "runtime error: open64"}', "gave up part way"),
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
    assert len(ask(PLACE)["roads"]["ways"]) == 12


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
    assert len(ask(beside)["roads"]["ways"]) == 12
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
        ("Town pump", "no outline: Town pump, Testland"),
        ("Twinton#R9", "No match.*#R3 for Twinton.*#R4 for Twinton"),
        ("Testland", "limited to 10,000.*taken to be Testland .country"),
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


@pytest.mark.parametrize(("status", "waits"), [(429, [30, 60, 60]), (504, [15, 30, 60])])
def test_a_busy_server_is_left_alone_for_as_long_as_it_asks(
    ask, server, monkeypatch, status, waits
):
    slept = []
    monkeypatch.setattr(queries, "time", SimpleNamespace(sleep=slept.append))
    server.replies["roads"] = [status, status, status, "ok"]
    ask(retry_seconds=OsmService().retry_seconds)
    assert slept == waits


@pytest.mark.parametrize("part", ["roads", "facilities"])
def test_a_server_that_takes_too_long_is_not_called_out_of_reach(ask, server, monkeypatch, part):
    monkeypatch.setattr(queries, "_REPLY_SECONDS", 0.5)
    server.replies[part] = ["hang"]
    with pytest.raises(ServiceError, match="ran out of time"):
        ask()
    assert "[timeout:180]" in server.queries[-1]


def asked_areas(query):
    texts = set(re.findall(r"poly:.([-\d. ]+)", query))
    return [shapely.Polygon(np.array(it.split(), float).reshape(-1, 2)[:, ::-1]) for it in texts]


def test_a_detailed_boundary_makes_short_queries_and_still_bounds_the_buildings(ask, server):
    angle = np.linspace(0, 2 * np.pi, 30_000, endpoint=False)
    radius = 0.006 + 0.002 * np.sin(150 * angle)
    coast = shapely.Polygon(np.c_[9.505 + radius * np.cos(angle), 47.105 + radius * np.sin(angle)])
    everything, some = (ask(area, buildings=True)["buildings"] for area in (OUTLINE, coast))
    assert max(map(len, server.queries)) < 100_000
    assert asked_areas(server.queries[-1])[0].covers(coast)
    assert some == [row for row in everything if shapely.from_wkb(row[2]).intersects(coast)]
    assert 0 < len(some) < len(everything)


def test_the_roads_of_a_large_area_are_asked_for_in_pieces_and_counted_once(ask, server):
    area = OUTLINE.buffer(0.3)
    assert len(ask(area)["roads"]["ways"]) == 12
    tiles = [asked_areas(query)[0] for query in server.queries if "highway" in query]
    assert len(tiles) > 1
    assert shapely.union_all(tiles).buffer(1e-5).covers(area)


def test_what_was_found_is_named_with_its_country_and_area(ask):
    # 0.02 degrees each way at 47.1 north are 2.22 km by 1.52 km.
    note = ask(PLACE)["place"]
    assert note.text == "'Testville' is taken to be Testville, Testland (town, 3.4 km²)."
    assert not note.warning


def test_a_namesake_of_a_better_known_point_is_pointed_out(ask):
    note = ask("Dotham")["place"]
    assert note.warning
    assert "namesake: the best match is Dotham, Farland (town, no outline)" in note.text


def test_other_matches_are_offered_and_can_be_taken(ask, server):
    parts = {}
    with pytest.raises(ServiceError, match="no roads"):
        gather("Twinton", OsmService(), parts.__setitem__, buildings=False)
    assert parts["place"].warning
    assert "Farland (city, 123 km²). For another match" in parts["place"].text
    assert "#R4 for Twinton, Testland (village, 3.4 km²)" in parts["place"].text
    parts = ask("Twinton #r4")
    assert shapely.from_wkb(parts["outline"]).equals(OUTLINE)
    assert not parts["place"].warning
    assert server.asked.count("place") == 1
