"""Waiting for a region that is being built, and opening it."""

import streamlit as st

from dashboard.navigation import pages
from dashboard.state.projects import open_region
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.progress import show_progress


def is_building(work: Workspace) -> bool:
    return work.building is not None and not work.building.done()


def await_region(work: Workspace, *, busy: bool) -> None:
    """`busy` is what `is_building` said before the page drew its buttons."""
    if (job := work.building) is None:
        return
    if busy:
        show_progress(job, "Stop")
        return
    log, work.building, work.building_from = work.building_from, None, None
    if job.value:
        open_region(work, job.value)
        work.keep_log(log)
        st.switch_page(pages()["today" if log else "plan"])
    show_error(job.error or "")
