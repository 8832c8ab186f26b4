"""What the stress test asks beyond the Plan page's short form: the method, details and runs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from dashboard.state.call_log import LogFile
from dashboard.state.form import Form
from dashboard.state.stress_settings import PARAMETERS
from dashboard.state.workspace import Workspace
from dashboard.widgets.log_upload import ask_for_log
from dashboard.widgets.parameter_inputs import ask_for
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import (
    CALLS,
    DISPATCH,
    MOST_URGENT,
    RUNS,
    SERVICE_MINUTES,
    STAGES,
    TURNOUT,
)
from emscore.parameters import Parameter
from emscore.render.escape import markdown_text
from emscore.scoring.scenario import Scenario
from emscore.standards import plain_standard

METHODS = {"simulation": "Simulation", "hypercube": "Queueing model"}


@dataclass(frozen=True, kw_only=True)
class StressInputs:
    method: str
    settings: Mapping[str, Any]  # keywords of `stress_test`
    log: LogFile | None
    replayed: str  # its name, which is saved though the log is not


def ask_for_stress_inputs(work: Workspace, scenario: Scenario, form: Form) -> StressInputs:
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
    forget_log = partial(form.put, REPLAYED, "")
    for group, members in groupby(_details(scenario, form), key=lambda it: it.group):
        if group == RUNS and not simulating:
            continue
        with form.folded(group) as fold:
            for it in members:
                ask_for(it, scenario.region, fold)
            if group == STAGES:  # the models take it too
                ask_for(SERVICE_MINUTES, scenario.region, replace(fold, scope=work.region_key))
            if group == CALLS and simulating:
                log = ask_for_log(
                    "Replay a call log",
                    "Each run then takes the times, places and priorities of these calls, in "
                    "place of random ones. The file is not saved with your work.",
                    scenario.region,
                    key=f"{form.scope}:replay",
                    on_change=forget_log,
                )
    if log:
        form.put(REPLAYED, log.file.path.name)
    replayed = str(form.value(REPLAYED) or "") * simulating
    if replayed and not log:  # a reload or a visit to another page has emptied the uploader
        st.button(markdown_text(f"Use random calls in place of {replayed}"), on_click=forget_log)
    settings = work.operations(scenario.terms)
    del settings["method"]
    settings.setdefault("standards", (plain_standard(scenario.terms.standard),))
    return StressInputs(method=method, settings=settings, log=log, replayed=replayed)


def _details(scenario: Scenario, form: Form) -> list[Parameter[Any]]:
    """The delay is asked for on the Plan page, so only its split is asked for here."""
    most = max(scenario.region.travel.delay_minutes, form.value(DISPATCH.name) or 0)
    meaning = "The part of the minutes to leave that goes on taking the call. The rest is turnout."
    dispatch = replace(DISPATCH, at_most=most, help=meaning)
    unasked = [MOST_URGENT, *[TURNOUT] * (form.value(TURNOUT.name) is None)]  # a project may set it
    if scenario.region.baseline:  # its turnout is fitted, and taking the call is what remains
        unasked = [MOST_URGENT, *[DISPATCH] * (form.value(DISPATCH.name) is None)]
    return [
        dispatch if it is DISPATCH else it for it in PARAMETERS if it.group and it not in unasked
    ]
