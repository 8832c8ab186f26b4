"""Which plan the page shows: the model's, today's, one from a file, or a kept scenario."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from dashboard.navigation import link_to_part, pages
from dashboard.state.answers import FROM_FILE, MODEL_PLAN, TODAY
from dashboard.state.form import Form
from dashboard.state.restore import restore_settings
from dashboard.state.workspace import KEPT, PLAN_PAGE, TODAYS, Workspace
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.next_step import offer_next
from emscore.project.project import MAX_NAME_LENGTH, free_name
from emscore.render.escape import markdown_text
from emscore.scoring.scenario import Scenario
from emscore.text import counted

_SHOWN = "shown_plan"
_KEPT = "Scenario"


def choose_scenario(work: Workspace) -> tuple[Scenario | None, Scenario | None]:
    """The plan to show, and today's to hold it against. Both are scored on the same terms."""
    if st.session_state.get("solve_now"):
        work.show(MODEL_PLAN)
    region, terms = work.terms()
    today = Scenario.today(region, **vars(terms)) if region.sites.today.any() else None
    choices = {MODEL_PLAN: work.stand_in or work.scenario}
    if today:
        choices[TODAY] = today
    labels = {}
    if adopted := work.adopted():
        choices[FROM_FILE] = adopted
        if not PurePath(adopted.title).suffix[1:].isalpha():  # a file's name may be long
            labels[FROM_FILE] = markdown_text(adopted.title)
    if kept := work.scenarios.get(work.shown):
        choices[_KEPT] = kept
    elif work.shown not in choices:
        work.show(MODEL_PLAN)
    key = _SHOWN + "".join(labels.values())  # Streamlit knows an option by its label
    st.session_state[key] = _KEPT if kept else work.shown
    with st.container(width="content"):
        if len(choices) > 1:
            st.segmented_control(
                "Plan shown",
                list(choices),
                format_func=lambda it: labels.get(it, it),
                required=True,
                key=key,
                on_change=lambda: work.show(st.session_state[key]),
                label_visibility="collapsed",
            )
    shown = kept or choices[work.shown]
    return shown, None if shown is today else today


def offer_report(work: Workspace, shown: Scenario) -> None:
    st.space("stretch")
    if offer_next("the report", "report", leading=False):
        label = KEPT + shown.title if work.shown in work.scenarios else PLAN_PAGE + shown.title
        Form(work.region_key).put("report:plan", TODAYS if work.shown == TODAY else label)
        st.switch_page(pages()["report"])


def offer_scenarios(work: Workspace, shown: Scenario | None) -> None:
    scenarios = work.scenarios
    menu = st.popover("Scenarios", icon=":material/bookmarks:", key="scenarios", on_change="rerun")
    if not menu.open:
        return
    with menu, st.container(width=300):
        if shown and work.shown not in scenarios:
            fleet = f"{shown.title}, {counted(shown.plan.vehicles, 'vehicle')}"
            ask_to_keep(work, shown, "Name for the plan on show", fleet, then=work.show)
        if not scenarios:
            st.caption("Keep a plan to come back to it after you have tried other settings.")
            return
        # Streamlit knows an option by its label, so the key changes with the names.
        key = f"scenario:{hash(tuple((id_, it.title) for id_, it in scenarios.items()))}"
        st.session_state[key] = work.shown if work.shown in scenarios else None
        st.radio(
            "Show a kept scenario",
            list(scenarios),
            index=None,
            format_func=lambda id_: markdown_text(scenarios[id_].title),
            help="Each shows the figures that it was kept with.",
            key=key,
            on_change=lambda: work.show(st.session_state[key]),
        )
        if shown and work.shown in scenarios:
            st.button(
                "Put its settings in the sidebar",
                icon=":material/tune:",
                on_click=restore_settings,
                args=(work, shown),
            )
        link_to_part("project", "Rename, delete or download")


def ask_to_keep(
    work: Workspace, shown: Scenario, label: str, name: str, *, then: Callable[[str], None]
) -> None:
    """`name` serves if none is typed, and `then` is given the new scenario's id."""
    suggested = free_name(name, (it.title for it in work.scenarios.values()))

    def keep() -> None:
        with errors_as_messages():
            then(work.add_scenario(shown, st.session_state["keep_as"].strip() or suggested))

    with st.form("keep", border=False, clear_on_submit=True):
        st.text_input(
            label,
            placeholder=suggested,
            max_chars=MAX_NAME_LENGTH,
            help="It is kept with its figures and settings, whatever you solve afterwards.",
            key="keep_as",
        )
        st.form_submit_button("Keep as a scenario", type="primary", on_click=keep)
