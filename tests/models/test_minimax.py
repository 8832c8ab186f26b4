import json
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy.interpolate import LinearNDInterpolator

import emscore
from emscore.cli.main import main
from emscore.files.places import preferences
from emscore.geometry.projection import to_lon_lat
from emscore.models.minimax.parameters import BLOCKS
from emscore.region import Hospitals
from emscore.render.export.geodata import geo_layers
from tests.geometry.a_cases import EVERY_45, PAPER_AREA, PAPER_HOSPITALS, by_two_legs, dense_points
from tests.support import ROOT, plane_region

example = cache(emscore.load_example)
DATA = ROOT / "data" / "minimax"
# The paper's candidates for the worst scene: five corners, and the ends of the Voronoi edge.
SCENES = np.array([*PAPER_AREA.exterior.coords, (20, 0), (500 / 7, 360 / 7)])


def solved(**parameters):
    return emscore.solve("minimax", example("minimax"), **parameters)


def worst_routes(xy):
    onward = by_two_legs(EVERY_45, SCENES[:, None] - PAPER_HOSPITALS).min(axis=1)
    return (by_two_legs(EVERY_45, xy[:, None] - SCENES) + onward).max(axis=1)


def found(result, key):
    return next(it for it in result.findings if it.key == key)


def warnings(result):
    return " ".join(note.text for note in result.notes if note.warning)


def assert_front(result, preference_at, step=0.0):
    """Its figures are true, and no sampled place is quicker with `step` more preference."""
    xy = np.array([(it["x"], it["y"]) for it in result.front])
    worst, liked = np.array([(it["objective"], it["preference"]) for it in result.front]).T
    assert worst == pytest.approx(worst_routes(xy))
    assert liked == pytest.approx(preference_at(xy), abs=1e-6)
    assert (np.diff(worst) > 0).all()
    assert (np.diff(liked) > 0).all()
    places = dense_points(PAPER_AREA, 0.5)
    as_quick = worst <= worst_routes(places)[:, None] + 1e-6
    assert (as_quick & (liked >= preference_at(places)[:, None] - step - 1e-6)).any(axis=1).all()


def test_the_command_line_solves_the_papers_example(capsys):
    files = [f"--{name}={DATA / name}.csv" for name in ("boundary", "hospitals", "blocks")]
    main(
        ["solve", "minimax", *files, "--crs=plane", "--directions=0,45,90,135", "--w1=1", "--json"]
    )
    printed = json.loads(capsys.readouterr().out)
    assert printed["status"] == "optimal"
    assert printed["objective"] == printed["bound"] == pytest.approx(106.569, abs=0.0005)
    last = printed["front"][-1]
    assert (last["x"], last["y"], last["preference"]) == pytest.approx((20, 20, 0.9))
    assert last["objective"] == pytest.approx(128.284, abs=0.0005)


def test_directions_select_a_distance_for_a_discrete_model(capsys):
    main(["solve", "p-median", "--example=grid", "--vehicles=1", "--directions=0,90", "--json"])
    region = example("grid")
    km = np.abs(region.zones.xy_km[:, None] - region.sites.xy_km).sum(axis=2)
    expected = (region.zones.demand @ (km + 1)).min()
    assert json.loads(capsys.readouterr().out)["objective"] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(5))
def test_the_front_of_overlapping_blocks(seed):
    rng = np.random.default_rng(seed)
    shapes = shapely.buffer(shapely.points(rng.uniform(0, [100, 60], (12, 2))), 9, quad_segs=2)
    values = rng.integers(1, 10, 12) / 10

    def preference_at(xy):
        return (shapely.dwithin(shapes, shapely.points(xy)[:, None], 1e-7) * values).max(axis=1)

    result = solved(blocks=list(zip(values, shapes, strict=True)))
    assert_front(result, preference_at)
    assert "Blocks overlap" in warnings(result)


