"""A map on which the planner changes a plan by clicking."""

from dataclasses import replace

import folium
import numpy as np
import shapely

from emscore.region import Region
from emscore.render.map.base_map import positions_km
from emscore.render.map.marks import INK, Layer, Style
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.web.leaflet import SCRIPTS, OfflineMap, ScriptCall, scene_group
from emscore.render.web.packing import pack_base
from emscore.study.what_if.edits import EditedPlan

_LOCKED = Style(label="Locked station", stroke="#b8002e", width=3, size=32, square=True)
_PICKED = Style(label="Station to move", stroke="#5217c4", width=4, size=38)
_LEFT = Style(label="Closed since the start", fill="#ffffff", stroke=INK, width=3, size=14)


def editing_base(region: Region) -> folium.Map:
    """st_folium's value becomes `{"clicks": [{"id": ..., "place": [lon, lat]}, ...]}`."""
    canvas = OfflineMap(pack_base(region), (*SCRIPTS, "clicks.js"))
    return canvas.add_child(ScriptCall("emsClicks.start", None))


def edited_layers(
    edited: EditedPlan, options: MapOptions, *, picked: str | None = None
) -> list[folium.FeatureGroup]:
    return [scene_group(edited_scene(edited, options, picked=picked), options)]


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
