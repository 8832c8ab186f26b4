"""A region's zones, from whichever inputs there are."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.calls import CallSummary
from emscore.errors import InputError
from emscore.files.matrix.read import TravelTable
from emscore.files.places.locations import shapes_of
from emscore.files.places.read import (
    Demand,
    demand_in,
    read_demand,
    read_zones,
    refuse_lines,
    unit_of,
)
from emscore.files.region.call_demand import call_grid, keeps_demand, with_calls
from emscore.files.region.gridded import DemandSource, grid_zones
from emscore.files.region.inputs import RegionInputs
from emscore.files.table.columns import chosen_column, guesses
from emscore.geometry.projection import to_plane
from emscore.geometry.shapes import on_plane, outline, within
from emscore.messages import see
from emscore.region import Zones
from emscore.text import counted


def region_zones(
    inputs: RegionInputs, grid: str | None, cell_km: float | None
) -> tuple[Zones, BaseGeometry | None, CallSummary | None]:
    """The zones, the boundary that they have or were given, and the calls counted into them."""
    if grid and inputs.calls is not None and not keeps_demand(inputs):
        return call_grid(inputs, grid, cell_km)
    zones, boundary = _cells(inputs, grid, cell_km) if grid else (_listed(inputs), inputs.boundary)
    zones, calls = (zones, None) if inputs.calls is None else with_calls(zones, inputs)
    return zones, boundary, calls


def _listed(inputs: RegionInputs) -> Zones:
    """The zones of the zones file, or else those of the matrix."""
    matrix = inputs.matrix
    if inputs.zones is None:
        assert matrix is not None
        return _of_matrix(matrix)
    if matrix is None:
        shapes_of(inputs.zones)
    zones = read_zones(inputs.zones, matrix.zone_ids if matrix else ())
    if zones.xy_km is not None and (outside := ~within(inputs.boundary, zones.xy_km)).any():
        kept = counted(int(outside.sum()), "zone")
        inputs.zones.note(f"kept {kept} outside the boundary ({inputs.zones.where(outside)}).")
    return zones


def _of_matrix(matrix: TravelTable) -> Zones:
    """With demand 1, unless the user chose a column of the matrix for it."""
    table = matrix.table
    column = chosen_column(table, "demand")
    if column is None:
        offer = "".join(
            f" To use the column {name!r}, choose it {see('demand_column')}."
            for name in guesses(table, "demand")[:1]
        )
        table.note(f"with no file of zones, each zone has demand 1.{offer}", warning=bool(offer))
        return Zones(ids=matrix.zone_ids, demand=np.ones(len(matrix.zone_ids)), demand_unit="zones")
    if matrix.zone_of_row is None:
        raise InputError(f"{table.name} has a row for each site, so no column can be the demand.")
    given = demand_in(table, table.use("demand", column))
    demand = given[np.unique(matrix.zone_of_row, return_index=True)[1]]
    differs = given != demand[matrix.zone_of_row]
    fix = "Give each zone one."
    table.refuse(differs, "the demand differs from an earlier row of the same zone.", column, fix)
    return Zones(ids=matrix.zone_ids, demand=demand, demand_unit=unit_of(column))


def _cells(inputs: RegionInputs, kind: str, cell_km: float | None) -> tuple[Zones, BaseGeometry]:
    """A grid, and the boundary that it covers."""
    boundary, streets, source = inputs.boundary, inputs.streets, None
    if inputs.zones is not None:
        shapes = shapes_of(inputs.zones)
        refuse_lines(inputs.zones)
        noun = "zones" if shapely.get_dimensions(shapes).any() else "points"
        source = DemandSource(inputs.zones.name, shapes, read_demand(inputs.zones, noun))
        boundary = boundary or outline(shapes)
    elif streets is not None:
        from emscore.roads.estimate import estimate_demand

        estimate = estimate_demand(streets, inputs.crs)
        inputs.reading.notes.append(estimate.note)
        demand = Demand(estimate.weights, estimate.unit)
        source = DemandSource("the street map", shapely.points(estimate.xy_km), demand, True)
        if boundary is None and streets.boundary is not None:
            boundary = on_plane(np.array([streets.boundary]), inputs.crs)[0]
        elif boundary is None:
            ends = shapely.get_coordinates(streets.links.geometry.to_numpy())
            boundary = outline(np.array([shapely.multipoints(to_plane(ends, inputs.crs))]))
            inputs.reading.note("No boundary was given, so it is drawn around the roads.")
    assert boundary is not None
    return grid_zones(boundary, source, inputs.reading, kind=kind, cell_km=cell_km), boundary
