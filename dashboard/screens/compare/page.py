"""Run several models with one fleet, and see their plans side by side."""

import streamlit as st

from dashboard.screens.compare.inputs import ask_and_compare
from dashboard.screens.compare.results import show_comparison
from dashboard.state.answers import COMPARISON
from dashboard.state.workspace import workspace

work = workspace()
if comparison := ask_and_compare(work):
    show_comparison(work, comparison)
elif not work.task(COMPARISON).running:
    st.info(
        "Each model aims at something else: the average wait, coverage, the worst wait or even "
        "service. Press **Compare** to see what each one gains and what it gives up."
    )
