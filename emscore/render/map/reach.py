"""Where a plan's vehicles get to within the standard, as shapes."""

import numpy as np
import shapely
from pyproj import Geod

from emscore.arrays import Ints, Shapes
from emscore.geometry.projection import to_lon_lat, to_plane
from emscore.region import Region
from emscore.render.map.base_map import positions_km
from emscore.scoring.scenario import Scenario
from emscore.travel.directions import a_distance
from emscore.travel.straight import EARTH_RADIUS_KM
from emscore.units import kinds_of

CIRCLE_CORNERS = 120


def reach_shapes(scenario: Scenario) -> Shapes:
    """Stretches of road, or a disc for each station. A matrix says nothing between zones."""
    region, units = scenario.region, scenario.plan.units
    speeds = [it.speed_factor for it in kinds_of(units, scenario.terms.kinds)]
    fastest = np.zeros(len(region.sites))
    np.maximum.at(fastest, region.sites.positions(it.site for it in units), speeds)
    delay, standard = region.travel.delay_minutes, scenario.scorecard.standard_minutes
    return np.concatenate(
        [
            _within(region, (fastest == it).astype(np.int64), delay + (standard - delay) * it)
            for it in np.unique(fastest[fastest > 0])
        ]
    )


def _within(region: Region, counts: Ints, standard: float) -> Shapes:
    travel = region.travel
    if travel.source == "matrix" or standard <= travel.delay_minutes:
        return np.empty(0, dtype=object)
    if travel.source == "roads":
        from emscore.travel.reach import reach_lines

        return reach_lines(region, counts, standard)
    driven_km = (standard - travel.delay_minutes) * travel.speed_kmh / 60
    centres = positions_km(region.sites)[counts > 0]
    if travel.source == "a-distance":
        return a_distance(region)[0].circles(centres, driven_km)
    radius_km = driven_km / travel.detour
    if region.crs is None:
        discs = shapely.buffer(shapely.points(centres), radius_km, quad_segs=CIRCLE_CORNERS // 4)
        return np.asarray(discs)
    # On the sphere that the travel times use, so that a zone is inside exactly when covered.
    lon, lat = np.repeat(to_lon_lat(centres, region.crs), CIRCLE_CORNERS, axis=0).T
    bearings = np.tile(np.linspace(0, 360, CIRCLE_CORNERS, endpoint=False), len(centres))
    sphere = Geod(a=EARTH_RADIUS_KM, b=EARTH_RADIUS_KM)
    rim = np.column_stack(sphere.fwd(lon, lat, bearings, np.full(len(lon), radius_km))[:2])
    return np.asarray(shapely.polygons(to_plane(rim, region.crs).reshape(len(centres), -1, 2)))
