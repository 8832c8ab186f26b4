"""The shapes that stay the same from plan to plan, worked out once for each region."""

from dataclasses import dataclass, replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats, Ints, Shapes
from emscore.errors import InputError
from emscore.geometry.cells import merged, polygons_only, voronoi_cells
from emscore.region import Places, Region, Roads, Zones

# Minor streets have rank 0.
ROAD_RANKS = {"tertiary": 1, "secondary": 1, "primary": 2, "trunk": 2, "motorway": 2}
DETAIL_SHARE = 1 / 20_000  # of the region's width: anything finer is smoothed away


@dataclass(frozen=True, eq=False, kw_only=True)
class BaseMap:
    crs: str | None
    cells: Shapes  # by zone: its own polygon, or the land nearest to its point
    boundary: BaseGeometry | None
    roads: Roads | None
    bounds_km: tuple[float, float, float, float]  # west, south, east, north

    @property
    def detail_km(self) -> float:
        west, south, east, north = self.bounds_km
        return max(east - west, north - south) * DETAIL_SHARE

    @cached_property
    def shared(self) -> dict[str, Shapes]:
        """The heavy shapes, ready to draw. A browser gets them once and layers refer to them."""
        shared = {"zones": self.smoothed(self.cells)}
        if self.boundary is not None:
            shared["boundary"] = self.smoothed(np.array([self.boundary.boundary]))
        if self.roads is not None:
            classes = self.roads.classes
            ranks = np.array([ROAD_RANKS.get(name.removesuffix("_link"), 0) for name in classes])
            by_rank = [self.joined(self.roads.lines[ranks == rank]) for rank in range(3)]
            shared["roads"] = np.array(by_rank)
        return shared

    @cached_property
    def neighbours(self) -> Ints:
        """Two rows that pair the zones which touch, or nearly."""
        cells = self.shared["zones"]
        return np.asarray(shapely.STRtree(cells).query(cells, "dwithin", 4 * self.detail_km))

    def smoothed(self, shapes: Shapes) -> Shapes:
        return np.asarray(shapely.simplify(shapes, self.detail_km))

    def joined(self, lines: Shapes) -> BaseGeometry:
        """Many short lines as one shape with few corners."""
        if not len(lines):
            return shapely.MultiLineString()
        whole = shapely.line_merge(shapely.multilinestrings(shapely.get_parts(lines)))
        return shapely.simplify(whole, self.detail_km, preserve_topology=False)

    def areas(self, group_of_zone: Ints, groups: Ints) -> Shapes:
        """The land of each group of zones; empty for a group that has none."""
        members = (self.cells[group_of_zone == group] for group in groups)
        return np.array([merged(cells) if len(cells) else shapely.Polygon() for cells in members])


# Keyed by the zones, which outlive a change of travel settings; an entry goes when they do.
_BASE_MAPS: WeakKeyDictionary[Zones, tuple[tuple[object, ...], BaseMap]] = WeakKeyDictionary()


def base_map_of(region: Region) -> BaseMap:
    if (today := region.unchanged) and len(today.zones) == len(region.zones):
        return base_map_of(replace(today, sites=region.sites))
    sources = (region.boundary, region.roads, region.hospitals, region.crs)
    known = _BASE_MAPS.get(region.zones)
    if known is None or any(old is not new for old, new in zip(known[0], sources, strict=True)):
        known = _BASE_MAPS[region.zones] = (sources, _survey(region))
    # Sites matter only to the view, so one more inside it costs no new survey.
    elif (bounds_km := _bounds_km(region, known[1].cells)) != known[1].bounds_km:
        known = _BASE_MAPS[region.zones] = (sources, replace(known[1], bounds_km=bounds_km))
    return known[1]


def with_demand(region: Region, demand: Floats, unit: str) -> Region:
    """To be drawn, not simulated. It shares the region's base map."""
    zones = replace(
        region.zones, demand=demand, demand_unit=unit, load=None, call_cells=None, day_parts=None
    )
    if region.has_map:
        base_map_of(region)
        _BASE_MAPS[zones] = _BASE_MAPS[region.zones]
    return replace(region, zones=zones)


def positions_km(places: Places) -> Floats:
    if places.xy_km is None:
        raise InputError(
            f"The {places.noun}s have no coordinates, so there is no map. Give them lat and lon "
            "(or x and y) columns, or export a table: .csv or .xlsx."
        )
    return places.xy_km


def shape_paths(shapes: Shapes) -> tuple[Shapes, Ints]:
    """Every ring, line or point of the shapes, and the position of the shape that it is from."""
    parts, shape_of = shapely.get_parts(shapes, return_index=True)
    if (shapely.get_dimensions(parts) == 2).any():
        parts, part_of = shapely.get_rings(parts, return_index=True)
        shape_of = shape_of[part_of]
    some = ~shapely.is_empty(parts)
    return parts[some], shape_of[some]


def _survey(region: Region) -> BaseMap:
    zones_xy, own = positions_km(region.zones), region.zones.shapes
    cells = voronoi_cells(zones_xy, region.boundary) if own is None else polygons_only(own)
    return BaseMap(
        crs=region.crs,
        cells=cells,
        boundary=region.boundary,
        roads=region.roads,
        bounds_km=_bounds_km(region, cells),
    )


def _bounds_km(region: Region, cells: Shapes) -> tuple[float, float, float, float]:
    land = shapely.total_bounds(np.append(cells, [region.boundary])).reshape(2, 2)
    corners = np.vstack([land, positions_km(region.sites)])
    corners = np.array([corners.min(axis=0), corners.max(axis=0)])
    if region.hospitals is not None and region.hospitals.xy_km is not None:
        # A hospital just outside belongs in the view; a distant one would shrink the region.
        xy, margin_km = region.hospitals.xy_km, np.ptp(corners, axis=0).max() / 4
        near = ((xy >= corners[0] - margin_km) & (xy <= corners[1] + margin_km)).all(axis=1)
        corners = np.vstack([corners, xy[near]])
    (west, south), (east, north) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
    return west, south, east, north
