"""What the stress test asks: the method, the calls, the stages and the standards."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.state.form import Form
from dashboard.state.uploads import saved_uploads
from dashboard.widgets.log_upload import LogUpload, ask_for_log
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.setting_labels import READING_LABELS
from emscore.busy.assumptions import call_rate
from emscore.busy.parameters import CALLS, CALLS_PER_HOUR, OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.standards_table import COLUMNS, as_rows, read_standards, standards_in
from emscore.errors import InputError
from emscore.models.base.parameters import Parameter
from emscore.region import Note, Region
from emscore.scoring.scenario import Scenario
from emscore.standards import CLOCKS, PRESET_TITLES, Standard, plain_standard, preset_for
from emscore.text import amount

METHODS = {"simulation": "Simulation", "hypercube": "Queueing model"}
_PLAIN, _FILE = "plain", "file"
_COLUMN_HELP = {
    "name": "What to call it.",
    "clock": "The clock starts at the call, at dispatch, or when the vehicle starts to travel.",
    "minutes": "Such as 8, 8:59 or 240 s.",
    "share": "The share of calls that must be in time, such as 90%, or the word mean.",
    "priority": "Empty for all calls, a priority's name, or top for the most urgent.",
    "district": "Empty for the whole region, or one of the zones' districts.",
}


@dataclass(frozen=True, kw_only=True)
class StressInputs:
    method: str
    settings: Mapping[str, Any]  # keywords of `stress_test`
    log: LogUpload | None


def ask_for_stress_inputs(scenario: Scenario, form: Form) -> StressInputs:
    method = form.ask(
        "method",
        st.radio,
        "simulation",
        label="Method",
        options=list(METHODS),
        format_func=METHODS.get,
        horizontal=True,
        help="The simulation plays out weeks of calls one by one, with shifts and hospitals. The "
        "queueing model (hypercube) works out the long-run average at once, and leaves those out.",
    )
    simulating, log = method == "simulation", None
    settings: dict[str, Any] = {}
    parameters = (*OPERATION_PARAMETERS, *(RUN_PARAMETERS if simulating else ()))
    for group, members in groupby(parameters, key=lambda it: it.group):
        if not group:
            settings |= {it.name: ask_for_workload(it, scenario, form) for it in members}
            continue
        with form.folded(group) as fold:
            settings |= {it.name: ask_for(it, scenario.region, fold) for it in members}
            if group == CALLS and simulating:
                log = ask_for_log(
                    "Replay a call log",
                    "Each run then takes the times, places and priorities of these calls, in "
                    "place of random ones. The file is not saved with your work.",
                    scenario.region,
                    key=f"{form.scope}:replay",
                )
    return StressInputs(method=method, settings=settings, log=log)


@dataclass(frozen=True)
class _HintingForm(Form):
    hint: str = ""

    def ask(self, name: str, widget: Callable[..., Any], first: Any, **options: Any) -> Any:
        return super().ask(name, widget, first, **options | {"placeholder": self.hint})


def ask_for_workload(parameter: Parameter[Any], scenario: Scenario, form: Form) -> Any:
    """The calls per hour or the busy time. While it is empty, it says what is used instead."""
    hint = _rate_hint(scenario.region) if parameter is CALLS_PER_HOUR else "From the stages"
    own = getattr(scenario.terms, parameter.name)
    return ask_for(parameter, scenario.region, _HintingForm(form.scope, hint=hint), fallback=own)


def _rate_hint(region: Region) -> str:
    guesses: list[Note] = []
    try:
        rate = call_rate(region, guesses)
    except InputError:
        return "Needed: type a number"
    return f"{amount(rate)} ({'assumed' if guesses else 'from the call log'})"


def ask_for_standards(scenario: Scenario, form: Form) -> tuple[Standard, ...] | None:
    """None while the table has a fault, which is then shown."""
    minutes = scenario.terms.standard
    titles = {_PLAIN: f"90% within {minutes:g} min", **PRESET_TITLES, _FILE: "From a file"}
    source = form.ask(
        "standards",
        st.selectbox,
        _PLAIN,
        label="Standards",
        options=list(titles),
        format_func=titles.get,
        help="A starting point: change any of it under “Edit the standards”.",
    )
    with errors_as_messages():
        if source == _FILE:
            if (first := _uploaded_standards()) is None:
                return None
        elif source == _PLAIN:
            first = (plain_standard(minutes),)
        else:
            first = preset_for(scenario.region, source)
        rows = _edited(as_rows(first), form)
        return tuple(standards_in({f"Standards, row {k}": row for k, row in enumerate(rows, 1)}))
    return None


def _uploaded_standards() -> tuple[Standard, ...] | None:
    upload = st.file_uploader("Standards file", help=f"Columns: {', '.join(COLUMNS)}.")
    if upload is None:
        return None
    with st.popover("Reading"):
        encoding = st.text_input(
            READING_LABELS["encoding"],
            placeholder="Guess",
            help="Of the standards file, such as cp1250, if its accented letters look wrong.",
        )
    with saved_uploads({"standards": upload}) as paths:
        standards, notes = read_standards(paths["standards"], encoding=encoding.strip() or None)
    show_notes(notes)
    return tuple(standards)


def _edited(first: list[dict[str, str]], form: Form) -> list[dict[str, Any]]:
    """Edits are kept as text, with the rows that they were made to."""
    hidden, origin = Form(form.scope, visible=False), json.dumps(first)
    kept = json.loads(hidden.ask("edited_standards", st.empty, "{}"))
    rows: list[dict[str, Any]] = kept.get(origin, first)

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
        table = st.data_editor(
            pd.DataFrame(rows), column_config=columns, num_rows="dynamic", hide_index=True
        )
        with st.container(horizontal=True):
            use, undo = st.button("Use these", type="primary"), st.button("Undo my changes")
        if use or undo:
            with errors_as_messages():
                typed = table.to_dict("records") if use else first
                checked = standards_in({f"Row {k}": row for k, row in enumerate(typed, 1)})
                form.put("edited_standards", json.dumps(kept | {origin: as_rows(checked)}))
                st.rerun()

    label = "Edit the standards" + " (changed)" * (rows != first)
    if st.button(label, icon=":material/edit:", type="tertiary"):
        edit()
    return rows
