"""How the open region's service runs: the Plan sidebar's values, and all that follow from them."""

from dataclasses import replace

import streamlit as st

from dashboard.navigation import link_to_part
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_table
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.operations_inputs import ask_for_operations
from emscore.busy.assumptions import operations_for
from emscore.busy.findings import operations_table
from emscore.busy.parameters import OPERATION_PARAMETERS
from emscore.models.base.common import STANDARD
from emscore.render.escape import markdown_text
from emscore.scoring.terms import Terms


def show_operations(work: Workspace) -> None:
    st.container(key="heading").subheader(markdown_text(work.region.name), anchor=False)
    left, right = st.columns([1, 2], gap="medium")
    with left, st.container(key="operations"):
        st.caption("Every page uses these values. The Plan page's sidebar has the same ones.")
        minutes = ask_for_operations(work)
        link_to_part("stress", "Change the stages, shifts and dispatch rules")
    last = work.sidebar_inputs()
    travel = replace(last.travel, delay_minutes=work.delay()[0])
    work.inputs = work.inputs_for(last.settings | {STANDARD.name: minutes}, travel)
    with right, errors_as_messages():
        settings = work.stated_operations(Terms(standard=minutes))
        given = {it.name: settings.get(it.name) for it in OPERATION_PARAMETERS}
        show_table(operations_table(operations_for(replace(work.region, travel=travel), **given)))
