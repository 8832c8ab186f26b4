"""Where inside its zone the calls lie, counted so coarsely that no call's place is kept."""

import math

import numpy as np
import pandas as pd
import shapely

from emscore.arrays import Flags, Floats, Ints
from emscore.region import Zones

_NARROWEST_KM = 0.25
_MOST_CELLS = 3000
_FEWEST_CALLS = 20
_SLIVER_KM2 = _NARROWEST_KM**2 / 2


def call_cells(zones: Zones, xy_km: Floats, zone_of: Ints) -> Floats | None:
    """The rows of `Zones.call_cells`, from each call's place and the position of its zone."""
    assert zones.xy_km is not None
    busy = np.bincount(zone_of, minlength=len(zones)) >= _FEWEST_CALLS
    across = _widths_km(zones, xy_km, zone_of)
    width = _NARROWEST_KM
    while (kept := (busy & (across > width * 1.001))[zone_of]).any():
        xy_km, zone_of = xy_km[kept], zone_of[kept]
        column, row = np.floor((xy_km - _corner(zones)) / width).astype(np.int64).T
        key = ((column - column.min()) * (np.ptp(row) + 1) + row - row.min()) * len(zones) + zone_of
        cell_of, keys = pd.factorize(key, sort=True)  # sorted, to forget the order of the log
        if len(keys) <= _MOST_CELLS:
            return _rows(zones, xy_km, zone_of, cell_of, width)
        wanted = width * math.sqrt(len(keys) / _MOST_CELLS)
        width = math.ceil(wanted / _NARROWEST_KM) * _NARROWEST_KM
    return None


def _corner(zones: Zones) -> Floats:
    """Where the cells start, so that they line up with the zones of a square grid."""
    if zones.shapes is None:
        return np.zeros(2)
    return np.asarray(zones.shapes[np.argmax(shapely.area(zones.shapes))].bounds[:2])


def _widths_km(zones: Zones, xy_km: Floats, zone_of: Ints) -> Floats:
    """The side of a square of each zone's area; for a point zone, the extent of its calls."""
    if zones.shapes is not None:
        return np.asarray(np.sqrt(shapely.area(zones.shapes)))
    by_zone = pd.DataFrame(xy_km).groupby(zone_of)
    extent = (by_zone.max() - by_zone.min()).max(axis="columns")
    return np.asarray(extent.reindex(range(len(zones)), fill_value=0.0), dtype=float)


def _rows(zones: Zones, xy_km: Floats, zone_of: Ints, cell_of: Ints, width: float) -> Floats | None:
    assert zones.xy_km is not None
    calls = np.bincount(cell_of)
    one_call = np.empty(len(calls), dtype=np.int64)
    one_call[cell_of] = np.arange(len(cell_of))
    zone, corner = zone_of[one_call], _corner(zones)
    centres = corner + (np.floor((xy_km[one_call] - corner) / width) + 0.5) * width

    # Logs often put calls at the zone's own point. With few calls, that would give them away.
    means = np.column_stack([np.bincount(cell_of, axis) / calls for axis in xy_km.T])
    own = zones.xy_km[zone]
    no_worse = np.linalg.norm(own - means, axis=1) <= np.linalg.norm(centres - means, axis=1)
    places = np.where((no_worse & (calls >= _FEWEST_CALLS))[:, None], own, centres)

    whole = ~_slivers(zones, centres, zone, width)
    for k in np.flatnonzero(~whole):
        if len(others := np.flatnonzero(whole & (zone == zone[k]))):
            calls[others[np.linalg.norm(centres[others] - centres[k], axis=1).argmin()]] += calls[k]
    rows = np.column_stack([places, zone, calls])[whole]
    return rows[np.argsort(rows[:, 2], kind="stable")] if len(rows) else None


def _slivers(zones: Zones, centres: Floats, zone: Ints, width: float) -> Flags:
    """The cells with so little of their zone in them that the two together would be an address."""
    if zones.shapes is None:
        return np.zeros(len(zone), dtype=bool)
    pieces = [
        shapely.clip_by_rect(shape, *(centre - width / 2), *(centre + width / 2))
        for shape, centre in zip(zones.shapes[zone], centres, strict=True)
    ]
    return np.asarray(shapely.area(pieces) < _SLIVER_KM2)
