"""What the stress test asks: the method, the calls, the stages and the runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.widgets.log_upload import LogUpload, ask_for_log
from dashboard.widgets.parameter_inputs import ask_for, ask_for_workload
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import CALLS, OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.render.escape import markdown_text
from emscore.scoring.scenario import Scenario

METHODS = {"simulation": "Simulation", "hypercube": "Queueing model"}


@dataclass(frozen=True, kw_only=True)
class StressInputs:
    method: str
    settings: Mapping[str, Any]  # keywords of `stress_test`
    log: LogUpload | None
    replayed: str  # its name, which is saved though the log is not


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
    forget_log = partial(form.put, REPLAYED, "")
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
                    on_change=forget_log,
                )
    if log:
        form.put(REPLAYED, log.file.path.name)
    replayed = str(form.value(REPLAYED) or "") * simulating
    if replayed and not log:  # a reload or a visit to another page has emptied the uploader
        st.button(markdown_text(f"Use random calls in place of {replayed}"), on_click=forget_log)
    return StressInputs(method=method, settings=settings, log=log, replayed=replayed)
