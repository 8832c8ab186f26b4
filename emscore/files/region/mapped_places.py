"""The hospitals, stations and place names that come with OpenStreetMap's roads."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from emscore.arrays import Floats
from emscore.files.region.inputs import RegionInputs
from emscore.files.table.input_table import clean
from emscore.geometry.projection import to_plane
from emscore.geometry.shapes import outline
from emscore.region import TODAY, Hospitals, Places, Sites, Zones
from emscore.text import counted

_STATION_MARGIN_KM = 2.0  # around the zones, where there is no boundary


def mapped_hospitals(inputs: RegionInputs) -> Hospitals | None:
    if inputs.streets is None or inputs.streets.hospitals.empty:
        return None
    ids, names, xy_km = _places(inputs.streets.hospitals, inputs.crs)
    return Hospitals(ids=ids, names=names, xy_km=xy_km)


def mapped_place_names(inputs: RegionInputs) -> Places | None:
    if inputs.streets is None or inputs.streets.places.empty:
        return None
    points = inputs.streets.places
    ids, names, xy_km = _places(points.assign(id=points.index.map(str)), inputs.crs)
    return Places(ids=ids, names=names, xy_km=xy_km)


def mapped_stations(inputs: RegionInputs, zones: Zones) -> Sites | None:
    """Ambulance and fire stations. With no file of stations, each of the first kind holds one."""
    if inputs.streets is None or inputs.streets.stations.empty:
        return None
    kinds = inputs.streets.stations["kind"]
    ids, names, xy_km = _places(inputs.streets.stations, inputs.crs)
    names = tuple(
        name or f"{kind.capitalize()} station {id_}"
        for id_, name, kind in zip(ids, names, kinds, strict=True)
    )
    shapes = shapely.points(zones.xy_km) if zones.shapes is None else zones.shapes
    area = inputs.boundary or outline(shapes).buffer(_STATION_MARGIN_KM * (not zones.estimated))
    inside, ambulance = shapely.intersects_xy(area, xy_km), (kinds == "ambulance").to_numpy()
    staffed = ambulance & (inputs.stations is None)
    text = (
        f"OpenStreetMap shows {counted(int((inside & ambulance).sum()), 'ambulance station')} and "
        f"{counted(int((inside & ~ambulance).sum()), 'fire station')} here, as candidate sites."
    )
    if not inside.all():
        text += f" Left out: {counted(int((~inside).sum()), 'station')} outside the region."
    inputs.reading.note(text)
    if (inside & staffed).any():
        inputs.reading.note(
            "Each ambulance station is taken to have one vehicle today.", topic=TODAY
        )
    sites = Sites.vacant(ids, names=names, xy_km=xy_km)
    sites = replace(sites, today=staffed.astype(np.int64), existing=ambulance)
    return sites.only(inside) if inside.any() else None


def _places(
    points: pd.DataFrame, crs: str | None
) -> tuple[tuple[str, ...], tuple[str, ...], Floats]:
    xy_km = to_plane(shapely.get_coordinates(points.geometry.to_numpy()), crs)
    return tuple(map(clean, points["id"])), tuple(map(clean, points["name"])), xy_km
