"""Where a table's rows are: its own shapes, two columns of coordinates, or one of text."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from emscore.arrays import Floats, Shapes
from emscore.files.places.compass import COMPASS_PAIR, compass_degrees, has_compass_points
from emscore.files.table.columns import (
    chosen_column,
    find_column,
    guesses,
    key,
    lacks_column,
    possible_columns,
)
from emscore.files.table.coordinates import PLANE, check_degrees, in_degrees
from emscore.files.table.input_table import InputTable, clean
from emscore.files.table.values import flags_of, numbers
from emscore.geometry.shapes import polygons_of
from emscore.messages import see
from emscore.text import counted

PLACE_ROLES = ("lat", "lon", "x", "y", "location")
_DEGREES = r"[-+]?\d+(?:\.\d+)?"
_PAIR = rf"[(\[]?\s*({_DEGREES})\s*[,; ]\s*({_DEGREES})\s*[)\]]?"
_WKT = r"(?i)(SRID=\d+;)?(MULTI)?(POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION)\b.*"


def located(table: InputTable, *, drop_unplaced: bool = False, report: bool = True) -> InputTable:
    """The table with valid shapes in longitude and latitude (or plain x, y), if it has any.

    A row with no place, or at 0, 0, is a fault; with `drop_unplaced` it is counted and left out.
    Without `report`, the caller accounts for those rows.
    """
    table, axes = _with_shapes(table)
    if table.shapes is None:
        return table
    shapes = shapely.force_2d(table.shapes) if shapely.has_z(table.shapes).any() else table.shapes
    bounds = shapely.bounds(shapes)
    unplaced = {"there are no coordinates": ~np.isfinite(bounds).all(axis=1)}
    if table.reading.crs != PLANE:
        at_zero = "the coordinates are 0, 0, which stands for a place that was not found"
        unplaced[at_zero] = (bounds == 0).all(axis=1)
    lost = np.logical_or.reduce(list(unplaced.values()))
    fix = (
        "Look up the addresses' coordinates." if lost.all() else "Fill them in, or remove the row."
    )
    fix += f" If x and y are plain kilometres, say so {see('crs=plane')}." * (axes == "xy")
    for problem, rows in unplaced.items():
        if not drop_unplaced or lost.all():
            table.refuse(rows, f"{problem}.", fix=fix)
        if rows.any() and report:
            left_out = f"left out {counted(int(rows.sum()), 'row')} ({table.where(rows)})"
            table.warn(f"{left_out} where {problem}.")
    table = in_degrees(replace(table, shapes=shapes).only(~lost), axes)
    if table.reading.crs != PLANE:
        check_degrees(table)
    return _mended(table)


def has_places(table: InputTable) -> bool:
    """Whether any row has coordinates, other than the 0, 0 of a place that was not found."""
    shapes = _with_shapes(table)[0].shapes
    if shapes is None:
        return False
    bounds = shapely.bounds(shapes)
    is_found = (bounds != 0).any(axis=1) | (table.reading.crs == PLANE)
    return bool((np.isfinite(bounds).all(axis=1) & is_found).any())


def shapes_of(table: InputTable) -> Shapes:
    """The shapes of a table that is of no use without them."""
    if table.shapes is None:
        raise lacks_column(table, "lat", "lon")
    return table.shapes


def location_columns(table: InputTable) -> set[str | None]:
    """Every column that `located` might use."""
    return possible_columns(table, PLACE_ROLES) | {_location_column(table)}


def _with_shapes(table: InputTable) -> tuple[InputTable, str]:
    """Also says what the coordinates claim to be: "degrees", "xy" or, for a layer, "shapes"."""
    pairs = [("lon", "lat"), ("x", "y")]
    chosen = [pair for pair in pairs if any(chosen_column(table, role) for role in pair)]
    location = chosen_column(table, "location")
    if table.shapes is not None and not chosen and not location:
        return table, "shapes"
    table = replace(table, shapes=None, crs=None)
    if table.reading.crs == PLANE:
        pairs.reverse()
    lone = None
    for pair in chosen or ([] if location else pairs):
        east, north = (find_column(table, role) for role in pair)
        if east and north:
            return _from_columns(table, east, north, named_so=pair[0] == "lon")
        if east or north:
            lone = pair[1] if east else pair[0]
    if location := location or _location_column(table):
        return _from_text(table, table.use("location", location))
    if lone:
        raise lacks_column(table, lone)
    return table, "shapes"


def _from_columns(
    table: InputTable, east: str, north: str, *, named_so: bool
) -> tuple[InputTable, str]:
    """`named_so` says that the columns are called longitude and latitude, not x and y."""
    if has_compass_points(table, east) or has_compass_points(table, north):
        x = compass_degrees(table, east, table.text(east), "EW")
        return _at(table, x, compass_degrees(table, north, table.text(north), "NS")), "degrees"
    small = named_so or _are_degrees(table, east, north)
    x, y = (numbers(table, column, degrees=small) for column in (east, north))
    return _at(table, x, y), "degrees" if named_so else "xy"


def _at(table: InputTable, x: Floats, y: Floats) -> InputTable:
    return replace(table, shapes=np.where(np.isfinite(x + y), shapely.points(x, y), np.array(None)))


def _are_degrees(table: InputTable, *columns: str) -> bool:
    """Whether x and y can only be degrees, so that 53,123 has decimals and not thousands."""
    return table.reading.crs is None and all(
        table.text(column).str.fullmatch(r"(\D?\d{1,3}([.,]\d*)?)?").all() for column in columns
    )


def _location_column(table: InputTable) -> str | None:
    """A column called 'Location' may hold addresses, so its values count too."""
    if table.is_declined("location"):
        return None
    named = guesses(table, "location")
    for column in [*named, *table.columns[:50]]:
        first = table.cells[column].iloc[:20]
        pattern = f"{_WKT}|{_PAIR}|{COMPASS_PAIR}" if column in named else _WKT
        if any(re.fullmatch(pattern, clean(cell), re.DOTALL) for cell in first):
            return column
        if column in named and any(isinstance(cell, bytes) for cell in first):
            return column
    return None


def _from_text(table: InputTable, column: str) -> tuple[InputTable, str]:
    cells = table.cells[column]
    if cells.dtype == object and any(isinstance(cell, bytes) for cell in cells):
        binary = [cell if isinstance(cell, bytes) else None for cell in cells]
        return replace(table, shapes=shapely.from_wkb(binary, on_invalid="ignore")), "shapes"
    text = table.text(column)
    if any(re.fullmatch(COMPASS_PAIR, it) for it in text.iloc[:20]):
        sides = text.str.extract(f"^{COMPASS_PAIR}$").fillna("")
        north = compass_degrees(table, column, sides[0].where(sides[0] != "", text), "NS")
        east = compass_degrees(table, column, sides[1], "EW")
        lone = np.isfinite(north) & np.isnan(east)
        table.refuse(lone, "write the place as the others are, as 48.1 N 17.1 E.", column)
        return _at(table, east, north), "degrees"
    shapes = np.full(len(table), None, dtype=object)
    # Through Arrow itself: pandas hands this pattern to Python, a row at a time.
    paired = np.array(pc.match_substring_regex(pa.array(text), f"^{_PAIR}$"), dtype=bool)
    if paired.any():
        first, second = _pairs(text[paired]).T
        lon_first = key(column).startswith(("lon", "lng", "xy")) or table.reading.crs == PLANE
        shapes[paired] = shapely.points(*((first, second) if lon_first else (second, first)))
        if not lon_first and not key(column).startswith("lat"):
            table.note(f"read {column!r} as latitude, then longitude.")
    wkt = text[~paired].str.replace(r"^SRID=\d+;", "", regex=True)
    shapes[~paired] = shapely.from_wkt(wkt.to_numpy(dtype=object), on_invalid="ignore")
    unread = shapely.is_missing(shapes) & flags_of(text != "")
    fix = "Write it as (48.15, 17.11) or as POINT (17.11 48.15)."
    table.refuse(unread, "this is not a place.", column, fix)
    return replace(table, shapes=shapes), "shapes"


def _pairs(text: pd.Series) -> Floats:
    # Splitting is many times faster than a pattern's groups, which counts in a long call log.
    spaced = pc.replace_substring(pc.replace_substring(pa.array(text), ",", " "), ";", " ")
    parts = pc.list_flatten(pc.ascii_split_whitespace(pc.ascii_trim(spaced, "()[] \t\n")))
    return np.asarray(pc.cast(parts, pa.float64())).reshape(-1, 2)


def _mended(table: InputTable) -> InputTable:
    shapes = shapes_of(table).copy()
    areas = shapely.get_dimensions(shapes) == 2
    invalid = areas & ~shapely.is_valid(shapes)
    shapes[invalid] = shapely.make_valid(shapes[invalid], method="structure", keep_collapsed=False)
    shapes[areas] = [polygons_of(shape) for shape in shapes[areas]]
    flat = areas & (shapely.area(shapes) == 0)
    table.refuse(flat, "the polygon encloses no area.", fix="Draw it again, or remove it.")
    if invalid.any():
        table.warn(
            f"repaired {counted(int(invalid.sum()), 'invalid polygon')} ({table.where(invalid)}), "
            "such as an outline that crosses itself."
        )
    return replace(table, shapes=shapes)
