"""Scenes as Folium objects that need no internet.

st_folium mounts a map afresh, losing the view, whenever the map's script changes. So the base map
holds only what a region fixes, and everything that can be chosen goes in the feature group.
"""

import base64
from functools import cache
from typing import Any

import folium
import jinja2
from branca.element import Element, MacroElement
from folium.template import Template

from emscore.region import Region
from emscore.render.escape import script_value
from emscore.render.map.scene import MapOptions, Scene, plan_scene, region_scene
from emscore.render.web.packing import asset, pack_base, pack_layer, pack_tiles
from emscore.scoring.scenario import Scenario

SCRIPTS = ("leaflet.js", "legend.js", "captions.js", "tiles.js", "map.js")
STYLES = ("leaflet.css", "theme.css", "map.css")


def base_map(region: Region) -> folium.Map:
    """An empty map of the region, with its scale bar and credits. Tiles come with the layers."""
    return OfflineMap(pack_base(region))


def plan_layers(scenario: Scenario, options: MapOptions) -> list[folium.FeatureGroup]:
    """The plan and its legend, for st_folium's `feature_group_to_add` or a base map's children."""
    return [scene_group(plan_scene(scenario, options), options)]


def region_layers(region: Region, options: MapOptions) -> list[folium.FeatureGroup]:
    """The same for a region that has no plan to show."""
    return [scene_group(region_scene(region, options), options)]


def scene_group(scene: Scene, options: MapOptions) -> folium.FeatureGroup:
    layers = [pack_layer(layer, scene.base_map) for layer in scene.layers]
    group = folium.FeatureGroup(control=False)
    return group.add_child(
        ScriptCall("emsMap.fill", {"layers": layers, "tiles": pack_tiles(options)})
    )


def map_page(template: str, content: object, *own_styles: str, **values: Any) -> str:
    """A whole HTML page from one of our templates, with Leaflet and the maps' data inside it."""
    page: str = jinja2.Template(asset(template), autoescape=True, trim_blocks=True).render(
        styles=map(asset, (*STYLES, *own_styles)),
        scripts=map(asset, SCRIPTS),
        content=script_value(content),
        **values,
    )
    return page


class _Verbatim(Element):  # type: ignore[misc]
    """Branca would compile the text as a template, which is slow for a city's roads."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.text = text

    def render(self, **kwargs: Any) -> str:
        return self.text


class ScriptCall(MacroElement):  # type: ignore[misc]
    """Calls a function of our scripts with the parent map or group, and some data."""

    _template = Template(
        "{% macro script(this, kwargs) %}"
        "{{ this.function }}({{ this._parent.get_name() }}, {{ this.data }});"
        "{% endmacro %}"
    )

    def __init__(self, function: str, data: object) -> None:
        super().__init__()
        self.function, self.data = function, script_value(data)

    def render(self, **kwargs: Any) -> None:
        script = _Verbatim(self._template.module.script(self, kwargs))
        self.get_root().script.add_child(script, name=self.get_name())


class OfflineMap(folium.Map):  # type: ignore[misc]
    """A Folium map that carries Leaflet with it and loads nothing else."""

    _template = Template(
        "{% macro html(this, kwargs) %}"
        '<div class="folium-map" id="{{ this.get_name() }}" ></div>'
        "{% endmacro %}"
        "{% macro script(this, kwargs) %}"
        'var {{ this.get_name() }} = emsMap.create("{{ this.get_name() }}", {{ this.plain }});'
        "{% endmacro %}"
    )

    def __init__(self, base: dict[str, Any], scripts: tuple[str, ...] = SCRIPTS) -> None:
        super().__init__(tiles=None)
        self.plain = "true" if base["plain"] else "false"
        self.default_js = [(name, _data_url(name)) for name in scripts]
        # Inline, since st_folium runs the script without waiting for linked styles.
        self.default_css: list[tuple[str, str]] = []
        styles = "".join(map(asset, STYLES)) + "body{margin:0}.folium-map{height:100vh}"
        self.get_root().header.add_child(_Verbatim(f"<style>{styles}</style>"), name="styles")
        self.add_child(ScriptCall("emsMap.settle", base))


@cache
def _data_url(name: str) -> str:
    encoded = base64.b64encode(asset(name).encode()).decode()
    return f"data:text/javascript;charset=utf-8;base64,{encoded}"
