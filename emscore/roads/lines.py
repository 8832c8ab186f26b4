"""Street data from a layer of lines, such as a road authority's own file."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from emscore.arrays import Flags, Shapes
from emscore.errors import InputError
from emscore.region import Note
from emscore.roads.links import split_at_junctions
from emscore.roads.osm.access import direction, is_impassable
from emscore.roads.osm.speeds import parse_speed_kmh, top_kmh
from emscore.roads.osm.tags import NEVER_DRIVEN, PATH_CLASSES, SURFACE_KEYS
from emscore.roads.streets import LON_LAT, StreetData
from emscore.text import counted

Fault: TypeAlias = Callable[..., InputError]  # of the bad rows, the problem and its `fix`

_TWO_WAY = {"": True, "true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_JOIN_DECIMALS = 7  # of a degree: about a centimetre


def streets_from_lines(lines: GeoDataFrame, *, name: str, fault: Fault | None = None) -> StreetData:
    """Lines with the optional columns start, end, two_way, highway and posted_kmh.

    OpenStreetMap's oneway and maxspeed stand in for two_way and posted_kmh, and its surface,
    tracktype and smoothness are read too. Without start and end, lines join where they share a
    vertex. Lines without a CRS keep their coordinates.
    `fault` makes the error for some rows, where the caller knows their numbers in a file.
    """
    fault = fault or (
        lambda bad, problem, fix: InputError(f"{name}, row {bad.argmax() + 1}: {problem} {fix}")
    )
    if lines.crs is not None:
        lines = lines.to_crs(LON_LAT)
    shapes = shapely.force_2d(lines.geometry.to_numpy())
    highway = _texts(lines, "highway").replace("", "road")
    two_way, backward = _directions(lines, highway, fault)
    speeds = _texts(lines, "posted_kmh" if "posted_kmh" in lines else "maxspeed")
    posted = list(map(parse_speed_kmh, speeds, highway))
    table = pd.DataFrame({"two_way": two_way, "highway": highway, "posted_kmh": posted})
    states = pd.DataFrame({key: _texts(lines, key) for key in SURFACE_KEYS if key in lines})
    if "posted_kmh" not in lines and "maxspeed" in lines:  # one's own speeds may be measured ones
        states["highway"] = highway
    impassable = np.zeros(len(lines), dtype=bool)
    if not states.empty:
        tags = states.to_dict("records")
        table["top_kmh"], impassable[:] = list(map(top_kmh, tags)), list(map(is_impassable, tags))
    is_line = (shapely.get_dimensions(shapes) == 1) & np.isfinite(shapely.length(shapes))
    is_line &= ~shapely.is_empty(shapes)
    is_path = is_line & highway.isin([*PATH_CLASSES, *NEVER_DRIVEN]).to_numpy()
    impassable &= is_line & ~is_path
    keep = is_line & ~is_path & ~impassable
    no_roads = f"{name} has no lines that an ambulance can drive on. Give a file of road lines."
    if not keep.any():
        raise InputError(no_roads)

    if "start" in lines and "end" in lines:
        links = _numbered_links(lines, shapes, table, keep, fault)
        backward = backward[keep]
    else:
        links = _joined_links(shapes[keep], table.assign(backward=backward)[keep])
        backward = links.pop("backward").to_numpy()
    if links.empty:
        raise InputError(no_roads)
    links.loc[backward, ["start", "end"]] = links.loc[backward, ["end", "start"]].to_numpy()
    links.loc[backward, "geometry"] = links.geometry[backward].reverse()

    left_out = {"with no usable line": ~is_line, "for paths and unbuilt roads": is_path}
    left_out["for impassable roads"] = impassable
    notes = tuple(
        Note(f"{name}: left out {counted(int(rows.sum()), 'row')} {reason}.")
        for reason, rows in left_out.items()
        if rows.any()
    )
    return StreetData(links=links, notes=notes)


def _texts(lines: GeoDataFrame, column: str) -> pd.Series:
    """A column as lower-case text, empty where it is blank or absent."""
    if column not in lines:
        return pd.Series([""] * len(lines), dtype=object)
    texts = ("" if pd.isna(value) is True else str(value) for value in lines[column])
    return pd.Series([text.strip().lower().removesuffix(".0") for text in texts], dtype=object)


def _directions(lines: GeoDataFrame, highway: pd.Series, fault: Fault) -> tuple[Flags, Flags]:
    """Which lines are two-way, and which run against the order of their vertices."""
    if "two_way" in lines:
        texts = _texts(lines, "two_way")
        if (bad := ~texts.isin(list(_TWO_WAY)).to_numpy()).any():
            raise fault(bad, f"two_way is {texts[bad.argmax()]!r}.", fix="Write yes or no.")
        return texts.map(_TWO_WAY).to_numpy(dtype=bool), np.zeros(len(lines), dtype=bool)
    # A layer with no oneway column is no guide to which way its motorways are drawn.
    classes = highway if "oneway" in lines else [""] * len(lines)
    rows = zip(_texts(lines, "oneway"), _texts(lines, "junction"), classes, strict=True)
    ways = np.array(
        [direction(dict(zip(("oneway", "junction", "highway"), row, strict=True))) for row in rows],
        dtype=str,
    )
    return ways == "both", ways == "backward"


def _numbered_links(
    lines: GeoDataFrame, shapes: Shapes, table: pd.DataFrame, keep: Flags, fault: Fault
) -> GeoDataFrame:
    ends = np.column_stack([_texts(lines, "start"), _texts(lines, "end")])
    if (bad := keep & (ends == "").any(axis=1)).any():
        raise fault(
            bad,
            "start or end is blank.",
            fix="Give every line both junction numbers, or remove the two columns.",
        )
    in_parts = keep & (shapely.get_type_id(shapes) != shapely.GeometryType.LINESTRING)
    shapes = np.where(in_parts, shapely.line_merge(shapes, directed=True), shapes)
    if (bad := keep & (shapely.get_num_geometries(shapes) != 1)).any():
        raise fault(
            bad,
            "the line is in separate pieces.",
            fix="Draw it as one line from its start to its end.",
        )
    start, end = pd.factorize(ends[keep].ravel())[0].reshape(-1, 2).T
    table = table[keep].reset_index(drop=True).assign(start=start, end=end)
    return GeoDataFrame(table, geometry=shapes[keep], crs=LON_LAT)


def _joined_links(shapes: Shapes, table: pd.DataFrame) -> GeoDataFrame:
    parts, row_of = shapely.get_parts(shapes, return_index=True)
    points, part_of = shapely.get_coordinates(parts, return_index=True)
    rounded = points.round(_JOIN_DECIMALS)
    point_ids = pd.factorize(rounded[:, 0] + 1j * rounded[:, 1])[0]
    return split_at_junctions(points, point_ids, part_of, table.iloc[row_of])
