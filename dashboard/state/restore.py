"""Stored settings back into the sidebar. Call these before the sidebar is drawn."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.state.workspace import MODEL_PLAN, Workspace
from dashboard.widgets.setting_labels import page_words
from emscore.errors import InputError
from emscore.models.base.common import VEHICLES, first_fleet
from emscore.models.base.parameters import Parameter
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.project.project import Project, settings_of
from emscore.region import Region, Travel
from emscore.scoring.scenario import Scenario
from emscore.travel.road_speeds import road_classes


def open_project(work: Workspace, project: Project) -> None:
    """As one more region, beside those that are there."""
    work.add_region(project.region)
    ids = [work.add_scenario(scenario) for scenario in project.scenarios]
    work.show(ids[-1] if ids else MODEL_PLAN)
    _put_settings(work, project.settings)


def restore_settings(work: Workspace, scenario: Scenario) -> None:
    _put_settings(work, settings_of(scenario))
    restore_travel(work, scenario.region.travel)


def restore_travel(work: Workspace, travel: Travel) -> None:
    form = Form(work.region_key)
    for name, value in vars(travel).items():
        if name != "road_speeds_kmh":
            form.put(name, _as_typed(value))
    for road in road_classes(work.region) if work.region.roads else ():
        kmh = travel.road_speeds_kmh.get(road.name)
        form.put(f"road:{road.name}", kmh and float(kmh))


def _put_settings(work: Workspace, settings: Mapping[str, Any]) -> None:
    form, name = Form(work.region_key), str(settings.get("model"))
    model = MODELS[name if name in MODELS else st.session_state["model"]]
    st.session_state["model"] = model.name
    method = str(settings.get("method"))
    form.put(f"method:{model.name}", method if method in model.methods else "auto")
    for parameter in (*model.parameters, TIME_LIMIT, SEED):
        try:
            form.put(parameter.name, _widget_value(parameter, settings, work.region))
        except InputError as error:
            work.saved.notices.append(f"A stored setting was left out. {page_words(error)}")


def _widget_value(parameter: Parameter[Any], settings: Mapping[str, Any], region: Region) -> Any:
    stored = settings.get(parameter.name)
    value = parameter.default_for(region) if stored is None else parameter.read(stored, region)
    if value is None and parameter.kind == "numbers" and not parameter.choices:
        return ""
    if value is None:
        return first_fleet(region) if parameter.name == VEHICLES.name else None
    if parameter.kind == "sites":
        return list(value)
    if parameter.kind == "numbers":
        return stored if isinstance(stored, str) else _as_typed(value)
    return float(value) if parameter.kind == "number" else value


def _as_typed(value: Any) -> Any:
    if isinstance(value, tuple):
        return ", ".join(str(number).removesuffix(".0") for number in value)
    return float(value) if type(value) is int else value
