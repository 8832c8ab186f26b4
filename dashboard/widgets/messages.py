"""Errors and notes on the page: always plain text, never a traceback."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from dashboard.widgets.setting_labels import for_the_page
from emscore.errors import EmsError
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.region import Note
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import without_flags

_SIDEBAR = {
    **{it.flag: it.label for model in MODELS.values() for it in model.parameters},
    **{it.flag: it.label for it in (SEED, TIME_LIMIT)},
    "--delay": "Delay before leaving",
    "--directions": "Directions",  # the travel times' input, and the start of minimax's
}
_BRACKETED = re.compile(r" \((--[a-z][\w-]*)(?: or (--[a-z][\w-]*)| [a-z]+)?\)")
_NEARBY = 12  # characters that may stand between an input's name and its flag


def page_words(text: str) -> str:
    """A flag becomes its input's label, or goes where the sentence has just named that input."""

    def named(match: re.Match[str]) -> str:
        flags = list(filter(None, match.groups()))
        if not set(flags) <= set(_SIDEBAR):
            return match[0]
        labels = [_SIDEBAR[flag] for flag in flags]
        before = text[: match.start()][-len(labels[0]) - _NEARBY :]
        if len(labels) == 1 and labels[0].lower() in before.lower():
            return ""
        return f" ({' or '.join(f'“{label}”' for label in labels)})"

    return without_flags(for_the_page(_BRACKETED.sub(named, text)))


def explain(error: Exception) -> str:
    if isinstance(error, EmsError):
        return str(error)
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
