"""A desk from before the operations form opens as it was left."""

import pytest
from streamlit.testing.v1 import AppTest

import emscore
from dashboard.state.saved_work import SavedWork
from emscore.models.catalogue import MODELS


def opened():
    import streamlit as st

    from dashboard.screens.plan.sidebar import ask_for_inputs
    from dashboard.state import autosave

    work = autosave._resume()
    st.session_state["sidebar"] = ask_for_inputs(work)


@pytest.mark.parametrize("typed_rate", [None, 4.0])
def test_no_delay_and_five_vehicles_stay_and_are_not_out_of_date(typed_rate, tmp_path, monkeypatch):
    rows = (f"{n},500000,{48 + n / 10},17" for n in range(9))  # work for far more than five
    (tmp_path / "zones.csv").write_text("\n".join(["id,population,lat,lon", *rows]))
    region, saved = emscore.load_region(zones=tmp_path / "zones.csv"), SavedWork(tmp_path / "work")
    key, declared = saved.add_region(region), MODELS["p-median"].parameters
    parameters = {it.name: it.default_for(region) for it in declared} | {"vehicles": 5}
    del parameters["existing_only"]
    inputs = {"region_key": key, "travel": region.travel, "model": "p-median", "method": "auto"}
    inputs |= {"time_limit": 60.0, "seed": 0, "parameters": parameters}
    plan = emscore.Scenario.of(region, emscore.solve("p-median", region, vehicles=5))
    desk = {"region_key": key, "shown": "Model's plan", "loaded_plans": {}, "scenario": plan}
    typed = {f"{key}:stress:calls_per_hour": typed_rate} if typed_rate else {}
    saved.put_desk(desk | {"form_values": typed, "inputs": inputs, "solved": inputs})
    monkeypatch.setattr("dashboard.state.autosave.browser_work", lambda: saved)

    app = AppTest.from_function(opened, default_timeout=60).run()

    work, sidebar = app.session_state["workspace"], app.session_state["sidebar"]
    assert sidebar == work.solve.answered
    assert (sidebar.travel.delay_minutes, sidebar.parameters["vehicles"]) == (0, 5)
    assert work.operations(plan.terms)["calls_per_hour"] == typed_rate
    assert "flatters every plan" in app.markdown[0].value
