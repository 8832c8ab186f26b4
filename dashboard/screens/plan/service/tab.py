"""The switch between the Service tab's panels."""

from collections.abc import Callable

import streamlit as st

from dashboard.screens.plan.service import cost, kinds, move_up, roster, units
from dashboard.state.workspace import Workspace
from emscore.scoring.scenario import Scenario

PANELS: dict[str, Callable[[Workspace, Scenario], None]] = {
    "Units and hours": units.show,
    "Kinds and prices": kinds.show,
    "Roster": roster.show,
    "Move-up": move_up.show,
    "Cost": cost.show,
}
_ORDER = ("Units and hours", "Roster", "Move-up", "Kinds and prices", "Cost")


def show_service(work: Workspace, scenario: Scenario) -> None:
    """Only the chosen panel is drawn."""
    chosen = st.segmented_control(
        "Part of the service",
        sorted(PANELS, key=_ORDER.index),
        default=_ORDER[0],
        required=True,
        key="service_panel",
        persist_state="session",
        label_visibility="collapsed",
    )
    PANELS[chosen](work, scenario)
