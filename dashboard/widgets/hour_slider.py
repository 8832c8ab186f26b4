"""The hour of the week that the map shows."""

import streamlit as st

from dashboard.state.workspace import Workspace
from emscore.render.escape import markdown_text
from emscore.render.map.hours import at_hour, cover_text, hour_name, hour_text, on_duty
from emscore.scoring.scenario import Scenario
from emscore.units import WEEK_HOURS

_WHOLE_WEEK = "Whole week"
_HOURS = {_WHOLE_WEEK: None} | {hour_name(it): it for it in range(WEEK_HOURS)}


def ask_for_hour(work: Workspace, scenario: Scenario | None) -> int | None:
    """Offered only where the hours differ. None is the whole week."""
    if not (scenario and scenario.region.has_map and _varies(work, scenario)):
        return None
    slider, words = st.columns([2, 3], vertical_alignment="center", gap="medium")
    chosen = slider.select_slider(
        "Hour on the map",
        list(_HOURS),
        key=f"hour:{work.region_key}",
        persist_state="session",
        label_visibility="collapsed",
    )
    if (hour := _HOURS[chosen]) is None:
        words.caption("Slide to an hour to map the units on duty, their cover and the calls.")
        return None
    said = hour_text(scenario, hour)
    if on_duty(scenario.plan, hour):
        said += f" {cover_text(at_hour(scenario, hour))}"
    words.caption(markdown_text(said))
    return hour


def _varies(work: Workspace, scenario: Scenario) -> bool:
    """The operations come with the expected figures, and the slider must not go meanwhile."""
    key = f"calls_vary:{work.region_key}"
    if scenario.operations:
        st.session_state[key] = bool(scenario.operations.week_pattern)
    is_moving = scenario.region.zones.day_parts is not None
    return scenario.plan.has_hours or is_moving or st.session_state.get(key, False)
