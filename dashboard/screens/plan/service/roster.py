"""Find a roster, and rank one more shift for the plan on show."""

from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

import emscore
from dashboard.state.expected import under
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.downloads import file_stem, offer_file
from dashboard.widgets.findings import show_chart, show_table
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.progress import show_task
from emscore.errors import InputError
from emscore.findings import Chart, Table
from emscore.render.escape import markdown_text
from emscore.render.export.sheets import rows_csv
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.roster import parameters as p

if TYPE_CHECKING:  # Numba is slow to load
    from emscore.study.roster.one_more import ShiftRanking
    from emscore.study.roster.roster import Roster

_HOURS, _BUDGET, _CHEAPEST, _ONE_MORE = _QUESTIONS = (
    "The best roster for some hours",
    "The best roster for a budget",
    "The cheapest roster that meets the standards",
    "Where one more shift does most good",
)


def show(work: Workspace, scenario: Scenario) -> None:
    form, region = Form(work.region_key), scenario.region
    rules = work.sidebar_inputs().parameters
    settings = {it.name: rules.get(it.name) for it in p.RULES}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        question = form.ask(
            "roster", st.selectbox, _HOURS, label="Find", options=_QUESTIONS, width=340
        )
        if question == _ONE_MORE:
            settings |= {it.name: ask_for(it, region, form) for it in (p.ADDED_HOURS, p.ADDED_DAYS)}
        else:
            settings |= _ask_for_roster(question, scenario, form)
        pressed = st.button(
            "Rank shifts" if question == _ONE_MORE else "Find roster", type="primary"
        )
    st.caption("It keeps to the sidebar's operations, standards and site rules.")
    (_show_one_more if question == _ONE_MORE else _show_roster)(work, scenario, settings, pressed)


def _ask_for_roster(question: str, scenario: Scenario, form: Form) -> dict[str, Any]:
    ask = partial(ask_for, region=scenario.region, form=form)
    settings: dict[str, Any] = {p.CHEAPEST.name: question == _CHEAPEST}
    if question == _HOURS:
        settings[p.UNIT_HOURS.name] = ask(p.UNIT_HOURS, hint="As on show")
    elif question == _BUDGET:
        settings[p.BUDGET.name] = ask(p.BUDGET)
    settings[p.SHIFT_HOURS.name] = ask(p.SHIFT_HOURS)
    return settings | {p.MAX_VEHICLES.name: ask(p.MAX_VEHICLES, hint="No limit")}


def _show_roster(work: Workspace, scenario: Scenario, own: dict[str, Any], pressed: bool) -> None:
    task, seconds = work.task("Find roster"), work.sidebar_inputs().time_limit
    settings = work.operations(scenario.terms) | own | {"standard": scenario.terms.standard}
    question = (scenario.region.travel, settings)

    def find(run: Run) -> "Roster":
        if own.get(p.BUDGET.name, 1) is None:
            raise InputError("Give the budget for a year.")
        asked = settings | {"time_limit": seconds}
        return emscore.roster(
            scenario.region, plan=scenario.plan, progress=run.progress, stop=run.stop, **asked
        )

    if pressed:
        task.start(question, find)
        st.session_state["roster_is_due"] = work.region_key
    if (found := show_task(task, question, "Press “Find roster” again.")) is None:
        return
    if st.session_state.get("roster_is_due") == work.region_key:
        del st.session_state["roster_is_due"]
        if not task.error:
            work.adopt(found.title, found.plan)
            st.rerun()
    (st.warning if found.scorecard.expected.overloaded else st.success)(
        markdown_text(found.summary)
    )
    _offer(work, scenario, found)
    show_notes(found.own_notes)
    for finding in found.findings:
        if isinstance(finding, Chart):
            show_chart(finding)
        elif isinstance(finding, Table):
            show_table(finding)


def _offer(work: Workspace, scenario: Scenario, found: "Roster") -> None:
    both = [found, *[found.round_the_clock] * bool(found.changes and found.plan.has_hours)]
    new = [it for it in both if all(it.plan != kept.plan for kept in work.scenarios.values())]

    def keep() -> None:
        with errors_as_messages():
            for it in new:
                work.add_scenario(it)

    with st.container(horizontal=True):
        for it in both:
            if it.plan != scenario.plan:
                st.button(f"Show “{it.title}”", on_click=work.adopt, args=(it.title, it.plan))
        label = "Keep both as scenarios" if len(both) > 1 else "Keep as a scenario"
        st.button(label, icon=":material/bookmark_add:", on_click=keep, disabled=not new)
        name = f"{file_stem(f'{scenario.region.name} roster')}.csv"
        offer_file(
            "The shifts as CSV", partial(rows_csv, found.rows, found.region), name, "text/csv"
        )


def _show_one_more(work: Workspace, scenario: Scenario, own: dict[str, Any], pressed: bool) -> None:
    task, operations = work.task("Rank shifts"), work.operations(scenario.terms)
    question = (scenario.plan, scenario.region.travel, scenario.terms, operations, own)

    def rank(run: Run) -> "ShiftRanking":
        return emscore.one_more_shift(under(scenario, operations), run=run, **own)

    if pressed:
        task.start(question, rank)
    if task.answer and not task.running and task.answered[0] != scenario.plan:
        task.answer = None  # its buttons would bring back an earlier plan
    if (ranking := show_task(task, question, "Press “Rank shifts” again.")) is None:
        return
    st.success(markdown_text(ranking.summary))
    show_table(ranking.table)
    with st.container(horizontal=True):
        for k, it in enumerate(ranking.shifts):
            st.button(
                markdown_text(it.label),
                key=f"add_shift:{k}",
                icon=":material/add:",
                help="Add this shift to the plan on show.",
                on_click=work.adopt,
                args=("With one more shift", it.scenario.plan),
            )