def test_the_front_of_a_surface_of_points():
    rng = np.random.default_rng(1)
    xy = np.vstack([rng.uniform(0, [100, 60], (25, 2)), [[-1, -1], [101, -1], [101, 61], [-1, 61]]])
    values = np.abs(xy[:, 0] - 40) / 70 + rng.uniform(0, 0.1, len(xy))
    result = solved(blocks=(), surface=zip(values, shapely.points(xy), strict=True), levels=20)
    assert len(result.front) > 10
    assert_front(result, LinearNDInterpolator(xy, values), step=values.max() / 20)


def test_a_peak_and_a_preference_between_its_levels():
    def preference_at(xy):
        return np.maximum(1 - by_two_legs(EVERY_45, xy - (85, 30)) / 30, 0)

    result = solved(blocks=(), peak="85,30,30", min_preference=0.55)
    assert_front(result, preference_at, step=0.1)
    assert (result.front[-1]["x"], result.front[-1]["preference"]) == pytest.approx((85, 1))
    assert [it["preference"] for it in result.front if it["chosen"]] == [0.55]


def test_ranges_give_the_weights_and_both_satisfactions():
    result = solved(scene_range="40,80", hospital_range=(20, 100))
    assert result.objective == pytest.approx(solved(w1=1 / 40, w2=1 / 80).objective)
    (site,) = result.plan.new_sites.values()
    farthest = by_two_legs(EVERY_45, SCENES - site).max()
    assert found(result, "scene_satisfaction").value == pytest.approx((80 - farthest) / 40)
    assert found(result, "hospital_satisfaction").value == pytest.approx((100 - 40 * 2**0.5) / 80)


def test_the_chosen_sites_route_and_circles_are_true_to_scale():
    result = solved(min_preference=0.9, w1=2, w2=1)
    layers = geo_layers(emscore.Scenario.of(example("minimax"), result))
    out, onward = layers["worst_route"].geometry
    assert out.coords[0] == pytest.approx((20, 20))
    assert 2 * out.length + onward.length == pytest.approx(result.objective)
    *small, covering = layers["a_circles"].geometry
    rim = shapely.get_coordinates(covering) - (20, 20)
    assert np.hypot(*rim.T) == pytest.approx(result.objective / 2)
    assert shapely.covers(shapely.Polygon(covering).buffer(1e-6), small).all()
    assert covering.distance(small[0]) < 1e-6
    assert layers["hospital_regions"].area.sum() == pytest.approx(PAPER_AREA.area)


