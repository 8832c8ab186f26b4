"""Scenes as compact data for assets/map.js, which unpacks and draws them."""

import base64
from dataclasses import asdict
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from xstatic.pkg import leaflet

from emscore.arrays import Floats, Ints, Shapes
from emscore.geometry.projection import to_lon_lat
from emscore.region import Region
from emscore.render.map.base_map import BaseMap, base_map_of, shape_paths
from emscore.render.map.marks import Layer
from emscore.render.map.scene import MapOptions

OSM_TILE_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_PACKED: WeakKeyDictionary[BaseMap, dict[str, Any]] = WeakKeyDictionary()


@cache
def asset(name: str) -> str:
    """The text of one of our own files, or of leaflet.js or leaflet.css."""
    ours = files("emscore.render.web") / "assets"
    folder = Path(leaflet.BASE_DIR) if name.startswith("leaflet.") else ours
    return (folder / name).read_text(encoding="utf-8").partition("//# sourceMappingURL")[0]


def pack_base(region: Region) -> dict[str, Any]:
    """What a map is made with: its extent, its credits and the shapes that layers refer to."""
    return {**pack_base_map(base_map_of(region)), "credits": region.credits}


def pack_base_map(base_map: BaseMap) -> dict[str, Any]:
    if base_map not in _PACKED:
        rim = shapely.segmentize(shapely.box(*base_map.bounds_km), 1000 * base_map.detail_km)
        corners = _on_screen(shapely.get_coordinates(rim), base_map)
        _PACKED[base_map] = {
            "plain": base_map.crs is None,
            "bounds": [corners.min(axis=0)[::-1].tolist(), corners.max(axis=0)[::-1].tolist()],
            "shared": {
                name: pack_shapes(shapes, base_map) for name, shapes in base_map.shared.items()
            },
        }
    return _PACKED[base_map]


def pack_tiles(options: MapOptions) -> dict[str, str] | None:
    if not options.tile_url:
        return None
    link = "https://www.openstreetmap.org/copyright" * ("OpenStreetMap" in options.tile_credit)
    return {"url": options.tile_url, "credit": options.tile_credit, "link": link}


def pack_layer(layer: Layer, base_map: BaseMap) -> dict[str, Any]:
    shared = [name for name, shapes in base_map.shared.items() if shapes is layer.shapes]
    drawn = layer.shapes[:0] if layer.kind == "names" else layer.shapes
    return {
        "name": layer.name,
        "kind": layer.kind,
        "shapes": shared[0] if shared else pack_shapes(drawn, base_map),
        "styles": [asdict(style) for style in layer.styles],
        "styleOf": layer.style_positions[: len(drawn)].tolist(),
        "title": layer.title,
        "detailTitle": layer.detail_title,
        "texts": layer.texts,
        "captions": layer.captions
        and {"texts": layer.captions, "points": pack_shapes(layer.caption_points, base_map)},
        "framed": layer.framed,
        "givesWay": layer.gives_way,
        "tooltips": layer.tooltips
        and {"titles": layer.tooltips.titles, "facts": list(layer.tooltips.facts.items())},
    }


def pack_shapes(shapes: Shapes, base_map: BaseMap) -> dict[str, Any]:
    """Each shape as paths (rings, lines or a point), each corner as whole steps from the last."""
    paths, shape_of = shape_paths(shapes)
    step = base_map.detail_km / 50 if base_map.crs is None else 1e-5  # about a metre
    corners = np.rint(_on_screen(shapely.get_coordinates(paths), base_map) / step).astype(np.int64)
    return {
        "step": step,
        "paths": _varints(np.bincount(shape_of, minlength=len(shapes))),
        "corners": _varints(shapely.get_num_coordinates(paths).astype(np.int64)),
        "moves": _varints(np.diff(corners, axis=0, prepend=0).ravel()),
    }


def _on_screen(xy_km: Floats, base_map: BaseMap) -> Floats:
    if base_map.crs is None:
        return xy_km
    points = to_lon_lat(xy_km, base_map.crs)
    # Longitudes run on past 180, so that a region across the date line stays in one piece.
    middle_km = np.reshape(base_map.bounds_km, (2, 2)).mean(axis=0, keepdims=True)
    middle = to_lon_lat(middle_km, base_map.crs)[0, 0]
    points[:, 0] -= 360 * np.rint((points[:, 0] - middle) / 360)
    return points


def _varints(numbers: Ints) -> str:
    """Zigzag varints in Base64, as in Protocol Buffers: a small number takes one byte."""
    rests = ((numbers << 1) ^ (numbers >> 63))[:, None] >> np.arange(0, 56, 7)
    needed = (rests > 0) | (np.arange(8) == 0)
    octets = (rests & 127) | np.where(rests > 127, 128, 0)
    return base64.b64encode(octets[needed].astype(np.uint8).tobytes()).decode()
