"""Writes the sample of the current format version: python -m tests.project.make_sample

The data is invented, and has every type that can be stored. A released sample is never made
again: it stands for the files that people have.
"""

import json
import sys
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import shapely

from emscore import Plan, Project, Region, Result, Scenario, save_project
from emscore.busy.assumptions import operations_for
from emscore.busy.evaluate import stress_test
from emscore.calls import CallSummary, StageTimes
from emscore.changes import Changes, Growth, NewHospital, NewZone, SlowerHandover
from emscore.findings import Chart, Entry, Figure, Series, Sketch, Table, ZoneValues
from emscore.fitted import Baseline, FittedTimes, ResponseFigures
from emscore.messages import Message, see
from emscore.project.project import WhatIfStep
from emscore.project.schema import DERIVED, TYPES, VERSION
from emscore.region import Hospitals, Matrix, Note, Places, Roads, Sites, Travel, Zones
from emscore.scoring.comparison import Comparison, FleetCurves, FutureGrid
from emscore.standards import Standard
from emscore.travel.times import with_travel
from emscore.units import Post, Unit, VehicleKind
from tests.support import plane_region


def sample_path(version):
    return Path(__file__).with_name(f"version-{version}.emsproj")


def sample_region(day_parts=None, place_names=None):
    xy_km = np.array([[0.0, 0.0], [2.0, 0.0], [4.0, 0.0]])
    minutes = np.array([[1.0, 9.0], [4.0, 5.0], [np.inf, 2.0]])
    response = StageTimes(
        calls=58,
        missing=2,
        zero=0,
        negative=0,
        too_long=0,
        mean_minutes=7.5,
        sd_minutes=2.0,
        median_minutes=7.0,
        p90_minutes=11.0,
    )
    return Region(
        name="Žilina & environs",
        zones=Zones(
            ids=("007", "008", "009"),
            names=("West", "Middle", "East"),
            xy_km=xy_km,
            demand=np.array([10.0, 20.0, 30.0]),
            districts=("Old town", "Old town", "Hills"),
            shapes=shapely.box(xy_km[:, 0] - 1, -1, xy_km[:, 0] + 1, 1),
            demand_unit="calls",
            groups={"over 65": np.array([1.0, 4.0, 3.0])},
            day_parts=day_parts,
        ),
        sites=replace(Sites.vacant(("A", "B"), xy_km=xy_km[[0, 2]]), today=np.array([0, 1])),
        hospitals=Hospitals(ids=("H",), xy_km=xy_km[[1]]),
        place_names=place_names,
        boundary=shapely.box(-1, -1, 5, 1),
        roads=Roads(
            junction_xy_km=xy_km,
            start=np.array([0, 1]),
            end=np.array([1, 2]),
            two_way=np.array([True, False]),
            length_km=np.array([2.0, 2.0]),
            classes=("primary", "residential"),
            posted_kmh=np.array([50.0, np.nan]),
            lines=shapely.linestrings([xy_km[:2], xy_km[1:]]),
        ),
        matrix=Matrix(minutes, "min"),
        minutes=minutes,
        travel=Travel(source="matrix", road_speeds_kmh={"primary": 70.0}),
        calls=CallSummary(name="calls.csv", calls=60, rows=75, stages={"response": response}),
        crs="+proj=laea +lat_0=49.220 +lon_0=18.740 +datum=WGS84 +units=km +no_defs",
        notes=(Note("2 rows had no place.", warning=True),),
        credits=("Invented",),
        suggested={"standard": 6},
    )


def sample_project(day_parts=None, place_names=None):
    region = sample_region(day_parts, place_names)
    findings = (
        Figure(key="share", label="Share", value=0.5, text="50%", meaning="Half."),
        Table(key="table", title="Table", columns=("Site", "Load"), rows=[("A", 30), ("B", None)]),
        Chart(
            key="curve",
            title="Curve",
            x_label="x",
            y_label="y",
            series=(Series("s", [1], [2.5], texts=("one",)),),
        ),
        ZoneValues(key="envy", title="Envy", values=np.array([0, 1, np.nan]), better="lower"),
        Sketch(
            key="front",
            shapes=shapely.points([[1, 0]]),
            kinds=("site",),
            labels=("A",),
            values=np.ones(1),
        ),
    )
    result = Result(
        model="p-median",
        plan=Plan({"A": 1, "B": 1}),
        status="optimal",
        objective=3.5,
        bound=3.5,
        method="exact",
        seconds=0.25,
        seed=7,
        parameters={"vehicles": 2, "standard": 4.0, "required": ("A",)},
        notes=(Note("A note of the model's."),),
        findings=findings,
    )
    delayed = with_travel(region, replace(region.travel, delay_minutes=1.0))
    solved = replace(Scenario.of(delayed, result), settings={"time_limit": 30.0})
    project = Project(region, {"model": "mclp", "vehicles": 1})
    return project.with_scenario(solved, "Two, delayed").with_scenario(Scenario.today(region))


