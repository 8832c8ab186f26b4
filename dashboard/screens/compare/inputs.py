"""The questions that start a comparison."""

from typing import Any

import streamlit as st

from dashboard.state.answers import COMPARISON, FLEET_CURVES
from dashboard.state.form import Form
from dashboard.state.solving import MODEL_ORDER
from dashboard.state.starting_values import starting_fleet
from dashboard.state.workspace import Workspace
from dashboard.widgets.parameter_inputs import settings_text
from dashboard.widgets.progress import show_task
from emscore.models.base.common import MOST_VEHICLES, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.comparison import Comparison
from emscore.scoring.terms import Terms
from emscore.study.compare.comparison import DEFAULT_MODELS, compare, terms_for

_TODAY = "Today's deployment"
_RECOMMENDED = "Recommend's plan"


def ask_and_compare(work: Workspace) -> Comparison | None:
    task, fleet_curves = work.task(COMPARISON), work.task(FLEET_CURVES)
    form, inputs = Form(f"{work.region_key}:compare"), work.sidebar_inputs()
    # By title, which a project file keeps. A scenario may have been kept under today's.
    kept = {
        f"{it.title} " if it.title in (_TODAY, _RECOMMENDED) else it.title: it
        for it in work.scenarios.values()
    }
    today = [_TODAY] * bool(work.region.sites.today.any())
    if (latest := work.scenario) and latest.result and MODELS[latest.result.model].simulates:
        kept[_RECOMMENDED] = latest  # so that its search is not run again
    if adopted := work.adopted():
        kept[f"Plan page: {adopted.title}"] = adopted
    fleet = starting_fleet(work.region)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        models = form.ask(
            "models",
            st.multiselect,
            list(DEFAULT_MODELS),
            label="Models to run",
            options=MODEL_ORDER,
            format_func=lambda name: MODELS[name].title,
            help="Each finds its own best plan, with the same fleet and rules.",
            width=700,
        )
        joining = form.ask(
            "joining",
            st.multiselect,
            today + [_RECOMMENDED] * (_RECOMMENDED in kept),
            label="Set beside them",
            options=[*today, *kept],
            placeholder="Kept scenarios",
            help="Today's deployment, and scenarios that you kept on the other pages.",
        )
        fleet = inputs.settings.get(VEHICLES.name) or fleet
        vehicles = form.ask(
            f"vehicles:{fleet}",
            st.number_input,
            fleet,
            label=VEHICLES.label,
            min_value=1,
            max_value=MOST_VEHICLES,
            help="The fleet that every model gets.",
            width=90,
        )
        pressed = st.button("Compare", type="primary", disabled=bool(task.running))
    settings = _shared(inputs.settings, models) | {VEHICLES.name: vehicles}
    known = {it.name: it for model in MODELS.values() for it in model.parameters}
    said = settings | {"standard": settings.get("standard") or terms_for(work.region, {}).standard}
    st.caption(markdown_text(settings_text(work.region, known.values(), said, "model")))
    operations = work.stated_operations(terms_for(work.region, settings))
    plans = [kept[title].plan for title in joining if title != _TODAY]
    question = (models, joining, settings, inputs.travel, operations, plans)

    def work_out(run: Run) -> Comparison:
        scenarios = [kept[title] for title in joining if title != _TODAY]
        options = {"scenarios": scenarios, "today": _TODAY in joining, **settings}
        options["stress_settings"] = operations
        found = compare(
            work.timed_region(), models, progress=run.progress, stop=run.stop, **options
        )
        fleet_curves.clear()
        return found

    if pressed:
        task.start(question, work_out)
        st.rerun()
    show_task(task, question, "Press **Compare**.")
    return task.answer


def _shared(settings: dict[str, Any], models: list[str]) -> dict[str, Any]:
    """The sidebar's model may have settings that none of these has."""
    names = {"time_limit", "seed", *vars(Terms())}
    names |= {it.name for name in models for it in MODELS[name].parameters}
    return {name: value for name, value in settings.items() if name in names}
