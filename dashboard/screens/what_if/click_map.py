"""The map that takes clicks, and the tools that say what a click does."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.screens.what_if.editor import KIND, PlanEditor
from dashboard.widgets.map_panel import background, mount_map, show_map, surveyed
from dashboard.wording import explain
from emscore.errors import EmsError
from emscore.region import Region
from emscore.render.map.scene import MapOptions
from emscore.render.web.editing import edited_layers, editing_base
from emscore.study.what_if.clicks import picked_up, put_down, station_at
from emscore.study.what_if.edits import Place

ADD, REMOVE, MOVE, LOCK = "Add", "Remove", "Move", "Lock"
HINTS = {
    ADD: "Click where a vehicle should stand.",
    REMOVE: "Click a station to take a vehicle away.",
    MOVE: "Click a station, then its new place.",
    LOCK: "Click a station to lock or unlock it.",
}
_TOOL, _EXACT = "what_if_tool", "what_if_exact"
_MAP_PIXELS = 470
_LAYERS = frozenset({"stations", "sites", "hospitals", "roads", "boundary", "place_names"})


def ask_for_tool(editor: PlanEditor) -> None:
    region = editor.edited.region
    if len(editor.kinds) > 1:
        st.selectbox(
            "Kind of unit to add",
            editor.kinds,
            format_func=lambda kind: f"Adding: {kind}",
            key=KIND,
            persist_state="session",
            label_visibility="collapsed",
            width=190,
        )
    if not region.has_map:
        return
    tool = st.segmented_control(
        "What a click does",
        list(HINTS),
        default=ADD,
        required=True,
        key=_TOOL,
        persist_state="session",
        on_change=lambda: editor.go(editor.history),
        label_visibility="collapsed",
    )
    is_matrix = region.travel.source == "matrix"
    st.toggle(
        "At the very spot",
        help="A travel matrix has times from its own sites only, so it cannot time a new one."
        if is_matrix
        else "Make a new site where you click, instead of taking the nearest candidate site.",
        key=_EXACT,
        disabled=is_matrix or tool not in (ADD, MOVE),
    )
    st.caption(HINTS[tool], width="content")


def show_canvas(editor: PlanEditor, region: Region, settings: Mapping[str, Any]) -> None:
    """`region` is without the new sites, which could widen the base map and so reset the view."""
    key = f"what_if_map:{editor.region_key}"
    if not region.has_map:
        show_map(region, editor.edited.now, MapOptions(), key=key)
        return

    def take_clicks() -> None:
        for click in (st.session_state.get(key) or {}).get("clicks", ()):
            if click["id"] not in editor.seen_clicks:
                editor.seen_clicks.add(click["id"])
                _apply(editor, tuple(click["place"]), settings)

    layers = edited_layers(
        editor.edited, replace(background(), layers=_LAYERS), picked=editor.picked
    )
    mount_map(
        editing_base(surveyed(region, editor.edited.now)),
        layers,
        key=key,
        height=_MAP_PIXELS,
        on_change=take_clicks,
    )


def _apply(editor: PlanEditor, place: Place, settings: Mapping[str, Any]) -> None:
    tool = st.session_state[_TOOL]
    source = editor.picked if tool == MOVE else None
    exact = st.session_state[_EXACT] and editor.edited.region.travel.source != "matrix"
    kind = editor.kind
    if tool == REMOVE:
        editor.edit(lambda it: it.remove(station_at(it, place)))
    elif tool == LOCK:
        editor.edit(lambda it: it.toggle_lock(station_at(it, place)))
    elif tool == ADD or source:
        editor.edit(lambda it: put_down(it, place, settings, source=source, exact=exact, kind=kind))
    else:
        try:
            site = picked_up(editor.edited, place)
        except EmsError as error:
            editor.error = explain(error)
        else:
            editor.go(editor.history, f"Moving {editor.edited.label(site)}: click its new place.")
            editor.picked = site
