"""The expected figures: where calls are, what is guessed, and what an overloaded fleet needs."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import emscore
from emscore import Plan, Scenario
from emscore.busy.assumptions import typical_delay, typical_rate
from emscore.busy.job_times import job_minutes
from emscore.calls import CallSummary, StageTimes
from emscore.files.examples import examples_folder
from emscore.region import Hospitals
from emscore.travel.call_places import call_places
from tests.support import matrix_region, plane_region, reference_file

QUIET = {"calls_per_hour": 0.002}


def expected(scenario, **settings):
    return emscore.with_expected(scenario, **settings).scorecard.expected


def square(**zone_fields):
    """One zone, 20 km wide, with a station in its middle."""
    region = plane_region([[0, 0]])
    shapes = np.array([shapely.box(-10, -10, 10, 10)])
    return replace(region, zones=replace(region.zones, shapes=shapes, **zone_fields))


def test_a_large_zone_is_not_one_point():
    scenario = Scenario.of(square(), Plan({"z0": 2}), standard=8)
    circle = math.pi * 8**2 / 400
    mean_km = 20 * (math.sqrt(2) + math.asinh(1)) / 6  # from a square's centre
    figures = expected(scenario, **QUIET)
    assert scenario.scorecard.covered_share == 1
    assert figures.covered_share == pytest.approx(circle, abs=0.01)
    assert figures.mean_minutes == pytest.approx(mean_km, rel=0.01)
    steady = expected(scenario, method="hypercube", **QUIET)
    assert steady.covered_share == pytest.approx(circle, abs=0.005)
    assert steady.verdicts[0].by_zone == pytest.approx([circle], abs=0.005)


def test_the_released_default_keeps_one_point_and_says_so():
    tested = emscore.stress_test(Scenario.of(square(), Plan({"z0": 2})), calls_per_hour=0.1)
    assert tested.score.covered_share > 0.99
    assert tested.runs["days"] == 28
    assert any("all come from one point" in it.text for it in tested.notes)
    assert any(it.warning and "flatters every plan" in it.text for it in tested.notes)


def test_a_logs_own_places_come_before_the_area():
    cells = np.array([[1, 0, 0, 30], [9, 9, 0, 10]], dtype=float)
    figures = expected(Scenario.of(square(call_cells=cells), Plan({"z0": 2})), **QUIET)
    assert figures.covered_share == pytest.approx(0.75, abs=0.01)


def test_places_are_drawn_inside_their_zones_and_keep_the_demand():
    region = emscore.load_example("coquimbo")
    places, rng = call_places(region), np.random.default_rng(0)
    assert np.bincount(places.zone, places.places.demand) == pytest.approx(region.zones.demand)
    assert shapely.intersects_xy(region.zones.shapes[places.zone], *places.places.xy_km.T).all()
    zones = rng.integers(0, len(region.zones), 5000)
    assert (places.zone[places.drawn(zones, rng.random(5000))] == zones).all()


def test_coquimbo_comes_within_a_point_of_its_200_m_cells():
    region, folder = emscore.load_example("coquimbo"), examples_folder()
    names = {"zones": "zones.geojson", "sites": "sites.csv", "roads": "roads.parquet"}
    files = {role: folder / "coquimbo" / name for role, name in names.items()}
    cells = emscore.load_region(**files, cell_km=0.2, delay=region.travel.delay_minutes)
    for model in ("mclp", "p-median"):
        plan = emscore.solve(model, region).plan
        wanted = emscore.evaluate(cells, plan).covered_share
        assert emscore.evaluate(region, plan).covered_share > wanted + 0.005
        figures = expected(Scenario.of(region, plan), **QUIET)
        assert figures.covered_share == pytest.approx(wanted, abs=0.01)


def test_there_are_none_without_a_rate_of_calls():
    region = matrix_region([[1]], [50_000])
    scenario = Scenario.of(
        replace(region, zones=replace(region.zones, demand_unit="people")), Plan({"s0": 2})
    )
    assert emscore.with_expected(scenario).as_json()["expected"] is None
    guessed = emscore.with_expected(scenario, guess_rate=True)
    assert guessed.operations.calls_per_hour == pytest.approx(5000 / 8760)
    assert guessed.operations.source("calls_per_hour") == "typical"


def test_they_are_the_stress_tests_figures_and_follow_each_setting():
    scenario = Scenario.of(square(), Plan({"z0": 3}))
    first = expected(scenario, calls_per_hour=1)
    same = emscore.stress_test(scenario, calls_per_hour=1, free_again="road").score
    assert (first.covered_share, first.p90_minutes) == (same.covered_share, same.p90_minutes)
    for change in ({"seed": 1}, {"turnout_minutes": 1}, {"job_minutes": 80}):
        assert expected(scenario, calls_per_hour=1, **change).covered_share != first.covered_share


@pytest.mark.parametrize("settings", [{"service_minutes": 90}, {"job_minutes": 90}])
def test_an_overloaded_fleet_is_told_the_least_that_could_do_the_work(settings):
    def with_fleet(vehicles):
        scenario = Scenario.of(matrix_region([[0]]), Plan({"s0": vehicles}))
        return expected(scenario, calls_per_hour=4.9, **settings)

    assert (with_fleet(3).overloaded, with_fleet(3).least_fleet) == (True, 8)  # 7.35 erlangs
    assert (with_fleet(8).overloaded, with_fleet(8).least_fleet) == (False, None)


def test_a_jobs_length_counts_the_drive_to_hospital():
    region = plane_region(
        [[0, 0], [20, 0]], hospitals=Hospitals(ids=("H",), xy_km=np.zeros((1, 2)))
    )
    operations = emscore.operations_for(region, calls_per_hour=1, job_minutes=72)
    assert operations.on_scene_minutes + 0.7 * (10 + operations.handover_minutes) == pytest.approx(
        72
    )
    assert operations.on_scene_minutes / operations.handover_minutes == pytest.approx(15 / 25)
    assert job_minutes(region, operations) == pytest.approx(72)
    with pytest.raises(emscore.InputError, match=r"drives to hospital alone take 7\.0 min"):
        emscore.operations_for(region, calls_per_hour=1, job_minutes=5)


def logged(response=None, **means):
    counts = dict.fromkeys(("calls", "missing", "zero", "negative", "too_long"), 0)
    names = ("mean_minutes", "sd_minutes", "median_minutes", "p90_minutes")
    log = CallSummary(
        name="log",
        calls=1,
        rows=1,
        calls_per_hour=3.0,
        stages={
            k.strip("_"): StageTimes(**counts, **dict.fromkeys(names, it))
            for k, it in means.items()
        },
        priority_shares=dict.fromkeys(response or (), 1 / len(response or "-")),
        priority_response=response or {},
    )
    return replace(matrix_region([[1]]), calls=log)


def test_starting_values_are_the_logs_or_typical_and_never_no_delay():
    assert typical_delay(matrix_region([[1]])) == (2, "typical")
    assert typical_delay(logged(call_handling=2.5, turnout=0.7)) == (3.2, "log")
    assert typical_rate(logged(), 6) == (3, "log")
    assert typical_rate(matrix_region([[1]]), 6) == (2, "typical")
    region = logged(busy=70, response_=9, call_handling=2)
    operations = emscore.operations_for(region, free_again="road")
    assert job_minutes(region, operations) == pytest.approx(63)
    assert operations.source("on_scene_minutes") == "log"


@pytest.mark.parametrize(
    ("response", "order"),
    [
        ({"1": (900, 6), "2": (900, 9)}, "1 2"),
        ({"2": (900, 9), "3": (900, 6)}, "3 2"),
        ({"Amber": (900, 18), "Green": (900, 40), "Red": (900, 7)}, "Red Amber Green"),
        ({"1": (35, 7.5), "2": (900, 7)}, "1 2"),  # within chance
        ({"1": (5, 30), "2": (900, 7)}, "1 2"),  # too few to tell
    ],
)
def test_the_most_urgent_priority_is_guessed_from_the_response_times(response, order):
    assert list(emscore.operations_for(logged(response)).priorities) == order.split()
    corrected = emscore.operations_for(logged(response), most_urgent="lowest")
    assert list(corrected.priorities) == sorted(response)


def test_in_san_francisco_it_is_3():
    region = emscore.load_region(calls=reference_file("san_francisco/calls.csv"))
    operations = emscore.operations_for(region)
    assert next(iter(operations.priorities)) == "3"
    assert any("as the log's response times suggest" in it.text for it in operations.notes)
