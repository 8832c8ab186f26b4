"""Build a region from files, a place name or a drawn area, or edit its sites."""

import streamlit as st

from dashboard.navigation import pages
from dashboard.screens.region.files import FILES_TAB, TABS, ask_for_files, ask_which_file
from dashboard.screens.region.inputs import (
    ask_for_area,
    ask_for_zones,
    resume_pending,
)
from dashboard.screens.region.site_editor import edit_sites
from dashboard.state.call_log import log_among
from dashboard.state.jobs import Job
from dashboard.state.projects import open_region
from dashboard.state.workspace import workspace
from dashboard.widgets.file_preview import SKIP_LABEL, show_preview
from dashboard.widgets.messages import errors_as_messages, show_error
from dashboard.widgets.progress import show_progress
from dashboard.widgets.reading import ask_for_reading
from dashboard.widgets.today_upload import ask_for_today
from emscore.files.region.load import load_region

work = workspace()
files = resume_pending(work.saved)
st.subheader("Build your own region", anchor=False)
left, right = st.columns([1, 2], gap="medium")
with left:
    ask_for_files(files)
with right:
    # The labels never change: the browser may look the open tab's position up in the old ones.
    labels = ["Area and zones", FILES_TAB, "Reading", "Edit the sites"]
    area, previews, reading, editor = st.tabs(labels, key=TABS, on_change="rerun")
with area:
    options = ask_for_area(work.region) | ask_for_zones(files)
with reading:
    options |= ask_for_reading()
with st.bottom:
    outcome = st.container()
    action = st.container(horizontal=True, vertical_alignment="center")

busy = work.building is not None and not work.building.done()
pressed = action.button("Build the region", type="primary", disabled=busy)
options["skip_bad_rows"] = action.checkbox(
    SKIP_LABEL,
    help="In place of stopping at them. The region's notes then give their number and the reason.",
    key="skip_bad_rows",
    persist_state="session",
)
if previews.open:
    with previews, errors_as_messages():
        if purpose := ask_which_file(files):
            show_preview(files, purpose, options)
if editor.open:
    with editor, errors_as_messages():
        edit_sites(work)
        ask_for_today(work)

with outcome:
    if job := work.building:
        if busy:
            show_progress(job, "Stop")
        else:
            work.building = None
            if job.value:
                open_region(work, job.value)
                work.keep_log(work.building_from)
                st.switch_page(pages()["plan"])
            show_error(job.error or "")
if pressed:
    given = files.options() | options
    work.building_from = log_among(files, options)
    work.building = Job(lambda run: load_region(**given, run=run))
    st.rerun()
