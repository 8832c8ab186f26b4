"""The map's edits from lists, for the keyboard and for regions without coordinates."""

from collections.abc import Callable

import numpy as np
import streamlit as st

from dashboard.screens.what_if.editor import PlanEditor
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.edits import EditedPlan, unit_text
from emscore.text import counted, listing


def show_lists(editor: PlanEditor, rules: SiteRules) -> None:
    edited = editor.edited
    stations, sites = edited.now.plan.stations, edited.region.sites

    def button(
        label: str, hint: str, change: Callable[[EditedPlan], EditedPlan], *, off: bool
    ) -> None:
        st.button(label, help=hint, on_click=editor.edit, args=(change,), disabled=off)

    station = st.selectbox(
        "Station",
        sorted(stations, key=sites.distinct_labels.__getitem__),
        format_func=sites.distinct_labels.__getitem__,
        help="One of the plan's stations, to take a vehicle from, lock or move.",
        key="what_if_station",
    )
    locked = station in edited.locked
    st.caption(f"It has {counted(stations[station], 'vehicle')}{', locked' if locked else ''}.")
    units, unit = list(dict.fromkeys(edited.units_at(station))), None
    if len(units) > 1:
        texts = {f"{k}. {unit_text(it)}": it for k, it in enumerate(units, 1)}
        unit = texts[st.selectbox("Unit", list(texts), help="The one to remove, or to move alone.")]
    with st.container(horizontal=True):
        hint = "The station closes with its last vehicle."
        button("Remove a vehicle", hint, lambda it: it.remove(station, unit), off=locked)
        hint = "A locked station keeps its vehicles in every edit and suggestion."
        label = "Unlock it" if locked else "Lock it"
        button(label, hint, lambda it: it.toggle_lock(station), off=False)
    site = st.selectbox(
        "Site",
        [sites.ids[j] for j in np.flatnonzero(edited.takes_a_vehicle(rules))],
        index=None,
        format_func=sites.distinct_labels.__getitem__,
        help="The sites that have room for a vehicle under your site rules.",
        key="what_if_site",
    )
    with st.container(horizontal=True):
        to, stuck = site or "", locked or site in (None, station)
        hint = "The fleet grows by one, which is on duty all week."
        button("Add a vehicle", hint, lambda it: it.add(to, rules, editor.kind), off=not to)
        hint = "All the station's vehicles go to this site."
        button("Move the station", hint, lambda it: it.move(station, to, rules), off=stuck)
        if stations[station] > 1:
            hint = "The station's other vehicles stay."
            button(
                "Move one",
                hint,
                lambda it: it.move(station, to, rules, whole=False, unit=unit),
                off=stuck,
            )
    if edited.locked:
        st.text(f"Locked: {listing(map(edited.label, edited.held), most=20)}")
