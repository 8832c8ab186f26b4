"""The sidebar: region, operations, model, fleet, solve."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.screens.plan.travel_inputs import ask_for_travel
from dashboard.state.answers import SolveInputs
from dashboard.state.form import EVERYWHERE, Form
from dashboard.state.solving import MODEL_ORDER
from dashboard.state.starting_values import starting_fleet
from dashboard.state.stress_settings import SHARED
from dashboard.state.workspace import Workspace
from dashboard.widgets.operations_inputs import ask_for_operations
from dashboard.widgets.parameter_inputs import ask_for
from emscore.busy.parameters import SURVIVAL
from emscore.files.examples import list_examples
from emscore.models.base.common import EXISTING_ONLY, RULES, STANDARD, VEHICLES
from emscore.models.base.model import Model
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.render.escape import markdown_text
from emscore.survival import TITLES

_IN_THE_OPERATIONS = (STANDARD.name, *SHARED)


def ask_for_inputs(work: Workspace) -> SolveInputs:
    region, form = _ask_for_region(work), Form(work.region_key)
    with st.container(key="operations"):
        standard = ask_for_operations(work)
    model = _ask_for_model(work)
    settings = {"model": model.name, STANDARD.name: standard}
    own = [it for it in model.parameters if it.name not in _IN_THE_OPERATIONS]
    beside = [VEHICLES, *[EXISTING_ONLY] * bool(region.sites.is_existing.any())]
    with st.container(key="fleet", horizontal=True, vertical_alignment="bottom", wrap=False):
        settings |= _ask_for_all([it for it in beside if it in own], region, form)
    own = [it for it in own if it.name not in settings]
    settings |= _ask_for_all([it for it in own if not it.group], region, form)
    if SURVIVAL.name in settings:
        curve = (settings | work.service_terms())[SURVIVAL.name]
        name = TITLES[curve] if isinstance(curve, str) else "your own"
        st.caption(f"Curve: {name}. Change it under Service, Kinds and prices.")
    if rules := [it for it in own if it.group == RULES]:
        with form.folded(RULES) as fold:
            settings |= _ask_for_all(rules, region, fold)
    with form.folded("Travel times") as fold:
        travel = replace(ask_for_travel(region, fold), delay_minutes=work.delay()[0])
    with form.folded("More about this model") as fold:
        settings |= _ask_for_more(
            model, [it for it in own if it.name not in settings], region, fold
        )
    return work.inputs_for(settings, travel)


def _ask_for_more(
    model: Model, parameters: list[Parameter[Any]], region: Region, fold: Form
) -> dict[str, Any]:
    if fold.visible:
        st.markdown(f"**Use it when:** {markdown_text(model.card.use_when)}")
        st.markdown(f"**The trade-off:** {markdown_text(model.card.trade_off)}")
        st.caption(markdown_text(model.card.source))
    settings: dict[str, Any] = {}
    for group in dict.fromkeys(it.group for it in parameters):
        if fold.visible:
            st.markdown(f"**{markdown_text(group)}**")
        settings |= _ask_for_all([it for it in parameters if it.group == group], region, fold)
    settings["method"] = fold.ask(
        f"method:{model.name}",
        st.selectbox,
        "auto",
        label="Method",
        options=list(model.methods),
        format_func=model.methods.get,
        help="How the plan is found. Leave it to the program unless you are comparing methods.",
    )
    return settings | _ask_for_all([TIME_LIMIT, SEED], region, fold)


def wants_solving(work: Workspace, inputs: SolveInputs) -> bool:
    """A region is solved when it is first opened, and after that when the planner asks."""
    with st.container(key="solve", horizontal=True, vertical_alignment="center"):
        pressed = st.button(
            "Solve",
            type="primary",
            icon=":material/play_arrow:",
            width="stretch",
            key="solve_now",
        )
        automatic = Form(EVERYWHERE).ask(
            "automatic",
            st.toggle,
            False,
            label="Automatic",
            help="Solve again whenever a setting changes.",
        )
    asked = work.solve.asked
    called_for = st.session_state.pop("solve_next", False)
    return pressed or asked is None or called_for or (automatic and inputs != asked)


def solve_next() -> None:
    """From a callback: solve with the sidebar's settings once they have been drawn."""
    st.session_state["solve_next"] = True


def _ask_for_region(work: Workspace) -> Region:
    titles = {example.name: example.title for example in list_examples()}
    titles |= {key: region.name for key, region in work.saved.regions.items()}
    st.session_state["region"] = work.region_key
    st.selectbox(
        "Area to plan for",
        list(titles),
        format_func=titles.__getitem__,
        help="One of the examples, or a region that you have built.",
        key="region",
        on_change=lambda: setattr(work, "region_key", st.session_state["region"]),
    )
    region = work.region
    st.caption(markdown_text(region.summary))
    return region


def _ask_for_model(work: Workspace) -> Model:
    if st.session_state.get("model_is_for") != work.region_key:  # it has just been opened
        st.session_state["model"] = work.sidebar_inputs().model
        st.session_state["model_is_for"] = work.region_key
    name = st.selectbox(
        "What matters most",
        MODEL_ORDER,
        MODEL_ORDER.index(st.session_state.get("model", MODEL_ORDER[0])),
        format_func=lambda name: MODELS[name].title + f" ({name})" * (name != MODEL_ORDER[0]),
        help="Each model aims at something else. The same scorecard judges them all.",
        key="model",
        persist_state="session",
    )
    st.caption(markdown_text(MODELS[name].card.goal))
    return MODELS[name]


def _ask_for_all(parameters: list[Parameter[Any]], region: Region, form: Form) -> dict[str, Any]:
    return {
        it.name: ask_for(
            it, region, form, fallback=starting_fleet(region) if it is VEHICLES else None
        )
        for it in parameters
    }
