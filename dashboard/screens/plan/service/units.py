"""The units of the plan on show."""

import streamlit as st

from dashboard.state.workspace import Workspace
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted


def show(work: Workspace, scenario: Scenario) -> None:
    plan = scenario.plan
    st.caption(f"{counted(plan.vehicles, 'unit')}, {amount(plan.unit_hours)} hours a week.")
