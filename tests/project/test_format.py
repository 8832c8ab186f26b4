"""What is saved comes back whole, now and in later releases."""

import io
import json
import re
from dataclasses import MISSING, dataclass, fields, is_dataclass, replace
from datetime import date, datetime
from typing import Any, Literal, get_args, get_origin, get_type_hints
from zipfile import ZipFile

import numpy as np
import pytest
import shapely

import emscore
from emscore.calls import CallLog
from emscore.cli.main import main
from emscore.messages import flag, worded
from emscore.models.catalogue import MODELS
from emscore.project import schema
from emscore.project.archive import project_bytes, read_project
from emscore.project.checks import check_fields
from emscore.project.project import settings_of
from emscore.region import Hospitals, Zones
from tests.project.make_sample import sample_path, sample_project, sample_region, whole_project
from tests.project.same import assert_same
from tests.support import ROOT, plane_region

PLAIN = {str, int, float, bool, type(None), object, Any, date, datetime, ...}
CONTAINERS = {"tuple", "list", "dict", "Mapping", "Sequence", "Union", "UnionType"}


def reopened(project):
    return read_project(io.BytesIO(project_bytes(project)), "test")


def texts(content):
    with ZipFile(content) as archive:
        return [archive.read(name).decode() for name in archive.namelist() if name[-4:] == "json"]


def unstorable(hint, seen):
    origin = get_origin(hint)
    if hint in seen or hint in PLAIN or origin in (Literal, np.ndarray):
        return []
    seen.add(hint)
    if origin and origin.__name__ in CONTAINERS:
        return [it for argument in get_args(hint) for it in unstorable(argument, seen)]
    if is_dataclass(hint) and hint in schema.TYPES.values():
        name = next(name for name, kind in schema.TYPES.items() if kind is hint)
        stored = [it.name for it in fields(hint) if (name, it.name) not in schema.DERIVED]
        return [it for field in stored for it in unstorable(get_type_hints(hint)[field], seen)]
    return [] if isinstance(hint, type) and issubclass(hint, shapely.Geometry) else [hint]


def test_every_type_within_reach_can_be_stored():
    seen = set()
    assert unstorable(emscore.Project, seen) == [], "add it to TYPES in emscore/project/schema.py"
    assert {emscore.Region, emscore.Result} <= seen
    assert unstorable(tuple[CallLog, ...] | None, seen) == [CallLog]


def test_text_in_place_of_an_array_is_refused():
    with pytest.raises(ValueError, match=r"Zones\.demand holds the wrong kind"):
        check_fields(Zones, {"demand": "abc"})


def test_version_1_opens_whole():
    project = emscore.load_project(sample_path(1))
    region, (delayed, today) = project.region, project.scenarios
    assert region.name == "Žilina & environs"
    assert region.zones.ids == ("007", "008", "009")
    assert region.zones.shapes[2].bounds == (3, -1, 5, 1)
    assert region.zones.groups["over 65"].tolist() == [1, 4, 3]
    assert region.matrix.values.tolist() == [[1, 9], [4, 5], [np.inf, 2]]
    assert region.roads.two_way.tolist() == [True, False]
    assert region.roads.lines[1].wkt == "LINESTRING (2 0, 4 0)"
    assert region.calls.stages["response"].p90_minutes == 11
    assert [(note.text, note.warning) for note in region.notes] == [("2 rows had no place.", True)]
    assert project.settings == {"model": "mclp", "vehicles": 1}
    assert project.names == ("Two, delayed", "Today's deployment")
    assert (delayed.region.travel.delay_minutes, delayed.terms.standard) == (1, 4)
    assert delayed.scorecard.mean_minutes == pytest.approx((10 * 2 + 20 * 5 + 30 * 3) / 60)
    assert delayed.scorecard.covered_share == pytest.approx(40 / 60)
    assert delayed.result.parameters["required"] == ("A",)
    assert delayed.findings[1].rows == [("A", 30), ("B", None)]
    assert (today.plan.stations, today.result) == ({"B": 1}, None)
    assert delayed.region.roads is region.roads
    assert_same(region, sample_region())
    assert_same(delayed.result, sample_project().scenarios[0].result)


def test_version_2_opens_whole():
    project = emscore.load_project(sample_path(2))
    judged = project.scenario("Rostered")
    assert judged.plan.units[0] == emscore.Unit("A", "car", ((0, 6), (166, 168)), "R1")
    assert judged.operations.kinds[1].hourly_cost == 80
    assert judged.operations.shifts[0].from_hour == 22
    sources = map(judged.operations.source, ("calls_per_hour", "handover_minutes"))
    assert list(sources) == ["user", "typical"]
    assert judged.scorecard.expected.method == "hypercube"
    assert 0 < judged.scorecard.expected.covered_share < 1
    assert judged.stress_settings["standards"][0].district == "Hills"
    assert project.stress_settings["calls_per_hour"] == 2
    assert project.report_settings == {"title": "For the council"}
    assert worded(project.comparison.failures["lscp"], flag) == "Allow more (--max-stations)."
    assert project.fleet_curves.table.rows[0][0].best
    assert [(it.plan.stations, it.is_undone) for it in project.what_if] == [
        ({"B": 1}, False),
        ({"A": 1}, True),
    ]


def test_all_the_work_comes_back_as_it_was():
    project = whole_project()
    assert_same(reopened(project), project)


def test_the_flags_in_version_1s_notes_become_settings():
    project = emscore.load_project(ROOT / "tests" / "release" / "0.1.0" / "wards.emsproj")
    text = project.scenario("Two").result.notes[0].text
    assert text.endswith("busy fraction (busy) or the calls per hour (calls_per_hour).")
    assert worded(text, flag).endswith("(--busy) or the calls per hour (--calls-per-hour).")


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_each_version_has_a_sample_that_opens(version):
    assert json.loads(texts(sample_path(version))[-1])["version"] == version
    assert emscore.load_project(sample_path(version)).scenarios


