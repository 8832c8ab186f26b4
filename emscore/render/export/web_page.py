"""One HTML file that holds a plan, its map and everything that the map needs."""

from dataclasses import replace

from emscore.render.figures.settings import readers_notes, settings_json, settings_rows
from emscore.render.figures.summary import ALL_FREE, summarise
from emscore.render.figures.tables import (
    district_table,
    expected_tables,
    own_tables,
    scorecard_table,
    station_table,
)
from emscore.render.figures.typeset import table_html
from emscore.render.map.scene import MapOptions, layers, plan_scene, shadings, zone_layer
from emscore.render.web.leaflet import map_page
from emscore.render.web.packing import pack_base, pack_layer, pack_tiles
from emscore.scoring.scenario import Scenario


def html_bytes(scenario: Scenario, options: MapOptions) -> bytes:
    """Every shading and layer is in the file; `options` says which are shown first."""
    offered = layers(scenario)
    scene = plan_scene(scenario, MapOptions("none", frozenset(offered)))
    zones, *overlays = (pack_layer(layer, scene.base_map) for layer in scene.layers)
    drawn = {layer["name"] for layer in overlays}
    content = {
        "base": pack_base(scenario.region),
        "tiles": pack_tiles(options),
        "tooltips": zones["tooltips"],
        "shadings": {
            key: pack_layer(zone_layer(scenario, key), scene.base_map) for key in shadings(scenario)
        },
        "overlays": overlays,
    }
    summary, districts = summarise(scenario), district_table(scenario)
    tables = [*expected_tables(scenario), station_table(scenario), scorecard_table(scenario)]
    tables += [replace(districts, title=f"Districts, {ALL_FREE.lower()}"), *own_tables(scenario)]
    page = map_page(
        "page.html",
        content,
        "page.css",
        summary=summary,
        shadings=shadings(scenario),
        layers={key: label for key, label in offered.items() if key in drawn},
        options=options,
        tables={it.title: table_html(it) for it in tables if it.rows},
        settings_rows=settings_rows(scenario),
        settings=settings_json(scenario),
        notes=readers_notes(scenario),
        credits=scenario.region.credits,
    )
    return page.encode()
