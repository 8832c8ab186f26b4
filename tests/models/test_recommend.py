from dataclasses import replace
from itertools import combinations_with_replacement
from threading import Event

import numpy as np
import pytest

import emscore
from emscore import Plan, Scenario
from emscore.busy.search.screen_kernels import DEPTH, price_moves
from tests.support import matrix_region, plane_region

ROAD = 5 * np.abs(np.subtract.outer(np.arange(6), np.arange(6)))
CALLS = {"calls_per_hour": 1.5, "service_minutes": 40}


def road(**sites):
    return matrix_region(ROAD, [5, 1, 1, 2, 1, 6], **sites)


def findings(scenario):
    return {it.key: it for it in scenario.findings}


def exact_share(region, counts):
    plan = Plan.from_counts(region.sites, counts)
    return emscore.evaluate(region, plan, method="hypercube", **CALLS).covered_share


def test_it_finds_the_best_of_all_plans_and_of_those_a_few_moves_away():
    region = road(today=[0, 0, 4, 0, 0, 0])
    every = [np.bincount(it, minlength=6) for it in combinations_with_replacement(range(6), 4)]
    shares = np.array([exact_share(region, it) for it in every])
    found = emscore.recommend(region, **CALLS)
    assert exact_share(region, found.counts) == pytest.approx(shares.max(), abs=0.002)
    assert found.scorecard.expected.covered_share == pytest.approx(shares.max(), abs=0.01)
    assert found.result.objective == 100 * found.scorecard.expected.covered_share
    assert (found.result.status, found.result.bound) == ("feasible", None)
    assert "confirms the gain" in findings(found)["advice"].value
    for most, _, share, *_ in findings(found)["few_moves"].rows:
        near = max(
            share for counts, share in zip(every, shares, strict=True) if 4 - counts[2] <= most
        )
        assert float(share.removesuffix("%")) == pytest.approx(100 * near, abs=1)

    settled = replace(region, sites=replace(region.sites, today=found.counts))
    again = emscore.recommend(settled, seed=1, **CALLS)
    assert again.plan == found.plan
    assert findings(again)["advice"].value.startswith("Keep today")


def test_it_beats_the_models_that_take_every_vehicle_to_be_free():
    rng = np.random.default_rng(2)
    xy_km = np.vstack([rng.normal(10, 1.5, (25, 2)), rng.uniform(0, 25, (25, 2))])
    region, terms = plane_region(xy_km, [3] * 25 + [1] * 25), {"vehicles": 7, "standard": 6}
    found = emscore.recommend(region, calls_per_hour=3.5, **terms)
    for model in ("p-median", "mclp", "p-center"):
        other = Scenario.of(region, emscore.solve(model, region, **terms))
        theirs = emscore.with_expected(other, calls_per_hour=3.5).scorecard.expected
        assert found.scorecard.expected.covered_share > theirs.covered_share + 0.005
    assert emscore.recommend(region, calls_per_hour=3.5, **terms).plan == found.plan


def test_it_keeps_every_site_rule():
    def found(**rules):
        return emscore.recommend(road(today=[0, 0, 4, 0, 0, 0]), replications=4, **CALLS, **rules)

    assert found(max_moves=1).plan.stations["s2"] == 3
    assert len(found(max_stations=2).plan.stations) == 2
    assert found(existing_only=True).plan.stations == {"s2": 4}
    stations = found(required="s3", forbidden="s0,s2", max_per_site=1, vehicles=3).plan.stations
    assert (stations["s3"], sum(stations.values())) == (1, len(stations))
    assert not {"s0", "s2"} & set(stations)
    assert found(locked={"s3": 2}).plan.stations["s3"] == 2


def test_a_plan_that_cannot_match_today_says_so_first():
    found = emscore.recommend(road(today=[1, 1, 0, 0, 2, 1]), vehicles=3, **CALLS)
    assert findings(found)["advice"].value.startswith("This plan is not expected to do better")


def test_an_overloaded_fleet_is_said_to_be_so():
    found = emscore.recommend(road(), vehicles=2, calls_per_hour=5, service_minutes=40)
    assert findings(found)["advice"].value.startswith(
        "The fleet is overloaded: the work needs at least 4"
    )


def test_a_stop_keeps_a_plan_with_its_figures():
    stop = Event()
    stop.set()
    found = emscore.recommend(road(), vehicles=4, stop=stop, **CALLS)
    assert found.scorecard.expected.covered_share > 0
    assert any("Stopped early" in it.text for it in found.notes)


def test_it_asks_for_a_rate_that_it_cannot_guess():
    with pytest.raises(emscore.InputError, match=r"calls come in \(calls_per_hour\)"):
        emscore.recommend(road(), vehicles=4)


def test_the_screen_prices_every_move_as_a_recount_would():
    rng = np.random.default_rng(0)
    worth = rng.integers(0, 5, (30, 7)).astype(np.float32)
    busy, counts = rng.uniform(0.1, 0.7, 30), np.array([2, 0, 1, 0, 6, 1, 0])

    def value(counts):
        ranked = -np.sort(-np.repeat(worth, counts, axis=1))[:, :DEPTH]
        return ((1 - busy[:, None]) * busy[:, None] ** np.arange(DEPTH) * ranked).sum()

    sites, one = np.flatnonzero(counts), np.eye(7, dtype=int)
    added, lost, relief = price_moves(worth, busy, sites, counts[sites])
    wanted = [[value(counts - one[a] + one[b]) - value(counts) for b in range(7)] for a in sites]
    np.testing.assert_allclose(added + relief - lost[:, None], wanted, atol=1e-9)