def test_repairs_are_reported():
    bow_tie = "POLYGON ((0 0, 10 10, 10 0, 0 10, 0 0))"
    result = solved(blocks=[(1, bow_tie), (2, shapely.box(200, 0, 210, 10))])
    assert "crosses itself, keeping its loops: block 1" in warnings(result)
    assert "playing no part: block 2" in warnings(result)
    assert result.front[-1]["objective"] == pytest.approx(worst_routes(np.array([[10, 10]]))[0])


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"directions": (0, 180)}, "Two or more different directions"),
        ({"scene_range": (9, 3)}, "the shorter first"),
        ({"min_preference": 0.95}, "the highest found is 0.9"),
        ({"blocks": [(1, "POINT (1 1)")]}, "must be a polygon"),
        ({"blocks": [(1, "POLYGON ((0 0, 1 1, 2 2, 0 0))")]}, "No area"),
        ({"blocks": [(-1, PAPER_AREA)]}, "0 or more"),
        ({"blocks": [(1, "square")]}, "a value and a shape"),
        ({"blocks": DATA / "boundary.csv"}, "recognised as the preference"),
        ({"surface": [(1, "POINT (1 1)")]}, "three or more points"),
        ({"peak": (1, 2)}, "three numbers"),
        ({"max_moves": 1}, "cannot honour max_moves"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(emscore.EmsError, match=message):
        solved(**parameters)


def test_it_needs_hospitals_but_no_boundary():
    region = plane_region([[0, 0], [10, 0], [10, 10], [0, 10]])
    with pytest.raises(emscore.InputError, match=r"\(hospitals\)"):
        emscore.solve("minimax", region)
    squares = shapely.box([0, 5, 5, 0], [0, 0, 5, 5], [5, 10, 10, 5], [5, 5, 10, 10])
    hospitals = Hospitals(ids=("H",), xy_km=np.array([[5.0, 5.0]]))
    region = replace(region, hospitals=hospitals, zones=replace(region.zones, shapes=squares))
    result = emscore.solve("minimax", region, directions="rectilinear")
    assert result.objective == pytest.approx(20)
    assert "the zones' outline" in result.notes[0].text


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg", ".json"])
@pytest.mark.parametrize("name", ["minimax", "coquimbo"])
def test_an_exported_plan_reads_back(name, suffix, tmp_path):
    region, path = example(name), tmp_path / f"plan{suffix}"
    scenario = emscore.Scenario.of(region, emscore.solve("minimax", region))
    if suffix == ".json":
        path.write_text(json.dumps(scenario.as_json()))
    else:
        emscore.export(scenario, path)
    card = emscore.evaluate(region, emscore.read_plan(path, region))
    assert card.mean_minutes == pytest.approx(scenario.scorecard.mean_minutes, abs=1e-3)


def test_blocks_on_earth_are_in_longitude_and_latitude():
    region = example("coquimbo")
    ((lon, lat),) = to_lon_lat(region.zones.xy_km[:1], region.crs)
    block = shapely.box(lon - 1e-4, lat - 1e-4, lon + 1e-4, lat + 1e-4)
    for given in ({"blocks": [(1, block)]}, {"peak": (lat, lon, 0.5)}):
        site = emscore.solve("minimax", region, **given).front[-1]
        assert (site["lat"], site["lon"]) == pytest.approx((lat, lon), abs=1.1e-4)


def test_a_project_keeps_the_blocks_and_the_choice_but_never_a_file_name(tmp_path):
    region, path = example("minimax"), tmp_path / "work.emsproj"
    project = emscore.Project(region)
    for least in (0, 0.9):
        project = project.with_scenario(emscore.Scenario.of(region, solved(min_preference=least)))
    emscore.save_project(project, path)
    result = emscore.load_project(path).scenarios[1].result
    assert solved(**result.parameters).objective == pytest.approx(128.284, abs=0.0005)
    with pytest.raises(emscore.InputError, match="names a file"):
        emscore.save_project(emscore.Project(region, {"blocks": "blocks.csv"}), path)


@pytest.mark.parametrize("as_given", [str, Path])
def test_a_file_is_read_once_and_before_the_clock_starts(as_given, tmp_path, monkeypatch):
    region, path = emscore.load_example("minimax"), tmp_path / "blocks.csv"
    block = "POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))"
    path.write_text(f'preference,wkt\n0.7,"{block}"\n')
    expected = emscore.solve("minimax", region, blocks=[(0.7, block)], min_preference=0.7)
    asked, reads = {"blocks": as_given(path), "min_preference": 0.7}, []
    clock, read_table = time.monotonic, preferences.read_table

    def slow_reading(*arguments):
        reads.append(arguments)
        return read_table(*arguments)

    monkeypatch.setattr(preferences, "read_table", slow_reading)
    monkeypatch.setattr(time, "monotonic", lambda: clock() + 1000 * len(reads))
    result = emscore.solve("minimax", region, **asked)
    assert (result.status, result.front, len(reads)) == ("optimal", expected.front, 1)
    assert result.seconds < 1000
    assert emscore.solve("minimax", replace(region, suggested=asked)).front == expected.front
    assert emscore.compare(region, "minimax", **asked).solved[0].result.front == expected.front
    with pytest.raises(emscore.InputError, match="must be the shapes themselves"):
        BLOCKS.read(asked["blocks"], region)

    def remove_file(so_far):  # first called before any worker starts
        path.unlink(missing_ok=True)

    swept = emscore.sweep("minimax", region, over="w1=1", keep=False, watch=remove_file, **asked)
    assert swept.scenario(1).result.front == expected.front
