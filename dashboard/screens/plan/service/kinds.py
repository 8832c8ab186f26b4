"""Kinds of vehicle, prices and survival. Every page's figures rest on them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard.state.form import Form
from dashboard.state.stress_settings import kinds_as_text, stress_form
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.table_editor import edit_table
from dashboard.wording import explain
from emscore.busy.parameters import CARDIAC_ARRESTS, HOURLY_COST, KINDS, STATION_COST, SURVIVAL
from emscore.errors import InputError
from emscore.files.service.kinds import kinds_in, read_kinds
from emscore.files.service.survival_table import curve_from
from emscore.files.table.input_table import InputTable
from emscore.plan import todays_plan
from emscore.render.escape import markdown_text
from emscore.scoring.scenario import Scenario
from emscore.survival import TITLES
from emscore.text import listing
from emscore.units import AMBULANCE, VehicleKind

_NONE, _OWN = "none", "own"
_OWN_CURVE = "own_survival"  # stays while a named curve is tried


def show(work: Workspace, scenario: Scenario) -> None:
    form, terms = stress_form(work.region_key), work.service_terms()
    if work.shown in work.scenarios:
        st.caption("The scenario on show keeps its own. These are for every other plan.")
    table, beside = st.columns([5, 2], gap="medium")
    with table:
        rows = [_row(it) for it in terms.get(KINDS.name) or [VehicleKind()]]
        use = partial(_use_table, work, scenario)
        edit_table("kinds", rows, _columns(scenario), scope=work.region_key, use=use)
        _ask_for_file(
            KINDS.label,
            KINDS.help,
            lambda path: _use(work, scenario, read_kinds(path)),
            scope=work.region_key,
        )
    with beside:
        for parameter in (HOURLY_COST, STATION_COST):
            ask_for(parameter, work.region, form)
        _ask_for_curve(form, terms.get(SURVIVAL.name))
        ask_for(CARDIAC_ARRESTS, work.region, form)


def _columns(scenario: Scenario) -> dict[str, object]:
    text, choice = st.column_config.TextColumn, st.column_config.SelectboxColumn
    known = scenario.operations.priorities if scenario.operations else {}
    priorities = f"The calls have {listing(known)}." if len(known) > 1 else ""
    return {
        "kind": text("Kind", help="What the units call it, such as ambulance or car."),
        "speed_factor": text("Speed factor", help="1.2 drives 20% faster than the travel times."),
        "transports": choice(
            "Transports",
            options=["yes", "no"],
            default="yes",
            help="One that does not is a first responder: it stops the clock, and an ambulance "
            "follows.",
        ),
        "priorities": text(
            "Priorities",
            help=markdown_text(f"A list, top for the most urgent, or all. {priorities}"),
        ),
        "hourly_cost": text("Cost an hour", help=f"Empty for “{HOURLY_COST.label}”."),
        "service_minutes": text(
            "Busy (min)", help="From being sent until free. Empty for the usual stages of a job."
        ),
    }


def _row(kind: VehicleKind) -> dict[str, str]:
    numbers = {it: vars(kind)[it] for it in ("speed_factor", "hourly_cost", "service_minutes")}
    return {
        "kind": kind.name,
        "transports": "yes" if kind.transports else "no",
        "priorities": ", ".join(kind.priorities) or "all",
        **{name: "" if it is None else f"{it:.12g}" for name, it in numbers.items()},
    }


def _use_table(work: Workspace, scenario: Scenario, table: InputTable) -> None:
    _use(work, scenario, kinds_in(table) if len(table) else ())


def _use(work: Workspace, scenario: Scenario, kinds: Sequence[VehicleKind]) -> None:
    """Without any, every unit counts as an ambulance."""
    is_described = tuple(kinds) not in ((), (VehicleKind(),))
    known = {AMBULANCE, *(it.name.casefold() for it in kinds)}
    plans = {"Today's deployment": todays_plan(work.region)}
    if work.shown not in work.scenarios:
        plans["The plan on show"] = scenario.plan
    for title, plan in plans.items() if is_described else ():
        if lacking := sorted({it.kind for it in plan.units if it.kind.casefold() not in known}):
            raise InputError(
                f"{title} has units of the kind {listing(map(repr, lacking))}. Give each kind a "
                "row, or change those units first."
            )
    stress_form(work.region_key).put(KINDS.name, kinds_as_text(kinds) if is_described else None)


def _ask_for_curve(form: Form, curve: object) -> None:
    key = f"curve:{form.scope}"
    titles = {_NONE: "None", **TITLES, _OWN: "Your own table"}
    if isinstance(curve, tuple):
        form.put(_OWN_CURVE, curve)
    if curve or st.session_state.get(key) != _OWN:  # which may be waiting for its file
        st.session_state[key] = _OWN if isinstance(curve, tuple) else curve or _NONE

    def choose() -> None:
        chosen = st.session_state[key]
        form.put(SURVIVAL.name, {_NONE: None, _OWN: form.value(_OWN_CURVE)}.get(chosen, chosen))

    chosen = st.selectbox(
        SURVIVAL.label,
        list(titles),
        format_func=titles.__getitem__,
        help=SURVIVAL.help,
        key=key,
        on_change=choose,
    )
    if chosen != _OWN:
        return
    if isinstance(curve, tuple):
        points = listing((f"{chance:.1%} at {minutes:g} min" for minutes, chance in curve), most=3)
        st.caption(f"In use: {points}.")
    _ask_for_file(
        "Survival table",
        "The columns minutes and survival, such as 5 and 0.12.",
        lambda path: form.put(SURVIVAL.name, curve_from(path)),
        scope=form.scope,
    )


def _ask_for_file(label: str, hint: str, use: Callable[[Path], None], *, scope: str) -> None:
    # A new key empties the uploader. A refusal must outlast a redraw that was not asked for.
    tries, refusal = st.session_state.get(last := f"tries:{scope}:{label}", (0, ""))
    key = f"{last}:{tries}"

    def read() -> None:
        st.session_state[last] = tries + 1, ""
        try:
            with saved_uploads({"table": st.session_state[key]}) as paths:
                use(paths["table"])
        except Exception as error:
            st.session_state[last] = tries + 1, explain(error)

    if refusal:
        show_error(refusal)
    st.file_uploader(f"{label} from a file", help=hint, key=key, on_change=read)
