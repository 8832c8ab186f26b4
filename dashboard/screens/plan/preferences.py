"""For a station anywhere: drawing and valuing blocks, and choosing among the best sites."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from dashboard.screens.plan.sidebar import solve_next
from dashboard.state.answers import MODEL_PLAN, SolveInputs
from dashboard.state.form import Form
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import DELAY_SOURCE, Workspace
from dashboard.widgets.findings import show_chart
from dashboard.widgets.map_panel import layers_of, mount_map
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.wording import READING_LABELS
from emscore.files.places.preferences import PreferenceShapes, as_preferences, read_preferences
from emscore.findings import Chart
from emscore.models.minimax.findings import FRONT_CHART
from emscore.models.minimax.parameters import BLOCKS, MIN_PREFERENCE, SURFACE
from emscore.parameters import Parameter
from emscore.render.map.scene import MapOptions
from emscore.render.web.drawing import drawing_base
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted

_FIRST_VALUE = 0.5
_PAGE_ROWS = 6
_FRONT_PIXELS = 300
_LISTED_SITES = 4  # more than these go in a drop-down list


def wants_drawing(work: Workspace, inputs: SolveInputs) -> bool:
    if BLOCKS.name not in inputs.parameters or not work.region.has_map:
        return False
    return st.toggle(
        "Draw blocks",
        help="Click the corners of land that would suit a station, then value it under the map.",
        key="draw_blocks",
    )


def show_drawing_map(
    work: Workspace, inputs: SolveInputs, scenario: Scenario | None, options: MapOptions
) -> None:
    """A finished polygon becomes a block, and the map starts afresh with that block on it."""
    region, blocks = work.region, _shapes(inputs, BLOCKS)
    key = f"blocks_map:{work.region_key}:{_edition()}"

    def take() -> None:
        drawn = (st.session_state.get(key) or {}).get("all_drawings") or ()
        if drawn:
            added = as_preferences(
                [(_FIRST_VALUE, it["geometry"]) for it in drawn], region, BLOCKS.name
            )
            _change(work, BLOCKS, PreferenceShapes((*blocks, *added)))

    layers = layers_of(region, scenario, options)
    mount_map(drawing_base(region), layers, key=key, drawings=True, on_change=take)


def show_preferences(work: Workspace, inputs: SolveInputs, scenario: Scenario | None) -> None:
    if BLOCKS.name not in inputs.parameters or not work.region.has_map:
        return
    if scenario and scenario.result and scenario.result.front:
        st.caption(
            "An A-circle joins the places that are equally far along the set directions. A small "
            "one stands for the drive from a scene to hospital, and the large one around the "
            "station for the worst route. Zoom out to see them whole."
        )
    with st.container(border=True, width=520):
        _ask_for_blocks(work, _shapes(inputs, BLOCKS))
        with st.popover("Upload blocks or a surface", icon=":material/upload:"):
            files, reading = st.container(), _ask_for_reading()
            with files:
                for parameter in (BLOCKS, SURFACE):
                    _ask_for_file(work, parameter, _shapes(inputs, parameter), reading)


def show_front(work: Workspace, inputs: SolveInputs, scenario: Scenario | None) -> None:
    """Beside the map: the sites worth considering, and what each costs."""
    if not (scenario and scenario.result and scenario.result.front and work.region.has_map):
        return
    with st.container(key="front", width=_FRONT_PIXELS, gap="xsmall"):
        is_current = work.shown == MODEL_PLAN and inputs == work.solve.answered
        _ask_for_site(work, scenario.result.front, disabled=not is_current)
        if len(scenario.result.front) == 1:
            st.caption(
                "No site is better liked than the one with the shortest worst route. Draw or "
                "upload land that would suit a station, and a chart here shows what it costs."
            )
        for finding in scenario.findings:
            if isinstance(finding, Chart) and finding.key == FRONT_CHART:
                show_chart(finding, height=230)
        st.button(
            "Keep as a candidate site",
            icon=":material/add_location:",
            help="Opens a copy of the region that has this site, for any other model to use.",
            disabled=all(site in work.region.sites.ids for site in scenario.plan.stations),
            on_click=_keep_site,
            args=(work, scenario),
        )


def _ask_for_site(work: Workspace, front: tuple[Mapping[str, Any], ...], *, disabled: bool) -> None:
    by_text = {
        f"Site {it['label']}: route {amount(it['objective'])}, "
        f"preference {amount(it['preference'])}": it
        for it in front
    }
    key = f"front_site:{hash(tuple(by_text))}"
    st.session_state[key] = next(text for text, it in by_text.items() if it["chosen"])

    def choose() -> None:
        Form(work.region_key).put(MIN_PREFERENCE.name, by_text[st.session_state[key]]["preference"])
        solve_next()

    st.markdown(f"**{counted(len(front), 'site')} worth considering**")
    widget: Any = st.radio if len(front) <= _LISTED_SITES else st.selectbox
    widget(
        "Show the worst route of",
        list(by_text),
        key=key,
        on_change=choose,
        disabled=disabled,
        label_visibility="collapsed",
    )


def _ask_for_blocks(work: Workspace, blocks: PreferenceShapes) -> None:
    st.markdown(f"**{counted(len(blocks), 'preference block')}**")
    st.caption("Higher suits a station better; elsewhere it is 0. Add one with “Draw blocks”.")
    first = 0
    if len(blocks) > _PAGE_ROWS:
        pages = range(0, len(blocks), _PAGE_ROWS)
        first = st.selectbox("Show", pages, format_func=lambda k: f"Blocks from {k + 1}")

    def revalue(position: int, key: str) -> None:
        block = (st.session_state[key], blocks[position][1])
        _change(
            work, BLOCKS, PreferenceShapes((*blocks[:position], block, *blocks[position + 1 :]))
        )

    for position, (value, _) in list(enumerate(blocks))[first : first + _PAGE_ROWS]:
        name, key = f"Block {position + 1}", f"block_value:{work.region_key}:{position}"
        st.session_state[key] = value
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(name, width=62)
            st.number_input(
                f"{name}: preference",
                min_value=0.0,
                step=0.1,
                format="%g",
                key=key,
                on_change=revalue,
                args=(position, key),
                label_visibility="collapsed",
            )
            st.button(
                "Remove",
                type="tertiary",
                key=f"block_remove:{position}",
                on_click=_change,
                args=(work, BLOCKS, PreferenceShapes(blocks[:position] + blocks[position + 1 :])),
            )


def _ask_for_reading() -> dict[str, str | None]:
    """What a file may leave open, under the headings that the messages name."""
    with st.expander("Columns"):
        typed = {"column": st.text_input("Preference", placeholder="Guess from the names")}
    with st.expander("Reading"):
        for name, example in (("crs", "EPSG:27700"), ("encoding", "cp1250"), ("decimal", ",")):
            typed[name] = st.text_input(
                READING_LABELS[name], placeholder=example, key=f"shapes_{name}"
            )
    return {name: text.strip() or None for name, text in typed.items()}


def _ask_for_file(
    work: Workspace,
    parameter: Parameter[PreferenceShapes],
    shapes: PreferenceShapes,
    reading: dict[str, str | None],
) -> None:
    upload = st.file_uploader(
        parameter.label,
        help=f"{parameter.help} Any GIS layer or table with a column called preference or value. "
        "It replaces those that are there.",
        key=f"upload:{parameter.name}:{_edition()}",
    )
    with errors_as_messages(), saved_uploads({parameter.name: upload}) as paths:
        if path := paths.get(parameter.name):
            _change(work, parameter, read_preferences(path, work.region, parameter.name, **reading))
            st.rerun()
    show_notes(shapes.notes)
    if shapes:
        label = f"Clear the {parameter.name} ({counted(len(shapes), 'shape')})"
        st.button(label, on_click=_change, args=(work, parameter, PreferenceShapes()))


def _shapes(inputs: SolveInputs, parameter: Parameter[PreferenceShapes]) -> PreferenceShapes:
    shapes: Any = inputs.parameters[parameter.name]
    return shapes if isinstance(shapes, PreferenceShapes) else PreferenceShapes(shapes)


def _edition() -> int:
    """Counts the changes of shapes, so that the map and the uploaders start empty after each."""
    return int(st.session_state.get("shapes_edition", 0))


def _change(
    work: Workspace, parameter: Parameter[PreferenceShapes], shapes: PreferenceShapes
) -> None:
    form = Form(work.region_key)
    form.put(parameter.name, shapes)
    form.put(MIN_PREFERENCE.name, 0.0)  # the site that was chosen may be gone
    st.session_state["shapes_edition"] = _edition() + 1
    work.show(MODEL_PLAN)
    solve_next()


def _keep_site(work: Workspace, scenario: Scenario) -> None:
    inputs, last, source = work.changed_inputs(), work.sidebar_inputs(), work.delay()[1]
    work.add_region(replace(scenario.region, name=f"{scenario.region.name}, with a new site"))
    work.inputs = replace(last, region_key=work.region_key)
    for name, value in (inputs | {DELAY_SOURCE: source}).items():
        Form(work.region_key).put(name, value)
    st.toast("“New site” is now a candidate in this copy of the region.")
