"""Beside the map of a future: its changes, a plan made for it, and the years ahead."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.screens.what_if.world.editor import WorldEditor
from dashboard.state.form import Form
from dashboard.state.solving import RECOMMEND, solved
from dashboard.state.workspace import Workspace, basis_of
from dashboard.widgets.findings import show_plain, show_tabs
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from dashboard.wording import page_words
from emscore.busy.evaluate import with_expected
from emscore.models.base.common import STANDARD, VEHICLES
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import summarise
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.trade_off import expected_text
from emscore.study.futures.moving import bringing_its_sites, with_sites_in_new_zones
from emscore.study.futures.outlook import MOST_PERCENT, outlook

_ADVICE, _OUTLOOK = "future_plan", "outlook"


def show_studies(
    work: Workspace, editor: WorldEditor, after: Scenario, adopt: Callable[[Scenario], None]
) -> None:
    views: dict[str, Callable[[], None]] = {
        "Changes": lambda: _changes(editor),
        "Best plan for it": lambda: _advice(work, after, adopt),
        "Year by year": lambda: _years(work, after),
    }
    show_tabs(views, key="world_tab")


def _changes(editor: WorldEditor) -> None:
    if not editor.answers.changes:
        st.caption("None yet. Changes combine, and each can be undone.")
    rows = st.container(gap=None)
    for position, step in enumerate(editor.answers.changes):
        with rows.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(markdown_text(editor.words(step)), width="stretch")
            st.button(
                "Undo",
                f"world_undo:{position}",
                icon=":material/undo:",
                type="tertiary",
                on_click=editor.undo,
                args=(position,),
            )
    future = editor.future
    known = (*editor.today.notes, *editor.today.travel_notes)
    show_notes(it for it in (*future.notes, *future.travel_notes) if it.warning and it not in known)


def _advice(work: Workspace, after: Scenario, adopt: Callable[[Scenario], None]) -> None:
    task, sidebar = work.task(_ADVICE), work.sidebar_inputs()
    own = {"model": RECOMMEND, "method": "auto", STANDARD.name: after.terms.standard}
    own[VEHICLES.name] = after.plan.vehicles
    inputs, usual = work.inputs_for(sidebar.settings | own, after.region.travel), work.region
    settings = work.with_operations(after).stress_settings
    question = (after.region.changes, inputs)

    def recommend(run: Run) -> Scenario:
        asked = replace(inputs, stress_settings=settings)
        found = solved(with_sites_in_new_zones(after.region), asked, run)
        found = replace(bringing_its_sites(found, usual), title="Recommended for this future")
        return with_expected(found, guess_rate=True, **settings)

    if st.button("Recommend for this future", type="primary", disabled=bool(task.running)):
        task.start(question, recommend, limit_seconds=inputs.time_limit)
        st.rerun()
    if not (found := show_task(task, question, "Press the button again.")):
        st.caption(f"Places these {after.plan.vehicles} vehicles for the world as changed.")
    elif task.answered == question:
        text = f"In this future, the recommended plan has {expected_text(found)}."
        if found.plan == after.plan:
            text += " It is the plan on the map."
        elif after.scorecard.expected:
            text += f" The plan on the map has {expected_text(after)}."
        st.markdown(markdown_text(text))
        st.button(
            "Put it on the map", on_click=adopt, args=(found,), disabled=found.plan == after.plan
        )
        st.caption(markdown_text(page_words(summarise(found).advice)))


def _years(work: Workspace, after: Scenario) -> None:
    task, plan = work.task(_OUTLOOK), work.with_operations(after)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        percent = Form(f"{work.region_key}:what_if").ask(
            "yearly_growth",
            st.number_input,
            2.0,
            label="Percent a year",
            help="By how much the calls grow, evenly everywhere, on top of the changes.",
            min_value=0.1,
            max_value=MOST_PERCENT,
            step=0.5,
            format="%g",
            width=130,
        )
        question = (percent, *basis_of(plan)[:2], plan.region.changes, work.operations(plan.terms))
        if st.button("Find the year it fails", type="primary", disabled=bool(task.running)):
            task.start(question, lambda run: outlook(plan, percent, run=run, guess_rate=True))
            st.rerun()
    if ahead := show_task(task, question, "Press the button again."):
        st.markdown(markdown_text(ahead.text))
        show_plain(ahead.table)
    elif not task.running:
        st.caption("With this fleet, in which year would the standard first be missed?")
