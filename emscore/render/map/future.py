"""A future on the map: what has changed, and what is cut off."""

from collections.abc import Container
from dataclasses import replace
from itertools import compress

import numpy as np
import shapely

from emscore.arrays import Floats, Shapes
from emscore.future.demand import growth_factors
from emscore.future.shapes import on_region
from emscore.region import Places, Region
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.marks import Layer, Style, Tooltips
from emscore.travel.cut_off import cut_off

_MANY = 100  # closed links, beyond which thick lines would hide the zones
_RED = "#d1002c"
_CLOSED = Style(label="Closed to through traffic", stroke=_RED, width=3)
_CLOSURE = Style(label="Closure or flood", stroke="#0b4f9e", width=2.2, dash=(6, 3))
_GROWTH = Style(label="Demand changes here", stroke="#8a5a00", width=2.2, dash=(2, 4))
_NEW_ZONE = Style(label="New neighbourhood", fill="#ffe08a", stroke="#8a5a00", size=17, text="N")
_CUT_OFF = Style(label="Cut off", fill=_RED, stroke="#ffffff", size=13, text="!")
_SHUT = Style(label="Closed hospital", fill="#ffffff", stroke=_RED, size=16, square=True, text="✕")
_OPENED = Style(label="New hospital", stroke="#007a5e", width=3, size=26, square=True)
_SLOWER = Style(label="Slower handover", stroke="#d97800", width=3, size=26, square=True)


def change_layers(region: Region) -> list[Layer]:
    """Every map of a future has them, so that none passes for a map of today."""
    today, changes = region.unchanged, region.changes
    if today is None:
        return []
    layers = [_lines("growth", _growth_outlines(region, today), _GROWTH)]
    if region.roads is not None and changes.closed_roads:
        shapes = on_region(changes.closed_roads, region, "A closure")
        outlines = np.where(shapely.get_dimensions(shapes) == 2, shapely.boundary(shapes), shapes)
        closed = region.roads.lines[region.roads.is_closed]
        layers += [
            _lines("closures", outlines, _CLOSURE),
            _lines("closed_roads", closed, replace(_CLOSED, width=3 if len(closed) < _MANY else 1)),
        ]
    slower = [it.hospital for it in changes.slower_handovers]
    marked: list[tuple[str, Places | None, Container[object], Style]] = [
        ("new_zones", region.zones, [it.name for it in changes.new_zones], _NEW_ZONE),
        ("closed_hospitals", today.hospitals, changes.closed_hospitals, _SHUT),
        ("new_hospitals", region.hospitals, [it.name for it in changes.new_hospitals], _OPENED),
        ("slower_hospitals", region.hospitals, slower, _SLOWER),
    ]
    for name, places, ids, style in marked:
        if places and len(at := places.positions(it for it in places.ids if it in ids)):
            labels = [places.labels[k] for k in at]
            layers.append(_markers(name, positions_km(places)[at], labels, style))
    return [*layers, *_cut_off(region)]


def _cut_off(region: Region) -> list[Layer]:
    if not (parted := cut_off(region)):
        return []
    xy_km, labels = [], []
    for places, flags in (
        (region.zones, parted.zones & (region.zones.demand > 0)),
        (region.sites, parted.sites & region.sites.is_existing),
        (region.hospitals, parted.hospitals),
    ):
        if places and flags.any():
            xy_km += positions_km(places)[flags].tolist()
            labels += [f"Cut off: {it}" for it in compress(places.labels, flags)]
    if not labels:
        return []
    return [replace(_markers("cut_off", np.array(xy_km), labels, _CUT_OFF), gives_way=True)]


def _markers(name: str, xy_km: Floats, labels: list[str], style: Style) -> Layer:
    points, tips = np.asarray(shapely.points(xy_km)), Tooltips(labels) if style.fill else None
    return Layer(name=name, kind="markers", shapes=points, styles=(style,), tooltips=tips)


def _growth_outlines(region: Region, today: Region) -> Shapes:
    growth = region.changes.growth
    areas = on_region([it.area for it in growth if it.area], region, "Growth in an area")
    named = replace(region.changes, growth=tuple(it for it in growth if it.zones or it.district))
    is_grown = growth_factors(today, named) != 1
    if is_grown.any() and not is_grown.all():
        areas = np.r_[areas, base_map_of(today).areas(is_grown.astype(np.int64), np.array([1]))]
    return np.asarray(shapely.boundary(areas))


def _lines(name: str, shapes: Shapes, style: Style) -> Layer:
    return Layer(name=name, kind="lines", shapes=shapes, styles=(style,))
