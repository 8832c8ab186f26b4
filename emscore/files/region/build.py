"""A region put together from inputs that lie on one plane."""

import numpy as np
from shapely.geometry.base import BaseGeometry

from emscore.calls import CallSummary
from emscore.files.limits import check_pairs
from emscore.files.matrix.matching import lined_up
from emscore.files.places.read import read_hospitals
from emscore.files.region.assemble import (
    cell_zones,
    listed_zones,
    region_roads,
    region_sites,
    with_zone_points,
)
from emscore.files.region.call_demand import call_grid, keeps_demand, with_calls
from emscore.files.region.inputs import RegionFiles
from emscore.region import Hospitals, Region, Travel, Zones


def assembled(
    inputs: RegionFiles,
    grid: str | None,
    cell_km: float | None,
    zones_as_sites: bool | None,
    matrix_unit: str,
) -> Region:
    """A region that still lacks its name, notes and response times."""
    zones, boundary, calls = _zones(inputs, grid, cell_km)
    roads = region_roads(inputs, zones)
    sites = region_sites(inputs, zones, roads, gridded=bool(grid), zones_as_sites=zones_as_sites)
    check_pairs(len(zones), len(sites))
    return Region(
        name="",
        zones=with_zone_points(zones, sites),
        sites=sites,
        hospitals=_hospitals(inputs),
        boundary=boundary,
        roads=roads,
        matrix=lined_up(inputs.matrix, zones, sites, matrix_unit) if inputs.matrix else None,
        calls=calls,
        suggested={"calls_per_hour": calls.calls_per_hour}
        if calls and calls.calls_per_hour
        else {},
        crs=inputs.crs,
        credits=inputs.streets.credits if inputs.streets else (),
        travel=Travel(source="straight"),
        minutes=np.empty((0, 0)),
    )


def _hospitals(inputs: RegionFiles) -> Hospitals | None:
    if inputs.hospitals is not None:
        return read_hospitals(inputs.hospitals)
    if inputs.streets is None:
        return None
    from emscore.files.region.streets import mapped_hospitals

    return mapped_hospitals(inputs.streets, inputs.crs)


def _zones(
    inputs: RegionFiles, grid: str | None, cell_km: float | None
) -> tuple[Zones, BaseGeometry | None, CallSummary | None]:
    if grid and inputs.calls is not None and not keeps_demand(inputs):
        return call_grid(inputs, grid, cell_km)
    zones, boundary = (
        cell_zones(inputs, grid, cell_km) if grid else (listed_zones(inputs), inputs.boundary)
    )
    if inputs.calls is None:
        return zones, boundary, None
    zones, calls = with_calls(zones, inputs)
    return zones, boundary, calls
