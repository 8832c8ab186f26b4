"""Make or load a posting table for the plan on show, and see what it gains and costs."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.state.expected import under
from dashboard.state.form import Form
from dashboard.state.stress_settings import stress_form
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.downloads import file_stem, offer_file
from dashboard.widgets.findings import show_table
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.progress import show_task
from emscore.busy.parameters import LONGEST_MOVE
from emscore.files.places.plans import read_posts
from emscore.render.escape import markdown_text
from emscore.render.export.sheets import posts_csv
from emscore.render.report.move_up import CARD_FORMATS, card_bytes, posts_table
from emscore.scoring.scenario import Scenario
from emscore.study.posts.posts import POSTS_AT, judged_posts, with_new_posts

_TITLE = "With move-up"


def show(work: Workspace, scenario: Scenario) -> None:
    st.caption(
        "A posting table says where the free ambulances wait, for each number that is free. When "
        "one leaves on a call, at most one other moves up."
    )
    making = work.task("Make posts")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        posts_at = ask_for(POSTS_AT, scenario.region, Form(work.region_key))
        ask_for(LONGEST_MOVE, scenario.region, stress_form(work.region_key), hint="No limit")
        if st.button("Make a posting table", type="primary"):
            asked = under(scenario, work.operations(scenario.terms))
            seconds = work.sidebar_inputs().time_limit
            making.start(
                None,
                lambda run: with_new_posts(asked, posts_at, run.within(seconds)),
                limit_seconds=seconds,
            )
        with st.popover("Load your own"):
            _ask_for_file(work, scenario)
    if found := show_task(making, None):
        making.clear()
        work.adopt(_TITLE, found.scenario.plan)
        st.session_state["posts_notes"] = (found.scenario.plan, found.notes)
        st.rerun()
    if scenario.plan.posts and not making.running:
        _show_judged(work, scenario)


def _ask_for_file(work: Workspace, scenario: Scenario) -> None:
    key = f"posts_file:{work.region_key}"

    def read() -> None:
        with errors_as_messages(), saved_uploads({"posts": st.session_state[key]}) as paths:
            if path := paths.get("posts"):
                work.adopt(_TITLE, replace(scenario.plan, posts=read_posts(path, scenario.region)))

    st.file_uploader(
        "The service's own posting table",
        help="The columns free, site and vehicles: with so many free, so many wait at that site.",
        key=key,
        on_change=read,
    )


def _show_judged(work: Workspace, scenario: Scenario) -> None:
    task = work.task("Judge posts")
    question = (scenario.plan, scenario.region.travel, scenario.operations)
    if scenario.operations and task.asked != question:
        task.start(question, partial(judged_posts, scenario))
    if scenario.operations and (judged := show_task(task, question)):
        (st.success if judged.confirmed else st.warning)(markdown_text(judged.summary))
        made, notes = st.session_state.get("posts_notes", (None, ()))
        show_notes(notes if made == scenario.plan else judged.notes)
        show_table(judged.table)
    _offer_files(work, scenario)
    show_table(posts_table(scenario))


def _offer_files(work: Workspace, scenario: Scenario) -> None:
    stem = file_stem(f"{scenario.region.name} posts")
    at_home = replace(scenario.plan, posts=())
    with st.container(horizontal=True):
        card = partial(card_bytes, scenario, ".pdf")
        offer_file("Card for dispatchers", card, f"{stem}.pdf", CARD_FORMATS[".pdf"])
        table = posts_csv(scenario.plan, scenario.region)
        offer_file("The table as CSV", table, f"{stem}.csv", "text/csv")
        st.button("Go without it", on_click=work.adopt, args=("Without move-up", at_home))
