"""A Streamlit page that shows the maps the way the dashboard does."""

import streamlit as st
from streamlit_folium import st_folium

from emscore.render.escape import markdown_text
from emscore.render.map.scene import DEFAULT_LAYERS, MapOptions, layers
from emscore.render.web.drawing import drawing_map
from emscore.render.web.leaflet import base_map, plan_layers
from tests.render.scenarios import AWKWARD_NAME, planned, town

region = town(name=AWKWARD_NAME)
if "text" in st.query_params:
    st.markdown(markdown_text(st.query_params["text"]))
elif "draw" in st.query_params:
    canvas = drawing_map(region, MapOptions())
    drawn = st_folium(canvas, height=450, width=None, returned_objects=["all_drawings"])
    rings = [it["geometry"]["coordinates"][0] for it in drawn["all_drawings"] or ()]
    st.text(f"Drawn: {rings}")
else:
    if st.checkbox("Change everything"):
        scenario = planned(region, {0: 1, 4: 1, 22: 3})
        options = MapOptions("time", frozenset(layers(scenario)), "tiles/{z}/{x}/{y}.png")
    else:
        scenario, options = planned(region), MapOptions("coverage", DEFAULT_LAYERS)
    st_folium(
        base_map(region),
        feature_group_to_add=plan_layers(scenario, options),
        height=450,
        width=None,
        returned_objects=[],
    )
