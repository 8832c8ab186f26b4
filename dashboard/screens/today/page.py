"""What happened, where and why were we late, and does the model reproduce it?"""

from functools import partial

import streamlit as st

from dashboard.screens.today.baseline import show_baseline
from dashboard.screens.today.history import show_history
from dashboard.screens.today.log_choice import ask_for_missing_log, ask_which_calls, show_log_badges
from dashboard.state.workspace import workspace
from dashboard.widgets.findings import show_tabs
from dashboard.widgets.next_step import offer_next
from emscore.render.escape import markdown_text

_MODEL_TAB = "Does the model reproduce it?"

work = workspace()
top = st.container(key="heading", horizontal=True, vertical_alignment="center")
with st.container():
    ask_for_missing_log(work)
log = work.log
with top:
    st.subheader(markdown_text(f"{work.region.name}: today"), anchor=False, width="content")
    if log:
        show_log_badges(log)
        ask_which_calls(work, log)
        if not work.region.baseline and st.session_state.get("today_tab") != _MODEL_TAB:
            st.space("stretch")
            if offer_next("test the model on these calls", "fit"):
                st.session_state["today_tab"] = _MODEL_TAB
                st.rerun()
if log:
    views = {
        "What happened": partial(show_history, work, log),
        _MODEL_TAB: partial(show_baseline, work, log),
    }
    show_tabs(views, key="today_tab")
elif work.region.baseline:
    show_baseline(work, None)
