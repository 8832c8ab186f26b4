"""Around the What if map: where the plan came from, what changed, and keeping it."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from dashboard.screens.what_if.editor import PlanEditor, starting_plan, starting_plans
from dashboard.screens.what_if.suggestions import reoptimising
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_plain
from dashboard.widgets.messages import show_error, show_notes
from dashboard.widgets.progress import STOP_SOLVING, show_progress
from dashboard.widgets.shown_plan import ask_to_keep
from dashboard.wording import page_words
from emscore.findings import Table
from emscore.future.words import describe_changes
from emscore.models.catalogue import MODELS
from emscore.region import Note
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import ALL_FREE, summarise
from emscore.render.figures.tables import shown_measures
from emscore.scoring.scenario import Scenario
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.edits import EditedPlan
from emscore.study.what_if.rules import broken_rules
from emscore.text import counted
from emscore.travel.times import describe_travel
from emscore.unit_words import size_beside

_HALF, _PLAN, _WORLD = "what_if_half", "The plan", "The world"


def is_about_the_world() -> bool:
    return st.session_state.get(_HALF) == _WORLD


def ask_for_half() -> None:
    st.segmented_control(
        "What changes",
        (_PLAN, _WORLD),
        default=_PLAN,
        required=True,
        key=_HALF,
        persist_state="session",
        label_visibility="collapsed",
    )


def show_title(edited: EditedPlan) -> None:
    title = f"What if: from “{edited.start.title}”"
    st.subheader(markdown_text(title), anchor=False, width="content")
    before = size_beside(edited.now.plan, edited.start.plan, "at the start")
    st.badge(summarise(edited.now).fleet + before)
    if said := describe_changes(edited.region):
        st.badge("In a future", color="violet", help=markdown_text(" ".join(said)))
    st.space("stretch")


def offer_starts(work: Workspace, editor: PlanEditor) -> None:
    menu = st.popover("Start from", icon=":material/flag:", key="what_if_starts", on_change="rerun")
    if not menu.open:
        return

    def start(key: str) -> None:
        editor.edit(lambda _: starting_plan(work, key))
        st.session_state["what_if_starts"] = False

    for key, (title, plan) in starting_plans(work).items():
        label = markdown_text(f"{title} ({counted(plan.vehicles, 'vehicle')})")
        menu.button(label, f"what_if_start:{key}", on_click=start, args=(key,), type="tertiary")


def offer_keeping(work: Workspace, now: Scenario, name: str, say: Callable[[str], None]) -> None:
    menu = st.popover("Keep", icon=":material/bookmark:", key="what_if_keep", on_change="rerun")
    if not menu.open:
        return

    def close(id_: str) -> None:
        say(f"Kept as the scenario “{work.scenarios[id_].title}”.")
        st.session_state["what_if_keep"] = False

    with menu, st.container(width=300):
        ask_to_keep(work, now, "Name for this plan", name, then=close)


def show_last_step(editor: PlanEditor, rules: SiteRules) -> None:
    """One line in the usual case, so that the map does not jump under the pointer."""
    edited = editor.edited
    if job := reoptimising(editor):
        show_progress(job, STOP_SOLVING)
    elif editor.error:
        show_error(editor.error)
    else:
        broken = markdown_text(" ".join(broken_rules(edited.region, edited.now.counts, rules)))
        warning = f" :orange[**Breaks a site rule.** {broken}]" if broken else ""
        st.markdown(markdown_text(page_words(editor.message or edited.said)) + warning)


def show_scorecard(edited: EditedPlan, settings: Mapping[str, Any]) -> None:
    now, start = edited.now.scorecard, edited.start.scorecard
    measures = max(shown_measures(edited.now), shown_measures(edited.start), key=len)
    rows = [
        (it.label, it.text(start), it.text(now), it.change_text(now, start) or "", it.meaning)
        for it in measures
    ]
    columns = (ALL_FREE, "Start", "Now", "Change", "Meaning")
    with st.container(key="what_if_card"):
        show_plain(Table(columns=columns, rows=rows))
    basis = (
        f"{edited.region.name}, with a standard of {now.standard_minutes:g} min. "
        f"{describe_travel(edited.region)} The model (“{MODELS[settings['model']].title}”), the "
        "operations, the site rules and the time limit are those in the Plan page's sidebar."
    )
    show_notes((Note(basis), *edited.region.travel_notes))
