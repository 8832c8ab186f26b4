"""Points and polygons of any shape."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Shapes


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
