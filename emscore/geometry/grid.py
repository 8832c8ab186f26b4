"""Square and hexagonal cells that cover a boundary exactly."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats, Ints, Shapes
from emscore.errors import InputError
from emscore.geometry.shapes import polygons_of
from emscore.messages import see

MAX_CELLS = 100_000
GRID_KINDS = ("square", "hex")
_WANTED_CELLS = 250
_MOST_DEFAULT_CELLS = 2500
_ROUND_SIZES_KM = [
    round(step * 10.0**power, 4)
    for power in range(3, -3, -1)
    for step in (7.5, 5, 4, 3, 2.5, 2, 1.5, 1.25, 1)
]
_NOISE = 1e-12  # of a cell's area; a piece this small is a shared edge seen through rounding

# Corners in half widths and in units of height, of which a row is 2 (squares) or 3 (hexagons).
# Whole numbers, so that neighbours share their corners to the last bit.
_CORNERS = {
    "square": np.array([(-1, -1), (-1, 1), (1, 1), (1, -1)]),
    "hex": np.array([(0, -2), (-1, -1), (-1, 1), (0, 2), (1, 1), (1, -1)]),
}
_ROW_UNITS = {"square": 2, "hex": 3}
_UNIT_HEIGHT = {"square": 0.5, "hex": 0.5 / math.sqrt(3)}  # in cell widths


@dataclass(frozen=True, eq=False)
class Grid:
    """Ids such as r03c12 give the row and column, counted from the north-west."""

    ids: tuple[str, ...]
    shapes: Shapes


def make_grid(boundary: BaseGeometry, kind: str, cell_km: float) -> Grid:
    """Cells `cell_km` from side to side, cut at the boundary. Each sliver stays a cell."""
    check_grid(kind, cell_km)
    if not boundary.area > 0:
        raise InputError("The boundary encloses no area. Give a polygon.")
    unit_km = np.array([cell_km / 2, -cell_km * _UNIT_HEIGHT[kind]])
    row, column = _lattice(boundary, kind, cell_km)
    centres = np.column_stack([2 * column + 1 - _shift(kind, row), _ROW_UNITS[kind] * row + 1])
    west, _, _, north = boundary.bounds
    cells = shapely.polygons((centres[:, None] + _CORNERS[kind]) * unit_km + (west, north))
    shapely.prepare(boundary)
    cut = ~shapely.contains_properly(boundary, cells)
    cells[cut] = [polygons_of(piece) for piece in shapely.intersection(cells[cut], boundary)]
    kept = shapely.area(cells) > _NOISE * min(cell_km**2, boundary.area)
    ids = (f"r{r + 1:02d}c{c + 1:02d}" for r, c in zip(row[kept], column[kept], strict=True))
    return Grid(tuple(ids), cells[kept])


def check_grid(kind: str, cell_km: float | None) -> None:
    if kind not in GRID_KINDS:
        raise InputError(f"A grid is square or hex, not {kind!r}.")
    if cell_km is not None and not 0 < cell_km < math.inf:
        raise InputError(f"The cell size must be above 0 km, not {cell_km:g}.")


def default_cell_km(boundary: BaseGeometry, kind: str, xy_km: Floats | None = None) -> float:
    """The largest round size that gives a few hundred cells, or as many that hold a point."""
    size = _ROUND_SIZES_KM[0]
    for smaller in _ROUND_SIZES_KM[1:]:
        if boundary.area / _cell_area(kind, smaller) > _MOST_DEFAULT_CELLS:
            break
        size = smaller
        cells = boundary.area / _cell_area(kind, size)
        if xy_km is not None and cells >= _WANTED_CELLS / 2:
            squares = np.floor(xy_km / math.sqrt(_cell_area(kind, size)))
            cells = len(np.unique(squares[:, 0] + 1j * squares[:, 1]))
        if cells >= _WANTED_CELLS:
            break
    return size


def _cell_area(kind: str, cell_km: float) -> float:
    return cell_km * cell_km * _UNIT_HEIGHT[kind] * _ROW_UNITS[kind]


def _shift(kind: str, row: Ints) -> Ints:
    """Every other row of hexagons lies half a cell to the west."""
    return row % 2 * (kind == "hex")


def _lattice(boundary: BaseGeometry, kind: str, cell_km: float) -> tuple[Ints, Ints]:
    """The row and column of each cell that meets the boundary.

    Row by row, so that the sea between far islands costs nothing.
    """
    west, south, east, north = boundary.bounds
    unit_km = cell_km * _UNIT_HEIGHT[kind]
    row_km, reach_km = unit_km * _ROW_UNITS[kind], unit_km * _CORNERS[kind][:, 1].max()
    _check_count(max(boundary.area / cell_km / row_km, (north - south) / row_km), cell_km)
    rows = np.arange(math.ceil((north - south) / row_km) + 1)
    middles = north - unit_km - rows * row_km
    strips = shapely.box(west, middles - reach_km, east, middles + reach_km)
    pieces, row = shapely.get_parts(shapely.intersection(strips, boundary), return_index=True)
    solid = shapely.area(pieces) > 0
    spans = (shapely.bounds(pieces[solid])[:, [0, 2]] - west) / cell_km
    spans = np.floor(spans + _shift(kind, row[solid])[:, None] / 2)
    cells: set[tuple[int, int]] = set()
    for r, (first, last) in zip(row[solid].tolist(), spans.tolist(), strict=True):
        _check_count(last - first, cell_km)
        cells.update((r, c) for c in range(max(int(first), 0), int(last) + 1))
        _check_count(len(cells), cell_km)
    ordered = np.array(sorted(cells), dtype=np.int64)
    return ordered[:, 0], ordered[:, 1]


def _check_count(cells: float, cell_km: float) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"Cells of {cell_km:g} km would make a grid of more than the limit of {MAX_CELLS:,} "
            f"cells. Choose larger cells {see('cell_km')}."
        )
