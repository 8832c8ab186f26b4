"""The edited plan in today's world and in a changed one."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.screens.what_if.controls import offer_keeping
from dashboard.screens.what_if.editor import PlanEditor
from dashboard.screens.what_if.world.editor import WorldEditor, open_world
from dashboard.screens.what_if.world.studies import show_studies
from dashboard.screens.what_if.world.tools import OnClick, ask_for_tool
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_table
from dashboard.widgets.headline import show_figures
from dashboard.widgets.map_panel import background, mount_map, show_map, surveyed
from dashboard.widgets.messages import show_error
from emscore.changes import Changes
from emscore.future.words import describe_changes
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import summarise
from emscore.render.map.future_gains import in_time_gains_scene
from emscore.render.map.gains import gains_scene
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.map.shading import EXPECTED
from emscore.render.web.editing import editing_base, with_sketch
from emscore.render.web.leaflet import scene_group
from emscore.scoring.scenario import Scenario
from emscore.study.futures.effect import before_and_after
from emscore.study.futures.moving import moved_to
from emscore.study.what_if.edits import EditedPlan
from emscore.text import percent

_MAP_PIXELS = 470
_LAYERS = frozenset({"stations", "hospitals", "roads", "boundary"})
_VIEWS: dict[str, Callable[[Scenario, Scenario], Scene]] = {
    "Who gains and loses": lambda before, after: in_time_gains_scene(before, after, _LAYERS),
    "Change in driving time": lambda before, after: gains_scene(before, after, _LAYERS),
    "After": lambda _, after: plan_scene(after, MapOptions(EXPECTED, _LAYERS)),
    "Before": lambda before, _: plan_scene(before, MapOptions(EXPECTED, _LAYERS)),
}


def show_world(work: Workspace, plans: PlanEditor, ask_for_half: Callable[[], object]) -> None:
    edited = plans.edited
    editor = open_world(work, edited.region)
    worlds = (moved_to(edited.now, it) for it in (editor.today, editor.future))
    judged = work.judged(edited.start, *worlds)  # a kept scenario brings its own operations
    _, before, after = judged.scenarios

    def adopt(found: Scenario) -> None:
        plans.edit(lambda _: EditedPlan.of(moved_to(found, editor.today)))

    def say_kept(said: str) -> None:
        editor.message = f"{said} Compare can now judge any plan in this future."

    # Always the same blocks in the same order: a map that moved would be mounted afresh.
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        ask_for_half()
        title = edited.start.title + ", edited" * (edited.now.plan != edited.start.plan)
        st.subheader(markdown_text(f"What if: “{title}”"), anchor=False, width="content")
        st.badge(summarise(after).fleet)
        st.space("stretch")
        _offer_futures(work, editor)
        offer_keeping(work, after, "A future", say_kept)
    with st.container():
        shown = (after, before) if after.region.changes else (after,)
        show_figures(replace(judged, scenarios=shown), when="before")
    with st.container():
        _show_state(editor, after)
    canvas, side = st.columns([3, 2])
    with side, st.container(key="what_if_side", height=525, border=False, gap="xsmall"):
        tool = ask_for_tool(editor)
        with st.container(border=True, gap="xsmall"):
            on_click = tool(editor)
        show_studies(work, editor, after, adopt)
    with canvas:
        view = st.container()
        with st.container(key="what_if_canvas"):
            if not after.region.has_map:
                show_map(work.region, after, MapOptions(), key="world_map")
            else:
                name = view.segmented_control(
                    "The map shows",
                    list(_VIEWS),
                    default=next(iter(_VIEWS)),
                    required=True,
                    key="world_view",
                    persist_state="session",
                    disabled=not after.region.changes,
                    label_visibility="collapsed",
                )
                name = name if after.region.changes else "Before"
                base = surveyed(work.region, None if name == "Before" else after)
                _show_canvas(
                    work, editor, editing_base(base), _VIEWS[name](before, after), on_click
                )
    if after.region.changes:
        show_table(before_and_after(before, after))


def _show_state(editor: WorldEditor, after: Scenario) -> None:
    """One line in the usual case, so that the map does not jump under the pointer."""
    if editor.error:
        show_error(editor.error)
        return
    said = editor.message or " ".join(describe_changes(editor.future))
    said = markdown_text(said or "The world is as it is today. Change it on the right.")
    if lost := after.scorecard.unreachable_share:
        said = (
            f":red[**{percent(lost)} of demand has no route, and the times leave it out.**] {said}"
        )
    st.container(key="world_said").markdown(said)


def _show_canvas(
    work: Workspace, editor: WorldEditor, base: object, scene: Scene, on_click: OnClick
) -> None:
    key = f"world_map:{work.region_key}"

    def take_clicks() -> None:
        for click in (st.session_state.get(key) or {}).get("clicks", ()):
            if click["id"] not in editor.seen_clicks:
                editor.seen_clicks.add(click["id"])
                if on_click:
                    on_click(tuple(click["place"]))

    layers = [scene_group(with_sketch(scene, editor.corners, editor.today.crs), background())]
    mount_map(base, layers, key=key, height=_MAP_PIXELS, on_change=take_clicks)


def _offer_futures(work: Workspace, editor: WorldEditor) -> None:
    menu = st.popover("Start from", icon=":material/flag:", key="world_starts", on_change="rerun")
    if not menu.open:
        return

    def start(changes: Changes) -> None:
        editor.start_from(changes)
        st.session_state["world_starts"] = False

    kept = {it.title: it.region.changes for it in work.scenarios.values() if it.region.changes}
    for k, (title, changes) in enumerate([("Today's world", Changes()), *kept.items()]):
        label = markdown_text(title)
        menu.button(label, f"world_start:{k}", on_click=start, args=(changes,), type="tertiary")
