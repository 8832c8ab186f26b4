from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import emscore
from emscore.region import Matrix
from emscore.solvers.coverage import solve as engine
from emscore.travel.times import with_travel
from tests.models.brute import random_case
from tests.models.coverage_cases import details, notes, san_francisco
from tests.support import matrix_region, plane_region


def cover(chances, demand, counts, busy):
    """The paper's first objective, zone by zone."""
    return sum(
        people * (1 - busy) * busy**rank * chance
        for people, row in zip(demand, chances, strict=True)
        for rank, chance in enumerate(sorted(np.repeat(row, counts), reverse=True))
    )


def distance(middle, half_width, counts, gamma):
    widest = sorted((half_width * counts).ravel(), reverse=True)
    return (middle * counts).sum() + sum(
        it * np.clip(gamma - k, 0, 1) for k, it in enumerate(widest)
    )


def setting(case, seed):
    """Half the cases have cover that fades from 2 minutes."""
    options = {"vehicles": case.vehicles, "standard": case.standard, "seed": seed, **case.rules}
    options["busy"] = (0, 0.3, 0.6)[seed % 3]
    if seed % 2:
        fading = np.clip((case.standard - case.minutes) / (case.standard - 2), 0, 1)
        return fading, options | {"decay_from": 2}
    return 1.0 * (case.minutes <= case.standard), options


@pytest.fixture(params=["with the search", "by the program alone"])
def seeds(request, monkeypatch):
    if request.param == "with the search":
        return range(48)
    monkeypatch.setattr(engine, "search", lambda goal, rules, start, run: start)
    return range(48, 72)


def test_mexclp_equals_brute_force(seeds):
    for seed in seeds:
        case = random_case(seed)
        chances, options = setting(case, seed)
        plans = list(case.plans(default_per_site=None))
        if not plans:
            with pytest.raises(emscore.InfeasibleError):
                emscore.solve("mexclp", case.region, **options)
            continue
        values = {it: cover(chances, case.demand, it, options["busy"]) for it in plans}
        best = pytest.approx(max(values.values()))
        result = emscore.solve("mexclp", case.region, **options)
        assert (values[case.counts_of(result)], result.objective) == (best, best), seed
        assert (result.status, result.bound) == ("optimal", best), seed


def test_robust_mexclp_equals_brute_force(seeds):
    for seed in seeds:
        case, rng = random_case(seed, no_route_share=0), np.random.default_rng(seed)
        chances, options = setting(case, seed)
        if not (plans := list(case.plans(default_per_site=None))):
            continue
        half_width = (case.minutes * rng.random(case.minutes.shape)).round(seed % 2)
        region = replace(case.region, matrix=Matrix(case.minutes, "min", half_width))
        gamma, weight = rng.choice([0, 0.5, 1, 2.7, 6, 99]), rng.choice([0, 0.3, 1, 1, 4])
        covers = np.array([cover(chances, case.demand, it, options["busy"]) for it in plans])
        lengths = np.array([distance(case.minutes, half_width, it, gamma) for it in plans])
        shortfalls = (covers.max() - covers) / (covers.max() or 1)
        shortfalls += weight * (lengths - lengths.min()) / (lengths.min() or 1)
        best = pytest.approx(shortfalls.min(), abs=1e-8)

        result = emscore.solve(
            "robust-mexclp", region, gamma=gamma, distance_weight=weight, **options
        )
        chosen, shown = plans.index(case.counts_of(result)), details(result, region)
        assert (shortfalls[chosen], result.objective) == (best, best), seed
        assert result.status == "optimal", seed
        assert shown["robust_distance"] == pytest.approx(lengths[chosen]), seed
        assert shown["least_distance"] == pytest.approx(lengths.min()), seed
        for length, share in shown["front"]["Unbeaten plans"]:
            same_cover = np.isclose(100 * covers / case.demand.sum(), share)
            assert (same_cover & np.isclose(lengths, length)).any(), seed
        for other, length in shown["distance_by_gamma"]["This plan"]:
            expected = distance(case.minutes, half_width, plans[chosen], other)
            assert length == pytest.approx(expected), seed


def test_san_francisco_and_its_scorecard():
    region = san_francisco()
    result = emscore.solve("mexclp", region, vehicles=4, standard=5, busy=0.3)
    assert (result.objective, result.status) == (pytest.approx(670543.0914, abs=1e-4), "optimal")
    scorecard = emscore.evaluate(region, result.plan, standard=5, busy=0.3)
    assert scorecard.expected_covered_share * scorecard.demand == pytest.approx(result.objective)


