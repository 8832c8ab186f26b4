"""The pages, by route, and the parts of those that have several."""

from functools import partial
from typing import Any

import streamlit as st

# A route is also its page's folder.
_PAGES = {
    "data": ("Data", "database"),
    "today": ("Today", "history"),
    "plan": ("Plan", "map"),
    "what_if": ("What if", "touch_app"),
    "compare": ("Compare", "compare"),
    "report": ("Report", "description"),
}
_PARTS = {
    "data": {
        "region": "New region",
        "operations": "Operations",
        "sites": "Sites",
        "project": "Project",
    },
    "compare": {"side_by_side": "Side by side", "sweep": "Sweep", "stress": "Stress test"},
}
_PAGE_OF = {part: route for route, parts in _PARTS.items() for part in parts}
_RELEASED = ("region", "project", "sweep", "stress")  # people bookmark routes, so none is dropped


def pages() -> dict[str, st.Page]:
    return {
        route: st.Page(
            f"screens/{route}/page.py",
            title=title,
            icon=f":material/{icon}:",
            url_path=route,
            default=route == "plan",
        )
        for route, (title, icon) in _PAGES.items()
    }


def forwarding_pages() -> list[st.Page]:
    """Routes that now lead to a part of a page."""
    return [
        st.Page(partial(open_part, it), title=it, url_path=it, visibility="hidden")
        for it in _RELEASED
    ]


def open_part(part: str) -> None:
    st.switch_page(pages()[_PAGE_OF[part]], query_params={"part": part})


def link_to_part(part: str, label: str, **options: Any) -> None:
    st.page_link(pages()[_PAGE_OF[part]], label=label, query_params={"part": part}, **options)


def choose_part(route: str) -> str:
    """The address holds the choice, so that a reload or a bookmark keeps it."""
    parts, key = _PARTS[route], f"part:{route}"
    asked = st.query_params.get("part", "")
    st.session_state[key] = part = asked if asked in parts else next(iter(parts))
    st.segmented_control(
        "Part of the page",
        list(parts),
        format_func=parts.__getitem__,
        required=True,
        key=key,
        on_change=lambda: st.query_params.update(part=st.session_state[key]),
        label_visibility="collapsed",
    )
    return part
