"""The pages, by route."""

import streamlit as st

# A route is also its page's folder. People bookmark routes, so none is ever taken away.
_PAGES = {
    "region": ("Your own region", "add_location_alt"),
    "today": ("Today", "history"),
    "plan": ("Plan", "map"),
    "compare": ("Compare", "compare"),
    "what_if": ("What if", "touch_app"),
    "sweep": ("Sweep", "show_chart"),
    "stress": ("Stress test", "speed"),
    "report": ("Report", "description"),
    "project": ("Project", "folder"),
}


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
