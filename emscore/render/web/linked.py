"""Two plans and their difference, on maps that pan and zoom together and need no internet."""

from emscore.render.map.gains import gains_scene
from emscore.render.map.scene import MapOptions, plan_scene
from emscore.render.web.leaflet import map_page
from emscore.render.web.packing import pack_base, pack_layer, pack_tiles
from emscore.scoring.scenario import Scenario

# Their classes follow from the standard alone, so every plan gets the same colour scale.
SHARED_SHADINGS = ("expected", "time", "coverage")
PLAIN_LAYERS = frozenset({"stations", "hospitals", "roads", "boundary", "place_names"})


def linked_maps(left: Scenario, right: Scenario, options: MapOptions) -> str:
    """A whole HTML page, which fills its window."""
    scenes = (
        plan_scene(left, options),
        plan_scene(right, options),
        gains_scene(left, right, options.layers),
    )
    content = {
        "base": {**pack_base(left.region), "legendApart": True},
        "tiles": pack_tiles(options),
        "scenes": [[pack_layer(layer, it.base_map) for layer in it.layers] for it in scenes],
    }
    titles = (left.title, right.title, "Who gains and who loses, from left to middle")
    return map_page("linked.html", content, titles=titles)
