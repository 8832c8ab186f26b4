"""A region's roads, from a file or a download. Importing this loads GeoPandas."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.formats.source import split_part
from emscore.files.places.locations import located, shapes_of
from emscore.files.region.inputs import RegionInputs
from emscore.files.table.columns import find_column, key
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import InputTable, clean
from emscore.files.table.values import holds_numbers, numbers
from emscore.region import Roads, Zones
from emscore.roads.lines import streets_from_lines
from emscore.roads.network import to_roads
from emscore.roads.osm.tags import SURFACE_KEYS
from emscore.roads.source import is_street_file, read_streets
from emscore.roads.streets import HOSPITALS, LON_LAT, StreetData
from emscore.run import Run

# The US Census Bureau's feature classes, as the nearest of OpenStreetMap's.
_CENSUS_CLASSES = {
    "S1100": "motorway",
    "S1200": "primary",
    "S1400": "residential",
    "S1500": "track",
    "S1630": "motorway_link",
    "S1710": "footway",
    "S1720": "steps",
    "S1820": "cycleway",
    **dict.fromkeys(("S1640", "S1730", "S1740", "S1750", "S1780"), "service"),
    "S1830": "bridleway",
}
_GEOFABRIK_CLASSES = {f"track_grade{grade}": "track" for grade in range(1, 6)}
_ONE_WAY = {"y": "yes", "ft": "yes", "tf": "-1", "n": "no", "b": "no"}
_LETTERS = {"t": "yes", "y": "yes", "f": "no", "n": "no"}
_CLEAR_ONE_WAY = ("", "yes", "no", "true", "false", "1", "0", "-1", "f", "t", "reverse")


def with_streets(
    inputs: RegionInputs, path: str | Path | None, place: str | None, run: Run
) -> RegionInputs:
    """From OpenStreetMap or GraphML, or else any layer of lines; with no file, downloaded."""
    if path is None:
        from emscore.roads.download import download_streets

        buildings = inputs.zones is None and inputs.calls is None
        area = place or inputs.boundary or _around(inputs)
        streets = download_streets(area, buildings=buildings, run=run)
    else:
        run.step("Reading the roads")
        if file := street_map(path):
            streets = read_streets(file, run=run)
        else:
            table = read_table(path, "roads", inputs.reading)
            streets = streets_in(located(table, drop_unplaced=True))
    has_hospitals = inputs.hospitals is not None
    inputs.reading.notes.extend(
        note for note in streets.notes if not (has_hospitals and note.topic == HOSPITALS)
    )
    boundary = inputs.boundary or (streets.boundary if place else None)
    return replace(inputs, streets=streets, boundary=boundary)


def street_map(path: str | Path) -> Path | None:
    """The file, if it is OpenStreetMap or GraphML."""
    file, _ = split_part(path)
    return file if file.is_file() and is_street_file(file) else None


def streets_in(table: InputTable) -> StreetData:
    crs = None if table.reading.crs == PLANE else LON_LAT
    lines = GeoDataFrame(_road_columns(table), geometry=shapes_of(table), crs=crs)
    return streets_from_lines(lines, name=table.name, fault=table.fault)


def region_roads(inputs: RegionInputs, zones: Zones) -> Roads:
    """The roads, cut to the given boundary and whatever stands outside it."""
    assert inputs.streets is not None
    area = inputs.boundary
    if area is not None:
        tables = [t for t in (inputs.sites, inputs.stations) if t is not None]
        shapes = [area, *(s for t in tables if t.shapes is not None for s in t.shapes)]
        shapes += [] if zones.xy_km is None else [shapely.multipoints(zones.xy_km)]
        area = shapely.convex_hull(shapely.geometrycollections(shapes))
    return to_roads(inputs.streets, inputs.crs, boundary_km=area)


def _around(inputs: RegionInputs) -> BaseGeometry:
    tables = [t for t in (inputs.zones, inputs.sites, inputs.stations) if t is not None]
    points = [shapely.get_coordinates(t.shapes) for t in tables if t.shapes is not None]
    points += [] if inputs.calls is None else [inputs.calls.lon_lat]
    if not points:
        raise InputError("To download roads, give a place, a boundary or zones with coordinates.")
    return shapely.multipoints(np.vstack(points)).convex_hull.buffer(0.001)


def _road_columns(table: InputTable) -> pd.DataFrame:
    columns = pd.DataFrame(index=table.cells.index)
    for name in ("start", "end", "two_way", "junction", *SURFACE_KEYS):
        for column in table.columns:
            if key(column) == key(name):
                columns[name] = table.text(column)
    if kind := find_column(table, "road_class"):
        columns["highway"] = table.text(kind).replace(_CENSUS_CLASSES | _GEOFABRIK_CLASSES)
    if speed := find_column(table, "road_speed"):
        columns["maxspeed" if key(speed) == "maxspeed" else "posted_kmh"] = _speeds(table, speed)
    if "two_way" in columns:
        columns["two_way"] = columns["two_way"].str.lower().replace(_LETTERS)
    if "two_way" not in columns and (oneway := find_column(table, "road_oneway")):
        columns["oneway"] = _one_way(table, oneway)
    return columns.reset_index(drop=True)


def _one_way(table: InputTable, column: str) -> pd.Series:
    """In OpenStreetMap's words. F and T are from and to in some files, false and true in others."""
    given = table.text(column).str.lower()
    said, words = set(given), _ONE_WAY
    is_geofabrik = "fclass" in map(key, table.columns)
    if said & {"f", "t"} and not (is_geofabrik or said & {"b", "ft", "tf"}):
        words = words | _LETTERS
        table.warn(
            f"T and F in {column!r} are read as true (one-way) and false (two-way), since no road "
            "has B for both. If they are directions, write yes for F and -1 for T."
        )
    if "n" in said and said & {"ft", "tf"} and said & {"", "b"}:
        table.warn(f"N in {column!r} is read as two-way. If it means no entry, remove those lines.")
    oneway = given.replace(words)
    if (unclear := ~oneway.isin(_CLEAR_ONE_WAY).to_numpy()).any():
        table.warn(f"{column!r} is neither yes nor no on {table.where(unclear)}.")
    return oneway


def _speeds(table: InputTable, column: str) -> pd.Series:
    """As text in OpenStreetMap's manner, such as '30 mph'."""
    text = table.text(column)
    if holds_numbers(table, column) and text.str.fullmatch(r"[\d.,]*").all():
        text = pd.Series(numbers(table, column), index=text.index).map(clean)
    in_mph = "mph" in column.lower()
    if not in_mph and "k" not in column.lower():
        table.note(f"speeds in {column!r} are km/h, unless they or the column's name say mph.")
    return text.str.replace(r"^([\d.]+)$", r"\1 mph", regex=True) if in_mph else text
