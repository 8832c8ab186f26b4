"""Today's vehicles from a file, for the region that is open."""

from dataclasses import replace

import streamlit as st

from dashboard.state.projects import open_region
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.wording import explain
from emscore.files.places.today import with_today
from emscore.region import Region

_EDITED = " (edited)"


def as_edited(region: Region) -> Region:
    return replace(region, name=region.name.removesuffix(_EDITED) + _EDITED)


def ask_for_today(work: Workspace) -> None:
    # A new key empties the uploader. A refusal must outlast a redraw that was not asked for.
    tries, refusal = st.session_state.get(last := f"today_tries:{work.region_key}", (0, ""))
    key = f"today_file:{work.region_key}:{tries}"

    def read() -> None:
        st.session_state[last] = tries + 1, ""
        try:
            with saved_uploads({"today": st.session_state[key]}) as paths:
                open_region(work, as_edited(with_today(work.timed_region(), paths["today"])))
        except Exception as error:
            st.session_state[last] = tries + 1, explain(error)
        else:
            st.toast("This copy of the region has the file's vehicles as today's.")

    if refusal:
        show_error(refusal)
    st.file_uploader(
        "Today's vehicles in this region",
        help="A row for each vehicle with its site, or the columns site and vehicles. It opens a "
        "copy of the region with the same settings. The present one stays in the list.",
        key=key,
        on_change=read,
    )
