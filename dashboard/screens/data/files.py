"""The files of a region: uploading, choosing, removing, templates and limits."""

import streamlit as st

from dashboard.state.pending_region import PendingRegion
from dashboard.widgets.downloads import offer_file
from emscore.files.limits import MAX_FILE_BYTES, MAX_PAIRS, MAX_SHEET_CELLS, MAX_TABLE_CELLS
from emscore.files.templates import template_bytes
from emscore.geometry.grid import MAX_CELLS
from emscore.render.escape import markdown_text

TABS = "region_tabs"
FILES_TAB = "Your files"
FILES = {
    "zones": (
        "Zones or demand",
        "Points or polygons with a demand column, such as people or calls. With a grid, this "
        "demand is shared out among the cells.",
    ),
    "calls": (
        "Call log",
        "A dispatch export with a row for each call or each unit. It gives the demand, the call "
        "rate and the observed times. Only totals are kept.",
    ),
    "roads": (
        "Roads",
        "An OpenStreetMap file (.osm, zipped or gzipped, or .osm.pbf), GraphML, or a layer of "
        "lines. Without roads, vehicles travel in straight lines.",
    ),
    "stations": ("Today's stations", "Where the stations are. Plans are held against today."),
    "today": (
        "Today's vehicles",
        "A row for each vehicle with its station, or each station with its number of vehicles. "
        "Without it, a station has as many as its own file says, or else one.",
    ),
    "sites": ("Candidate sites", "Where a station could be. Without it, any zone will do."),
    "hospitals": ("Hospitals", "Shown on the map. Without it, those in OpenStreetMap are used."),
    "boundary": ("Boundary", "The outline of the area, as polygons."),
    "matrix": (
        "Travel matrix",
        "Your own times or distances: zones in rows and sites in columns, or one row per pair.",
    ),
    "far_matrix": (
        "Matrix of far ends",
        "Like the travel matrix, but to each zone's farthest point. The travel matrix then holds "
        "the nearest points, and response times use the middle.",
    ),
}

_FOR_THE_SERVICE = {"kinds": "Kinds of vehicle", "posts": "Posting table", "survival": "Survival"}


def ask_for_files(pending: PendingRegion) -> None:
    st.caption("Each file is optional. They stay on the computer that runs this dashboard.")
    with st.container(key="files", horizontal=True, gap="xsmall"):
        for purpose in FILES:
            with st.container(width=195, gap=None):
                _ask_for_file(pending, purpose)
    with st.container(horizontal=True):
        _offer_templates()
        _show_limits()


def _ask_for_file(pending: PendingRegion, purpose: str) -> None:
    label, meaning = FILES[purpose]
    key = f"file:{purpose}:{pending.uploads[purpose]}"

    def take() -> None:
        if upload := st.session_state[key]:
            pending.add(purpose, upload)
            st.session_state[TABS] = FILES_TAB

    if file := pending.files.get(purpose):
        st.markdown(f":small[{label}]", help=meaning)
        st.button(
            markdown_text(file.path.name),
            icon=":material/close:",
            help="Remove this file.",
            key=f"remove:{purpose}",
            on_click=pending.remove,
            args=(purpose,),
            width="stretch",
            wrap=False,
        )
    else:
        st.file_uploader(label, help=meaning, key=key, on_change=take)


def ask_which_file(pending: PendingRegion) -> str | None:
    """The purpose of the file to preview."""
    if pending.shown is None:
        st.caption("Upload a file to see how it is read.")
    elif len(pending.files) > 1:
        key = "shown_file"
        st.session_state[key] = pending.shown
        st.segmented_control(
            "File shown",
            [purpose for purpose in FILES if purpose in pending.files],
            format_func=lambda purpose: FILES[purpose][0],
            required=True,
            key=key,
            on_change=lambda: setattr(pending, "shown", st.session_state[key]),
            label_visibility="collapsed",
        )
    return pending.shown


def _offer_templates() -> None:
    with st.popover("Templates", icon=":material/download:"):
        for purpose, label in ({it: FILES[it][0] for it in FILES} | _FOR_THE_SERVICE).items():
            name, content = f"{purpose}.csv", template_bytes(purpose)
            text = f"{label} ({markdown_text(name)})"
            offer_file(text, content, name, "text/csv", icon=None, type="tertiary")


def _show_limits() -> None:
    with st.popover("Formats and limits"):
        st.markdown(
            "CSV, TSV, Excel, GeoJSON, TopoJSON, a zipped shapefile, GeoPackage, KML or Parquet.\n"
            f"- An upload: {st.get_option('server.maxUploadSize'):,} MB, and "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB once unpacked. Zip a larger CSV.\n"
            f"- A table: {MAX_TABLE_CELLS:,} cells, or {MAX_SHEET_CELLS:,} in a workbook.\n"
            f"- A grid: {MAX_CELLS:,} cells.\n"
            f"- Zones times sites: {MAX_PAIRS:,}."
        )
