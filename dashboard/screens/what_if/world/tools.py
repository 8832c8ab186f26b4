"""The ways to change the world: what each asks for, and what a click on the map then does."""

from collections.abc import Callable
from typing import Any, TypeAlias

import streamlit as st

from dashboard.screens.what_if.world.editor import WorldEditor
from dashboard.state.uploads import saved_uploads
from dashboard.wording import page_words
from emscore.changes import Changes, Growth, SlowerHandover
from emscore.errors import InputError
from emscore.files.service.changes import with_changes
from emscore.future.closures import check_roads
from emscore.region import Region
from emscore.render.escape import markdown_text
from emscore.study.futures import drawn
from emscore.study.what_if.edits import Place

OnClick: TypeAlias = Callable[[Place], None] | None
_EVERYWHERE, _DRAWN = 0, 1  # beside the districts' names
_CLOSES, _OPENS, _SLOWER = "Closes", "Opens", "Handover"
_ROW: dict[str, Any] = {"horizontal": True, "vertical_alignment": "bottom"}


def ask_for_tool(editor: WorldEditor) -> Callable[[WorldEditor], OnClick]:
    tools = {
        "Growth": _growth,
        "Neighbourhood": _neighbourhood,
        "Close road": _closure,
        "Flood": _flood,
        "Hospital": _hospital,
    }
    name = st.segmented_control(
        "What changes",
        list(tools),
        default="Growth",
        required=True,
        key="world_tool",
        persist_state="session",
        on_change=editor.put_down,
        label_visibility="collapsed",
    )
    return tools[name]


def _growth(editor: WorldEditor) -> OnClick:
    region, names = editor.today, {_EVERYWHERE: "Everywhere", _DRAWN: "In an area that I draw"}
    places: list[Any] = [_EVERYWHERE, *[_DRAWN] * region.has_map]
    with st.container(**_ROW):
        percent = _number("Percent more", 20.0, -100.0, 1000.0, "Below 0, demand falls.")
        where = st.selectbox(
            "Where",
            places + sorted(set(region.zones.districts or ())),
            format_func=lambda it: names.get(it, it),
            key="world_where",
            on_change=editor.put_down,
        )
        factor = round(1 + percent / 100, 9)
        if where != _DRAWN:
            growth = Growth(factor, district=None if where == _EVERYWHERE else where)
            _add_button(editor, Changes(growth=(growth,)), disabled=not percent)
        _offer_file(editor, "growth", "A table with zone or district, and factor: 1.2 is 20% more.")
    if where != _DRAWN:
        st.caption("The calls grow with the demand, so vehicles are busier.")
        return None
    return _area(editor, lambda future, corners: drawn.growth_inside(future, corners, factor))


def _neighbourhood(editor: WorldEditor) -> OnClick:
    zones = editor.today.zones
    if _lacks_places(editor.today, "a new neighbourhood"):
        return None
    with st.container(**_ROW):
        usual = float(f"{0.02 * zones.demand.sum():.1g}")
        meaning = "In the unit of the region's demand. It calls as often as the rest does."
        demand = _number(f"Its {zones.demand_unit}", usual, usual / 1000, None, meaning)
        _offer_file(editor, "add_zones", "Points or polygons with demand.")
    st.caption("Click where it is built.")
    return lambda place: editor.add(lambda it: drawn.neighbourhood_at(it, place, demand))


def _closure(editor: WorldEditor) -> OnClick:
    if _lacks_roads(editor.today):
        return None
    with st.container(horizontal=True, vertical_alignment="center"):
        first = "Click on one side of the road or bridge, then on the other."
        st.caption("Now click on the other side." if editor.corners else first)
        _offer_file(editor, "close_roads", "Lines or areas that close the roads that they cross.")

    def take(place: Place) -> None:
        corners = [*editor.corners, place]
        editor.put_down()
        if len(corners) == 1:
            editor.corners = corners
        else:
            editor.add(lambda it: drawn.closure(it, corners))

    return take


