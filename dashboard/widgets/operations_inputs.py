"""How the service runs, in a short form. Every page uses these values."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.form import Form, number_format
from dashboard.state.starting_values import starting_job, starting_rate
from dashboard.state.stress_settings import stress_form
from dashboard.state.workspace import DELAY, Workspace
from dashboard.widgets.standards import ask_for_standards_file, ask_for_target
from dashboard.wording import OPERATION_LABELS
from emscore.busy.parameters import CALLS_PER_HOUR, JOB_MINUTES, MOST_URGENT, SERVICE_MINUTES
from emscore.busy.priorities import by_urgency
from emscore.models.base.common import STANDARD
from emscore.region import Region
from emscore.render.escape import markdown_text

_FITTED_DELAY = (
    " A baseline's includes the start-up of a drive. A change here goes to taking the call: the "
    "turnout and the start-up are under Compare, Stress test."
)
_SOURCES = {  # the words, their colour, and the icon in the input
    "typical": ("Guessed", "orange", ":material/question_mark:"),
    "log": ("From the log", "blue", ":material/table_rows:"),
    "example": ("The example's", "gray", ":material/science:"),
    "user": ("Yours", "green", ":material/person:"),
}


def ask_for_operations(work: Workspace) -> float:
    """Gives the standard in minutes. The other values are read from the work."""
    region, form, stress = work.region, Form(work.region_key), stress_form(work.region_key)
    sources: defaultdict[str, list[str]] = defaultdict(list)
    left, right = st.columns(2, gap="xsmall")
    with left:
        sources[_ask_for_calls(work, form)].append("calls")
    with right:
        sources[_ask_for_delay(work, form)].append("leaving")
    left, right = st.columns(2, gap="xsmall")
    with left:
        sources[_ask_for_job(work, form, stress)].append("job")
    with right:
        minutes, source = _ask_for_standard(work, form)
        sources[source].append("standard")
    is_ranked = bool(region.calls and len(region.calls.priority_shares) > 1)
    columns = st.columns(1 + is_ranked, gap="xsmall")
    with columns[0]:
        source = ask_for_target(work)
    if is_ranked:
        with columns[1]:
            sources[_ask_for_urgency(region, stress)].append("priority")
    ask_for_standards_file(work, source, minutes)
    said = [
        f":{colour}[{icon} {words}: {', '.join(sources[source])}.]"
        for source, (words, colour, icon) in _SOURCES.items()
        if sources[source]
    ]
    if not work.delay()[0]:
        said.append(":red[Leaving in 0 minutes flatters every plan.]")
    st.container(key="sources").markdown(f":small[{' '.join(said)}]")
    return minutes


def _ask(
    name: str, form: Form, value: float, source: str, keep: Callable[[Any], None], **options: Any
) -> str:
    """The input only shows `value`. What is typed goes to `keep`."""
    key = f"operations:{form.scope}:{name}"
    if st.session_state.get(key) != value:
        st.session_state[key] = float(value)
    st.number_input(
        OPERATION_LABELS[name],
        value=float(value),
        format=number_format(value),
        key=key,
        on_change=lambda: keep(st.session_state[key]),
        icon=_SOURCES[source][2],
        **options,
    )
    return source


def _ask_for_calls(work: Workspace, form: Form) -> str:
    name, region = CALLS_PER_HOUR.name, work.region
    rate, source = starting_rate(region)
    daily = float(f"{24 * rate:.3g}")
    guess = daily
    if (typed := form.value(name)) not in (None, region.suggested.get(name)):
        daily, source = round(24 * typed, 6), "user"
    return _ask(
        name,
        form,
        daily,
        source,
        lambda it: form.put(name, None if it == guess else float(f"{it / 24:.12g}")),
        min_value=min(daily, 0.1),
        step=10.0,
        help=f"In the whole region, on average. It starts from {guess:g}, which is the call log's, "
        "or else a guess.",
    )


def _ask_for_delay(work: Workspace, form: Form) -> str:
    return _ask(
        "delay",
        form,
        *work.delay(),
        partial(form.put, DELAY),
        min_value=0.0,
        step=0.5,
        help="The delay from the call until the wheels turn: taking the call, and the crew getting "
        "under way. It is part of every response time."
        + _FITTED_DELAY
        * bool(work.region.baseline),
    )


def _ask_for_job(work: Workspace, form: Form, stress: Form) -> str:
    minutes, source = starting_job(work.region, work.changed_inputs("stress"))
    whole, typed = form.value(SERVICE_MINUTES.name), stress.value(JOB_MINUTES.name)
    meaning = (
        "The average from arriving on scene until clear for the next call, with any trip to "
        f"hospital. Its stages, in the stress test, come to {minutes:.0f}."
    )
    if whole:
        meaning = f"“{SERVICE_MINUTES.label}” in the stress test is set, and takes its place."
    shown = whole or typed or round(minutes)
    return _ask(
        JOB_MINUTES.name,
        form,
        shown,
        "user" if whole or typed else source,
        lambda it: stress.put(JOB_MINUTES.name, None if it == round(minutes) else it),
        min_value=min(float(shown), 1.0),
        step=5.0,
        disabled=bool(whole),
        help=meaning,
    )


def _ask_for_standard(work: Workspace, form: Form) -> tuple[float, str]:
    first = STANDARD.default_for(work.region)
    minutes = form.value(STANDARD.name) or first
    usual = "example" if STANDARD.name in work.region.suggested else "typical"
    return minutes, _ask(
        STANDARD.name,
        form,
        minutes,
        usual if form.value(STANDARD.name) is None else "user",
        partial(form.put, STANDARD.name),
        min_value=min(minutes, 0.1),
        step=0.5,
        help="A call is in time when a vehicle is there within these minutes of the call.",
    )


def _ask_for_urgency(region: Region, stress: Form) -> str:
    def order(choice: str) -> str:
        shares = region.calls.priority_shares if region.calls else {}
        how = {"fastest": "soonest reached"}.get(choice, choice)
        return f"{markdown_text(next(iter(by_urgency(shares, choice, region))))} ({how})"

    guess = MOST_URGENT.default_for(region)
    chosen = stress.ask(
        MOST_URGENT.name,
        st.selectbox,
        guess,
        label=OPERATION_LABELS[MOST_URGENT.name],
        options=list(MOST_URGENT.choices),
        format_func=order,
        help="The log's priority that is served first when calls wait. It is guessed from which "
        "calls were reached soonest: correct it if that is wrong.",
    )
    return "typical" if chosen == guess else "user"