def whole_project():
    """With all that version 2 added. Its figures come from the queueing model, so have no luck."""
    town = Places(ids=("0",), names=("Upper Town",), xy_km=np.zeros((1, 2)))
    project = sample_project(
        np.array([[1.3, 0.8, 0.9, 1.1], [1.0] * 4, [0.9, 1.07, 1.03, 0.97]]), town
    )
    delayed, today = project.scenarios
    night = Unit("A", kind="car", hours=((166, 6),), name="R1")
    plan = Plan(units=[night, Unit("B"), Unit("B")], posts=[Post(1, "A")])
    rostered = Scenario.of(delayed.region, plan, standard=4)
    standards = (Standard(name="Hills", minutes=5, share=0.8, district="Hills"),)
    operations = replace(
        operations_for(delayed.region, calls_per_hour=0.5, off_duty=(22, 6, 1)),
        kinds=(VehicleKind(), VehicleKind("car", 1.2, False, ("1",), 80.0)),
        survival="de-maio",
        station_cost=1e5,
    )
    both = Scenario.of(plane_region([[0, 0], [3, 0]]), Plan({"z0": 2}))
    expected = stress_test(both, method="hypercube", operations=operations).score
    judged = replace(
        rostered,
        scorecard=replace(rostered.scorecard, expected=replace(expected, findings=())),
        operations=operations,
        stress_settings={"method": "hypercube", "calls_per_hour": 0.5, "standards": standards},
    )
    changes = Changes(
        growth=(Growth(1.5, district="Hills"),),
        new_zones=(NewZone("Meadow", "POINT (1 1)", 5),),
        closed_roads=("LINESTRING (0.5 -1, 0.5 1)",),
        new_hospitals=(NewHospital("North", (1, 2)),),
        slower_handovers=(SlowerHandover(10),),
    )
    future = Scenario.of(
        replace(project.region, changes=changes, unchanged=project.region), today.plan
    )
    chart, table = delayed.findings[2], Table(columns=("Plan",), rows=[[Entry("A", best=True)]])
    proven = Baseline(
        log_name="calls.csv",
        held_out="the days from 2024-03-25 on",
        standard_minutes=6,
        observed=ResponseFigures(calls=15, covered_share=0.4, median_minutes=7.0),
        predicted=ResponseFigures(calls=15, covered_share=0.6, median_minutes=5.0),
        outcome="fails",
        verdict="The model does not reproduce the log.",
        doubts=("Few calls.",),
        proof=(chart,),
        times=FittedTimes(multiples={"on_scene": {"": (0.5, 1.5)}}, travel_by_hour=(1.0,) * 24),
        values={"delay_minutes": 0.0, "today": {"B": 1}},
    )
    return replace(
        project.with_scenario(judged, "Rostered").with_scenario(future, "Grown"),
        region=replace(project.region, baseline=proven),
        stress_settings={"calls_per_hour": 2.0, "standards": standards},
        comparison=Comparison(
            region=delayed.region,
            terms=delayed.terms,
            solved=(delayed,),
            futures=FutureGrid(
                table=table, shares={"A": {"B": 0.5}}, best="A", text="A.", notes=()
            ),
            failures={"lscp": Message(f"Allow more {see('max_stations')}.")},
        ),
        fleet_curves=FleetCurves(chart=chart, table=table, notes=()),
        report_settings={"title": "For the council"},
        changes=(changes,),
        what_if=(
            WhatIfStep(start=today, plan=today.plan),
            WhatIfStep(start=None, plan=Plan({"A": 1}), said="Moved.", is_undone=True),
        ),
    )


if __name__ == "__main__":
    if sample_path(VERSION).exists():
        sys.exit(f"{sample_path(VERSION).name} exists already, and must stay as it is.")
    save_project(whole_project(), sample_path(VERSION))
    lines = (
        f" {json.dumps(name)}: "
        + json.dumps([it.name for it in fields(kind) if (name, it.name) not in DERIVED])
        for name, kind in TYPES.items()
    )
    sample_path(VERSION).with_suffix(".fields.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
