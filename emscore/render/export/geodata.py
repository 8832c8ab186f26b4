"""GeoJSON and GeoPackage: in WGS 84, or in kilometres for a plain x, y region."""

import json
import tempfile
import warnings
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats, Shapes
from emscore.findings import Sketch
from emscore.geometry.projection import to_lon_lat
from emscore.render.figures.records import (
    district_records,
    post_records,
    station_records,
    unit_records,
    zone_records,
)
from emscore.render.figures.settings import settings_json
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.hospital_regions import hospital_areas, measure
from emscore.render.map.reach import reach_shapes
from emscore.scoring.scenario import Scenario


def geo_layers(scenario: Scenario) -> dict[str, gpd.GeoDataFrame]:
    """By name, the layers that this scenario has something for."""
    region, staffed = scenario.region, np.flatnonzero(scenario.counts)
    base_map, stations = base_map_of(region), station_records(scenario)
    layers: dict[str, tuple[pd.DataFrame, Shapes]] = {
        "stations": (stations, shapely.points(positions_km(region.sites)[staffed])),
        "zones": (zone_records(scenario), base_map.cells),
        "station_districts": (stations, base_map.areas(scenario.dispatch.site, staffed)),
    }
    if not scenario.plan.is_plain:
        rows = {"units": unit_records(scenario), "posts": post_records(scenario.plan, region)}
        for name, table in rows.items():
            at = region.sites.positions(table["site"])
            layers[name] = (table, shapely.points(positions_km(region.sites)[at]))
    if region.zones.districts:
        districts = district_records(scenario)
        district_of = pd.Index(districts["district"]).get_indexer(region.zones.districts)
        layers["districts"] = (districts, base_map.areas(district_of, np.arange(len(districts))))
    if region.hospitals is not None and region.hospitals.xy_km is not None:
        hospitals = pd.DataFrame({"id": region.hospitals.ids, "name": region.hospitals.labels})
        layers["hospitals"] = (hospitals, shapely.points(region.hospitals.xy_km))
        layers["hospital_regions"] = (hospitals.assign(by=measure(region)), hospital_areas(region))
    for it in scenario.findings:
        if isinstance(it, Sketch):
            marks = pd.DataFrame({"kind": it.kinds, "label": it.labels, "value": it.values})
            layers[it.key] = (marks, it.shapes)
    if len(reach := reach_shapes(scenario)):
        whole = (
            base_map.joined(reach) if region.travel.source == "roads" else shapely.union_all(reach)
        )
        standard = pd.DataFrame({"standard_minutes": [scenario.scorecard.standard_minutes]})
        layers["reach"] = (standard, np.array([whole]))
    if region.boundary is not None:
        layers["boundary"] = (pd.DataFrame({"name": [region.name]}), np.array([region.boundary]))
    frames = {name: _placed(table, shapes, region.crs) for name, (table, shapes) in layers.items()}
    return {name: frame for name, frame in frames.items() if len(frame)}


def geojson_bytes(scenario: Scenario) -> bytes:
    """One collection; each feature's property `layer` says what it is."""
    features = [
        feature
        for name, frame in geo_layers(scenario).items()
        for feature in frame.assign(layer=name).iterfeatures(drop_id=True)
    ]
    collection = {
        "type": "FeatureCollection",
        "settings": settings_json(scenario),
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, separators=(",", ":")).encode()


def geopackage_bytes(scenario: Scenario) -> bytes:
    described = {"SETTINGS": json.dumps(settings_json(scenario), ensure_ascii=False)}
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "'crs' was not provided")  # plain x, y has none
        path = Path(folder) / "plan.gpkg"
        for name, frame in geo_layers(scenario).items():
            pyogrio.write_dataframe(
                frame,
                path,
                layer=name,
                dataset_metadata=described,
                dataset_options={"VERSION": "1.2"},  # older QGIS warns about later versions
            )
        return path.read_bytes()


def _placed(table: pd.DataFrame, shapes: Shapes, crs: str | None) -> gpd.GeoDataFrame:
    shapes = _repaired(shapes) if crs is None else _on_the_globe(shapes, crs)
    some = ~shapely.is_empty(shapes)
    shapes = shapely.orient_polygons(shapes[some])  # outlines anticlockwise, holes clockwise
    return gpd.GeoDataFrame(table[some], geometry=shapes, crs=crs and "EPSG:4326")


def _on_the_globe(shapes: Shapes, crs: str) -> Shapes:
    """In longitude and latitude, and in two parts where a shape crosses the 180th meridian."""
    middle = to_lon_lat(np.zeros((1, 2)), crs)[0, 0]

    def unbroken(xy_km: Floats) -> Floats:
        points = to_lon_lat(xy_km, crs)
        points[:, 0] -= 360 * np.rint((points[:, 0] - middle) / 360)
        return points

    shapes = _repaired(shapely.transform(shapes, unbroken))
    beyond = (np.abs(shapely.bounds(shapes)[:, ::2]) > 180).any(axis=1)
    for k in np.flatnonzero(beyond):
        shapes[k] = _cut(shapes[k])
    return _repaired(shapes)  # the shift by 360 degrees rounds


def _cut(shape: BaseGeometry) -> BaseGeometry:
    dimension, parts = shapely.get_dimensions(shape), []
    for shift in (-360, 0, 360):
        piece = shapely.intersection(shape, shapely.box(-180 - shift, -90, 180 - shift, 90))
        parts.extend(shapely.get_parts(translate(piece, shift)))
    # What only touches the meridian leaves a point or a line on its far side.
    parts = [it for it in parts if not it.is_empty and shapely.get_dimensions(it) == dimension]
    join = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)[dimension]
    return parts[0] if len(parts) == 1 else join(parts)


def _repaired(shapes: Shapes) -> Shapes:
    """Edges that all but touch on the plane may cross once they are projected."""
    shapes, broken = shapes.copy(), ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    return shapes
