from dataclasses import replace
from functools import partial
from threading import Event

import numpy as np
import pytest

import emscore
from emscore.findings import findings_as_json
from tests.models.brute import random_case
from tests.models.equity import double_sum, gini_by_pairs
from tests.support import matrix_region, plane_region, reference_file

INF = np.inf


def details(result, region):
    return findings_as_json(result.findings, region.zones.ids)


def scattered(zones, seed=0):
    rng = np.random.default_rng(seed)
    return plane_region(rng.uniform(0, 20, (zones, 2)), rng.lognormal(0, 1, zones))


def problem(goal, case, seed):
    """The model, its parameters, and a plan's cost."""
    if goal != "envy":
        cost = partial(gini_by_pairs, case.minutes, case.demand, numerator=goal == "numerator")
        return "gini", {"gini_objective": goal}, cost
    rng = np.random.default_rng(seed)
    weights = rng.integers(0, 4, rng.integers(1, case.vehicles + 1)) + 0.0
    weights[-1] += 1
    cost = partial(double_sum, case.minutes, case.demand, weights=weights / weights.sum())
    return "p-envy", {"weights": tuple(weights)}, cost


@pytest.mark.parametrize("goal", ["envy", "coefficient", "numerator"])
@pytest.mark.parametrize(("method", "seeds"), [("auto", 150), ("tabu", 60), ("exact", 50)])
def test_equals_brute_force(goal, method, seeds):
    solvable = stacked = 0
    for seed in range(seeds):
        case = random_case(seed)
        model, parameters, cost = problem(goal, case, seed)
        costs = {plan: cost(plan) for plan in case.plans()}
        least = min(costs.values(), default=INF)
        solve = partial(
            emscore.solve,
            *(model, case.region),
            method=method,
            seed=seed,
            vehicles=case.vehicles,
            tabu_list=["swap", "solution"][seed % 2],
            tabu_patience=5,
            tabu_replications=6 if method == "tabu" else 1,
            **parameters | case.rules,
        )
        if least == INF:
            with pytest.raises(emscore.InfeasibleError):
                solve()
            continue
        result = solve()
        solvable += 1
        stacked += max(case.counts_of(result)) > 1
        assert costs[case.counts_of(result)] == pytest.approx(least), seed
        assert result.objective == pytest.approx(least), seed
        proven = method != "tabu" or least == 0
        assert result.status == ("optimal" if proven else "feasible"), seed
        assert result.bound == (pytest.approx(least) if proven else None), seed
        card = emscore.evaluate(case.region, result.plan, weights=parameters.get("weights"))
        if goal != "numerator":
            scored = card.envy if goal == "envy" else card.gini_unweighted
            assert scored == pytest.approx(least), seed
    assert seeds / 3 < solvable < seeds
    assert stacked


@pytest.mark.parametrize("method", ["auto", "enumerate", "exact", "tabu"])
def test_the_papers_example(method):
    result = emscore.solve("p-envy", emscore.load_example("p-envy"), method=method)
    assert result.plan.stations == {"Station 2": 1, "Station 3": 1}
    assert result.objective == pytest.approx(1.56)


def test_the_findings_of_the_papers_example():
    region = emscore.load_example("p-envy")
    region = replace(region, sites=replace(region.sites, today=np.array([1, 1, 0])))
    found = details(emscore.solve("p-envy", region), region)
    assert [tuple(row.values()) for row in found["best_plans"]] == [
        ("Station 2 and Station 3", 1.56),
        ("Station 1 and Station 3", 2.0),
        ("Station 1 and Station 2", 4.28),
    ]
    assert found["plans_tried"] == 3
    assert [row["Weight"] for row in found["weights"]] == [0.6, 0.4]
    # The times are 2, 4, 2 from the nearest vehicle and 10, 6, 5 from the second.
    assert list(found["zone_envy"].values()) == pytest.approx([0.4 * 9, 0.6 * 4 + 0.4 * 1, 0])
    assert found["lorenz"]["This plan"][2] == pytest.approx([70, 100 * 1.4 / 2.6])
    assert found["lorenz"]["Today"][1] == pytest.approx([20, 100 * 0.4 / 4.1])


@pytest.mark.parametrize("method", ["auto", "tabu"])
@pytest.mark.parametrize(("model", "expected"), [("p-envy", 192.809997), ("gini", 0.223327)])
def test_san_francisco(model, expected, method):
    matrix = "spopt_sf/SF_network_distance_candidateStore_16_censusTract_205_new.csv"
    region = emscore.load_region(
        matrix=reference_file(matrix), matrix_unit="m", speed=60, columns={"demand": "demand"}
    )
    result = emscore.solve(model, region, method=method, vehicles=4, weights="0.4,0.3,0.2,0.1")
    assert result.objective == pytest.approx(expected, abs=1e-6)
    assert result.status == ("optimal" if method == "auto" else "feasible")


