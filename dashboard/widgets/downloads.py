"""Files to take away."""

import re
from functools import partial

import streamlit as st

# Takes a label, the content, a file name and a media type. A download never runs the page again.
offer_file = partial(st.download_button, on_click="ignore", icon=":material/download:")


def file_stem(title: str) -> str:
    return re.sub(r"\W+", "-", title).strip("-").lower()[:80]
