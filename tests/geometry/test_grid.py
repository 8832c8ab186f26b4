import math

import numpy as np
import pytest
import shapely
from shapely import box

from emscore.errors import InputError
from emscore.geometry.grid import default_cell_km, make_grid
from emscore.geometry.shapes import inner_points

KINDS = pytest.mark.parametrize("kind", ["square", "hex"])


def ragged_boundary(rng):
    """Islands, one of them with a lake."""
    islands = shapely.buffer(shapely.points(rng.uniform(-9, 9, (5, 2))), rng.uniform(0.01, 4, 5))
    return shapely.union_all([*islands, box(0, 0, 6, 6)]) - box(2, 2, 4.1, 4.3)


def test_squares_are_numbered_from_the_north_west():
    grid = make_grid(box(0, 0, 2.5, 2), "square", 1)
    assert grid.ids == ("r01c01", "r01c02", "r01c03", "r02c01", "r02c02", "r02c03")
    assert grid.shapes[0].equals(box(0, 1, 1, 2))
    assert grid.shapes[-1].equals(box(2, 0, 2.5, 1))


def test_a_whole_hexagon_is_regular_and_as_wide_as_asked():
    cell = max(make_grid(box(0, 0, 10, 10), "hex", 2).shapes, key=lambda shape: shape.area)
    assert cell.area == pytest.approx(math.sqrt(3) / 2 * 2**2)
    assert cell.length == pytest.approx(6 * 2 / math.sqrt(3))


@KINDS
@pytest.mark.parametrize("seed", range(8))
def test_cells_cover_the_boundary_exactly_once(kind, seed):
    rng = np.random.default_rng(seed)
    boundary = ragged_boundary(rng)
    grid = make_grid(boundary, kind, rng.uniform(0.5, 5))
    assert shapely.area(grid.shapes).sum() == pytest.approx(boundary.area, rel=1e-10)
    assert shapely.union_all(grid.shapes).symmetric_difference(boundary).area < 1e-9
    assert {shape.geom_type for shape in grid.shapes} <= {"Polygon", "MultiPolygon"}
    assert len(set(grid.ids)) == len(grid.ids)
    assert shapely.intersects_xy(grid.shapes, inner_points(grid.shapes)).all()


def test_a_sliver_stays_a_cell():
    assert make_grid(box(0, 0, 1.000001, 1), "square", 1).ids == ("r01c01", "r01c02")


@KINDS
def test_cells_keep_their_ids_when_the_boundary_gains_a_hole(kind):
    whole = make_grid(box(0, 0, 9, 9), kind, 1)
    holed = make_grid(box(0, 0, 9, 9) - box(3, 3, 7, 7), kind, 1)
    before = dict(zip(whole.ids, whole.shapes, strict=True))
    assert len(holed.ids) < len(whole.ids)
    for id_, cell in zip(holed.ids, holed.shapes, strict=True):
        assert (cell - before[id_]).area < 1e-12


def test_the_sea_between_islands_does_not_count_towards_the_limit():
    islands = shapely.union(box(0, 0, 1, 1), box(999, 999, 1000, 1000))
    assert len(make_grid(islands, "square", 0.5).ids) == 8


@pytest.mark.parametrize(
    ("boundary", "kind", "size", "message"),
    [
        (box(0, 0, 100, 100), "square", 0.001, "limit of 100,000"),
        (box(0, 0, 100, 100), "hex", 1e-300, "limit of 100,000"),
        (box(0, 0, 1e6, 1e-9), "square", 0.01, "limit of 100,000"),
        (box(0, 0, 1, 1), "square", 0, "above 0"),
        (box(0, 0, 1, 1), "square", math.nan, "above 0"),
        (box(0, 0, 1, 1), "triangle", 1, "square or hex"),
        (shapely.Point(0, 0), "square", 1, "no area"),
    ],
)
def test_impossible_grids_are_refused(boundary, kind, size, message):
    with pytest.raises(InputError, match=message):
        make_grid(boundary, kind, size)


@KINDS
@pytest.mark.parametrize("side", [2, 37, 900])
def test_the_default_size_gives_a_few_hundred_cells(kind, side):
    boundary = box(0, 0, side, side)
    assert 250 <= len(make_grid(boundary, kind, default_cell_km(boundary, kind)).ids) <= 700


def test_the_default_size_counts_inhabited_cells():
    town = np.random.default_rng(0).uniform(0, 20, (5000, 2))
    assert default_cell_km(box(0, 0, 40, 40), "square") == 2.5  # 16 by 16
    assert default_cell_km(box(0, 0, 40, 40), "square", town) == 1.25  # 16 by 16 in the town
