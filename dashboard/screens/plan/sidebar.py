"""The sidebar: region, model, parameters, solve."""

from contextlib import nullcontext
from typing import Any

import streamlit as st

from dashboard.screens.plan.travel_inputs import ask_for_travel
from dashboard.state.answers import SolveInputs
from dashboard.state.form import EVERYWHERE, Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.parameter_inputs import ask_for
from emscore.files.examples import list_examples
from emscore.models.base.common import VEHICLES, first_fleet
from emscore.models.base.model import Model
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.region import Region
from emscore.render.escape import markdown_text


def ask_for_inputs(work: Workspace) -> SolveInputs:
    st.subheader("1 · Region", anchor=False)
    region = _ask_for_region(work)
    form = Form(work.region_key)
    with form.folded("Travel times") as fold:
        travel = ask_for_travel(region, fold)

    st.subheader("2 · Model", anchor=False)
    model = _ask_for_model()

    st.subheader("3 · Parameters", anchor=False)
    parameters = _ask_for_parameters(model, region, form)
    with form.folded("Method and time limit") as fold:
        method = fold.ask(
            f"method:{model.name}",
            st.selectbox,
            "auto",
            label="Method",
            options=list(model.methods),
            format_func=model.methods.get,
            help="How the plan is found. Leave it to the program unless you are comparing methods.",
        )
        time_limit, seed = ask_for(TIME_LIMIT, region, fold), ask_for(SEED, region, fold)
    return SolveInputs(
        region_key=work.region_key,
        travel=travel,
        model=model.name,
        method=method,
        time_limit=time_limit,
        seed=seed,
        parameters=parameters,
    )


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
        on_change=lambda: _open_region(work, st.session_state["region"]),
    )
    region = work.region
    st.caption(markdown_text(region.summary))
    return region


def _open_region(work: Workspace, key: str) -> None:
    """With its plan's model, or the one that an example illustrates. Else the choice stays."""
    work.region_key = key
    asked = work.solve.asked
    if model := asked.model if asked else work.region.suggested.get("model"):
        st.session_state["model"] = model


def _ask_for_model() -> Model:
    name = st.selectbox(
        "What matters most",
        list(MODELS),
        format_func=lambda name: f"{MODELS[name].title} ({name})",
        help="Each model aims at something else. The same scorecard judges them all.",
        key="model",
        persist_state="session",
    )
    card = MODELS[name].card
    st.caption(markdown_text(card.goal))
    with st.expander("About this model"):
        st.markdown(f"**Use it when:** {markdown_text(card.use_when)}")
        st.markdown(f"**The trade-off:** {markdown_text(card.trade_off)}")
        st.caption(markdown_text(card.source))
    return MODELS[name]


def _ask_for_parameters(model: Model, region: Region, form: Form) -> dict[str, Any]:
    values = {}
    for group in dict.fromkeys(parameter.group for parameter in model.parameters):
        with form.folded(group) if group else nullcontext(form) as part:
            for parameter in model.parameters:
                if parameter.group == group:
                    fallback = first_fleet(region) if parameter is VEHICLES else None
                    values[parameter.name] = ask_for(parameter, region, part, fallback=fallback)
    return values