def test_the_coefficient_prefers_long_waits_and_says_so():
    region = matrix_region([[1, 20], [2, 22]])
    slow = emscore.solve("gini", region, vehicles=1)
    assert (slow.plan.stations, slow.objective) == ({"s1": 1}, pytest.approx(4 / (4 * 42)))
    assert details(slow, region)["extra_mean_minutes"] == 19.5
    (warning,) = (note.text for note in slow.notes if note.warning)
    assert "21.0 min, where the same vehicles could reach 1.5 min" in warning
    fast = emscore.solve("gini", region, vehicles=1, gini_objective="numerator")
    assert (fast.plan.stations, fast.objective) == ({"s0": 1}, 2)
    assert not [note for note in fast.notes if note.warning]


def test_a_seed_repeats_the_search_on_threads_and_the_chart_ends_at_the_plan():
    region = scattered(170)
    solve = partial(emscore.solve, "p-envy", region, vehicles=5, tabu_replications=3)
    first, again, other = (details(solve(seed=seed), region) for seed in (1, 1, 2))
    assert first == again
    assert first["convergence"] != other["convergence"]
    costs = [cost for _, cost in first["convergence"]["Best search"]]
    assert costs == sorted(costs, reverse=True)
    envy = np.average(list(first["zone_envy"].values()), weights=region.zones.demand)
    assert costs[0] > costs[-1] == pytest.approx(envy)


@pytest.mark.parametrize("method", ["auto", "enumerate", "exact", "tabu"])
@pytest.mark.parametrize("model", ["p-envy", "gini"])
def test_a_stopped_run_has_a_plan_and_claims_nothing(model, method):
    stop = Event()
    result = emscore.solve(
        model, scattered(60), vehicles=8, method=method, stop=stop, progress=lambda _: stop.set()
    )
    assert (result.plan.vehicles, result.status, result.bound) == (8, "feasible", None)


def test_a_run_without_time_has_a_plan_and_says_so():
    result = emscore.solve("p-envy", scattered(10), vehicles=3, time_limit=1e-9)
    assert (result.plan.vehicles, result.status) == (3, "feasible")
    assert "Time ran out" in result.notes[0].text


def test_a_program_too_large_to_write_down_gives_way_to_the_search():
    region = matrix_region(np.random.default_rng(0).uniform(1, 9, (1400, 3)))
    result = emscore.solve("gini", region, vehicles=1, method="exact", tabu_replications=1)
    assert (result.method, result.status) == ("tabu", "feasible")
    assert "too large for the integer program" in result.notes[0].text


def test_zones_that_no_site_reaches_can_be_left_out():
    region = matrix_region([[1, 2], [4, 3], [INF, INF]])
    with pytest.raises(emscore.InfeasibleError, match="z2"):
        emscore.solve("p-envy", region, vehicles=1)
    result = emscore.solve("p-envy", region, vehicles=1, skip_unreachable=True)
    assert result.objective == 0.5
    assert details(result, region)["zone_envy"] == {"z0": 0, "z1": 1, "z2": None}


@pytest.mark.parametrize(
    ("minutes", "parameters", "message"),
    [
        ([[1, 2, 3]], {"weights": "3,2,1"}, r"3 nearest vehicles \(weights\).* only 2"),
        ([[1, 2, 3]], {"envy_depth": 3}, r"\(envy_depth\).* only 2"),
        ([[1, 2, 3]], {"weights": "larson", "calls_per_hour": 3}, "overloaded.* 150%"),
        ([[1, 2, 3], [1, INF, INF]], {}, "route to z1. Count 1 at most"),
        ([[1, 2, INF], [INF, 1, 2]], {}, "no plan within the site rules"),
        ([[1, 2, INF], [INF, 1, 2]], {"method": "tabu"}, "no plan was found"),
        ([[1, INF, INF], [INF, 1, INF], [INF, INF, 1]], {"envy_depth": 1}, "3 vehicles would do"),
    ],
)
def test_refusals(minutes, parameters, message):
    with pytest.raises(emscore.EmsError, match=message):
        emscore.solve("p-envy", matrix_region(minutes), vehicles=2, **parameters)


def test_an_assumed_busy_fraction_is_owned_up_to():
    solve = partial(emscore.solve, "p-envy", matrix_region([[1, 2]]), vehicles=2, weights="larson")
    assert "assume that a vehicle is busy 30%" in solve().notes[0].text
    assert solve(busy=0.3).notes == ()
