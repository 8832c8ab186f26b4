"""Build a region from files, a place name or a drawn area."""

import streamlit as st

from dashboard.screens.data.building import await_region, is_building
from dashboard.screens.data.files import (
    FILES_TAB,
    TABS,
    ask_for_files,
    ask_which_file,
    show_files,
    show_gains,
)
from dashboard.screens.data.inputs import ask_for_area, ask_for_name, ask_for_zones, resume_pending
from dashboard.state.call_log import log_among
from dashboard.state.jobs import Job
from dashboard.state.workspace import Workspace
from dashboard.widgets.file_preview import SKIP_LABEL, show_preview
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.reading import ask_for_reading
from emscore.files.region.load import load_region


def show_new_region(work: Workspace) -> None:
    files = resume_pending(work.saved)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        ask_for_files(files)
    with right:
        # The labels never change: the browser may look the open tab's position up in the old ones.
        labels = ["Area and zones", FILES_TAB, "Reading"]
        area, previews, reading = st.tabs(labels, key=TABS, on_change="rerun")
    with area:
        options = ask_for_area(work.region) | ask_for_zones(files)
    with reading:
        options |= ask_for_reading()
    with left:
        with st.container(key="files", gap="xsmall"), errors_as_messages():
            show_files(files, options)
        is_downloaded = options.get("place") or options.get("download")
        show_gains([*files.files, *(("roads", "hospitals") if is_downloaded else ())])
    with st.bottom:
        outcome = st.container()
        action = st.container(horizontal=True, vertical_alignment="center", gap="medium")

    busy = is_building(work)
    with action:
        pressed = st.button(
            "Build the region", type="primary", disabled=busy or bool(files.guessing)
        )
        taken = (it.name for it in work.saved.regions.values())
        options["name"] = ask_for_name(files, options.get("place"), taken)
        options["skip_bad_rows"] = st.checkbox(
            SKIP_LABEL,
            help="In place of stopping at them. The region's notes then say how many, and why.",
            key="skip_bad_rows",
            persist_state="session",
        )
    if previews.open:
        with previews, errors_as_messages():
            if purpose := ask_which_file(files):
                show_preview(files, purpose, options)
    with outcome:
        await_region(work, busy=busy)
    if pressed:
        given = files.options() | options
        work.building_from = log_among(files, options)
        work.building = Job(lambda run: load_region(**given, run=run))
        st.rerun()
