"""The sidebar's travel settings."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.form import Form
from dashboard.widgets.parameter_inputs import ask_for_numbers
from emscore.region import Region, Travel
from emscore.render.escape import markdown_text
from emscore.text import amount, percent
from emscore.travel.directions import DIRECTION_CHOICES, STREETS
from emscore.travel.road_speeds import road_classes
from emscore.travel.times import TURN_RULES, settings_in_use, travel_sources

SOURCES = {
    "roads": "Along the roads",
    "straight": "In straight lines",
    "a-distance": "In set directions (A-distance)",
    "matrix": "From my matrix",
}
_NUMBERS: dict[str, dict[str, Any]] = {
    "speed_kmh": {
        "label": "Speed (km/h)",
        "help": "The average speed at which distances are driven.",
        "min_value": 0.1,
        "step": 5.0,
    },
    "speed_factor": {
        "label": "Speed factor",
        "help": "On every speed: 1.2 drives 20% faster. The stress test can fit it to your calls.",
        "min_value": 0.001,
        "step": 0.05,
    },
    "detour": {
        "label": "Detour factor",
        "help": "How much longer the road is than the straight line. 1.3 means 30% longer.",
        "min_value": 1.0,
        "step": 0.05,
    },
}


def ask_for_travel(region: Region, form: Form) -> Travel:
    travel = region.travel
    source = form.ask(
        "source",
        st.selectbox,
        travel.source,
        label="Vehicles travel",
        options=travel_sources(region),
        format_func=SOURCES.get,
        help="Where the times from station to zone come from.",
    )
    changes: dict[str, Any] = {"source": source}
    for name in settings_in_use(region, source):
        if name in _NUMBERS:
            first = float(getattr(travel, name))
            changes[name] = form.ask(name, st.number_input, first, format="%g", **_NUMBERS[name])
    if "turn_restrictions" in settings_in_use(region, source):
        changes["turn_restrictions"] = form.ask(
            "turn_restrictions",
            st.radio,
            travel.turn_restrictions,
            label="Turn restrictions",
            options=TURN_RULES,
            format_func=str.capitalize,
            horizontal=True,
            help="Signs such as “no left turn”. Choose Ignore if your crews may pass them on a "
            "call. One-way streets and barriers hold either way.",
        )
    if source == "roads":
        changes["road_speeds_kmh"] = _ask_for_road_speeds(region, form)
    if source == "a-distance":
        changes["a_directions"] = _ask_for_directions(region, form)
    return replace(travel, **changes)


def _ask_for_directions(region: Region, form: Form) -> Any:
    ask = partial(
        form.ask,
        "a_directions",
        label="Directions",
        help="Vehicles keep to these. Choose a set, or type two or more angles in degrees "
        "anticlockwise from east, such as 0, 60, 120.",
    )
    offered = {key: it for key, it in DIRECTION_CHOICES.items() if key != STREETS or region.roads}
    return ask_for_numbers(ask, region.travel.a_directions, offered) or region.travel.a_directions


def _ask_for_road_speeds(region: Region, form: Form) -> dict[str, float]:
    st.caption("Speeds in km/h. Leave one empty to use the speed limits, or else our guess.")
    speeds = {
        road.name: form.ask(
            f"road:{road.name}",
            st.number_input,
            region.travel.road_speeds_kmh.get(road.name),
            label=markdown_text(road.name.replace("_", " ").capitalize()),
            min_value=0.1,
            value=None,
            step=5.0,
            format="%g",
            placeholder=f"{road.used_kmh:.0f} on average",
            help=f"{amount(road.km)} km of road, {percent(road.posted_share)} of it with a known "
            f"speed limit. The rest is guessed at {road.default_kmh:g} km/h. A speed that you "
            "type applies to all of it.",
        )
        for road in road_classes(region)
    }
    return {name: kmh for name, kmh in speeds.items() if kmh is not None}
