"""A future gives what editing the input files likewise gives."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely

import emscore
from emscore import Changes, Growth, InputError, NewHospital, NewZone, Plan, SlowerHandover
from emscore.cli.main import main
from emscore.travel.times import with_travel
from tests.support import matrix_region

ZONES = pd.DataFrame(
    [(f"0{k}", 10 + k % 4 * 0.04, 50 + k // 4 * 0.03, 100 * (k + 1)) for k in range(8)],
    columns=["id", "lon", "lat", "population"],
).assign(district=["South"] * 4 + ["North"] * 4)
HOSPITALS = pd.DataFrame(
    [("H1", "St Ann", 10.0, 50.01), ("H2", "Royal, East", 10.12, 50.02)],
    columns=["id", "name", "lon", "lat"],
)
STATIONS = pd.DataFrame({"id": ["a", "b"], "lon": [10.02, 10.1], "lat": 50.012, "vehicles": 2})
# Two avenues, joined by four streets of which the third is the only fast one.
ROADS = pd.DataFrame(
    [
        *(
            (f"LINESTRING ({10 + k * 0.04:.2f} {lat}, {10.04 + k * 0.04:.2f} {lat})", 50)
            for lat in (50, 50.03)
            for k in range(3)
        ),
        *(
            (f"LINESTRING ({10 + k * 0.04:.2f} 50, {10 + k * 0.04:.2f} 50.03)", 30 + 50 * (k == 2))
            for k in range(4)
        ),
    ],
    columns=["wkt", "maxspeed"],
).assign(highway="primary")
RUNS = {"replications": 2, "days": 7}
PLAN = Plan({"a": 2, "b": 2})


@pytest.fixture
def write(tmp_path):
    def written(table, name):
        table.to_csv(path := tmp_path / f"{name}.csv", index=False)
        return str(path)

    return written


@pytest.fixture
def town(write):
    def files(**edited):
        tables = {"zones": ZONES, "hospitals": HOSPITALS, "stations": STATIONS, "roads": ROADS}
        return {name: write(it, name) for name, it in (tables | edited).items()}

    return files


@pytest.fixture
def region(town):
    return emscore.load_region(**town())


@pytest.fixture
def figures(town, capsys):
    def evaluate(*flags, rate=2, **edited):
        files = [f"--{name}={path}" for name, path in town(**edited).items()]
        flags += (f"--calls-per-hour={rate}", "--replications=2", "--days=7", "--standard=5")
        assert main(["evaluate", *files, *flags, "--json"]) == 0
        printed = json.loads(capsys.readouterr().out)
        free = ("covered_share", "mean_minutes", "max_minutes", "busy_fraction")
        busy = ("covered_share", "mean_minutes", "p90_minutes", "mean_utilisation")
        return [printed["scorecard"][it] for it in free] + [printed["expected"][it] for it in busy]

    return evaluate


def test_growth_is_an_edited_zones_file_at_a_higher_rate(figures, write):
    rows = {"zone": ["0", None], "district": [None, "north"], "factor": [3, 1.5]}
    grown = ZONES.assign(population=ZONES.population * [3, 1, 1, 1, 1.5, 1.5, 1.5, 1.5])
    rate = 2 * grown.population.sum() / ZONES.population.sum()
    future = figures("--growth", write(pd.DataFrame(rows), "growth"))
    assert future == pytest.approx(figures(zones=grown, rate=rate))
    assert figures("--growth=1.25") == pytest.approx(figures(rate=2.5))


def test_a_new_neighbourhood_is_one_more_row(figures, write):
    new = pd.DataFrame([("Hill", 10.06, 50.035, 900, "North")], columns=ZONES.columns)
    future = figures("--add-zones", write(new, "new"))
    assert future == pytest.approx(figures(zones=pd.concat([ZONES, new]), rate=2.5), rel=1e-4)


def test_a_closed_road_is_a_deleted_row(figures, write):
    barrier = pd.DataFrame({"wkt": ["LINESTRING (10.075 50.02, 10.085 50.02)"]})
    edited = figures(roads=ROADS.drop(index=8), stations=STATIONS.assign(lat=50.0))
    flags = ("--close-roads", write(barrier, "barrier"))
    assert figures(*flags, stations=STATIONS.assign(lat=50.0)) == pytest.approx(edited)
    assert figures(stations=STATIONS.assign(lat=50.0))[1] < edited[1] - 0.2


def test_hospitals_close_open_and_slow_down_as_in_their_files_and_flags(figures, write):
    new = pd.DataFrame([("H3", "New", 10.08, 50.03)], columns=HOSPITALS.columns)
    assert figures("--close-hospitals=Royal, East") == figures(hospitals=HOSPITALS[:1])
    flags = ("--close-hospitals=H1", "--add-hospitals", write(new, "new"))
    assert figures(*flags) == pytest.approx(figures(hospitals=pd.concat([HOSPITALS[1:], new])))
    slower = figures("--handover-minutes=35")
    assert figures("--handover-minutes=20", "--slower-handover=15") == pytest.approx(slower)
    steady = ("--stage-spread=0", "--handover-minutes=20")
    assert figures(*steady, "--slower-handover=H1=15,H2=15") == pytest.approx(
        figures(*steady, "--slower-handover=15")
    )


def test_the_queueing_model_counts_a_slower_hospital_for_its_own_patients(region):
    def busy(**changes):
        future = emscore.with_changes(region, **changes)
        asked = {"method": "hypercube", "calls_per_hour": 1, "transport_share": 0.5}
        return emscore.evaluate(future, Plan({"a": 4}), **asked).mean_utilisation

    western = ZONES.population[ZONES.lon < 10.05].sum() / ZONES.population.sum()
    extra = busy(slower_handover={"H1": 24}) - busy()
    assert extra == pytest.approx(western * 0.5 * 24 / 60 / 4, rel=1e-3)


def test_a_job_of_known_length_still_grows_when_its_hospital_closes(region):
    future = emscore.with_changes(region, close_hospitals="H2")
    now, then = (emscore.operations_for(it, job_minutes=50) for it in (region, future))
    assert (then.on_scene_minutes, then.handover_minutes) == (
        now.on_scene_minutes,
        now.handover_minutes,
    )


def test_operations_are_changed_once_however_often_they_are_passed_on(region):
    future = emscore.with_changes(region, growth=1.5, slower_handover=10)
    first = emscore.operations_for(future, calls_per_hour=2, handover_minutes=20)
    for where, expected in ((future, (3, 30)), (region, (2, 20))):
        scenario = emscore.Scenario.of(where, PLAN)
        used = emscore.stress_test(scenario, method="hypercube", operations=first).operations
        assert (used.calls_per_hour, used.handover_minutes) == pytest.approx(expected)
    guessed = (emscore.operations_for(it).calls_per_hour for it in (future, region))
    assert next(guessed) == pytest.approx(1.5 * next(guessed))


def test_a_zone_grows_for_its_share_of_a_drawn_area(write):
    boxes = [shapely.box(0, 0, 2, 2).wkt, shapely.box(2, 0, 4, 2).wkt]
    zones = write(pd.DataFrame({"id": ["w", "e"], "wkt": boxes, "population": 100}), "zones")
    area = write(pd.DataFrame({"wkt": [shapely.box(-1, -1, 2.5, 3).wkt], "factor": 3}), "area")
    future = emscore.with_changes(emscore.load_region(zones=zones, crs="plane"), growth=area)
    assert future.zones.demand.tolist() == [300, 150]


EVERYTHING = Changes(
    growth=[Growth(1.2), Growth(2, district="North")],
    new_zones=[NewZone("Hill", "POINT (10.06 50.035)", 900)],
    closed_roads=["LINESTRING (10.075 50.02, 10.085 50.02)"],
    closed_hospitals=["H1"],
    new_hospitals=[NewHospital("West", (10.04, 50))],
    slower_handovers=[SlowerHandover(5), SlowerHandover(9, "West")],
)


def test_changes_combine_in_any_order_and_can_be_taken_back(region):
    at_once, stepwise = emscore.with_changes(region, EVERYTHING), region
    for name in ("new_hospitals", "slower_handovers", "closed_roads", "new_zones", "growth"):
        stepwise = emscore.with_changes(stepwise, Changes(**{name: vars(EVERYTHING)[name]}))
    stepwise = emscore.with_changes(stepwise, close_hospitals=["H1"])
    assert stepwise.changes == EVERYTHING
    assert np.array_equal(stepwise.minutes, at_once.minutes)
    assert emscore.without_changes(stepwise) is region
    later = emscore.without_changes(with_travel(at_once, replace(region.travel, delay_minutes=2)))
    assert later.minutes == pytest.approx(region.minutes + 2)


def test_a_project_keeps_a_scenarios_future(region, tmp_path, capsys):
    future = emscore.Scenario.of(emscore.with_changes(region, EVERYTHING), PLAN, title="Then")
    future = emscore.with_expected(future, calls_per_hour=1, **RUNS)
    emscore.save_project(
        emscore.Project(region).with_scenario(future), path := tmp_path / "p.emsproj"
    )
    assert emscore.load_project(path).scenario("Then").region.changes == EVERYTHING
    assert main(["evaluate", f"--project={path}", "--scenario=Then", "--json"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert again["expected"]["mean_minutes"] == future.scorecard.expected.mean_minutes
    assert again["changes"]["call_growth"] == pytest.approx((1200 + 2.4 * 2600 + 900) / 3600)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("zone,factor\n01,1.1\nnowhere,2\n", "line 3.*no such zone"),
        ("zone,factor\n01,1.1\n1,2\n", "lines 2 and 3.*more than one row"),
        ("zone,factor\n01,20%\n", "line 2.*percentage"),
        ("zone,factor\n01,-1\n", "line 2.*negative"),
        ("zone,factor\n01,\n02,1\n", "line 2.*1 for no change"),
        ("zone,factor\n01,n/a\n02,1\n", "line 2.*1 for no change"),
        ("zone,growth\n01,20\n", "no column 'factor'"),
        ("district,factor\nEast,2\n", "no such district.*'North' and 'South'"),
    ],
)
def test_a_bad_growth_file_is_refused_by_row(region, tmp_path, text, complaint):
    (path := tmp_path / "growth.csv").write_text(text)
    with pytest.raises(InputError, match=complaint):
        emscore.with_changes(region, growth=path)


def test_a_change_that_could_not_show_is_refused(region):
    bare, line = matrix_region([[1, 2]]), Changes(closed_roads=EVERYTHING.closed_roads)
    straight = replace(region.travel, source="straight")
    for attempt, complaint in (
        (lambda: emscore.with_changes(bare, line), "has no roads"),
        (lambda: emscore.with_changes(with_travel(region, straight), line), "by straight"),
        (lambda: with_travel(emscore.with_changes(region, line), straight), "Closed roads"),
        (lambda: emscore.with_changes(bare, close_hospitals="H1"), "has no hospitals"),
        (lambda: emscore.with_changes(region, close_hospitals="H9"), "'H9'.*'H1' and 'H2'"),
        (lambda: emscore.with_changes(region, close_hospitals="H1,H2"), "leaves no hospital"),
        (lambda: emscore.with_changes(region, slower_handover="7,5"), "as 7.5"),
        (lambda: emscore.baseline(emscore.with_changes(region, growth=2), None), "its own calls"),
        (lambda: emscore.with_changes(region, growth=0), "leaves no demand"),
        (lambda: emscore.with_changes(region, growth="20%"), "1.2 for a fifth"),
    ):
        with pytest.raises(InputError, match=complaint):
            attempt()
