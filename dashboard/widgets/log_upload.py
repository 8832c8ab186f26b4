"""Asking for a call log that is not saved with the work, and for how to read it."""

from collections.abc import Mapping
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard.state.call_log import LogFile
from dashboard.state.pending_region import PendingRegion
from dashboard.widgets.file_preview import show_columns
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.reading import ask_for_reading
from emscore.files.table.coordinates import PLANE
from emscore.region import Region

_FILTERS = {
    "call_types": ("Types", "Only these calls, such as Medical. Separate several with commas."),
    "unit_types": ("Unit types", "Only these units count as arriving, such as ambulances."),
}


def ask_for_log(
    label: str,
    meaning: str,
    region: Region,
    *,
    key: str,
    kept: LogFile | None = None,
    filters: Mapping[str, tuple[str, str]] = _FILTERS,
    **more: Any,
) -> LogFile | None:
    """`kept` is an earlier answer, for once a reload or another page has emptied the uploader."""
    upload = st.file_uploader(label, key=key, help=meaning, **more)
    pending = _pending_of(upload, f"{key}:pending")
    if pending is None and kept:
        pending = PendingRegion({"calls": kept.file})
        for name, value in kept.options.items():
            if isinstance(value, str):
                st.session_state.setdefault(f"{key}:{name}", value)
    if pending is None:
        return None
    row = st.container(horizontal=True)
    if row.button("Columns"):
        st.session_state[f"{key}:open"] = True
    with row.popover("Reading"):
        options = {
            name: st.text_input(title, placeholder="All", help=text, key=f"{key}:{name}").strip()
            or None
            for name, (title, text) in filters.items()
        }
        options |= ask_for_reading(scope=f"{key}:", matrix=False)
    if not region.crs:
        options["crs"] = PLANE
    if st.session_state.get(f"{key}:open"):
        _ask_for_columns(label, pending, options, f"{key}:open")
    file = pending.files["calls"]
    return LogFile(file, file.source, options | {"columns": dict(file.columns)})


def _ask_for_columns(
    title: str, pending: PendingRegion, options: dict[str, Any], open_key: str
) -> None:
    """Open until it is dismissed, although the whole page runs again after each reading."""

    def close() -> None:
        st.session_state.pop(open_key, None)

    @st.dialog(title, width="large", on_dismiss=close)
    def ask() -> None:
        if open_key not in st.session_state:
            st.rerun()
        with errors_as_messages():
            show_columns(pending, "calls", options)
        st.button("Done", type="primary", on_click=close)

    ask()


def _pending_of(upload: UploadedFile | None, key: str) -> PendingRegion | None:
    pending: PendingRegion | None
    file_id, pending = st.session_state.pop(key, (None, None))
    if upload is None:
        return None
    if pending is None or file_id != upload.file_id:
        pending = PendingRegion()
        pending.add("calls", upload)
    st.session_state[key] = upload.file_id, pending
    return pending
