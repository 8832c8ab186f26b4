"""Points and polygons of any shape."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Shapes
from emscore.geometry.projection import shapes_to_plane

_LONGEST_EDGE_DEGREES = 0.02  # a longer edge would leave its course when projected
_HULL_MARGIN = 0.02  # of the hull's width


def polygons_of(shape: BaseGeometry) -> BaseGeometry:
    """A shape without the stray lines and points that cutting or mending leaves in it."""
    if shape.geom_type in ("Polygon", "MultiPolygon"):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.union_all(parts[shapely.get_dimensions(parts) == 2])


def inner_points(shapes: Shapes) -> Floats:
    """Each shape's centre of area, or another point inside it where that falls outside."""
    points = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, points)
    points[outside] = shapely.point_on_surface(shapes[outside])
    return np.asarray(shapely.get_coordinates(points))


def within(area: BaseGeometry | None, xy: Floats) -> Flags:
    """Which points lie in the area or on its edge; with no area, all."""
    if area is None:
        return np.ones(len(xy), dtype=bool)
    shapely.prepare(area)
    return np.asarray(shapely.intersects_xy(area, xy))


def outline(shapes: Shapes) -> BaseGeometry:
    """The area that polygons cover, or the hull of anything else with a narrow margin."""
    if (shapely.get_dimensions(shapes) == 2).all():
        return shapely.union_all(shapes)
    hull = shapely.convex_hull(shapely.multipoints(shapely.get_coordinates(shapes)))
    margin_km = max(_HULL_MARGIN * 2 * shapely.minimum_bounding_radius(hull), 0.1)
    return hull.buffer(margin_km, quad_segs=2)


def on_plane(shapes: Shapes, crs: str | None) -> Shapes:
    """Longitude and latitude as the region's kilometres, with polygons still valid."""
    if crs is None:
        return shapes
    shapes = shapes.copy()
    areas = shapely.get_dimensions(shapes) == 2
    shapes[areas] = shapely.segmentize(shapes[areas], _LONGEST_EDGE_DEGREES)
    shapes = shapes_to_plane(shapes, crs)
    invalid = areas & ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    return shapes
