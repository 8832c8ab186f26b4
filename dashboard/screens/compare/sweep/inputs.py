"""The questions that start a sweep."""

from typing import Any

import streamlit as st

from dashboard.launch.workers import runner_options
from dashboard.state.form import Form
from dashboard.state.jobs import Task
from dashboard.state.solving import MODEL_ORDER, for_many_runs
from dashboard.state.starting_values import starting_fleet
from dashboard.state.workspace import Workspace
from dashboard.widgets.parameter_inputs import label_with_unit, settings_text
from dashboard.widgets.progress import show_task
from emscore.models.base.common import VEHICLES
from emscore.models.base.model import Model
from emscore.models.catalogue import MODELS
from emscore.parameters import Parameter
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.study.sweep.points import Sweep
from emscore.study.sweep.sweep import sweep
from emscore.study.sweep.values import suggested_span, sweepable

_ENDS = {
    "From": "The lowest value to try.",
    "To": "The highest value to try.",
    "Step": "The distance from one value to the next.",
}


def ask_and_sweep(work: Workspace) -> Task[Sweep]:
    task = work.task("sweep")
    form, region = Form(work.region_key), work.region
    inputs = work.sidebar_inputs()
    quick = for_many_runs(inputs.settings)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = form.ask(
            f"sweep:model:{inputs.model}",
            st.selectbox,
            quick["model"],
            label="Model to run",
            options=MODEL_ORDER,
            format_func=lambda name: MODELS[name].title,
            help="It finds its best plan afresh for each value. Recommend takes much the longest.",
        )
        model = MODELS[name]
        known = sweepable(model)
        settings = _settings_for(model, work, quick)
        varied = form.ask(
            f"sweep:over:{name}",
            st.selectbox,
            next(iter(known)),
            label="Setting to vary",
            options=list(known),
            format_func=lambda it: label_with_unit(known[it]),
            help="Every other setting stays as it is on the Plan page.",
        )
        span = _ask_for_span(known[varied], suggested_span(known[varied], region, settings), form)
        pressed = st.button("Run the sweep", type="primary", disabled=bool(task.running))
    settings.pop(varied, None)
    text = settings_text(region, model.parameters, settings, "value")
    where = "the server's cluster" if runner_options()["cluster"] else "this computer"
    st.caption(markdown_text(f"{text} It runs on {where}."))

    operations = work.stated_operations(Terms.of(region, inputs.settings))
    asked = (name, varied, span, settings, inputs.travel, operations)

    def work_out(run: Run) -> Sweep:
        def watch(so_far: Sweep) -> None:
            task.answer, task.answered = so_far, asked

        options = {"progress": run.progress, "stop": run.stop, **runner_options(), **settings}
        options["stress_settings"] = operations
        return sweep(name, work.timed_region(), over={varied: span}, watch=watch, **options)

    if pressed:
        task.clear()
        task.start(asked, work_out)
        st.rerun()
    if not task.running:
        show_task(task, asked, "Press **Run the sweep**.")
    return task


def _ask_for_span(parameter: Parameter[Any], first: tuple[float, ...], form: Form) -> str:
    kind = int if parameter.kind == "whole" else float
    ends = [
        form.ask(
            f"sweep:{parameter.name}:{label}",
            st.number_input,
            kind(value),
            label=label,
            min_value=kind(0),
            step=kind(first[-1]),
            format="%d" if kind is int else "%g",
            help=f"{meaning} {parameter.label}: {parameter.help}",
            width=110,
        )
        for (label, meaning), value in zip(_ENDS.items(), first, strict=True)
    ]
    return ":".join(f"{end:.12g}" for end in ends)


def _settings_for(model: Model, work: Workspace, given: dict[str, Any]) -> dict[str, Any]:
    """The sidebar's model may have settings and methods that this one has not."""
    names = {"time_limit", "seed", *(it.name for it in model.parameters)}
    if given.get("model") == model.name:
        names.add("method")
    settings = {name: value for name, value in given.items() if name in names}
    if VEHICLES.name in names and not settings.get(VEHICLES.name):
        settings[VEHICLES.name] = starting_fleet(work.region)
    return settings
