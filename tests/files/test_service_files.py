"""Plans by unit, kinds of vehicle, posting tables and survival tables."""

import json
import shlex
from dataclasses import replace
from datetime import time, timedelta

import numpy as np
import openpyxl
import pytest

import emscore
from emscore import InputError, Plan, Scenario
from emscore.cli.main import main
from emscore.files.places.unit_hours import days_in, seconds_in
from emscore.files.service.survival_table import curve_from
from emscore.files.templates import template_bytes
from emscore.render.figures.typeset import as_frame, frame_csv
from emscore.render.report.reproduce import command_for, files_for
from emscore.units import ALL_WEEK, Post, Unit, VehicleKind

GRID = emscore.load_example("grid")
A, B, C = GRID.sites.ids[:3]
HEAD = "unit,site,kind,days,from,to\n"
MIXED = Plan(
    units=[
        Unit(A, name="=M1"),
        Unit(A, "car", ((8.5, 20), (166, 6))),
        Unit(B, hours=((30, 100),), name="007"),
        Unit("new_1", hours=((0, 12),)),
    ],
    new_sites={"new_1": (1.5, 2.5)},
    posts=[Post(1, B), Post(2, B), Post(2, C)],
)


@pytest.fixture
def file(tmp_path):
    def written(text, name="table.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return written


def test_the_rows_of_a_unit_are_its_shifts(file):
    rows = f"M1,{A},,Mon-Tue,8,20\nR1,{B},car,,,\nm1,{A},Ambulance,Sun,10 pm,06:30\n,{C},,sat,7,7"
    plan = emscore.read_plan(file(HEAD + rows), GRID)
    assert set(plan.units) == {
        Unit(A, hours=((0, 6.5), (8, 20), (32, 44), (166, 168)), name="M1"),
        Unit(B, "car", ALL_WEEK, "R1"),
        Unit(C, hours=((127, 151),)),
    }


def test_a_row_may_count_several_units_and_give_its_hours_in_one_cell(file):
    text = f"Station,Vehicle type,Vehicles,Hours\n{A},ambulance,2,24/7\n{A},car,1,07:00-19:00"
    plan = emscore.read_plan(file(text), GRID)
    assert (plan.stations, plan.unit_hours) == ({A: 3}, 2 * 168 + 84)


def test_a_workbooks_times_are_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Call sign", "Site", "Start", "End"])
    book.active.append(["M1", A, time(8, 30), timedelta(hours=24)])
    book.save(tmp_path / "plan.xlsx")
    assert emscore.read_plan(tmp_path / "plan.xlsx", GRID).unit_hours == 7 * 15.5


def test_days_and_times_as_people_write_them():
    for text in ("Monday to Friday", "weekdays", "M-F", "Mo – Fr", "Mon., Tues & Weds; Thur/Fri"):
        assert days_in(text) == [0, 1, 2, 3, 4]
    assert days_in("Fridays and weekends") == days_in("fri-sun") == [4, 5, 6]
    assert days_in("sat-mon") == [0, 5, 6]
    assert days_in("Daily") == days_in("") == [*range(7)]
    for text in ("20:30", "8:30 PM", "2030", "20h30", "20.30", "20,5", "20:30:00", "8.30p.m."):
        assert seconds_in(text) == 20.5 * 3600
    assert [seconds_in(it) / 3600 for it in ("12 am", "12pm", "24:00", "800")] == [0, 12, 24, 8]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (f"M2,{A},,funday,8,20", "no weekdays"),
        (f"M2,{A},,mon,8,25", "no time of day"),
        (f"M2,{A},,mon,8:61,9", "no time of day"),
        (f"M2,{A},,mon,8,", "only one of from and to"),
        (f"M1,{B},,tue,8,20", "another site on line 2"),
        (f"M1,{A},car,tue,8,20", "another kind on line 2"),
        (f"M1,{A},,sun,22,9", "overlaps"),
        ("M2,nowhere,,,,", "no such site"),
    ],
)
def test_a_bad_unit_is_refused_with_its_row(file, row, cause):
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        emscore.read_plan(file(f"{HEAD}M1,{A},,mon,8,20\n{row}"), GRID)


def test_hours_are_never_passed_over(file):
    for text in (f"unit,site,from\nM1,{A},8", f"unit,site,von,bis\nM1,{A},08:00,20:00"):
        with pytest.raises(InputError, match="'to'"):
            emscore.read_plan(file(text), GRID)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg", ".json"])
def test_an_export_reads_back_the_same(tmp_path, suffix):
    scenario, path = Scenario.of(GRID, MIXED), tmp_path / f"plan{suffix}"
    if suffix == ".json":
        path.write_text(json.dumps(scenario.as_json()))
    else:
        emscore.export(scenario, path)
    assert emscore.read_plan(path, GRID) == (
        replace(MIXED, posts=()) if suffix == ".csv" else MIXED
    )
    assert emscore.with_today(GRID, path).today_units == MIXED.units


