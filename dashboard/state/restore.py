"""Stored settings back into the sidebar. Call these before the sidebar is drawn."""

from collections.abc import Iterable, Mapping
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.state.starting_values import starting_fleet
from dashboard.state.stress_settings import (
    PARAMETERS,
    SHARED,
    kinds_as_text,
    put_standards,
    shared_with_models,
    stress_form,
)
from dashboard.state.workspace import DELAY, Workspace
from dashboard.wording import page_words
from emscore.busy.evaluator import REPLAYED, realistic
from emscore.errors import InputError
from emscore.models.base.common import STANDARD, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.parameters import Parameter
from emscore.project.project import settings_of
from emscore.region import Region, Travel
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.travel.road_speeds import road_classes


def restore_settings(work: Workspace, scenario: Scenario) -> None:
    shared = shared_with_models(scenario.stress_settings, work.region)
    settings, result = settings_of(scenario) | shared, scenario.result
    model = MODELS.get(result.model) if result else None
    if not (scenario.stress_settings or (model and model.takes_busy)):
        # Its plan needs no rate of calls, and it is on show under the sidebar's.
        settings |= {it: settings.get(it) or work.changed_inputs().get(it) for it in SHARED}
    put_settings(work, settings, scenario.region.travel)
    restore_travel(work, scenario.region.travel)
    if scenario.stress_settings:
        put_stress_settings(work, scenario.stress_settings, scenario.terms)


def restore_travel(work: Workspace, travel: Travel) -> None:
    form = Form(work.region_key)
    for name, value in vars(travel).items():
        is_as_it_was = name == DELAY and value == work.delay()[0]  # a guess stays a guess
        if name != "road_speeds_kmh" and not is_as_it_was:
            form.put(name, _as_typed(value))
    for road in road_classes(work.region) if work.region.roads else ():
        kmh = travel.road_speeds_kmh.get(road.name)
        form.put(f"road:{road.name}", kmh and float(kmh))


def put_settings(work: Workspace, settings: Mapping[str, Any], travel: Travel) -> None:
    """The other pages use them at once, though the sidebar may not be drawn for a while."""
    form, name = Form(work.region_key), str(settings.get("model"))
    model = MODELS[name if name in MODELS else st.session_state["model"]]
    st.session_state["model"] = model.name
    method = method if (method := str(settings.get("method"))) in model.methods else "auto"
    form.put(f"method:{model.name}", method)
    usable = put_values(work, form, (*model.parameters, TIME_LIMIT, SEED), settings)
    if usable.get(STANDARD.name) in (None, STANDARD.default_for(work.region)):
        form.put(STANDARD.name, None)  # so that it is not shown as the planner's own
    work.inputs = work.inputs_for({**usable, "model": model.name, "method": method}, travel)


def put_stress_settings(work: Workspace, settings: Mapping[str, Any], terms: Terms) -> None:
    """An input that has its saved value already is left as it is. `put_settings` has the SHARED."""
    form, now = stress_form(work.region_key), work.stress_settings(terms)
    settings = realistic(settings)
    changed = {name for name in (*now, *settings) if now.get(name) != settings.get(name)}
    put_values(work, form, [it for it in PARAMETERS if it.name in changed - {*SHARED}], settings)
    if "method" in changed:
        form.put("method", "hypercube" if settings.get("method") == "hypercube" else "simulation")
    if REPLAYED in changed:
        form.put(REPLAYED, str(settings.get(REPLAYED) or ""))
    if "standards" in changed:
        put_standards(form, settings.get("standards"), work.region, terms.standard)
    if "operations" in changed:
        text = (
            "Operations that were made in Python stay with their scenario: the sidebar lacks them."
        )
        work.saved.notices.append(text)


def put_values(
    work: Workspace, form: Form, parameters: Iterable[Parameter[Any]], settings: Mapping[str, Any]
) -> dict[str, Any]:
    """Gives the settings that could be used."""
    usable = {}
    for parameter in parameters:
        try:
            form.put(parameter.name, _widget_value(parameter, settings, work.region))
            usable[parameter.name] = settings.get(parameter.name)
        except InputError as error:
            work.saved.notices.append(f"A stored setting was left out. {page_words(error)}")
    return usable


def _widget_value(parameter: Parameter[Any], settings: Mapping[str, Any], region: Region) -> Any:
    stored = settings.get(parameter.name)
    value = parameter.default_for(region) if stored is None else parameter.read(stored, region)
    if value is None and parameter.kind == "numbers" and not parameter.choices:
        return ""
    if value is None:
        return starting_fleet(region) if parameter.name == VEHICLES.name else None
    if parameter.kind == "kinds":
        return kinds_as_text(value)
    if parameter.kind == "sites":
        return list(value)
    if parameter.kind == "numbers":
        return stored if isinstance(stored, str) else _as_typed(value)
    return float(value) if parameter.kind == "number" else value


def _as_typed(value: Any) -> Any:
    if isinstance(value, tuple):
        return ", ".join(str(number).removesuffix(".0") for number in value)
    return float(value) if type(value) is int else value
