"""Where a table's rows are: its own shapes, two columns of coordinates, or one of text."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from emscore.arrays import Flags, Floats, Shapes
from emscore.errors import InputError
from emscore.files.places.compass import COMPASS_PAIR, compass_degrees, has_compass_points
from emscore.files.places.coordinate_pairs import (
    CoordinatePair,
    is_longitude_first,
    likeliest_pair,
    named_pairs,
    report_other_pairs,
    unnamed_degrees,
)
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
from emscore.files.table.values import NO_VALUE, TELLING_LETTERS, first_values, flags_of, numbers
from emscore.geometry.nesting import is_too_deep
from emscore.geometry.shapes import polygons_of
from emscore.messages import see
from emscore.text import counted

PLACE_ROLES = ("lat", "lon", "x", "y", "location")
_NOT_FOUND = (-1, 99, -99, 999, -999, 9999, -9999, 99_999, -99_999)
_EXCEL_CELL = 32_767  # characters
_DEGREES = r"[-+]?\d+(?:\.\d+)?"
_PAIR = rf"[(\[]?\s*({_DEGREES})(?:\s*[,;]\s*| \s*)({_DEGREES})\s*[)\]]?"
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
        unplaced["the coordinates are a mark such as -1, -1 for a place that was not found"] = (
            np.isin(bounds[:, 0], _NOT_FOUND) & (bounds == bounds[:, :1]).all(axis=1)
        )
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
    paired = {name for it in named_pairs(table) for name in (it.east, it.north)}
    guessed = {_location_column(table), *paired, *unnamed_degrees(table)}
    return possible_columns(table, PLACE_ROLES) | guessed


def _with_shapes(table: InputTable) -> tuple[InputTable, str]:
    """Also says what the coordinates claim to be: "degrees", "xy" or, for a layer, "shapes"."""
    pairs = [("lon", "lat"), ("x", "y")]
    chosen = [pair for pair in pairs if any(chosen_column(table, role) for role in pair)]
    location = chosen_column(table, "location")
    if table.shapes is not None and not chosen and not location:
        report_other_pairs(table, "its shapes")
        return table, "shapes"
    table = replace(table, shapes=None, crs=None)
    if table.reading.crs == PLANE:
        pairs.reverse()
    long_named = [] if any(map(table.is_declined, PLACE_ROLES[:4])) else named_pairs(table)
    lone = None
    for roles in chosen or ([] if location else pairs):
        east, north = _columns_for(table, roles, long_named)
        if east and north:
            pair = CoordinatePair(east, north, roles[0] == "lon")
            if not chosen:
                report_other_pairs(table, pair)
            return _from_columns(table, east, north, named_so=pair.in_degrees)
        if east or north:
            lone = roles[1] if east else roles[0]
    if column := location or _location_column(table):
        if not location:
            report_other_pairs(table, repr(column))
        return _from_text(table, table.use("location", column))
    if not chosen and (likeliest := likeliest_pair(table, long_named)):
        report_other_pairs(table, likeliest)
        return _from_pair(table, likeliest)
    if lone:
        raise lacks_column(table, lone)
    unnamed = _unnamed_pair(table)
    return _from_pair(table, unnamed) if unnamed else (table, "shapes")


def _columns_for(
    table: InputTable, roles: tuple[str, str], long_named: list[CoordinatePair]
) -> tuple[str | None, str | None]:
    """One chosen column brings its partner, so that a unit's latitude gets no call's longitude."""
    east, north = (chosen_column(table, role) for role in roles)
    for pair in long_named:
        if (east, north) in ((pair.east, None), (None, pair.north)):
            return table.use(roles[0], pair.east), table.use(roles[1], pair.north)
    return find_column(table, roles[0]), find_column(table, roles[1])


def _from_pair(table: InputTable, pair: CoordinatePair) -> tuple[InputTable, str]:
    east, north = ("lon", "lat") if pair.in_degrees else ("x", "y")
    return _from_columns(
        table, table.use(east, pair.east), table.use(north, pair.north), named_so=pair.in_degrees
    )


def _unnamed_pair(table: InputTable) -> CoordinatePair | None:
    if table.reading.crs == PLANE or any(map(table.is_declined, PLACE_ROLES[:2])):
        return None
    if any(table.header) or len(columns := unnamed_degrees(table)) != 2:
        return None
    lon_first = is_longitude_first(table, *(numbers(table, it, degrees=True) for it in columns))
    if lon_first is None:
        return None
    east, north = columns if lon_first else columns[::-1]
    return CoordinatePair(east, north, True)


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
        if any(re.fullmatch(pattern, clean(cell)[:TELLING_LETTERS], re.DOTALL) for cell in first):
            return column
        if column in named and any(isinstance(cell, bytes) for cell in first):
            return column
    return None


def _from_text(table: InputTable, column: str) -> tuple[InputTable, str]:
    cells = table.cells[column]
    if cells.dtype == object and any(isinstance(cell, bytes) for cell in cells):
        binary = [cell if isinstance(cell, bytes) else None for cell in cells]
        return replace(table, shapes=_parsed(table, column, binary, "ignore")), "shapes"
    text = table.text(column)
    if any(re.fullmatch(COMPASS_PAIR, it) for it in first_values(table, column, 20)):
        text = text.str[:TELLING_LETTERS]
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
        named = key(column).startswith(("lon", "lng", "xy"))
        lon_first = table.reading.crs == PLANE or named
        if table.reading.crs != PLANE and max(map(np.median, np.abs([first, second]))) <= 180:
            settled = is_longitude_first(table, first, second)
            lon_first = lon_first if settled is None else settled
        shapes[paired] = shapely.points(*((first, second) if lon_first else (second, first)))
        if lon_first and not named and table.reading.crs != PLANE:
            table.note(f"read {column!r} as longitude, then latitude: the other way cannot be.")
        elif not lon_first and not key(column).startswith("lat"):
            table.note(f"read {column!r} as latitude, then longitude.")
    wkt = text[~paired].str.replace(r"^SRID=\d+;", "", regex=True).to_numpy(dtype=object)
    shapes[~paired] = _parsed(table.only(~paired), column, wkt, "ignore")
    if (unread := shapely.is_missing(shapes) & ~flags_of(text.str.lower().isin(NO_VALUE))).any():
        shapes[unread] = _parsed(table.only(unread), column, wkt[unread[~paired]], "fix")
        _check_mended(table, column, unread, shapely.is_missing(shapes) & unread)
    return replace(table, shapes=shapes), "shapes"


def _parsed(table: InputTable, column: str, cells: Any, on_invalid: str) -> Shapes:
    """From the WKT, or the WKB, of each row."""
    deep = np.array([bool(cell) and is_too_deep(cell) for cell in cells], dtype=bool)
    table.refuse(deep, "this is not a place: its shapes lie too deep within each other.")
    parse = shapely.from_wkb if any(isinstance(it, bytes) for it in cells) else shapely.from_wkt
    try:
        return np.asarray(parse(cells, on_invalid=on_invalid))
    except NotImplementedError:
        raise InputError(
            f"{table.name}, column {column!r} has curved shapes. Export them as straight segments."
        ) from None


def _check_mended(table: InputTable, column: str, faulty: Flags, unread: Flags) -> None:
    text = table.text(column)
    cut = unread & flags_of(text.str.count(r"\(") > text.str.count(r"\)"))
    fix = f"A spreadsheet keeps {_EXCEL_CELL:,} characters of a cell; export it as GeoJSON instead."
    table.refuse(cut & flags_of(text.str.match(_WKT)), "the shape is cut short.", column, fix)
    fix = "Write it as (48.15, 17.11) or as POINT (17.11 48.15)."
    table.refuse(unread, "this is not a place.", column, fix)
    table.note(f"closed the outline on {table.where(faulty)}, which did not end where it began.")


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
