"""Errors and notes on the page: always plain text, never a traceback."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.wording import explain, page_words
from emscore.region import Note
from emscore.render.escape import markdown_text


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