def test_the_scorecard_and_the_map_follow_the_formula():
    region = matrix_region([[1, 20], [1, 1], [20, 1], [20, 20]], [50, 30, 15, 5])
    result = emscore.solve("mexclp", region, vehicles=3, busy=0.5)
    assert result.plan.stations == {"s0": 2, "s1": 1}
    shown, by_zone = details(result, region), [0.75, 0.875, 0.5, 0]
    assert list(shown["coverage_probability_share"].values()) == by_zone
    expected = emscore.evaluate(region, result.plan, busy=0.5).expected_covered_share
    assert expected == pytest.approx(0.5 * 0.75 + 0.3 * 0.875 + 0.15 * 0.5)
    curve = shown["cover_by_stations"]["Best plan found"]
    assert curve == [[1, pytest.approx(80 * 0.875)], [2, pytest.approx(100 * expected)]]


@pytest.mark.parametrize(
    ("options", "chance"),
    [
        ({}, 1),
        ({"driving_shape": "normal"}, 0.5),
        ({"preparation_shape": "normal"}, 0.5),
        ({"preparation_shape": "gamma", "preparation_spread": 1}, 1 - np.exp(-1)),
        ({"preparation_shape": "empirical", "preparation_observed": "1, 2, 2, 3"}, 0.75),
        ({"driving_shape": "empirical", "driving_observed": [0.9, 1.1]}, 0.5),
    ],
)
def test_the_delay_counts_once(options, chance):
    region = matrix_region([[6]])
    region = with_travel(region, replace(region.travel, delay_minutes=2))
    result = emscore.solve("mexclp", region, vehicles=1, standard=8, busy=0, **options)
    assert result.objective == pytest.approx(chance)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"preparation_shape": "gamma"}, r"\(delay\)"),
        ({"driving_shape": "empirical"}, r"\(driving_observed\)"),
        ({"decay_from": 8}, "before the standard"),
        ({"gamma": -1}, r"\(gamma\)"),
        ({"calls_per_hour": 2}, "overloaded"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(emscore.EmsError, match=words):
        emscore.solve("robust-mexclp", matrix_region([[6]]), vehicles=1, **options)


def test_what_plays_no_part_is_named():
    region = matrix_region([[6, np.inf], [1, 2]])
    result = emscore.solve("robust-mexclp", region, vehicles=1, driving_spread=0.5)
    for words in ("Spread of driving played no part", "Gamma changes nothing", "1 pair of site"):
        assert words in notes(result)


@pytest.fixture(scope="module")
def tehran():
    return emscore.load_example("tehran")


@pytest.mark.parametrize(
    ("gamma", "km", "table_6"),
    [
        (0, 142.83, 142.3),
        (1, 145.29, 145.2),
        (5, 154.53, 154.7),
        (10, 164.25, 163.9),
        (20, 177.95, 177.4),
        (40, 196.86, 196.5),
        (70, 196.86, 196.5),
    ],
)
def test_tehran_under_each_gamma(tehran, gamma, km, table_6):
    sites = replace(tehran.sites, max_vehicles=np.array([0.0, 2, 2, 2, 4, 0, 0]))
    region = replace(tehran, sites=sites)
    found = details(emscore.solve("robust-mexclp", region, gamma=gamma), region)["robust_distance"]
    assert found == pytest.approx(km, abs=0.00501)
    assert found == pytest.approx(table_6, abs=0.6)


def test_tehran_opens_with_a_proven_plan_and_its_curves(tehran):
    result = emscore.solve(tehran.suggested["model"], tehran)
    assert (result.status, result.plan.vehicles, tehran.has_map) == ("optimal", 10, False)
    shown = details(result, tehran)
    by_stations = dict(shown["distance_by_stations"]["Best compromise found"])
    assert list(by_stations) == [3, 4, 5, 6, 7]
    assert by_stations[4] == shown["robust_distance"]
    assert (np.diff(shown["front"]["Unbeaten plans"], axis=0) > 0).all()


@pytest.mark.parametrize("model", ["malp", "r-malp", "mexclp", "robust-mexclp"])
def test_a_seed_repeats_and_a_stopped_run_still_has_a_plan(model):
    rng = np.random.default_rng(0)
    region = plane_region(rng.uniform(0, 30, (40, 2)), rng.uniform(1, 9, 40))
    options = {"vehicles": 5, "standard": 6, "seed": 3, "method": "search"}
    first, again = (emscore.solve(model, region, **options) for _ in range(2))
    assert (first.plan, details(first, region)) == (again.plan, details(again, region))
    (stop := Event()).set()
    stopped = emscore.solve(model, region, stop=stop, **options)
    assert (stopped.plan.vehicles, stopped.status) == (5, "feasible")
