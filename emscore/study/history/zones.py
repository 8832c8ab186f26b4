"""The zone of each call, and a region for a log that comes without one."""

import numpy as np
from scipy.spatial import KDTree

from emscore.arrays import Floats, Ints
from emscore.calls import CallLog
from emscore.files.region.call_demand import call_grid
from emscore.files.region.inputs import RegionInputs
from emscore.files.table.input_table import Reading
from emscore.geometry.projection import local_crs
from emscore.geometry.shapes import within
from emscore.geometry.share import homes_of
from emscore.region import Region, Sites, Travel, Zones

NO_PLACE, OUTSIDE = -1, -2


def region_of_calls(log: CallLog) -> Region:
    """A grid over the calls, with no sites. Without places it is one zone, and has no map."""
    zones = Zones(ids=("all",), demand=np.array([float(len(log))]), demand_unit="calls")
    boundary = crs = None
    if (placed := ~np.isnan(log.lon_lat[:, 0])).any():
        calls = log.only(placed)
        crs = local_crs(calls.lon_lat) if (np.abs(calls.lon_lat) <= (180, 90)).all() else None
        inputs = RegionInputs(reading=Reading(), calls=calls, crs=crs)
        zones, boundary, _ = call_grid(inputs, "square", None)
    return Region(
        name=log.name,
        zones=zones,
        sites=Sites.vacant((), xy_km=np.empty((0, 2))),
        travel=Travel(source="straight"),
        minutes=np.empty((len(zones), 0)),
        boundary=boundary,
        crs=crs,
    )


def zones_of(region: Region, xy_km: Floats) -> Ints:
    """As the region counts its demand: the polygon around a call, or else the nearest point."""
    zones, zone = region.zones, np.full(len(xy_km), NO_PLACE)
    if zones.xy_km is None:
        return zone
    zone[~np.isnan(xy_km[:, 0])] = OUTSIDE
    placed = np.flatnonzero(np.isfinite(xy_km).all(axis=1))
    if zones.shapes is None:
        placed = placed[within(region.boundary, xy_km[placed])]
        zone[placed] = KDTree(zones.xy_km).query(xy_km[placed])[1]
    else:
        homes = homes_of(xy_km[placed], zones.shapes)
        zone[placed] = np.where(homes < len(zones), homes, OUTSIDE)
    return zone
