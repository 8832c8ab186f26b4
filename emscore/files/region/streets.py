"""Roads from a file, and the stations, hospitals and demand that come with OpenStreetMap's."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats
from emscore.files.formats.read import read_table
from emscore.files.formats.source import split_part
from emscore.files.places.candidates import some_sites
from emscore.files.places.locations import located, shapes_of
from emscore.files.table.columns import find_column, key
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import InputTable, Reading, clean
from emscore.files.table.values import holds_numbers, numbers
from emscore.geometry.projection import to_plane
from emscore.region import Hospitals, Sites
from emscore.roads.lines import streets_from_lines
from emscore.roads.source import is_street_file, read_streets
from emscore.roads.streets import LON_LAT, StreetData
from emscore.run import Run
from emscore.text import counted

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
_ONE_WAY = {"y": "yes", "ft": "yes", "tf": "-1", "n": "no", "b": "no"}
_CLEAR_ONE_WAY = ("", "yes", "no", "true", "false", "1", "0", "-1", "f", "t", "reverse")


def read_roads(path: str | Path, reading: Reading, run: Run) -> StreetData:
    """OpenStreetMap or GraphML, or else any layer of lines."""
    file, _ = split_part(path)
    if file.is_file() and is_street_file(file):
        return read_streets(file, run=run)
    return streets_in(located(read_table(path, "roads", reading), drop_unplaced=True))


def streets_in(table: InputTable) -> StreetData:
    crs = None if table.reading.crs == PLANE else LON_LAT
    lines = GeoDataFrame(_road_columns(table), geometry=shapes_of(table), crs=crs)
    return streets_from_lines(lines, name=table.name, fault=table.fault)


def _road_columns(table: InputTable) -> pd.DataFrame:
    columns = pd.DataFrame(index=table.cells.index)
    for name in ("start", "end", "two_way", "junction"):
        for column in table.columns:
            if key(column) == key(name):
                columns[name] = table.text(column)
    if kind := find_column(table, "road_class"):
        columns["highway"] = table.text(kind).replace(_CENSUS_CLASSES)
    if speed := find_column(table, "road_speed"):
        columns["posted_kmh"] = _speeds(table, speed)
    if "two_way" not in columns and (oneway := find_column(table, "road_oneway")):
        columns["oneway"] = table.text(oneway).str.lower().replace(_ONE_WAY)
        if (unclear := ~columns["oneway"].isin(_CLEAR_ONE_WAY).to_numpy()).any():
            table.warn(f"{oneway!r} is neither yes nor no on {table.where(unclear)}.")
    return columns.reset_index(drop=True)


def _speeds(table: InputTable, column: str) -> pd.Series:
    """As text in OpenStreetMap's manner, such as '30 mph'."""
    text = table.text(column)
    if holds_numbers(table, column) and text.str.fullmatch(r"[\d.,]*").all():
        text = pd.Series(numbers(table, column), index=text.index).map(clean)
    in_mph = "mph" in column.lower()
    if not in_mph and "k" not in column.lower():
        table.note(f"speeds in {column!r} are km/h, unless they or the column's name say mph.")
    return text.str.replace(r"^([\d.]+)$", r"\1 mph", regex=True) if in_mph else text


def mapped_hospitals(streets: StreetData, crs: str | None) -> Hospitals | None:
    found = streets.hospitals
    if found.empty:
        return None
    return Hospitals(ids=_texts(found["id"]), names=_texts(found["name"]), xy_km=_xy(found, crs))


def mapped_stations(
    streets: StreetData, crs: str | None, area_km: BaseGeometry, reading: Reading, *, staffed: bool
) -> Sites | None:
    """The ambulance and fire stations in an area. If `staffed`, ambulance stations hold one."""
    found = streets.stations
    if found.empty:
        return None
    ambulance = (found["kind"] == "ambulance").to_numpy()
    names = tuple(
        name or f"{kind.capitalize()} station {id_}"
        for id_, name, kind in zip(found["id"], _texts(found["name"]), found["kind"], strict=True)
    )
    xy_km = _xy(found, crs)
    sites = Sites.vacant(_texts(found["id"]), names=names, xy_km=xy_km)
    inside = shapely.intersects_xy(area_km, xy_km)
    text = (
        f"OpenStreetMap shows {counted(int((inside & ambulance).sum()), 'ambulance station')} and "
        f"{counted(int((inside & ~ambulance).sum()), 'fire station')} here, as candidate sites."
    )
    if staffed and (inside & ambulance).any():
        text += " Each ambulance station is taken to have one vehicle today."
    if not inside.all():
        text += f" Left out: {counted(int((~inside).sum()), 'station')} outside the region."
    reading.note(text)
    sites = replace(sites, today=(ambulance & staffed).astype(np.int64))
    return some_sites(sites, inside) if inside.any() else None


def _texts(values: pd.Series) -> tuple[str, ...]:
    return tuple(map(clean, values))


def _xy(points: GeoDataFrame, crs: str | None) -> Floats:
    return to_plane(shapely.get_coordinates(points.geometry.to_numpy()), crs)
