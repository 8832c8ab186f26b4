"""The standards that plans are held to: a preset or a file, and the planner's edits."""

import json
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.state.form import Form
from dashboard.state.stress_settings import (
    EDITS,
    OWN,
    OWN_ROWS,
    PLAIN,
    SHARES,
    SOURCE,
    Rows,
    standards_of,
    standards_rows,
    stress_form,
)
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.wording import READING_LABELS
from emscore.busy.standards_table import COLUMNS, as_rows, marked_as_edited, read_standards
from emscore.render.escape import markdown_text
from emscore.scoring.scenario import Scenario
from emscore.standards import CLOCKS, PRESET_TITLES
from emscore.text import listing

_COLUMN_HELP = {
    "name": "What to call it.",
    "clock": "The clock starts at the call, at dispatch, or when the vehicle starts to travel.",
    "minutes": "Such as 8, 8:59 or 240 s.",
    "share": "The share of calls that must be in time, such as 90%, or the word mean.",
    "priority": "Empty for all calls, a priority's name, or top for the most urgent.",
    "district": "Empty for the whole region, or one of the zones' districts.",
    "arrival": "What stops the clock: the first vehicle of any kind, or the ambulance.",
}


def ask_for_target(work: Workspace) -> str:
    """Gives where the standards come from: a share of the calls in time, a preset or a file."""
    titles = {key: f"{share:.0%} in time" for key, share in SHARES.items()}
    titles |= {**PRESET_TITLES, OWN: "From a file"}
    form, inputs = stress_form(work.region_key), work.changed_inputs("stress")
    if inputs.get(EDITS, "{}") != "{}":
        for key in titles:
            first, rows = standards_rows(inputs | {SOURCE: key}, work.region, work.standard)
            titles[key] = titles[key] if rows == first else f"Your edit of {titles[key]}"
        if (key := f"{form.scope}:{SOURCE}") in st.session_state:
            st.session_state[key] = st.session_state[key]  # the browser knows it by its old label
    source: str = form.ask(
        SOURCE,
        st.selectbox,
        PLAIN,
        label="Target",
        options=list(titles),
        format_func=titles.get,
        help="What every plan passes or fails: a share of the calls within the standard, or a "
        "published set of standards. Edit any of them under Compare, Stress test.",
    )
    return source


def ask_for_standards_file(work: Workspace, source: str, minutes: float) -> None:
    """Where that is the source. Either way it names standards that the target does not show."""
    with errors_as_messages():
        is_uploaded = source == OWN and _ask_for_file(stress_form(work.region_key))
        first, rows = standards_rows(work.changed_inputs("stress"), work.region, minutes)
        if rows and (rows != first or (source == OWN and not is_uploaded)):
            how = "as edited" if rows != first else "from your saved work"
            st.caption(markdown_text(f"In use, {how}: {listing(_names(rows), most=3)}."))


def offer_editing_standards(work: Workspace, scenario: Scenario) -> None:
    minutes = scenario.terms.standard
    first, rows = standards_rows(work.changed_inputs("stress"), scenario.region, minutes)
    if rows:
        _offer_editing(first, rows, stress_form(work.region_key))


def _ask_for_file(form: Form) -> bool:
    """Its rows are saved with the work."""
    upload = st.file_uploader("Standards file", help=f"Columns: {', '.join(COLUMNS)}.")
    if upload is None:
        return False
    with st.popover("Reading"):
        encoding = st.text_input(
            READING_LABELS["encoding"],
            placeholder="Guess",
            help="Of the standards file, such as cp1250, if its accented letters look wrong.",
        )
    with saved_uploads({"standards": upload}) as paths:
        standards, notes = read_standards(paths["standards"], encoding=encoding.strip() or None)
    show_notes(notes)
    form.put(OWN_ROWS, json.dumps(as_rows(standards)))
    return True


def _names(rows: Rows) -> list[str]:
    return [it["name"] for it in rows]


def _offer_editing(first: Rows, rows: Rows, form: Form) -> None:
    """Edits are kept as text, with the rows that they were made to."""
    kept = json.loads(form.value(EDITS, "{}"))

    @st.dialog("Edit the standards", width="large")
    def edit() -> None:
        st.caption("A row for each standard. Point at a heading to see what it takes.")
        columns: dict[str, Any] = {
            name: st.column_config.TextColumn(name.capitalize(), help=text)
            for name, text in _COLUMN_HELP.items()
        }
        columns["clock"] = st.column_config.SelectboxColumn(
            "Clock starts", help=_COLUMN_HELP["clock"], options=list(CLOCKS)
        )
        columns["arrival"] = st.column_config.SelectboxColumn(
            "Clock stops", help=_COLUMN_HELP["arrival"], options=["first", "ambulance"]
        )
        table = st.data_editor(
            pd.DataFrame(rows), column_config=columns, num_rows="dynamic", hide_index=True
        )
        with st.container(horizontal=True):
            use, undo = st.button("Use these", type="primary"), st.button("Undo my changes")
        if use or undo:
            with errors_as_messages():
                checked = standards_of(table.to_dict("records") if use else first)
                named = as_rows(marked_as_edited(checked, standards_of(first)))
                form.put(EDITS, json.dumps(kept | {json.dumps(first): named}))
                st.rerun()

    for text, edited in kept.items():  # the plain standard follows the plan's response standard
        old = json.loads(text)
        if old not in (first, edited) and _names(old) == _names(first):
            st.caption(markdown_text(f"Not in use: your edits to {standards_of(old)[0].text}."))
    label = "Edit the standards" + " (changed)" * (rows != first)
    if st.button(label, icon=":material/edit:", type="tertiary"):
        edit()
