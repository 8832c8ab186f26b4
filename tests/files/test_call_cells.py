from collections import Counter
from statistics import median

import numpy as np
import pytest

from emscore import Project, load_project, load_region, save_project

SQUARES = 'id,wkt\nw,"POLYGON((0 0,2 0,2 2,0 2,0 0))"\ne,"POLYGON((2 0,4 0,4 2,2 2,2 0))"\n'


def log_of(xy):
    return "x,y\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in xy)


@pytest.fixture
def region_of(write):
    def load(xy, zones=None, **options):
        zones = zones and write(zones, "zones.csv")
        return load_region(calls=write(log_of(xy), "log.csv"), zones=zones, crs="plane", **options)

    return load


@pytest.mark.parametrize("zones", [SQUARES, "id,x,y\nw,1,1\ne,3,1\n"])
def test_calls_are_counted_in_cells_except_in_a_quiet_zone(region_of, zones):
    rng = np.random.default_rng(0)
    west, east = rng.uniform(0, 2, (60, 2)), rng.uniform((2, 0), (4, 2), (19, 2))
    cells = region_of([*west, *east], zones).zones.call_cells
    by_hand = Counter((x // 0.25 * 0.25 + 0.125, y // 0.25 * 0.25 + 0.125, 0) for x, y in west)
    assert {(x, y, zone): calls for x, y, zone, calls in cells} == by_hand


@pytest.mark.parametrize("grid", ["square", "hex"])
def test_a_wide_area_gets_wider_cells_that_add_up_to_the_demand(region_of, grid):
    xy = np.random.default_rng(1).uniform(0, 30, (20_000, 2))
    zones = region_of(xy, grid=grid, cell_km=5).zones
    cells = zones.call_cells
    assert 500 < len(cells) <= 3000
    counted = np.bincount(cells[:, 2].astype(int), cells[:, 3], len(zones))
    assert counted.tolist() == np.where(zones.demand >= 20, zones.demand, 0).tolist()
    middle = np.average(cells[:, :2], axis=0, weights=cells[:, 3])
    assert middle == pytest.approx(xy.mean(axis=0), abs=0.1)


def test_small_zones_and_zones_with_their_own_demand_have_no_cells(region_of):
    xy = np.random.default_rng(2).uniform(0, 0.5, (400, 2))
    assert region_of(xy, cell_km=0.25).zones.call_cells is None
    assert region_of([(1.01, 1.01)] * 30, "id,x,y\nw,1,1\ne,3,1\n").zones.call_cells is None
    people = "id,x,y,pop\nw,1,1,5\ne,3,1,7\n"
    assert region_of(xy, people, columns={"demand": "pop"}).zones.call_cells is None


def test_calls_logged_at_the_zones_point_stay_there(region_of):
    cells = region_of([(1, 1)] * 25 + [(0.1, 0.1)], SQUARES).zones.call_cells
    assert cells.tolist() == [[0.125, 0.125, 0, 1], [1, 1, 0, 25]]


def test_a_call_in_a_sliver_of_a_cell_joins_the_nearest_cell(region_of):
    zone = 'id,wkt\na,"POLYGON((0 0,2.01 0,2.01 2,0 2,0 0))"\n'
    cells = region_of([(0.1, 0.1)] * 20 + [(1.8, 0.1), (2.005, 0.1)], zone).zones.call_cells
    assert cells.tolist() == [[0.125, 0.125, 0, 20], [1.875, 0.125, 0, 2]]


def test_response_by_priority_and_cells_are_saved(write, tmp_path):
    minutes = {"A": [4, 9, 5], "": [12, 20] * 10, "C": []}
    rows = [f"{name},10:00,10:{it:02}" for name, times in minutes.items() for it in times]
    rows += ["A,10:00,", "C,10:00,"]
    log = "priority,received,on scene,x,y\n" + "".join(
        f"{row.replace('10:', '2024-01-01 10:')},{0.05 * k + 0.01},1\n"
        for k, row in enumerate(rows)
    )
    region = load_region(calls=write(log, "log.csv"), zones=write(SQUARES), crs="plane")
    save_project(Project(region), tmp_path / "it.emsproj")
    opened = load_project(tmp_path / "it.emsproj").region
    assert opened.calls.priority_response == {
        "A": (3, median(minutes["A"])),
        "Not given": (20, median(minutes[""])),
    }
    assert opened.zones.call_cells.tolist() == region.zones.call_cells.tolist()
