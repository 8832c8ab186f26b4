"""A map on which the planner draws areas."""

import folium

from emscore.region import Region
from emscore.render.map.scene import MapOptions, region_scene
from emscore.render.web.leaflet import SCRIPTS, OfflineMap, ScriptCall, scene_group
from emscore.render.web.packing import pack_base, pack_tiles

_SCRIPTS = (*SCRIPTS, "drawing.js")
WORLD = {"plain": False, "bounds": [[-56, -170], [72, 180]], "shared": {}, "credits": []}


def drawing_map(region: Region | None, options: MapOptions) -> folium.Map:
    """st_folium returns the finished polygons in `all_drawings`, as GeoJSON features.

    They are in longitude and latitude, or in x and y on a plain region. With no region to show,
    there is only the tiles that `options` names.
    """
    if region is None or not region.has_map:
        canvas = OfflineMap(WORLD, _SCRIPTS)
        canvas.add_child(ScriptCall("emsMap.setTiles", pack_tiles(options)))
    else:
        canvas = OfflineMap(pack_base(region), _SCRIPTS)
        canvas.add_child(scene_group(region_scene(region, options), options))
    return _with_pen(canvas)


def drawing_base(region: Region) -> folium.Map:
    """An empty map with the same tool, for layers that come as st_folium's feature group."""
    return _with_pen(OfflineMap(pack_base(region), _SCRIPTS))


def _with_pen(canvas: folium.Map) -> folium.Map:
    # st_folium overwrites drawnItems unless it finds that name in the script.
    return canvas.add_child(ScriptCall("window.drawnItems = emsDrawing.start", None))
