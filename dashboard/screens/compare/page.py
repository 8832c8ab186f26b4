"""Run several models with one fleet, and see their plans side by side."""

import streamlit as st

from dashboard.screens.compare.inputs import ask_and_compare
from dashboard.screens.compare.results import show_comparison
from dashboard.state.workspace import workspace

work = workspace()
state = ask_and_compare(work)
if state.comparison:
    show_comparison(work, state, state.comparison)
elif not state.job:
    st.info(
        "Each model aims at something else: the average wait, coverage, the worst wait or even "
        "service. Press **Compare** to see what each one gains and what it gives up."
    )
