"""The questions that build a region. Each returns options for load_region."""

from collections.abc import Iterable
from typing import Any

import shapely
import streamlit as st

from dashboard.screens.data.place import MATCH_KEY, ask_for_place
from dashboard.state.pending_region import PendingRegion
from dashboard.state.saved_work import SavedWork
from dashboard.widgets.map_panel import background, mount_map
from dashboard.wording import READING_LABELS
from emscore.project.project import free_name
from emscore.region import Region
from emscore.render.web.drawing import drawing_map
from emscore.roads.fetch.places import split_code

_AREAS = ("From my files", "By place name", "Drawn on the map")
_GRIDS = {None: "As in my file", "square": "Square grid", "hex": "Hexagonal grid"}
_KEPT: dict[str, Any] = {"persist_state": "session"}
_KEYS = (
    *("area", "place", MATCH_KEY, "download", "grid", "cell_km", "name", "skip_bad_rows"),
    *("zones_as_sites:True", "zones_as_sites:False"),
    *READING_LABELS,
)


def resume_pending(saved: SavedWork) -> PendingRegion:
    """This tab's own. After a reload, it starts from the one that the browser last worked on."""
    if "pending" not in st.session_state:
        st.session_state["pending"] = saved.pending.copy()
        # Given None, a radio shows no choice at all, even where None is its first option.
        st.session_state.update(
            {k: it for k, it in saved.pending.answers.items() if it is not None}
        )
    pending: PendingRegion = st.session_state["pending"]
    pending.answers |= {key: st.session_state[key] for key in _KEYS if key in st.session_state}
    saved.pending = pending
    return pending


def ask_for_area(current: Region) -> dict[str, Any]:
    st.caption(
        "Bring what you have. A place name or an OpenStreetMap file is enough; so is a call log, "
        "or a file of zones with their demand."
    )
    area = st.radio(
        "Where is it?",
        _AREAS,
        horizontal=True,
        help="A place name needs the internet. Files and a drawn area do not.",
        key="area",
        **_KEPT,
    )
    if area == "By place name":
        return {"place": ask_for_place()}
    options = _ask_for_drawing(current) if area == "Drawn on the map" else {}
    download = st.checkbox(
        "Download the area's roads from OpenStreetMap",
        help="With its hospitals and stations. This needs the internet.",
        key="download",
        **_KEPT,
    )
    return options | {"download": download}


def _ask_for_drawing(current: Region) -> dict[str, Any]:
    shown = current if current.crs else None
    base = drawing_map(shown, background(always=True))
    drawn = mount_map(base, key="drawing", height=400, drawings=True)
    areas = [shapely.geometry.shape(it["geometry"]) for it in drawn.get("all_drawings") or ()]
    if not areas:
        st.caption("Nothing is drawn yet.")
        return {}
    st.caption("The drawn area will be the boundary.")
    return {"boundary": shapely.MultiPolygon(areas)}


def ask_for_zones(pending: PendingRegion) -> dict[str, Any]:
    grid = st.radio(
        "Divide the area into",
        list(_GRIDS),
        format_func=_GRIDS.__getitem__,
        horizontal=True,
        help="With no file of zones you get a grid, with demand from the call log, or "
        "estimated from buildings or roads.",
        key="grid",
        **_KEPT,
    )
    cell_km = st.number_input(
        "Cell width (km)",
        min_value=0.01,
        value=None,
        step=0.5,
        format="%g",
        placeholder="Choose for me",
        help="Smaller cells give finer maps and take longer to solve.",
        disabled=grid is None,
        key="cell_km",
        **_KEPT,
    )
    usual = not {"sites", "matrix"} & set(pending.files)
    anywhere = st.checkbox(
        "Every zone is a candidate site",
        usual,
        help="Untick it to keep to the stations and sites in your files. You can also tick "
        "“Existing stations only” on the Plan page, and compare.",
        key=f"zones_as_sites:{usual}",
        **_KEPT,
    )
    return {"grid": grid, "cell_km": cell_km if grid else None, "zones_as_sites": anywhere}


def ask_for_name(pending: PendingRegion, place: str | None, taken: Iterable[str]) -> str:
    usual = free_name(split_code(place)[0] if place else pending.place or "My region", taken)
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        st.markdown("Name", width="content")
        typed = st.text_input(
            "Name of the region",
            placeholder=usual,
            key="name",
            label_visibility="collapsed",
            width=220,
            **_KEPT,
        )
    return typed.strip() or usual
