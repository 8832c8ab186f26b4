"""Solve one model for a range of values of one setting."""

import streamlit as st

from dashboard.screens.sweep.inputs import ask_and_sweep
from dashboard.screens.sweep.results import show_sweep, show_sweep_so_far
from dashboard.state.workspace import workspace
from dashboard.widgets.messages import show_error

work = workspace()
state = ask_and_sweep(work)
if state.running:
    show_sweep_so_far(state)
elif state.job is None:
    st.info(
        "What does one more vehicle buy? What does a stricter standard cost? Press **Run the "
        "sweep** to find the best plan for each value, and see where the gains level off."
    )
else:
    with st.container():
        if state.job.error:
            show_error(state.job.error)
    if state.sweep:
        show_sweep(work, state, state.sweep)
