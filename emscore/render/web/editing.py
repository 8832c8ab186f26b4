"""A map on which the planner changes a plan by clicking."""

from collections.abc import Sequence
from dataclasses import replace

import folium
import numpy as np
import shapely

from emscore.geometry.projection import to_plane
from emscore.region import Region
from emscore.render.map.base_map import positions_km
from emscore.render.map.marks import INK, Layer, Style
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.web.leaflet import SCRIPTS, OfflineMap, ScriptCall, scene_group
from emscore.render.web.packing import pack_base
from emscore.study.what_if.edits import EditedPlan, Place

_LOCKED = Style(label="Locked station", stroke="#b8002e", width=3, size=32, square=True)
_PICKED = Style(label="Station to move", stroke="#5217c4", width=4, size=38)
_CORNER = Style(label="Clicked", fill="#ffffff", stroke="#5217c4", width=3, size=12)
_SKETCH = Style(label="Being drawn", stroke="#5217c4", width=2.5)
_LEFT = Style(label="Closed since the start", fill="#ffffff", stroke=INK, width=3, size=14)


def editing_base(region: Region) -> folium.Map:
    """st_folium's value becomes `{"clicks": [{"id": ..., "place": [lon, lat]}, ...]}`."""
    canvas = OfflineMap(pack_base(region), (*SCRIPTS, "clicks.js"))
    return canvas.add_child(ScriptCall("emsClicks.start", None))


def edited_layers(
    edited: EditedPlan, options: MapOptions, *, picked: str | None = None
) -> list[folium.FeatureGroup]:
    return [scene_group(edited_scene(edited, options, picked=picked), options)]


def with_sketch(scene: Scene, corners: Sequence[Place], crs: str | None) -> Scene:
    """With the corners of a line or an area that is being drawn."""
    if not corners:
        return scene
    xy_km = to_plane(np.array(corners, dtype=float), crs)
    layers = [
        Layer(
            name="corners",
            kind="markers",
            shapes=np.asarray(shapely.points(xy_km)),
            styles=(_CORNER,),
        )
    ]
    if len(corners) > 1:
        outline = np.array([shapely.LineString([*xy_km, xy_km[0]])])
        layers.append(Layer(name="sketch", kind="lines", shapes=outline, styles=(_SKETCH,)))
    return replace(scene, layers=(*scene.layers, *layers))


def edited_scene(edited: EditedPlan, options: MapOptions, *, picked: str | None = None) -> Scene:
    """The plan, with its locks and what has closed marked just under the stations."""
    scene, sites = plan_scene(edited.now, options), edited.region.sites
    closed = [site for site in edited.start.plan.stations if site not in edited.now.plan.stations]
    marks = [
        Layer(
            name=name,
            kind="markers",
            shapes=np.asarray(shapely.points(positions_km(sites)[sites.positions(ids)])),
            styles=(style,),
        )
        for name, style, ids in (
            ("closed", _LEFT, closed),
            ("locked", _LOCKED, sorted(edited.locked)),
            ("picked", _PICKED, [picked] if picked else []),
        )
        if ids
    ]
    return replace(scene, layers=(*scene.layers[:-1], *marks, scene.layers[-1]))
