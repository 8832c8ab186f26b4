"""A file's shapes on a map, before there is a region."""

from collections.abc import Sequence

import folium
import numpy as np
import shapely

from emscore.arrays import Shapes
from emscore.geometry.projection import local_crs, shapes_to_plane
from emscore.render.map.base_map import BaseMap
from emscore.render.map.marks import INK, Layer, Style, Tooltips
from emscore.render.map.scene import MapOptions, Scene
from emscore.render.web.leaflet import OfflineMap, scene_group
from emscore.render.web.packing import pack_base_map

_BLUE = "#0b5cad"
_LEAST_MARGIN_KM = 0.5


def preview_map(
    shapes: Shapes, labels: Sequence[str], options: MapOptions, *, name: str, plain: bool
) -> folium.Map:
    """`shapes` are in longitude and latitude, or `plain` x, y. `labels` may be empty."""
    crs = None if plain else local_crs(shapely.get_coordinates(shapely.envelope(shapes)))
    shapes = shapes_to_plane(shapes, crs)
    bounds = shapely.total_bounds(shapes) + _LEAST_MARGIN_KM * np.array([-1, -1, 1, 1])
    base_map = BaseMap(
        crs=crs, cells=shapes[:0], boundary=None, roads=None, bounds_km=tuple(bounds.tolist())
    )
    size = 9 if len(shapes) <= 300 else 4
    looks = (
        ("markers", Style(label=name, fill=_BLUE, stroke="#ffffff", width=size / 8, size=size)),
        ("lines", Style(label=name, stroke=INK, width=0.8)),
        ("areas", Style(label=name, fill="#c6dbef", stroke=_BLUE, width=0.6)),
    )
    layers = [
        Layer(
            name=f"preview_{kind}",
            kind=kind,  # type: ignore[arg-type]
            shapes=base_map.smoothed(shapes[these])
            if dimension
            else shapely.centroid(shapes[these]),
            styles=(style,),
            tooltips=Tooltips([labels[k] for k in these.tolist()]) if labels else None,
        )
        for dimension, (kind, style) in enumerate(looks)
        if len(these := np.flatnonzero(shapely.get_dimensions(shapes) == dimension))
    ]
    canvas = OfflineMap({**pack_base_map(base_map), "credits": []})
    return canvas.add_child(scene_group(Scene(base_map, tuple(layers[::-1])), options))


def whereabouts(shapes: Shapes) -> str:
    """'37.76° N, 122.44° W', by which swapped coordinates show with no background map."""
    lon, lat = np.median(shapely.bounds(shapes)[:, :2], axis=0)
    return f"{abs(lat):.2f}° {'S' if lat < 0 else 'N'}, {abs(lon):.2f}° {'W' if lon < 0 else 'E'}"
