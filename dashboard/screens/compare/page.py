"""Which plan is better? Side by side, over a range of one setting, or under stress."""

import streamlit as st

from dashboard.navigation import choose_part
from dashboard.screens.compare.inputs import ask_and_compare
from dashboard.screens.compare.results import show_comparison
from dashboard.screens.compare.stress.part import show_stress_part
from dashboard.screens.compare.sweep.part import show_sweep_part
from dashboard.state.answers import COMPARISON
from dashboard.state.workspace import workspace

work = workspace()
part = choose_part("compare")
if part == "sweep":
    show_sweep_part(work)
elif part == "stress":
    show_stress_part(work)
elif comparison := ask_and_compare(work):
    show_comparison(work, comparison)
elif not work.task(COMPARISON).running:
    st.info(
        "Each model aims at something else: the average wait, coverage, the worst wait or even "
        "service. Press **Compare** to see what each one gains and what it gives up."
    )
