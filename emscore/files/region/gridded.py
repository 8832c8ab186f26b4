"""Zones that are the cells of a grid, with demand from a file, from OpenStreetMap or by area."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Ints, Shapes
from emscore.day_parts import fitted_day_parts
from emscore.errors import InputError
from emscore.files.places.read import Demand
from emscore.files.region.call_cells import call_cells
from emscore.files.table.input_table import Reading
from emscore.geometry.grid import default_cell_km, make_grid
from emscore.geometry.shapes import inner_points, within
from emscore.geometry.share import Shares, share_out
from emscore.region import Roads, Zones
from emscore.text import amount, counted, percent


@dataclass(frozen=True, eq=False)
class DemandSource:
    name: str
    shapes: Shapes
    demand: Demand
    estimated: bool = False
    is_log: bool = False  # each shape is the place of one call
    hours: Ints | None = None  # and the hour in which it came


def grid_zones(
    boundary: BaseGeometry,
    source: DemandSource | None,
    reading: Reading,
    *,
    kind: str,
    cell_km: float | None,
) -> Zones:
    """Without a source, a cell's demand is its area."""
    grid_km = cell_km or _fitting_cell_km(boundary, source, kind)
    grid = make_grid(boundary, kind, grid_km)
    zones = Zones(
        ids=grid.ids,
        xy_km=inner_points(grid.shapes),
        shapes=grid.shapes,
        demand=shapely.area(grid.shapes),
        demand_unit="km²",
        estimated=True,
    )
    cells = counted(len(zones), "square cell" if kind == "square" else "hexagon")
    made = f"The zones are {cells}, {grid_km:g} km across"
    if source is None:
        reading.warn(
            f"{made}. Demand is an estimate: with no data on it, it is spread evenly by area. "
            "Add a file of population or calls for results that you can rely on."
        )
        return zones
    zones = _with_demand(zones, source, reading)
    by_area = (shapely.get_dimensions(source.shapes) == 2).any()
    reading.note(
        f"{made}, and {np.count_nonzero(zones.demand):,} of them have demand, "
        f"{'shared out by area' if by_area else 'counted'} from {source.name}."
    )
    return zones


def usable_cells(zones: Zones, roads: Roads | None) -> Flags:
    """Where there are roads, a cell with neither demand nor a road is no place for a station."""
    usable = np.ones(len(zones), dtype=bool) if roads is None else zones.demand > 0
    if roads is not None:
        streets = shapely.STRtree(roads.lines[~roads.is_ferry])
        usable[streets.query(zones.shapes, predicate="intersects")[0]] = True
    return usable


def _fitting_cell_km(boundary: BaseGeometry, source: DemandSource | None, kind: str) -> float:
    if source is None or shapely.get_dimensions(source.shapes).any():
        return default_cell_km(boundary, kind)
    xy_km = shapely.get_coordinates(source.shapes[source.demand.amounts > 0])
    return default_cell_km(boundary, kind, xy_km[within(boundary, xy_km)])


def _with_demand(zones: Zones, source: DemandSource, reading: Reading) -> Zones:
    assert zones.shapes is not None
    given = source.demand
    shares = share_out(source.shapes, zones.shapes)
    demand = shares.spread(given.amounts)
    if not demand.any():
        raise InputError(
            f"None of the demand from {source.name} lies inside the boundary. Check that both are "
            "of the same area."
        )
    if (lost := float(shares.outside @ given.amounts)) > 0:
        total = float(given.amounts.sum())
        reading.note(
            f"Of the {amount(total)} {given.unit} from {source.name}, {amount(lost)} "
            f"({percent(lost / total)}) lie outside the boundary and are left out.",
            warning=not source.estimated,
        )
    zones = replace(
        zones,
        demand=demand,
        demand_unit=given.unit,
        estimated=source.estimated,
        load=None if given.load is None else shares.spread(given.load),
        districts=_districts(zones.shapes, source, shares),
        groups={name: shares.spread(sizes) for name, sizes in given.groups.items()},
    )
    if source.is_log:
        xy_km = shapely.get_coordinates(source.shapes)[shares.source]
        hours = None if source.hours is None else source.hours[shares.source]
        zones = replace(
            zones,
            call_cells=call_cells(zones, xy_km, shares.cell),
            day_parts=fitted_day_parts(shares.cell, hours, len(zones)),
        )
    for name, sizes in given.groups.items():
        if (lost := float(shares.outside @ sizes)) > 0:
            reading.warn(
                f"Of the group {name!r}, {amount(lost)} lie outside the boundary and are left out."
            )
    return _centred_on_demand(zones, source, shares) if source.estimated else zones


def _districts(cells: Shapes, source: DemandSource, shares: Shares) -> tuple[str, ...] | None:
    """The district that gives a cell most of its demand; for an empty cell, the nearest."""
    districts = source.demand.districts
    if districts is None:
        return None
    main = shares.main_labels(districts, source.demand.amounts)
    tree = shapely.STRtree(source.shapes)
    return tuple(
        label or districts[tree.nearest(cell.centroid)]
        for label, cell in zip(main, cells, strict=True)
    )


def _centred_on_demand(zones: Zones, source: DemandSource, shares: Shares) -> Zones:
    """Move each cell's point to the middle of its buildings, off the mountain or the lake.

    Not done for the user's own points, since a cell with one call would give away its address.
    """
    assert zones.xy_km is not None
    weighted_xy = shapely.get_coordinates(source.shapes).T * source.demand.amounts
    sums = np.column_stack([shares.spread(axis) for axis in weighted_xy])
    lived_in = zones.demand > 0
    centres = sums / np.where(lived_in, zones.demand, 1.0)[:, None]
    inside = lived_in & shapely.intersects_xy(zones.shapes, centres)
    return replace(zones, xy_km=np.where(inside[:, None], centres, zones.xy_km))
