"""A widget for each kind of declared parameter."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.state.starting_values import starting_job, starting_rate
from dashboard.state.stress_settings import SHARED
from dashboard.state.workspace import Workspace
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.render.figures.settings import value_text
from emscore.scoring.scenario import Scenario
from emscore.standards import plain_standard
from emscore.text import amount, counted, listing


def ask_for_numbers(ask: Callable[..., Any], first: Any, choices: Mapping[str, str]) -> Any:
    """As text, or the name of one of the choices."""
    text = first if isinstance(first, str) else ", ".join(f"{n:g}" for n in first or ())
    if not choices:
        return ask(st.text_input, text).strip() or None
    return ask(
        st.selectbox,
        text or None,
        options=list(dict.fromkeys(filter(None, [*choices, text]))),
        format_func=lambda value: choices.get(value, value),
        accept_new_options=True,
        placeholder="Choose, or type numbers",
    )


def label_with_unit(parameter: Parameter[Any]) -> str:
    return f"{parameter.label} ({parameter.unit})" if parameter.unit else parameter.label


def ask_for(
    parameter: Parameter[Any],
    region: Region,
    form: Form,
    *,
    fallback: Any = None,
    hint: str = "Not set",
) -> Any:
    """Models that share a parameter share its widget, so a value survives a change of model."""
    default = parameter.default_for(region)
    first = fallback if default is None else default
    label = label_with_unit(parameter)
    ask = partial(form.ask, parameter.name, label=label, help=parameter.help)
    choices = parameter.choices
    if parameter.kind == "switch":
        return ask(st.checkbox, first)
    if parameter.kind == "choice":
        return ask(st.selectbox, first, options=list(choices), format_func=choices.get)
    if parameter.kind == "sites":
        named, ids = region.sites.distinct_labels.get, region.sites.ids
        return tuple(
            ask(st.multiselect, list(first), options=ids, format_func=named, placeholder="None")
        )
    if parameter.kind == "shapes":
        shapes = form.value(parameter.name, first)
        if form.visible:
            st.caption(f"{label}: {counted(len(shapes), 'shape')}. Change them under the map.")
        return shapes
    if parameter.kind in ("kinds", "curve"):  # tables, which have editors of their own
        return form.value(parameter.name, first)
    if parameter.kind == "numbers":
        return ask_for_numbers(ask, first, choices)
    number = int if parameter.kind == "whole" else float
    limits = {
        "min_value": parameter.at_least if parameter.above is None else parameter.above,
        "max_value": parameter.at_most if parameter.below is None else parameter.below,
        "step": parameter.step or 1,
    }
    return ask(
        st.number_input,
        None if first is None else number(first),
        **{name: number(limit) for name, limit in limits.items() if limit is not None},
        **({"value": None} if first is None else {}),  # lets the planner empty it again
        format="%d" if parameter.kind == "whole" else "%g",
        placeholder=hint,
    )


def settings_text(
    region: Region, parameters: Iterable[Parameter[Any]], settings: Mapping[str, Any], each: str
) -> str:
    """What a page takes from the sidebar. The time limit is for `each` model or value."""
    parts = [
        f"{it.label.lower()}: {value_text(value)} {it.unit}".rstrip()
        for it in parameters
        if (value := settings.get(it.name)) not in (None, "", [], ())
        if it.name not in SHARED
        if it.name in ("vehicles", "standard") or value != it.default_for(region)
    ]
    parts.append(f"up to {settings['time_limit']:g} s for each {each}")
    taken = "the Plan page's operations, travel times and settings"
    return f"{region.name}, with {taken}: {'; '.join(parts)}."


def operations_text(work: Workspace, scenario: Scenario) -> str:
    """What a page takes from the Plan page's short form."""
    region, settings = work.region, work.operations(scenario.terms)
    rate = settings["calls_per_hour"] or starting_rate(region)[0]
    job = settings["service_minutes"] or settings.get("job_minutes")
    standards = settings.get("standards") or [plain_standard(scenario.terms.standard)]
    return (
        f"From the Plan page: {amount(24 * rate)} calls a day, "
        f"{scenario.region.travel.delay_minutes:g} min to leave, "
        f"{job or starting_job(region, settings)[0]:.0f} min per job; "
        f"{listing((it.text for it in standards), most=2)}."
    )
