"""The year of failure, the grid of plans against futures, and what a report says of them."""

import csv
import json
import math
import shlex
from dataclasses import replace

import numpy as np
import pytest

import emscore
from emscore import Changes, Growth, NewHospital, NewZone, Plan, Scenario, SlowerHandover
from emscore.cli.main import main
from emscore.region import Hospitals
from emscore.render.report.reproduce import command_for, files_for
from emscore.study.futures.effect import in_time_by_zone
from tests.road_networks import road, road_region
from tests.support import matrix_region


def erlang_c(load, vehicles):
    last = load**vehicles / math.factorial(vehicles) / (1 - load / vehicles)
    return last / (sum(load**k / math.factorial(k) for k in range(vehicles)) + last)


@pytest.mark.parametrize(("rate", "percent"), [(0.8, 4), (0.1, 1), (2.5, 3)])
def test_the_failing_year_is_that_of_erlangs_formula(rate, percent):
    def late(year):
        load = rate * (1 + percent / 100) ** year
        return 1 if load >= 3 else erlang_c(load, 3) * math.exp(-(3 - load) * 7 / 60)

    scenario = Scenario.of(matrix_region([[1]]), Plan({"s0": 3}))
    settings = {"method": "hypercube", "calls_per_hour": rate, "service_minutes": 60}
    ahead = emscore.outlook(scenario, percent, **settings)
    assert ahead.failing_year == next((it for it in range(31) if late(it) > 0.1), None)
    grown = emscore.with_changes(scenario.region, growth=1 + percent / 100)
    sooner = emscore.outlook(Scenario.of(grown, scenario.plan), percent, **settings)
    assert sooner.failing_year == (ahead.failing_year and ahead.failing_year - 1)


def test_the_plan_that_holds_up_best_need_not_be_the_best_in_any_future(tmp_path):
    # West covers z0 and z1, East z2 and z3, and Middle z1 and z2.
    region = matrix_region([[1, 9, 9], [1, 9, 1], [9, 1, 1], [9, 1, 9]], [10, 40, 40, 10])
    plans = [
        Scenario.of(region, Plan({f"s{k}": 1}), title=name)
        for k, name in enumerate(["West", "East", "Middle"])
    ]
    futures = {
        name: Changes(growth=[Growth(6, zones=[zone])])
        for name, zone in (("West grows", "z0"), ("East grows", "z3"))
    }
    comparison = emscore.across_futures(emscore.compare(region, (), scenarios=plans), futures)
    grid = comparison.futures
    assert list(grid.shares["West"].values()) == pytest.approx([0.5, 100 / 150, 50 / 150])
    assert list(grid.shares["Middle"].values()) == pytest.approx([0.8, 80 / 150, 80 / 150])
    assert grid.best == "Middle"
    assert "never more than 13.3 points behind" in grid.text
    emscore.report(comparison, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert "Plans against futures" in page
    assert "West grows: Demand grows by 500% in zone z0." in page


@pytest.fixture
def valley():
    streets = [road((0, 0), (6, 0)), road((6, 0), (6, 2)), road((6, 2), (0, 2), (0, 0))]
    region = road_region(streets, sites=[(0, 0), (6, 2)], zones=[(1, 0), (5, 0), (3, 2)])
    return replace(region, hospitals=Hospitals(ids=("a", "b"), xy_km=np.array([[0.0, 1], [6, 1]])))


def test_a_reports_command_makes_its_future_again(valley, tmp_path, monkeypatch, capsys):
    changes = Changes(
        growth=[Growth(1.5), Growth(2, area="POLYGON ((4 -1, 7 -1, 7 1, 4 1, 4 -1))")],
        new_zones=[NewZone("Hill", "POINT (2 2.5)", 1)],
        closed_roads=["LINESTRING (3 -1, 3 1)"],
        closed_hospitals=["a"],
        new_hospitals=[NewHospital("c", (1, 2))],
        slower_handovers=[SlowerHandover(5), SlowerHandover(4), SlowerHandover(9, "c")],
    )
    future = Scenario.of(emscore.with_changes(valley, changes), Plan({"s0": 2, "s1": 1}))
    future = emscore.with_expected(future, calls_per_hour=0.5, replications=2, days=7)
    monkeypatch.chdir(tmp_path)
    emscore.save_project(emscore.Project(valley), "PROJECT.emsproj")
    for name, table in files_for(future).items():
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file).writerows([table.columns, *table.rows])
    assert main([*shlex.split(command_for(future))[1:], "--json"]) == 0
    again = json.loads(capsys.readouterr().out)["expected"]
    assert again["mean_minutes"] == pytest.approx(future.scorecard.expected.mean_minutes)
    emscore.report(future, "report.html")
    page = (tmp_path / "report.html").read_text()
    for words in ("is for a future", "1 stretch of road is closed", "Hospital a closes"):
        assert words in page


def test_the_gains_map_does_not_take_luck_for_a_change():
    region = matrix_region(np.linspace(1, 7, 40)[:, None])
    first, second = (
        emscore.with_expected(
            Scenario.of(region, Plan({"s0": 2})), calls_per_hour=1, seed=seed, days=28
        )
        for seed in (1, 2)
    )
    was, now, luck = in_time_by_zone(first, second)
    assert (np.abs(now - was) > 0.02).mean() > 0.3
    assert (np.abs(now - was) > luck).mean() < 0.1
