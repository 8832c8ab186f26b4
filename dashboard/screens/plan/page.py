"""The main page: ask in the sidebar, solve, and show the plan."""

import streamlit as st

from dashboard.screens.plan.details import show_details
from dashboard.screens.plan.preferences import (
    show_drawing_map,
    show_front,
    show_preferences,
    wants_drawing,
)
from dashboard.screens.plan.sidebar import ask_for_inputs, wants_solving
from dashboard.state.workspace import workspace
from dashboard.widgets.headline import show_figures, show_heading, show_state
from dashboard.widgets.hour_slider import ask_for_hour
from dashboard.widgets.map_panel import ask_for_map_options, offer_exports, show_map
from dashboard.widgets.shown_plan import choose_scenario, offer_report, offer_scenarios

work = workspace()
with st.sidebar:
    inputs = work.inputs = ask_for_inputs(work)
    if wants_solving(work, inputs):
        work.start_solving(inputs)
solving = work.solving

# Always the same blocks in the same order: a map that moved would be mounted afresh.
top = st.container(key="heading", horizontal=True, vertical_alignment="center")
state, figures = st.container(), st.container()
tools = st.container(key="tools", horizontal=True, vertical_alignment="center")
map_row = st.container(key="map_row", horizontal=True)
canvas, hours = map_row.container(key="canvas"), st.container(key="hours")
preferences, details = st.container(), st.container()

with tools:
    scenario, today = choose_scenario(work)
    stands_in = scenario is not None and scenario is work.stand_in
    judged = scenario and work.judged(scenario, *filter(None, [today]))
    scenario = judged.scenarios[0] if judged else None
    with hours:
        hour = ask_for_hour(work, scenario)
    options = ask_for_map_options(scenario, hour)
    if scenario:
        offer_exports(scenario, options)
    offer_scenarios(work, scenario)
    drawing = wants_drawing(work, inputs)
    if scenario and not solving:
        offer_report(work, scenario)
with top:
    show_heading(work.region, scenario, stands_in=stands_in)
with state:
    show_state(work, inputs, scenario, solving)
with figures:
    if judged:
        show_figures(judged)
with canvas:
    if drawing:
        show_drawing_map(work, inputs, scenario, options)
    else:
        show_map(work.region, scenario, options, key=f"map:{work.region_key}")
with map_row:
    show_front(work, inputs, scenario)
with preferences:
    show_preferences(work, inputs, scenario)
with details:
    show_details(work, scenario)
