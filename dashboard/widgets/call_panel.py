"""A call log on the page: its filters, figures, week and times."""

from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.pending_region import PendingFile
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.findings import show_findings
from dashboard.widgets.messages import show_notes
from emscore.calls import WEEKDAYS, CallLog, CallSummary
from emscore.files.calls.filters import CallFilter, filtered
from emscore.files.calls.summary import summarise
from emscore.files.table.input_table import Reading
from emscore.render.escape import markdown_text
from emscore.render.figures.calls import calls_csv, heat_map_html
from emscore.scoring.observed import call_figures, call_tables, week_table

_MOST_UNIT_TYPES = 20  # as buttons; the preview has them all


def show_calls(calls: CallSummary) -> None:
    figures = call_figures(calls)
    st.caption(markdown_text(f"{figures[0].meaning} These are observed, not modelled."))
    show_findings(figures, brief=True)
    if week := week_table(calls):
        st.markdown(f"**{week.title}** :gray[{week.caption}]")
        st.html(heat_map_html(week))
    show_findings(call_tables(calls))


def ask_for_calls(log: CallLog, unit_types: list[str], file: PendingFile, *, plain: bool) -> None:
    st.markdown("**Which calls count** :gray[Leave a box empty for all of them.]")
    with st.container(horizontal=True, gap="xsmall"):
        file.filters = _ask_for_filters(log, unit_types, file)
    reading = Reading()
    log = filtered(log, CallFilter.of(**file.filters), reading)
    show_notes(reading.notes)
    show_calls(summarise(log))
    offer_file(
        "Download the cleaned single calls",
        partial(calls_csv, log, plain=plain),
        file_name="cleaned-calls.csv",
        mime="text/csv",
        help="One row for each call, with its exact place and time, so treat it as personal data. "
        "The region, its exports and saved projects hold only totals.",
    )


def ask_for_fleet(file: PendingFile) -> None:
    """The one filter that a log of several fleets cannot do without, at a click for each type."""
    if len(file.unit_types) < 2:
        return
    key = f"fleet:{file.token}"

    def choose() -> None:
        chosen = file.filters["unit_types"] = st.session_state[key]
        st.session_state[f"filter:{file.token}:unit_types"] = chosen

    offered = file.unit_types[:_MOST_UNIT_TYPES]
    st.session_state[key] = [it for it in file.filters.get("unit_types", ()) if it in offered]
    st.pills(
        "Which of its units are you planning for?",
        offered,
        selection_mode="multi",
        format_func=markdown_text,
        help="Choose one fleet, such as the ambulances. With none chosen every unit counts, so "
        "the first to arrive may be a fire engine.",
        key=key,
        on_change=choose,
    )


def _ask_for_filters(log: CallLog, unit_types: list[str], file: PendingFile) -> dict[str, Any]:
    def ask(name: str, label: str, choices: list[Any], meaning: str, **more: Any) -> list[Any]:
        key = f"filter:{file.token}:{name}"
        if key not in st.session_state:
            st.session_state[key] = [it for it in file.filters.get(name, ()) if it in choices]
        return st.multiselect(
            label,
            choices,
            help=meaning,
            placeholder="All",
            key=key,
            disabled=not choices,
            width=185,
            **more,
        )

    types, priorities = (
        [] if it is None else sorted(set(it)) for it in (log.types, log.priorities)
    )

    def read_again() -> None:  # the preview is made before these boxes are drawn
        file.filters["unit_types"] = st.session_state[f"filter:{file.token}:unit_types"]

    units = (
        "Such as ambulances only. Other units' times, and calls with none of these, are left out."
    )
    days = [] if log.received is None else list(WEEKDAYS)
    rate = "The call rate is then the one for these times."
    return {
        "call_types": ask("call_types", "Types", types, "Such as medical calls only."),
        "priorities": ask("priorities", "Priorities", priorities, "Such as urgent calls only."),
        "unit_types": ask("unit_types", "Unit types", unit_types, units, on_change=read_again),
        "weekdays": ask("weekdays", "Weekdays", days, f"By the day the call came in. {rate}"),
        "hours": _ask_for_hours(log, file, rate),
    }


def _ask_for_hours(log: CallLog, file: PendingFile, rate: str) -> str | None:
    key = f"filter:{file.token}:hours"
    if key not in st.session_state:
        st.session_state[key] = file.filters.get("hours") or ""
    typed = st.text_input(
        "Hours",
        placeholder="All, or such as 22-6",
        help=f"8-20 is from 8:00 until 20:00, and 22-6 is the night. {rate}",
        key=key,
        disabled=not log.has_hours,
        width=185,
    )
    return (typed.strip() or None) if log.has_hours else None
