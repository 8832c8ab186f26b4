"""The shapes of changes on a region's plane."""

from collections.abc import Sequence

import numpy as np
import shapely

from emscore.arrays import Floats, Shapes
from emscore.errors import InputError
from emscore.geometry.projection import shapes_to_plane
from emscore.region import Region

_FARTHEST_KM = 500.0


def on_region(wkt: Sequence[str], region: Region, what: str) -> Shapes:
    """An outline that crosses itself, as one drawn by hand may, is mended."""
    if not region.has_map:
        raise InputError(f"{what} needs a map, and the zones or sites have no coordinates.")
    shapes = shapes_to_plane(shapely.from_wkt(np.array(wkt, dtype=object)), region.crs)
    if not np.isfinite(shapely.get_coordinates(shapes)).all():
        raise InputError(f"{what} lies nowhere on Earth. Give longitude first, then latitude.")
    return np.asarray(shapely.make_valid(shapes, method="structure"))


def check_near(region: Region, xy_km: Floats, name: str) -> None:
    assert region.zones.xy_km is not None
    if (km := np.linalg.norm(region.zones.xy_km - xy_km, axis=1).min()) > _FARTHEST_KM:
        raise InputError(
            f"{name!r} lies {km:,.0f} km from the region. Check that longitude and latitude are "
            "not swapped."
        )
