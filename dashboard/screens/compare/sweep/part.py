"""Solve one model for a range of values of one setting."""

import streamlit as st

from dashboard.screens.compare.sweep.inputs import ask_and_sweep
from dashboard.screens.compare.sweep.results import show_sweep, show_sweep_so_far
from dashboard.state.workspace import Workspace


def show_sweep_part(work: Workspace) -> None:
    task = ask_and_sweep(work)
    if task.running:
        show_sweep_so_far(task)
    elif task.answer:
        show_sweep(work, task.answer)
    elif not task.job:
        st.info(
            "What does one more vehicle buy? What does a stricter standard cost? Press **Run the "
            "sweep** to find the best plan for each value, and see where the gains level off."
        )