def pinned(version):
    """The fields that a version stores, under today's names."""
    stored = json.loads(sample_path(version).with_suffix(".fields.json").read_text())
    return dict(schema.upgraded(name, dict.fromkeys(it), version) for name, it in stored.items())


@pytest.mark.parametrize("version", range(1, schema.VERSION + 1))
def test_stored_names_and_their_required_fields_never_change(version):
    for name, stored in pinned(version).items():
        now = [it for it in fields(schema.TYPES[name]) if (name, it.name) not in schema.DERIVED]
        assert set(stored) <= {it.name for it in now}, f"{name} needs an upgrade"
        required = {it.name for it in now if it.default is it.default_factory is MISSING}
        assert required <= set(stored), f"a new field of {name} needs a default"


def test_every_stored_field_is_pinned():
    stored = {(name, it.name) for name, kind in schema.TYPES.items() for it in fields(kind)}
    known = {(name, field) for name, it in pinned(schema.VERSION).items() for field in it}
    assert stored - schema.DERIVED <= known, "add it to this version's .fields.json"


def test_an_upgrade_is_given_each_record_of_an_older_file(monkeypatch):
    @dataclass(frozen=True)
    class Clinics(Hospitals):
        beds: int = 0
        wards: int = 3

    def upgrade(name, stored):
        return ("clinics", {**stored, "beds": 40}) if name == "hospitals" else (name, stored)

    monkeypatch.setattr(schema, "UPGRADES", {**schema.UPGRADES, schema.VERSION: upgrade})
    monkeypatch.setattr(schema, "VERSION", schema.VERSION + 1)
    monkeypatch.setattr(schema, "TYPES", {**schema.TYPES, "clinics": Clinics})
    hospitals = emscore.load_project(sample_path(1)).region.hospitals
    assert (hospitals.ids, hospitals.beds, hospitals.wards) == (("H",), 40, 3)


@pytest.mark.parametrize("model", MODELS)
def test_every_models_result_comes_back_and_can_be_solved_again(model):
    region = plane_region([[0, 0], [3, 1], [6, 0], [1, 4], [5, 5], [3, 7]], [5, 1, 2, 4, 3, 1])
    region = replace(region, suggested={"vehicles": 3, "standard": 6, "capacity": 9})
    region = replace(region, hospitals=Hospitals(ids=("H",), xy_km=region.zones.xy_km[:1]))
    result = emscore.solve(model, region, time_limit=200)
    project = emscore.Project(region).with_scenario(emscore.Scenario.of(region, result))
    back = reopened(project)
    assert_same(back, project)
    declared = {"model", "seed", *(parameter.name for parameter in MODELS[model].parameters)}
    settings = {key: it for key, it in settings_of(back.scenarios[0]).items() if key in declared}
    assert emscore.solve(region=back.region, **settings).objective == result.objective


def test_an_example_with_roads_comes_back_and_takes_no_more_room_for_each_scenario():
    region = emscore.load_example("coquimbo")
    project = emscore.Project(region)
    for _ in range(3):
        project = project.with_scenario(emscore.Scenario.today(region), "Now")
    back = reopened(project)
    assert_same(back.region, region)
    assert back.names == ("Now", "Now (2)", "Now (3)")
    assert len(project_bytes(project)) < len(project_bytes(emscore.Project(region))) + 2000


def test_odd_values_come_back():
    odd = {
        "numbers": (np.int64(3), np.float32(0.5), -np.inf, np.nan, 2**70, 0.1 + 0.2),
        "maps": [{"$": "region"}, {1: "a", (2, 3): None}, {}],
        "days": (date(2024, 2, 29), datetime(2024, 2, 29, 23, 59)),
        "arrays": (np.asfortranarray(np.arange(6).reshape(2, 3)), np.empty((0, 2)), np.array("é")),
        "shapes": np.array([None, shapely.Polygon(), shapely.Point(1, 2)]),
    }
    assert_same(reopened(emscore.Project(sample_region(), odd)).settings, odd)


def test_a_project_holds_no_path_and_no_single_call(tmp_path):
    rows = [f"call-{n},2024-03-0{n % 7 + 1} 10:17:43,49.2{n}1,18.7{n}3" for n in range(40)]
    (tmp_path / "log.csv").write_text("\n".join(["call_id,received,lat,lon", *rows]))
    region = emscore.load_region(calls=tmp_path / "log.csv", grid="square", cell_km=5)
    content = project_bytes(emscore.Project(region))
    assert region.calls.calls == 40
    assert not re.search(f"{tmp_path.name}|call-7|10:17:43", "".join(texts(io.BytesIO(content))))
    with ZipFile(io.BytesIO(content)) as archive:
        arrays = [np.load(archive.open(it)) for it in archive.namelist() if it.endswith(".npy")]
    assert arrays
    assert not any(40 in array.shape for array in arrays)
    with pytest.raises(emscore.InputError, match="no place for a CallLog"):
        project_bytes(emscore.Project(region, {"log": CallLog(name="", lon_lat=[], units=[])}))


@pytest.mark.parametrize("language", ["python", "sh"])
def test_the_manuals_examples_run(language, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "reference" / "projects.md").read_text(encoding="utf-8")
    example = re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1]
    if language == "python":
        exec(example, {})
    else:
        assert {main(line.split()[1:]) for line in example.splitlines()} == {0}
    assert emscore.load_project("town.emsproj").scenarios
