"""A scenario's settings, put in the sidebar, ask for that scenario again."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

import emscore
from dashboard.state.saved_work import SavedWork
from dashboard.state.workspace import Workspace
from emscore.models.catalogue import MODELS
from emscore.travel.times import with_travel
from tests.project.make_sample import sample_region

ASKED = {"vehicles": 2, "standard": 7.25, "required": ["A"], "weights": [2 / 3, 1 / 3], "busy": 0.2}


def sidebar():
    import streamlit as st

    from dashboard.screens.plan.sidebar import ask_for_inputs
    from dashboard.state.form import changed_values
    from dashboard.state.restore import restore_settings

    work = st.session_state["workspace"]
    work.form_values = changed_values()
    if scenario := st.session_state.get("restore"):
        restore_settings(work, scenario)
    work.inputs = ask_for_inputs(work)


@pytest.mark.parametrize("name", MODELS)
def test_every_models_settings(name, tmp_path):
    work, region = Workspace(SavedWork(tmp_path)), sample_region()
    work.add_region(region)
    travel = replace(region.travel, source="roads", delay_minutes=2, road_speeds_kmh={"primary": 9})
    declared = {parameter.name: parameter for parameter in MODELS[name].parameters}
    values = {
        key: parameter.read(ASKED[key], region) if key in ASKED else parameter.default_for(region)
        for key, parameter in declared.items()
    }
    solved = emscore.solve("p-median", region, vehicles=2, seed=5)
    result = replace(solved, model=name, parameters=values)
    app = AppTest.from_function(sidebar, default_timeout=60)
    app.session_state["workspace"] = work
    app.run()
    app.session_state["restore"] = emscore.Scenario.of(with_travel(region, travel), result)
    for fold in app.expander:
        app.session_state[f"fold:{fold.label}"] = True
    app.run()

    assert app.number_input(f"operations:{work.region_key}:delay").value == 2
    assert (list(app.exception), work.saved.notices) == ([], [])
    assert (work.inputs.model, work.inputs.seed, work.inputs.travel) == (name, 5, travel)
    assert {
        key: None if value is None else declared[key].read(value, region)
        for key, value in work.inputs.parameters.items()
    } == values
