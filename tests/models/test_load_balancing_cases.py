import numpy as np
import pytest

import emscore
from benchmarks.reference import pmedcap
from emscore.findings import findings_as_json
from emscore.render.map.scene import MapOptions, default_layers, plan_scene
from emscore.solvers.capacity.decomp import share_out
from tests.support import matrix_region, plane_region, reference_file

CAPACITATED = "capacitated-p-median"


def details(result, region):
    return findings_as_json(result.findings, region.zones.ids)


def scattered(zones):
    rng = np.random.default_rng(1)
    return plane_region(rng.uniform(0, 30, (zones, 2)), rng.integers(1, 100, zones))


@pytest.mark.parametrize(("number", "optimum"), [(1, 713), (2, 740), (4, 651), (6, 778)])
def test_published_optima(number, optimum):
    reference_file("orlib_pmedcap")
    region, parameters, _ = pmedcap(number)
    result = emscore.solve(CAPACITATED, region, method="exact", **parameters)
    assert (result.objective, result.status) == (optimum, "optimal")


def test_a_large_zone_takes_several_vehicles_or_is_named():
    region = matrix_region([[0, 4, 9], [4, 0, 5], [9, 5, 0]], [250, 40, 60])
    options = {"vehicles": 4, "capacity": 100}
    assert emscore.solve(CAPACITATED, region, **options).plan.stations == {"s0": 3, "s2": 1}
    with pytest.raises(emscore.InfeasibleError, match=r"z0 alone .* 3 vehicles .* works is 125\."):
        emscore.solve(CAPACITATED, region, max_per_site=2, **options)
    with pytest.raises(emscore.InfeasibleError, match=r"at least 5 vehicles.* works is 87\.5\."):
        emscore.solve(CAPACITATED, region, vehicles=4, capacity=80)


def test_workload_as_assigned_and_under_nearest_dispatch():
    minutes = [[1, 20], [2, 20], [6, 11], [20, 5], [9, 7]]
    region = matrix_region(minutes, [40, 30, 20, 10, 0], load=[4, 3, 2, 1, 1], today=[2, 0])
    result = emscore.solve(CAPACITATED, region, capacity=7, max_per_site=1)
    found = details(result, region)
    assert [row["Site"] for row in found["assignment"]] == ["s0", "s0", "s1", "s1", "s1"]
    assert [list(row.values()) for row in found["workload"]] == [
        ["As assigned", 2, 370, 4, 5.5, 7],
        ["Nearest vehicle sent", 2, 270, 2, 5.5, 9],
        ["Today", 1, 420, 5.5, 5.5, 5.5],
    ]
    assert list(found["accessibility"][0].values()) == ["As assigned", 80, 0, 20, 0, 11]
    bars = found["workload_histogram"]["Nearest vehicle sent"]
    assert [name for name, vehicles in bars if vehicles] == ["0–50%", "125–150%"]
    assert [(row["From"], row["To"]) for row in found["moves"]] == [("s0", "s1")]


def test_costs_in_the_sites_file_override_the_typed_ones(tmp_path):
    (tmp_path / "zones.csv").write_text("id,demand,x,y\na,10,9,0\n")
    sites = "id,vehicles,open_cost,close_cost,x,y\nold,1,,2,0,0\nmid,0,,,5,0\nnew,0,50,,9,0\n"
    (tmp_path / "sites.csv").write_text(sites)
    files = {name: tmp_path / f"{name}.csv" for name in ("zones", "sites")}
    region = emscore.load_region(**files, crs="plane")
    for budget, site, spent in [(6, "old", 0), (7, "mid", 7), (52, "new", 52)]:
        result = emscore.solve(CAPACITATED, region, budget=budget, open_cost=5, close_cost=99)
        assert (result.plan.stations, details(result, region)["spending"]) == ({site: 1}, spent)
    with pytest.raises(emscore.InfeasibleError, match=r"costs 7, but the budget \(budget\) is 3"):
        emscore.solve(CAPACITATED, region, budget=3, open_cost=5, forbidden=["old"])
    scenario = emscore.Scenario.of(region, result)
    scene = plan_scene(scenario, MapOptions(layers=default_layers(scenario)))
    [arrows] = [layer for layer in scene.layers if layer.name == "moves"]
    shaft, head = (np.array(line.coords) for line in arrows.shapes[0].geoms)
    assert shaft.tolist() == region.sites.xy_km[[0, 2]].tolist()
    assert head[:, 0].argmax() == 1  # the tip points east, to the new site


def test_freed_vehicles_lighten_the_busiest_station_most():
    rng = np.random.default_rng(0)
    for _ in range(20):
        loads, ones = rng.uniform(1, 99, 3), np.ones(3, dtype=int)
        splits = [(1 + a, 1 + b, 6 - a - b) for a in range(6) for b in range(6 - a)]
        least = (loads / splits).max(axis=1).min()
        assert (loads / share_out(loads, ones, 9 * ones, 5)).max() == pytest.approx(least)


@pytest.mark.parametrize("model", [CAPACITATED, "balanced"])
def test_a_search_repeats_and_a_stopped_one_still_has_a_plan(model):
    region = scattered(90)
    options = {"vehicles": 4, "capacity": region.zones.demand.sum() / 3.8}
    first, second = (emscore.solve(model, region, seed=3, **options) for _ in range(2))
    assert (first.plan, first.objective) == (second.plan, second.objective)
    assert first.gap < 0.05
    hurried = emscore.solve(model, region, time_limit=1e-6, **options)
    assert (hurried.plan.vehicles, hurried.status) == (4, "feasible")
