"""The sites of the region that is open, in a table that can be edited."""

from dataclasses import replace

import streamlit as st

from dashboard.screens.data.building import await_region, is_building
from dashboard.state.jobs import Job
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.today_upload import as_edited, ask_for_today
from emscore.files.places.site_table import site_table, with_sites
from emscore.render.escape import markdown_text


def show_sites(work: Workspace) -> None:
    busy = is_building(work)
    with st.container(), errors_as_messages():
        _edit_sites(work, busy=busy)
    with st.container():
        await_region(work, busy=busy)
    ask_for_today(work)


def _edit_sites(work: Workspace, *, busy: bool) -> None:
    region = replace(work.region, travel=work.sidebar_inputs().travel)
    st.markdown(
        f"The sites of **{markdown_text(region.name)}**, the region that is open on the Plan page. "
        ":gray[Double-click a cell to change it. Add a site in the last row; to delete one, tick "
        "its left edge and press Delete.]"
    )
    # An editor forgets its changes when it is not drawn, so it starts again from the last table.
    key = f"sites:{work.region_key}"
    if key not in st.session_state:
        st.session_state[f"{key}:start"] = st.session_state.get(f"{key}:last", site_table(region))
    column = st.column_config
    edited = st.session_state[f"{key}:last"] = st.data_editor(
        st.session_state[f"{key}:start"],
        num_rows="dynamic",
        hide_index=True,
        key=key,
        height=400,
        column_config={
            "id": column.TextColumn("Id", help="Leave it empty to have one made."),
            "name": column.TextColumn("Name", help="Shown on maps and in tables.", width=170),
            "vehicles": column.NumberColumn(
                "Today", help="Vehicles there now.", min_value=0, step=1
            ),
            "required": column.CheckboxColumn("Required", help="Every plan must use it."),
            "forbidden": column.CheckboxColumn("Forbidden", help="No plan may use it."),
            "max_vehicles": column.NumberColumn(
                "Limit", help="The most vehicles; empty for no limit.", min_value=0, step=1
            ),
            "existing_station": column.CheckboxColumn(
                "Station", help="It is a station already, with or without vehicles."
            ),
            "lat": column.NumberColumn("Latitude", help="Degrees north.", format="%.5f"),
            "lon": column.NumberColumn("Longitude", help="Degrees east.", format="%.5f"),
            "open_cost": column.NumberColumn(
                "Opening cost", help="Where costs count.", min_value=0
            ),
            "close_cost": column.NumberColumn(
                "Closing cost", help="Where costs count.", min_value=0
            ),
        },
        placeholder="",
    ).reset_index(drop=True)
    with st.container(horizontal=True):
        if st.button(
            "Use these sites",
            help="Makes a new region and opens it. The present one stays in the list.",
            type="primary",
            disabled=busy,
        ):
            work.building = Job(lambda _: with_sites(as_edited(region), edited))
            st.rerun()
