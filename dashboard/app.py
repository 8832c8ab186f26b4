"""The entry script: choose a page and run it."""

from pathlib import Path

import streamlit as st

from dashboard.launch.streamlit_patches import patch_streamlit
from dashboard.launch.upload_folder import clear_abandoned_uploads
from dashboard.navigation import forwarding_pages, pages
from dashboard.state.autosave import work_kept
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.style import apply_style

# Left to itself, Streamlit would fetch the tab's icon from the internet.
icon = Path(__file__).with_name("icon.svg")
st.set_page_config("Ambulance planner", icon, layout="wide", initial_sidebar_state=330)
patch_streamlit()  # for a plain `streamlit run`; ems-dashboard has done it already
clear_abandoned_uploads()  # likewise
apply_style()
page = st.navigation([*pages().values(), *forwarding_pages()], position="top")
with errors_as_messages(), work_kept():
    page.run()
