"""Vehicles that are sent from the road, against a second simulation of the same calls."""

import math
from dataclasses import replace
from functools import cache

import networkx as nx
import numpy as np
import pytest
import shapely

import emscore
from emscore import Plan, Scenario
from emscore.busy.simulation.experiment import played
from emscore.region import Hospitals, Roads
from emscore.travel import whereabouts
from emscore.travel.times import with_travel
from tests.busy.plain_simulation import play
from tests.support import matrix_region, plane_region

SERVICE = {
    "free_again": "road",
    "calls_per_hour": 2.2,
    "priority_shares": (1, 2, 3),
    "dispatch_minutes": 0.5,
    "turnout_minutes": 1,
    "delay_spread": 0.3,
    "days": 40,
    "replications": 2,
}


def town(xy_km, **travel):
    hospitals = Hospitals(ids=("H", "K"), xy_km=np.array(xy_km[-2:], dtype=float))
    region = plane_region(xy_km, hospitals=hospitals, roads=travel.pop("roads", None))
    return with_travel(region, replace(region.travel, **travel))


def both(region, drive, partway, **settings):
    """Minutes to each arrival and minutes busy in all, by the product and by the plain one."""
    plan = Plan({f"z{k}": 1 for k in range(5)})
    tested = emscore.stress_test(Scenario.of(region, plan), **SERVICE, **settings)
    calls, outcomes, _ = played(tested.trial.experiment, 0)
    xy = list(map(tuple, region.zones.xy_km.tolist()))
    fields = ("ready", "rank", "turnout", "on_scene", "transported", "handover")
    plain = [
        {"at": xy[calls.zone[k]], **{name: getattr(calls, name)[k] for name in fields}}
        for k in range(len(calls.zone))
    ]
    options = {"divert": settings.get("divert"), "cruising": settings.get("cruising_speed", 0.7)}
    arrived, busy = play(plain, xy[:5], xy[-2:], drive, partway, **options)
    assert outcomes.found_none.mean() > 0.02  # so the queue is tried too
    ours = outcomes.arrived - calls.received, (outcomes.free_again - outcomes.engaged).sum()
    return ours, (arrived - calls.received, busy), calls


def on_a_line(a, b, share):
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


METRICS = {
    "straight": ({"speed_kmh": 50, "detour": 1.25}, lambda a, b: 1.5 * math.dist(a, b)),
    "a-distance": (
        {"source": "a-distance", "a_directions": "rectilinear"},
        lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1]),
    ),
}


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("settings", [{}, {"cruising_speed": 0.4}, {"divert": True}])
def test_on_the_plane_every_call_has_the_same_time(metric, settings):
    travel, drive = METRICS[metric]
    region = town(np.random.default_rng(3).uniform(0, 20, (40, 2)), **travel)
    (minutes, busy), (wanted, wanted_busy), _ = both(region, drive, on_a_line, **settings)
    np.testing.assert_allclose(minutes, wanted, atol=1e-6)
    assert busy == pytest.approx(wanted_busy)


def test_diverting_helps_the_urgent_at_the_others_cost():
    travel, drive = METRICS["straight"]
    region = town(np.random.default_rng(3).uniform(0, 20, (40, 2)), **travel)
    (plain, _), _, calls = both(region, drive, on_a_line)
    (diverted, _), *_ = both(region, drive, on_a_line, divert=True)
    gain = plain - diverted
    assert gain[calls.rank == 0].mean() > 0.3
    assert gain[calls.rank == 2].mean() < 0


@pytest.mark.parametrize("waypoints", [500, 120])
@pytest.mark.parametrize("divert", [False, True])
def test_on_roads_the_figures_are_those_of_exact_routes(waypoints, divert, monkeypatch):
    """A river with one bridge, and links of uneven speed, so that no straight line would do."""
    monkeypatch.setattr(whereabouts, "MOST_WAYPOINTS", waypoints)
    rng, streets = np.random.default_rng(5), nx.grid_2d_graph(17, 17)
    streets.remove_edges_from(((8, y), (9, y)) for y in range(17) if y != 3)
    for *_, link in streets.edges(data=True):
        link["weight"] = rng.uniform(0.6, 1.6)
    junctions = {it: k for k, it in enumerate(streets)}
    start, end = np.array([(junctions[a], junctions[b]) for a, b in streets.edges]).T
    xy_km = np.array(list(streets), dtype=float)
    roads = Roads(
        junction_xy_km=xy_km,
        start=start,
        end=end,
        two_way=np.ones(len(start), dtype=bool),
        length_km=np.ones(len(start)),
        classes=("primary",) * len(start),
        posted_kmh=np.array([60 / it for *_, it in streets.edges(data="weight")]),
        lines=shapely.linestrings(np.stack([xy_km[start], xy_km[end]], axis=1)),
    )
    region = town(rng.permutation(xy_km)[:60], source="roads", roads=roads)
    routes = cache(lambda a: nx.single_source_dijkstra(streets, (round(a[0]), round(a[1]))))

    def drive(a, b):
        return routes(a)[0][b]

    def partway(a, b, share):
        return min(routes(a)[1][b], key=lambda it: abs(drive(a, it) - share * drive(a, b)))

    (minutes, busy), (wanted, wanted_busy), _ = both(region, drive, partway, divert=divert)
    assert minutes.mean() == pytest.approx(wanted.mean(), rel=0.025)
    assert (minutes <= 10).mean() == pytest.approx((wanted <= 10).mean(), abs=0.02)
    assert busy == pytest.approx(wanted_busy, rel=0.01)


def test_a_bare_matrix_says_what_stands_in_and_comes_near_the_map():
    region = plane_region(np.random.default_rng(3).uniform(0, 20, (150, 2)))
    plan, settings = Plan({f"s{k}": 1 for k in range(5)}), {**SERVICE, "days": 200}
    bare = emscore.stress_test(Scenario.of(matrix_region(region.minutes), plan), **settings)
    on_map = Scenario.of(region, Plan({f"z{k}": 1 for k in range(5)}))
    wanted = emscore.stress_test(on_map, **settings).score
    assert bare.score.mean_minutes == pytest.approx(wanted.mean_minutes, rel=0.02)
    assert any("candidate site that is nearest" in it.text for it in bare.notes)


def test_a_country_is_not_overloaded_by_drives_back_that_crews_never_finish():
    region = emscore.load_example("slovakia")
    scenario = Scenario.of(region, emscore.solve("p-median", region))
    assert (
        emscore.with_expected(scenario, calls_per_hour=24).scorecard.expected.mean_utilisation
        < 0.45
    )
    waiting = emscore.with_expected(scenario, calls_per_hour=24, free_again="station")
    assert waiting.scorecard.expected.overloaded
