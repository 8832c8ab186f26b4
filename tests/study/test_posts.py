"""Posting tables: the search against trying every list, and the way out to files."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pypdf
import pytest
import shapely

import emscore
from emscore import Plan, Post, Scenario
from emscore.cli.main import main
from emscore.region import Roads
from emscore.render.report.move_up import card_bytes, posts_table
from emscore.travel.route_speed import km_per_minute
from emscore.travel.times import with_travel
from emscore.units import priority_list
from tests.support import plane_region

SERVICE = {"calls_per_hour": 1.3, "standard": 6, "transport_share": 0, "on_scene_minutes": 45}
HOMES = Plan({"z0": 1, "z2": 1, "z3": 1})


def town():
    return plane_region([[0, 0], [3, 0], [6, 0], [16, 0]], demand=[4, 1, 4, 2])


def table_of(order):
    return [Post(free, site) for free in range(1, len(order) + 1) for site in order[:free]]


@pytest.fixture(scope="module")
def found():
    return emscore.posts(town(), HOMES, **SERVICE)


def test_the_table_is_as_good_as_the_best_of_every_nested_one(found):
    runs = {"replications": 2, "days": 200, "operations": found.scenario.operations}

    def share(posts):
        scenario = Scenario.of(town(), replace(HOMES, posts=posts), standard=6)
        return emscore.stress_test(scenario, **runs).score.covered_share

    every = [share(table_of(it)) for it in product(town().sites.ids, repeat=3)]
    assert len(priority_list(found.scenario.plan.posts)) == 3
    assert share(found.scenario.plan.posts) >= max(every) - 0.005 > share(()) + 0.03


def test_the_gain_is_that_of_the_two_plans_own_figures(found):
    home = emscore.with_expected(Scenario.of(town(), HOMES, standard=6), **_operations())
    before, after = (1 - it.scorecard.expected.covered_share for it in (home, found.scenario))
    table = found.policies["table"]
    assert found.confirmed
    assert table.late_saved_share == pytest.approx(1 - after / before, abs=1e-3)
    assert table.late_saved_per_year == pytest.approx((before - after) * 1.3 * 8760, rel=1e-2)
    assert table.km_per_shift > found.policies["home"].km_per_shift


def _operations():
    return {name: it for name, it in SERVICE.items() if name != "standard"}


def test_kilometres_are_those_of_the_ways_back():
    """One ambulance, and every call 10 km away: each call is one way back."""
    region = plane_region([[0, 0], [10, 0]], demand=[0, 1])
    region = with_travel(region, replace(region.travel, detour=1))
    plan = Plan({"z0": 1}, posts=[Post(1, "z0")])
    rare = {"calls_per_hour": 0.02, "transport_share": 0, "days": 7000}
    table = emscore.posts(region, plan, **rare).policies["table"]
    assert (table.km_per_shift, table.moves_per_shift) == (pytest.approx(2.4, rel=0.04), 0)


def test_the_speed_on_roads_is_that_of_the_fastest_routes():
    xy = np.array([[0.0, 0], [4, 0], [8, 0], [4, 3]])
    start, end = np.array([0, 1, 0, 3]), np.array([1, 2, 3, 2])
    roads = Roads(
        junction_xy_km=xy,
        start=start,
        end=end,
        two_way=np.ones(4, bool),
        length_km=np.array([4.0, 4, 5, 5]),
        classes=("primary",) * 4,
        posted_kmh=np.array([10.0, 10, 90, 90]),
        lines=shapely.linestrings(np.stack([xy[start], xy[end]], axis=1)),
    )
    region = plane_region(xy[[0, 2, 3]], roads=roads)
    region = with_travel(region, replace(region.travel, source="roads"))
    assert 60 * km_per_minute(region, np.arange(3)) == pytest.approx(90, rel=1e-4)


def test_a_table_that_is_not_nested_is_shown_whole():
    posts = [Post(1, "z1"), Post(2, "z0"), Post(2, "z2")]
    assert priority_list(posts) == priority_list(posts[1:]) == []
    rows = posts_table(Scenario.of(town(), replace(HOMES, posts=posts))).rows
    assert rows == [(1, "z1"), (2, "z0; z2")]


@pytest.mark.parametrize("fleet", [32, 90])
def test_the_card_is_one_page(fleet, tmp_path):
    plan = Plan({"z0": fleet}, posts=table_of([f"z{k % 4}" for k in range(fleet)]))
    (card := tmp_path / "card.pdf").write_bytes(card_bytes(Scenario.of(town(), plan), ".pdf"))
    [page] = pypdf.PdfReader(card).pages
    assert f"now {fleet // 4} there" in page.extract_text()


def test_a_written_table_is_judged_alike_by_every_command(tmp_path, capsys, monkeypatch):
    def printed(*words):
        assert main([*words, *given, "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    monkeypatch.chdir(tmp_path)
    rows = "".join(f"z{k},50,{x},{k + 1}\n" for k, x in enumerate([8, 8.04, 8.08, 8.2]))
    (tmp_path / "zones.csv").write_text("id,lat,lon,demand\n" + rows)
    (tmp_path / "plan.csv").write_text("site\nz0\nz2\nz3\n")
    given = ["--zones", "zones.csv", "--plan", "plan.csv", "--calls-per-hour", "1"]
    made = printed("posts", "--out", "posts.csv", "--out", "card.html", "--longest-move", "15")
    assert "no move of more than 15 min" in (tmp_path / "card.html").read_text()
    given += ["--posts", "posts.csv", "--longest-move", "15"]
    assert printed("evaluate")["expected"] == made["expected"]
    assert printed("posts")["move_up"] == made["move_up"]
    assert main(["report", *given, "--out", "report.html"]) == 0
    assert made["move_up"]["summary"][:30] in (tmp_path / "report.html").read_text()
