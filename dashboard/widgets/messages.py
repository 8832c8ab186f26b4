"""Errors and notes on the page: always plain text, never a traceback."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.widgets.setting_labels import page_words
from emscore.errors import EmsError
from emscore.messages import Message
from emscore.region import Note
from emscore.render.escape import markdown_text


def explain(error: Exception) -> str:
    if isinstance(error, EmsError):
        return Message(error)
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Try fewer zones or fewer sites."
    return (
        "Something went wrong inside the program; your region and settings are unchanged. "
        "The details are in the window where the dashboard was started."
    )


def show_error(text: str) -> None:
    st.error(markdown_text(page_words(text)), icon=":material/error:")


@contextmanager
def errors_as_messages() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        show_error(explain(error))


def show_notes(notes: Iterable[Note]) -> None:
    for note in sorted(notes, key=lambda note: not note.warning):
        icon = ":orange[:material/warning:]" if note.warning else ":gray[:material/info:]"
        st.markdown(f"{icon} {markdown_text(page_words(note.text))}")
