"""The stress page's two searches: improve this plan, and how many vehicles do we need?"""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

import emscore
from dashboard.screens.compare.stress.results import StressRequest
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_findings
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.progress import show_task
from emscore.parameters import Parameter
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.study.recommend.advice import IMPROVE_PARAMETERS, SEARCH_PARAMETERS, Advice


def show_improvement(work: Workspace, request: StressRequest) -> None:
    def search(settings: dict[str, Any], run: Run) -> Advice:
        return emscore.improve_plan(
            request.scenario.region, request.scenario.plan, run=run, **settings
        )

    st.caption(
        "Moves vehicles from this plan while the standards are better met. Both plans are then "
        "simulated on the same new calls, to see whether the gain is real."
    )
    _show(work, request, "Find better places", IMPROVE_PARAMETERS, search)


def show_fleet_size(work: Workspace, request: StressRequest) -> None:
    def search(settings: dict[str, Any], run: Run) -> Advice:
        return emscore.smallest_fleet(request.scenario.region, run=run, **settings)

    st.caption(
        "Places fleets of different sizes, and finds the smallest that clearly meets every "
        "standard when it is simulated."
    )
    _show(work, request, "Find the smallest fleet", SEARCH_PARAMETERS, search)


def _show(
    work: Workspace,
    request: StressRequest,
    label: str,
    parameters: tuple[Parameter[Any], ...],
    search: Callable[[dict[str, Any], Run], Advice],
) -> None:
    scenario = request.scenario
    form = Form(work.region_key)  # the site rules are those of the plan page
    with st.container(horizontal=True, vertical_alignment="bottom"):
        own = {it.name: ask_for(it, scenario.region, form) for it in parameters if not it.group}
        pressed = st.button(label, type="primary")
    with form.folded("Site rules") as fold:
        own |= {it.name: ask_for(it, scenario.region, fold) for it in parameters if it.group}
    settings = {**request.inputs.settings, **own}
    settings["standard"] = scenario.terms.standard
    if request.inputs.log:
        st.caption("The search uses random calls, not the log that is being replayed.")
    task, question = work.task(label), (scenario.region.travel, scenario.plan, settings)
    if pressed:
        task.start(question, partial(search, settings))
    if (advice := show_task(task, question)) is None:
        return
    (st.success if advice.confirmed else st.warning)(markdown_text(advice.summary))
    show_notes(note for note in advice.notes if note.warning)
    if advice.findings:
        _offer_keeping(work, advice)
    show_findings([it for it in advice.findings if getattr(it, "rows", True)])
    st.markdown("**What this rests on**")
    show_notes(note for note in advice.notes if not note.warning)


def _offer_keeping(work: Workspace, advice: Advice) -> None:
    def keep() -> None:
        with errors_as_messages():
            work.add_scenario(advice.scenario())

    alike = (it for it in work.scenarios.values() if it.region.travel == advice.region.travel)
    if kept := next((it for it in alike if it.plan == advice.plan), None):
        st.caption(markdown_text(f"Kept as “{kept.title}”: see Scenarios on the plan page."))
    else:
        st.button("Keep as a scenario", icon=":material/bookmark_add:", on_click=keep)