def test_any_hours_read_back_the_same(tmp_path):
    rng = np.random.default_rng(0)
    ends = [rng.choice(168 * 12, (rng.integers(1, 5), 2), replace=False) / 12 for _ in range(60)]
    plan = Plan(units=[Unit(A, hours=tuple(map(tuple, it.tolist()))) for it in ends])
    emscore.export(Scenario.of(GRID, plan), tmp_path / "plan.csv")
    assert emscore.read_plan(tmp_path / "plan.csv", GRID) == plan


def test_kinds_are_read(file):
    assert emscore.read_kinds(file(template_bytes("kinds"))) == (
        VehicleKind("ambulance", hourly_cost=120),
        VehicleKind("car", 1.2, False, ("top",), 60),
    )
    text = "Kind;Speed factor;Priorities;Service minutes\nbike;1,215;A1 A2;62,3\nvan;;1-3;"
    bike, van = emscore.operations_for(GRID, calls_per_hour=1, kinds=file(text)).kinds
    assert bike == VehicleKind("bike", 1.215, True, ("A1", "A2"), None, 62.3)
    assert emscore.read_kinds(file("kind,cost per hour\nvan,€ 60.5\ncar,"))[0].hourly_cost == 60.5
    assert van == VehicleKind("van", priorities=("1", "2", "3"))


def test_a_survival_table_may_be_in_percent(file):
    for text in ("minutes,survival\n10,4%\n0,30%", "Time (min),Survival (%)\n0,30\n10,4"):
        assert curve_from(file(text)) == ((0, 0.3), (10, 0.04))


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (emscore.read_kinds, "kind,speed_factor\na,1\nb,0", "line 3.*speed factor"),
        (emscore.read_kinds, "kind,hourly_cost\na,1\nb,-5", "line 3.*hourly cost"),
        (emscore.read_kinds, "kind,transports\na,no\nb,maybe", "line 3.*neither yes nor no"),
        (emscore.read_kinds, "kind,speed_factor\na,1\nA,2", "lines 2 and 3.*more than once"),
        (emscore.read_kinds, "kind,trasnports\na,no", "Call it 'transports'"),
        (curve_from, "minutes,survival\n0,0.2\n5,0.3", "line 3.*higher"),
        (curve_from, "minutes,survival\n0,0.2\n0,0.1", "line 3.*already"),
        (curve_from, "minutes,survival\n0,1.2\n5,0.1", "line 2.*above 1"),
        (None, f"free,site,vehicles\n1,{A},1\n2,{A},1\n2,{B},2", "lines 3 and 4.*places 3"),
        (None, f"free,site\n1,{A}\n2,nowhere\n2,{A}", "line 3.*no such site"),
        (None, f"free,site\n1,{A}\n1.5,{A}", "line 3.*whole number"),
    ],
)
def test_a_bad_table_is_refused_with_its_row(file, read, text, message):
    with pytest.raises(InputError, match=message):
        read(file(text)) if read else emscore.read_posts(file(text), GRID)


@pytest.mark.parametrize("rate", [None, 0.3])
def test_the_command_repeats_a_plan_with_hours_kinds_and_posts(
    file, tmp_path, monkeypatch, capsys, rate
):
    region = replace(GRID, suggested={})
    emscore.save_project(emscore.Project(region), tmp_path / "PROJECT.emsproj")
    tables = {it: file(template_bytes(it), f"own_{it}.csv") for it in ("kinds", "survival")}
    settings = {"calls_per_hour": rate, "days": 7, "replications": 2, "station_cost": 1000}
    scenario = emscore.with_expected(Scenario.of(region, MIXED), **tables, **settings)
    for name, table in files_for(scenario).items():
        file(frame_csv(as_frame(table)), name)
    monkeypatch.chdir(tmp_path)
    assert not main([*shlex.split(command_for(scenario))[1:], "--json"])
    printed, wanted = json.loads(capsys.readouterr().out), scenario.as_json()
    for key in ("units", "posts", "cost", "expected", "scorecard"):
        assert printed[key] == json.loads(json.dumps(wanted[key]))
    assert bool(printed["expected"]) == bool(rate)
    by_week = (168 + 70 + 12) * 120 + 19.5 * 60
    assert printed["cost"]["total"] == pytest.approx(by_week * 365 / 7 + 3 * 1000)


def test_a_search_prints_its_kinds_as_json(file, capsys):
    words = ["improve", "--example=grid", f"--kinds={file(template_bytes('kinds'))}", "--json"]
    assert not main(
        [*words, "--calls-per-hour=1", "--replications=2", "--days=2", "--max-changes=1"]
    )
    assert json.loads(capsys.readouterr().out)["parameters"]["kinds"][1]["name"] == "car"
