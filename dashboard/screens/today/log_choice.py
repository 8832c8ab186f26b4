"""Which log the page is about: the region's own, an example's, or one that is uploaded here."""

import streamlit as st

from dashboard.state.call_log import LogFile, example_logs
from dashboard.state.workspace import Workspace
from dashboard.widgets.log_upload import EVERY_FILTER, ask_for_log
from emscore.render.escape import markdown_text


def choose_log(work: Workspace) -> LogFile | None:
    if (kept := work.log) and kept.origin != "upload":
        return kept
    invitation = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        log = ask_for_log(
            "Call log",
            "A dispatch export with a row for each call or each unit. Its single calls are never "
            "saved with your work.",
            work.region,
            key=f"{work.region_key}:today_log",
            kept=kept,
            filters=EVERY_FILTER,
            on_change=lambda: work.saved.logs.pop(work.region_key, None),
        )
    work.keep_log(log)
    if log is None:
        with invitation:
            _invite(work)
    return log


def _invite(work: Workspace) -> None:
    if calls := work.region.calls:
        filters = f", and set its filters under Reading ({calls.filters})" * bool(calls.filters)
        text = f"Single calls are never saved. To see what happened, add {calls.name} again"
        st.caption(markdown_text(f"{text}{filters}."))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "Add a call log to see where and why calls were late, and to fit a model of today "
            "that is tried against it."
        )
        if example := next(iter(example_logs()), None):
            st.button(
                "See it on a made-up log",
                icon=":material/science:",
                help="Opens an example. This region stays in the Plan page's list.",
                on_click=setattr,
                args=(work, "region_key", example),
            )


def show_log_badges(log: LogFile | None) -> None:
    if log is None:
        return
    st.badge(markdown_text(log.file.path.name), icon=":material/table_rows:", color="blue")
    if log.origin == "example":
        st.badge("Made up: none of these calls happened", icon=":material/science:", color="orange")
