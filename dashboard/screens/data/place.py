"""A place name, and which of its matches is meant."""

import streamlit as st

from dashboard.state.jobs import Task
from dashboard.widgets.progress import show_task
from emscore.render.escape import markdown_text
from emscore.roads.fetch.places import PlaceMatch, split_code
from emscore.run import Run

MATCH_KEY = "place_match"


def ask_for_place() -> str | None:
    """As `load_region` takes it."""
    place = st.text_input(
        "Place",
        placeholder="Krems an der Donau, Austria",
        help="A town, county or district. Its roads, hospitals and stations are downloaded "
        "from OpenStreetMap.",
        key="place",
        persist_state="session",
    ).strip()
    if not place:
        return None
    search: Task[list[PlaceMatch]] = st.session_state.setdefault("place_search", Task())
    if search.asked != place:
        search.clear()
        search.start(place, lambda run: _matches(place, run))
    if not (matches := show_task(search, place)):
        return place

    name, _ = split_code(place)
    labels = {f"{name}#{it.code}": markdown_text(it.label) for it in matches}
    was_seen = st.session_state.get(MATCH_KEY) in labels
    if not was_seen:
        st.session_state.pop(MATCH_KEY, None)
    chosen = st.radio(
        "Which one do you mean?" if len(matches) > 1 else "Found",
        list(labels),
        format_func=labels.__getitem__,
        help="Check the country and the area. If yours is missing, add its county or country.",
        key=MATCH_KEY,
        persist_state="session",
    )
    # A bare name keeps the warning about namesakes, for whoever built before the list came.
    return chosen if was_seen else place


def _matches(place: str, run: Run) -> list[PlaceMatch]:
    from emscore.roads.download import find_places  # it loads GeoPandas

    return find_places(place, run=run)
