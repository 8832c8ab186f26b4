"""Which log the page is about, and which of its calls."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from dashboard.state.call_log import FILTERS, LogFile, example_logs
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.log_upload import ask_for_log
from dashboard.widgets.progress import show_task
from emscore.files.calls.read import MIXED_UNITS
from emscore.region import Note
from emscore.render.escape import markdown_text

WHICH_CALLS = "Which calls"
_MEANINGS = {
    "unit_types": "One fleet, such as the ambulances. Other units' times are left out.",
    "call_types": "Such as medical calls only.",
    "priorities": "Such as urgent calls only.",
    "weekdays": "By the day that the call came in.",
    "hours": "8-20 is from 8:00 until 20:00, and 22-6 is the night.",
}


def ask_for_missing_log(work: Workspace) -> None:
    """Unless the region was built from one, or is an example that has one."""
    kept = work.saved.logs.get(work.region_key)
    if work.log and work.log.origin != "upload":
        return

    def forget() -> None:
        if work.saved.logs.pop(work.region_key, None):  # its filters may not suit the next
            for name in FILTERS:
                _form(work).put(name, None)

    invitation = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        log = ask_for_log(
            "Call log",
            "A dispatch export with a row for each call or each unit. Its single calls are never "
            "saved with your work.",
            work.region,
            key=f"{work.region_key}:today_log",
            kept=kept,
            filters={},
            on_change=forget,
        )
    work.keep_log(log)
    if log is None:
        with invitation:
            _invite(work)


def _invite(work: Workspace) -> None:
    if calls := work.region.calls:
        filters = f" The region counts these: {calls.filters}." * bool(calls.filters)
        text = f"Single calls are never saved. To see what happened, add {calls.name} again."
        st.caption(markdown_text(text + filters))
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            "Add a call log to see where and why calls were late, and to fit a model of today "
            "that is tried against it."
        )
        if example := next(iter(example_logs()), None):
            st.button(
                "See it on a made-up log",
                icon=":material/science:",
                help="Opens an example. This region stays in the Plan page's list.",
                on_click=setattr,
                args=(work, "region_key", example),
            )


def _form(work: Workspace) -> Form:
    return Form(f"{work.region_key}:today")


def ask_which_calls(work: Workspace, log: LogFile) -> None:
    """The log is read for its choices only once they are wanted."""
    menu = st.popover(WHICH_CALLS, icon=":material/filter_list:", key="which", on_change="rerun")
    if not menu.open:
        return
    task, whole = work.task("choices"), log.choosing({name: [] for name in FILTERS})
    if task.asked != whole:
        task.clear()
        task.start(whole, lambda run: whole.choices())
    with menu, st.container(width=320):
        if (choices := show_task(task, whole)) is None:
            return
        for name, label in FILTERS.items():
            key, now = f"which:{work.region_key}:{name}", log.options.get(name)
            common: dict[str, Any] = {
                "placeholder": "All",
                "help": _MEANINGS[name],
                "key": key,
                "on_change": lambda it=name, key=key: _form(work).put(it, st.session_state[key]),
            }
            if name == "hours":
                st.text_input(label, now or "", **common)
            elif offered := list(dict.fromkeys([*choices[name], *(now or ())])):
                st.multiselect(label, offered, now or None, **common)


def mixed_units(notes: Iterable[Note]) -> list[Note]:
    """A warning, if the notes on reading a log say that it holds several fleets."""
    text = (
        "Every type of unit counts, so the first to arrive may be no ambulance. Choose one fleet "
        f"under “{WHICH_CALLS}”."
    )
    return [Note(text, warning=True) for it in notes if it.topic == MIXED_UNITS]


def show_log_badges(log: LogFile) -> None:
    st.badge(markdown_text(log.file.path.name), icon=":material/table_rows:", color="blue")
    if log.origin == "example":
        st.badge("Made up: none of these calls happened", icon=":material/science:", color="orange")
    if log.chosen:
        st.badge(markdown_text(log.chosen), icon=":material/filter_list:", color="blue")
