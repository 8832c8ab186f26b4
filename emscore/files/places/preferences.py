"""Read a file of shapes that each carry a preference."""

from pathlib import Path

import shapely

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located, shapes_of
from emscore.files.table.columns import find_column, lacks_column
from emscore.files.table.coordinates import PLANE
from emscore.files.table.options import reading_from
from emscore.files.table.values import amounts
from emscore.geometry.preference_shapes import PreferenceShapes
from emscore.messages import see
from emscore.region import Region

__all__ = ["PreferenceShapes", "as_preferences", "read_preferences"]

ROLE = "preference"


def read_preferences(
    path: str | Path,
    region: Region,
    purpose: str,
    *,
    column: str | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> PreferenceShapes:
    """`purpose` is "blocks", which are polygons, or "surface", which may be points too."""
    columns = {ROLE: column} if column else None
    reading = reading_from(columns, crs if region.crs else PLANE, encoding, decimal)
    table = located(read_table(path, purpose, reading))
    if table.shapes is None and purpose == "blocks":
        raise InputError(
            f"{table.name} has no polygons. Give a GIS layer, or a table with a column of WKT."
        )
    shapes = shapes_of(table)
    dimensions = shapely.get_dimensions(shapes)
    if purpose == "blocks" and (dimensions < 2).any():
        problem = (
            f"a block must be a polygon. Give points with values as a surface {see('surface')}."
        )
        raise table.fault(dimensions < 2, problem)
    if (dimensions == 1).any():
        raise table.fault(dimensions == 1, "this is a line. Give points or polygons.")
    if (column := find_column(table, ROLE)) is None:
        raise lacks_column(table, ROLE)
    values = amounts(table, column, ROLE).tolist()
    preferences = PreferenceShapes(
        zip(values, shapely.to_wkt(shapes, rounding_precision=9).tolist(), strict=True)
    )
    preferences.notes = tuple(reading.notes)
    return preferences


def as_preferences(given: object, region: Region, purpose: str) -> PreferenceShapes:
    """From a file, or from pairs of a value and a shape (WKT, GeoJSON or Shapely)."""
    if isinstance(given, str | Path):
        return read_preferences(given, region, purpose)
    return PreferenceShapes.of(given, purpose)
