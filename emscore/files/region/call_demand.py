"""Calls counted into zones or the cells of a grid."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Ints
from emscore.calls import CallLog, CallSummary
from emscore.day_parts import fitted_day_parts, hours_of_calls
from emscore.errors import InputError
from emscore.files.calls.summary import summarise
from emscore.files.places.locations import shapes_of
from emscore.files.places.read import Demand, read_demand
from emscore.files.region.call_cells import call_cells
from emscore.files.region.gridded import DemandSource, grid_zones
from emscore.files.region.inputs import RegionInputs
from emscore.files.table.input_table import Reading
from emscore.geometry.projection import to_plane
from emscore.geometry.shapes import outline, within
from emscore.geometry.share import homes_of
from emscore.region import Zones
from emscore.text import amount, counted, percent

_BLUR_KM = 0.25
_FAR_KM = 10.0


def with_calls_as_demand(columns: Mapping[str, str]) -> Mapping[str, str]:
    """Beside a call log, no column of the zones is guessed to be the demand."""
    return {"demand": "", **columns}


def keeps_demand(inputs: RegionInputs) -> bool:
    """Whether the user chose a demand column of the zones, in spite of the call log."""
    return inputs.zones is not None and not inputs.zones.is_declined("demand")


def call_grid(
    inputs: RegionInputs, kind: str, cell_km: float | None
) -> tuple[Zones, BaseGeometry, CallSummary]:
    """A grid with the calls as its demand. A zones file gives its outline and districts."""
    assert inputs.calls is not None
    log, table = inputs.calls, inputs.zones
    xy_km = to_plane(log.lon_lat, inputs.crs)
    boundary = inputs.boundary or (_around(xy_km) if table is None else outline(shapes_of(table)))
    inside = within(boundary, xy_km)
    summary = _summary(log, inside, "boundary", inputs.reading)
    points = shapely.points(xy_km[inside])
    calls, hours = Demand(np.ones(len(points)), "calls"), _hours(log, inside)
    source = DemandSource(log.name, points, calls, is_log=True, hours=hours)
    zones = grid_zones(boundary, source, inputs.reading, kind=kind, cell_km=cell_km)
    if table is not None and (districts := read_demand(table, "zones").districts):
        nearest = shapely.STRtree(shapes_of(table)).nearest(shapely.points(zones.xy_km))
        zones = replace(zones, districts=tuple(districts[k] for k in nearest))
    return zones, boundary, summary


def with_calls(zones: Zones, inputs: RegionInputs) -> tuple[Zones, CallSummary]:
    """A call goes to the polygon that it lies in, or to the nearest point zone."""
    assert inputs.calls is not None
    log, reading = inputs.calls, inputs.reading
    if zones.xy_km is None:
        raise InputError(f"The zones need coordinates for the calls of {log.name} to be counted.")
    xy_km = to_plane(log.lon_lat, inputs.crs)
    if zones.shapes is not None:
        homes = homes_of(xy_km, zones.shapes)
        inside, limit = homes < len(zones), "zones"
        zone_of = homes[inside]
    else:
        inside, limit = within(inputs.boundary, xy_km), "boundary"
        km, zone_of = KDTree(zones.xy_km).query(xy_km[inside])
        if far := int((km > _FAR_KM).sum()):
            reading.warn(
                f"{log.name}: the nearest zone is over {_FAR_KM:g} km, and up to {amount(km.max())}"
                f" km, from {counted(far, 'call')}. A boundary would leave out those beyond it."
            )
    summary = _summary(log, inside, limit, reading)
    zones = replace(zones, day_parts=fitted_day_parts(zone_of, _hours(log, inside), len(zones)))
    if keeps_demand(inputs):
        reading.note(f"The zones keep their demand; {log.name} gives the call rate and times.")
        return zones, summary
    how = "that it lies in" if zones.shapes is not None else "nearest to it"
    reading.note(f"Demand is the calls of {log.name}, each counted in the zone {how}.")
    demand = np.bincount(zone_of, minlength=len(zones)).astype(float)
    cells = call_cells(zones, xy_km[inside], zone_of)
    return replace(zones, demand=demand, demand_unit="calls", call_cells=cells), summary


def _hours(log: CallLog, inside: Flags) -> Ints | None:
    hours = hours_of_calls(log)
    return None if hours is None else hours[inside]


def _around(xy_km: Floats) -> BaseGeometry:
    """A hull of rounded places, since the corners of an exact one would be addresses."""
    rounded = np.unique(np.round(xy_km / _BLUR_KM) @ [1, 1j]) * _BLUR_KM
    hull = shapely.multipoints(np.column_stack([rounded.real, rounded.imag])).convex_hull
    return hull.buffer(_BLUR_KM, quad_segs=2)


def _summary(log: CallLog, inside: Flags, limit: str, reading: Reading) -> CallSummary:
    if not inside.any():
        raise InputError(
            f"No call of {log.name} lies inside the {limit}. Check that both are of the same area."
        )
    if lost := int((~inside).sum()):
        reading.warn(
            f"{log.name}: left out {counted(lost, 'call')} ({percent(lost / len(log))}) outside "
            f"the {limit}."
        )
    return summarise(log.only(inside))