def _flood(editor: WorldEditor) -> OnClick:
    if _lacks_roads(editor.today):
        return None
    return _area(editor, drawn.closure, file="Areas, in which every road is closed.")


def _hospital(editor: WorldEditor) -> OnClick:
    region = editor.future
    hospitals = region.hospitals
    is_timed = bool(hospitals) and region.has_map and region.travel.source != "matrix"
    labels: dict[Any, str] = hospitals.distinct_labels if hospitals and is_timed else {}
    what = st.radio(
        "What happens",
        [_CLOSES, _OPENS] * is_timed + [_SLOWER],
        format_func={_CLOSES: "One closes", _OPENS: "One opens", _SLOWER: "Slower handover"}.get,
        horizontal=True,
        key="world_hospital",
        label_visibility="collapsed",
    )
    if what == _OPENS:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("Click where it opens.")
            _offer_file(editor, "add_hospitals", "A table or a layer of hospitals.")
        return lambda place: editor.add(lambda it: drawn.hospital_at(it, place))

    def change(id_: str | None) -> Changes:
        if what == _CLOSES:
            return Changes(closed_hospitals=(str(id_),))
        return Changes(slower_handovers=(SlowerHandover(minutes, id_),))

    with st.container(**_ROW):
        if what == _SLOWER:
            minutes = _number("Minutes more", 15.0, 1.0, 600.0, "For the average handover.")
            labels = {None: "Every hospital", **labels}
        chosen = st.selectbox("Hospital", list(labels), format_func=labels.__getitem__)
        _add_button(editor, change(chosen))
    if not is_timed:
        st.caption("To close or open one, the region needs hospitals, and times to them.")
        return None
    st.caption("Or click the hospital on the map.")
    return lambda place: editor.add(lambda it: change(drawn.nearest_hospital(it, place)))


def _area(
    editor: WorldEditor, make: Callable[[Region, list[Place]], Changes], *, file: str = ""
) -> OnClick:
    corners = list(editor.corners)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Click three corners or more.")
        st.button(
            "Finish",
            type="primary",
            disabled=len(corners) < 3,
            on_click=lambda: editor.add(lambda it: make(it, corners)),
        )
        st.button("Clear", disabled=not corners, on_click=editor.put_down)
        if file:
            _offer_file(editor, "close_roads", file)
    return lambda place: editor.corners.append(place)


def _number(label: str, first: float, least: float, most: float | None, meaning: str) -> float:
    options: dict[str, Any] = {
        "format": "%g",
        "step": abs(first) / 4,
        "help": meaning,
        "width": 120,
    }
    return st.number_input(
        markdown_text(label), least, most, first, key=f"world:{label}:{first}", **options
    )


def _add_button(editor: WorldEditor, step: Changes, *, disabled: bool = False) -> None:
    st.button("Add", type="primary", disabled=disabled, on_click=editor.add, args=(lambda _: step,))


def _offer_file(editor: WorldEditor, option: str, meaning: str) -> None:
    key = f"world_file:{option}:{len(editor.answers.changes)}"

    def read(future: Region) -> Changes:
        with saved_uploads({option: st.session_state[key]}) as paths:
            files: dict[str, Any] = paths
            after = with_changes(future, **files)
        editor.message = " ".join(
            page_words(it.text) for it in after.notes[1:] if it.warning and it not in future.notes
        )
        before = vars(future.changes)
        return Changes(
            **{name: it[len(before[name]) :] for name, it in vars(after.changes).items()}
        )

    with st.popover("File", icon=":material/upload:"):
        st.file_uploader(meaning, key=key, on_change=editor.add, args=(read,))


def _lacks_roads(region: Region) -> bool:
    try:
        check_roads(region)
    except InputError as error:
        st.info(markdown_text(page_words(error)), icon=":material/add_road:")
        return True
    return False


def _lacks_places(region: Region, what: str) -> bool:
    if lacks := not region.has_map or region.travel.source == "matrix":
        st.info(f"A travel matrix has no times to {what}. Let a district grow instead.")
    return lacks
