"""Distances as the crow flies."""

import numpy as np
from scipy.spatial.distance import cdist

from emscore.arrays import Floats
from emscore.geometry.projection import to_lon_lat

EARTH_RADIUS_KM = 6371.0088


def straight_km(rows_xy_km: Floats, columns_xy_km: Floats, crs: str | None) -> Floats:
    """Great-circle distances on Earth, Euclidean ones on a plain x, y plane."""
    if crs is None:
        return np.asarray(cdist(rows_xy_km, columns_xy_km))
    chords = cdist(*(on_unit_sphere(to_lon_lat(xy, crs)) for xy in (rows_xy_km, columns_xy_km)))
    chords /= 2  # in place throughout: the matrix can take most of a gigabyte
    np.arcsin(np.minimum(chords, 1.0, out=chords), out=chords)
    chords *= 2 * EARTH_RADIUS_KM
    return np.asarray(chords)


def on_unit_sphere(lon_lat: Floats) -> Floats:
    lon, lat = np.radians(lon_lat).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
