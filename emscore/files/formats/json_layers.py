"""GeoJSON, TopoJSON and plain JSON records.

They are parsed here, not by GDAL, which follows links in a file and turns ids into dates.
"""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError
from shapely.errors import ShapelyError
from shapely.geometry import shape

from emscore.errors import InputError
from emscore.files.formats.router_table import is_router_table, router_table
from emscore.files.formats.source import Source
from emscore.files.limits import check_evenness
from emscore.files.table.input_table import InputTable, RowError
from emscore.messages import see

_MALFORMED = (
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError),
    *(ShapelyError, RecursionError),
)
_FEW_POINTS, _MOST_USES_OF_AN_ARC = 1_000_000, 20  # neighbours share an arc, so 2 is usual


def read_json(source: Source, text: bytes) -> InputTable:
    document = _parse(source.name, text)
    try:
        if is_router_table(document):
            return router_table(source, document)
        features = _features(source, document)
        crs = _stated_crs(source, document)
        layers = [str((feature.get("properties") or {}).get("layer")) for feature in features]
        # An exported map holds several layers in one collection.
        is_topology = isinstance(document, dict) and "arcs" in document
        layer = None if is_topology else source.named_part(list(dict.fromkeys(layers)))
        numbered = [
            (number, feature)
            for number, feature in enumerate(features, 1)
            if layer in (None, layers[number - 1])
        ]
        return feature_table(source, numbered, crs)
    except _MALFORMED as error:
        raise InputError(
            f"{source.name} is JSON, but not GeoJSON, TopoJSON or a list of records. "
            "Export it again as GeoJSON."
        ) from error


def feature_table(
    source: Source, numbered: Sequence[tuple[int, Any]], crs: CRS | None
) -> InputTable:
    records = []
    shapes = np.full(len(numbered), None, dtype=object)
    for position, (number, feature) in enumerate(numbered):
        records.append(dict(feature.get("properties") or {}))
        try:
            shapes[position] = shape(feature["geometry"]) if feature.get("geometry") else None
        except _MALFORMED as error:
            raise RowError(
                f"{source.name}, feature {number}: its shape is incomplete or has coordinates "
                "that are not numbers. Draw or export it again.",
                [number],
            ) from error
    names = {name for record in records for name in record}
    check_evenness(source.name, len(records) * len(names), sum(map(len, records)))
    cells = pd.DataFrame(records, index=[number for number, _ in numbered], dtype=object)
    given = None if shapely.is_missing(shapes).all() else shapes
    table = source.table(cells, cells.columns, row_word="feature", shapes=given, crs=crs)
    own_ids = [feature.get("id") for _, feature in numbered]
    positions = [str(position) for position in range(len(own_ids))]  # GeoPandas writes these
    if None not in own_ids and list(map(str, own_ids)) != positions:
        table.cells["feature id"] = pd.Series(own_ids, index=cells.index, dtype=object)
    return table


def _parse(name: str, text: bytes) -> Any:
    text = re.sub(rb"(?m)^(```\w*|[ \t]*//.*)$", b"", text) if text.lstrip()[0] in b"`/" else text
    try:
        try:
            return json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or error.lineno != 2:
                raise
            return [json.loads(line) for line in text.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is not valid JSON: {error}. Mend it or export it again."
        ) from error


def _features(source: Source, document: Any) -> list[Any]:
    if isinstance(document, list):
        return [
            item if item.get("type") == "Feature" else {"properties": item} for item in document
        ]
    if isinstance(document.get("stations"), dict):  # a result, as --json prints it
        pairs = document["stations"].items()
        places = document.get("new_sites", {})
        return [
            {
                "properties": {"site": site, "vehicles": count},
                "geometry": site in places and {"type": "Point", "coordinates": places[site]},
            }
            for site, count in pairs
        ]
    kind = document["type"].casefold()
    if kind == "topology":
        layer = document["objects"][source.choose(list(document["objects"]), "layer")]
        return _topology_features(source.name, document, layer)
    if kind == "featurecollection":
        return list(document["features"])
    return [document if kind == "feature" else {"geometry": document}]


def _stated_crs(source: Source, document: Any) -> CRS | None:
    stated = document.get("crs") if isinstance(document, dict) else None
    if not stated:
        return None
    details = stated.get("properties") or {}
    name = "" if stated.get("type") == "link" else str(details.get("name") or details.get("code"))
    if name.upper().endswith("CRS84"):
        return CRS("OGC:CRS84")
    code = re.fullmatch(r"(?:.*\b(EPSG|ESRI)\b.*[:/])?(\d+)", name, re.IGNORECASE)
    try:
        if code:
            return CRS.from_authority((code[1] or "EPSG").upper(), code[2])
    except CRSError:
        pass
    if source.reading.crs:
        return None
    raise InputError(
        f"{source.name} gives its coordinate system as a link or an unknown name, and links are "
        f"not followed. Give its EPSG code {see('crs')}."
    )


def _topology_features(name: str, topology: Any, layer: Any) -> list[Any]:
    transform = topology.get("transform")

    def placed(points: Any) -> Any:
        points = np.array(points, dtype=float)[..., :2]
        return points * transform["scale"] + transform["translate"] if transform else points

    # With a transform, each point of an arc is a step from the one before.
    arcs = [placed(np.cumsum(arc, axis=0) if transform else arc) for arc in topology["arcs"]]

    points_left = _FEW_POINTS + _MOST_USES_OF_AN_ARC * sum(map(len, arcs))

    def joined(indexes: Any) -> Any:
        nonlocal points_left
        if not indexes or isinstance(indexes[0], list):
            return [joined(inner) for inner in indexes]
        pieces = [arcs[index] if index >= 0 else arcs[~index][::-1] for index in indexes]
        if (points_left := points_left - sum(map(len, pieces))) < 0:
            raise InputError(f"{name} uses the same arcs over and over. Export it as GeoJSON.")
        return np.vstack([pieces[0], *(piece[1:] for piece in pieces[1:])]).tolist()

    def geometry(item: Any) -> Any:
        if "geometries" in item:
            return {"type": item["type"], "geometries": list(map(geometry, item["geometries"]))}
        if item.get("type") is None:
            return None
        points = joined(item["arcs"]) if "arcs" in item else placed(item["coordinates"]).tolist()
        return {"type": item["type"], "coordinates": points}

    return [item | {"geometry": geometry(item)} for item in layer.get("geometries", [layer])]
