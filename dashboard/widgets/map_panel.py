"""The map, what it shows, and taking it away."""

import os
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st
from streamlit_folium import st_folium

from dashboard.widgets.downloads import file_stem, offer_file
from dashboard.widgets.findings import show_findings, show_table
from emscore.findings import ZoneValues
from emscore.region import Region
from emscore.render.export.formats import FORMATS, export_bytes
from emscore.render.figures.overview import demand_by_time, where_vehicles_stand, who_waits_longest
from emscore.render.map.hours import hour_name, on_duty
from emscore.render.map.scene import MapOptions, default_layers, has_worst_route, layers, shadings
from emscore.render.map.shading import BUSY, EXPECTED, HOSPITALS, HOURLY_SHADINGS, SHADINGS
from emscore.render.web.leaflet import base_map, plan_layers, region_layers
from emscore.render.web.packing import OSM_TILE_URL
from emscore.scoring.scenario import Scenario


def ask_for_map_options(scenario: Scenario | None, hour: int | None = None) -> MapOptions:
    if scenario is None or not scenario.region.has_map:
        return background()
    # The expected figures follow the plan, and a choice made meanwhile must stay.
    possible = shadings(scenario)
    first = HOSPITALS if has_worst_route(scenario) else EXPECTED
    keys = dict.fromkeys([first, EXPECTED, *(key for key in possible if key not in SHADINGS)])
    keys |= dict.fromkeys(key for key in SHADINGS if key in possible or key == BUSY)
    offered = {key: possible.get(key) or SHADINGS[key][0] for key in keys}
    if hour is not None:
        offered = {key: label for key, label in offered.items() if key in HOURLY_SHADINGS}
    shading = st.selectbox(
        "Colour the zones by",
        list(offered),
        format_func=lambda key: f"Colour: {offered[key]}",
        key=f"shading:{hash(tuple(offered))}",
        persist_state="session",
        label_visibility="collapsed",
        width=max(250, 105 + 7 * max(map(len, offered.values()))),  # pixels, for the longest
    )
    shading = shading if shading in possible else "time"
    usual = default_layers(scenario)
    with st.popover("Layers", icon=":material/layers:"):
        shown = {
            key
            for key, label in layers(scenario).items()
            if st.checkbox(
                label, key in usual, f"layer:{key}:{key in usual}", persist_state="session"
            )
        }
        ask_for_background(disabled=scenario.region.crs is None)
    return replace(background(), shading=shading, layers=frozenset(shown), hour=hour)


def ask_for_background(*, disabled: bool) -> None:
    if _tile_url():
        st.toggle(
            "Background map",
            True,
            help="A street map, where its server can be reached. That server learns which area "
            "you view, and nothing of your data.",
            key="background",
            persist_state="session",
            disabled=disabled,
        )


def background(*, always: bool = False) -> MapOptions:
    """`always` overrides the planner's switch, but not the server's setting."""
    if not (always or st.session_state.get("background", True)):
        return MapOptions()
    credit = os.environ.get("EMSCORE_TILE_CREDIT", "Background © OpenStreetMap contributors")
    return MapOptions(tile_url=_tile_url(), tile_credit=credit)


def _tile_url() -> str | None:
    url = os.environ.get("EMSCORE_TILE_URL", OSM_TILE_URL).strip()
    return url if "/" in url else None  # "off", or anything else that is no address


def offer_exports(scenario: Scenario, options: MapOptions) -> None:
    stem = file_stem(f"{scenario.region.name} {scenario.title}")
    if options.tile_url == OSM_TILE_URL:  # it refuses pages that are opened from a file
        options = replace(options, tile_url=None)
    when = "" if options.hour is None else hour_name(options.hour)
    is_manned = options.hour is None or bool(on_duty(scenario.plan, options.hour))
    with st.popover("Export", icon=":material/download:"):
        if when:
            maps = f"The maps show {when}" if is_manned else f"No unit is on duty on {when}"
            st.caption(f"{maps}. The other files are of the whole week.")
        for suffix, kind in FORMATS.items():
            if (scenario.region.has_map or not kind.needs_map) and (is_manned or not kind.drawn):
                label = f"{kind.label} ({suffix})"
                name = (file_stem(f"{stem} {when}") if when and kind.drawn else stem) + suffix
                content = partial(export_bytes, scenario, suffix, options)
                offer_file(label, content, name, kind.mime, icon=None, type="tertiary")


def show_map(region: Region, scenario: Scenario | None, options: MapOptions, *, key: str) -> None:
    if not region.has_map:
        st.caption("This region has no coordinates, so tables and charts take the map's place.")
        if scenario:
            _show_without_map(scenario)
        return
    mount_map(base_map(surveyed(region, scenario)), layers_of(region, scenario, options), key=key)


def surveyed(region: Region, scenario: Scenario | None) -> Region:
    """The region whose shapes a map needs. Only a new neighbourhood costs the planner's view."""
    return scenario.region if scenario and scenario.region.changes.new_zones else region


def layers_of(region: Region, scenario: Scenario | None, options: MapOptions) -> Any:
    return plan_layers(scenario, options) if scenario else region_layers(region, options)


def mount_map(
    base: Any, layers: Any = None, *, height: int = 450, drawings: bool = False, **options: Any
) -> Any:
    """It sends back its drawings at the most, so that panning never runs the page again."""
    return st_folium(
        base,
        feature_group_to_add=layers,
        height=height,
        use_container_width=True,
        returned_objects=["all_drawings"] * drawings,
        **options,
    )


def _show_without_map(scenario: Scenario) -> None:
    show_table(where_vehicles_stand(scenario))
    show_table(who_waits_longest(scenario))
    own = (it for it in scenario.findings if not isinstance(it, ZoneValues))
    show_findings([demand_by_time(scenario), *own])
