"""The placemarks of a KML file, from all of its folders. Network links are not followed."""

import re
from typing import Any
from xml.etree import ElementTree

from pyproj import CRS

from emscore.errors import InputError
from emscore.files.formats.json_layers import feature_table
from emscore.files.formats.source import Source
from emscore.files.table.input_table import InputTable


def read_kml(source: Source, text: bytes) -> InputTable:
    if b"<!ENTITY" in text or not re.search(rb"<(\w+:)?kml[\s>]", text[:10_000]):
        raise InputError(
            f"{source.name} is XML or HTML, but not plain KML. Save the data itself as CSV, "
            "GeoJSON, GeoPackage or KML."
        )
    try:
        root = ElementTree.fromstring(text.decode().lstrip())
    except ElementTree.ParseError as error:
        raise InputError(f"{source.name} is not valid KML: {error}. Export it again.") from error
    folders = {folder.findtext("{*}name", ""): folder for folder in root.iterfind(".//{*}Folder")}
    if folder := source.named_part(list(folders)):
        root = folders[folder]
    elif len(folders) > 1:
        source.reading.note(
            f"{source.name}: all {len(folders)} folders were read as {source.purpose}. To read "
            f"one, name it, as in {source.name}#{list(folders)[-1]}."
        )
    features = [_feature(placemark) for placemark in root.iterfind(".//{*}Placemark")]
    return feature_table(source, list(enumerate(features, 1)), CRS("OGC:CRS84"))


def _feature(placemark: ElementTree.Element) -> dict[str, Any]:
    properties: dict[str | None, str | None] = {}
    if name := placemark.findtext("{*}name"):
        properties["name"] = name
    for data in placemark.iterfind(".//{*}Data"):
        properties[data.get("name")] = data.findtext("{*}value")
    for data in placemark.iterfind(".//{*}SimpleData"):
        properties[data.get("name")] = data.text
    # A polygon often comes with a point for its label, so the largest kind of shape wins.
    for kind in ("Polygon", "LineString", "Point"):
        parts = [_coordinates(part, kind) for part in placemark.iterfind(f".//{{*}}{kind}")]
        if parts:
            kind, points = (kind, parts[0]) if len(parts) == 1 else (f"Multi{kind}", parts)
            return {"properties": properties, "geometry": {"type": kind, "coordinates": points}}
    return {"properties": properties}


def _coordinates(part: ElementTree.Element, kind: str) -> Any:
    # Left as text: a value that is no number is then reported with its placemark.
    lists = part.findall("{*}outerBoundaryIs//{*}coordinates") or part.findall("{*}coordinates")
    lists += part.findall("{*}innerBoundaryIs//{*}coordinates")
    rings = [
        [point.split(",")[:2] for point in re.sub(r"\s*,\s*", ",", item.text or "").split()]
        for item in lists
    ]
    if kind == "Polygon" or not rings or not rings[0]:
        return rings
    return rings[0] if kind == "LineString" else rings[0][0]
