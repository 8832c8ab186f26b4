"""How files are read: the coordinate system, encoding, decimal mark, dates and units."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dashboard.wording import READING_LABELS
from emscore.files.matrix.units import MATRIX_UNITS
from emscore.files.table.dates import DATE_ORDERS
from emscore.files.table.long_names import UNIT_NAMES

_UNITS = {unit: UNIT_NAMES[unit] for unit in MATRIX_UNITS}
_MARKS = {"": "Guess", ".": "Point", ",": "Comma"}
_ORDERS = {"": "Guess", **{order: text.capitalize() for order, text in DATE_ORDERS.items()}}
_KEPT: dict[str, Any] = {"persist_state": "session"}


def ask_for_reading(*, scope: str = "", matrix: bool = True) -> dict[str, Any]:
    def choice(name: str, choices: Mapping[Any, str], meaning: str) -> Any:
        label = READING_LABELS[name]
        return st.selectbox(
            label,
            list(choices),
            format_func=choices.__getitem__,
            help=meaning,
            key=scope + name,
            **_KEPT,
        )

    def text(name: str, meaning: str, empty: str = "Guess") -> str | None:
        typed = st.text_input(
            READING_LABELS[name],
            placeholder=empty,
            help=meaning,
            key=scope + name,
            **_KEPT,
        )
        return typed.strip() or None

    st.caption("These settle only what a file leaves open. A message says when one is needed.")
    with st.container(width=400):
        options = {
            "crs": text("crs", "Of x and y: EPSG:32633, say, or plane for plain kilometres."),
            "encoding": text("encoding", "Of text files, such as cp1250."),
            "decimal": choice(
                "decimal", _MARKS, "It says whether 1.234 is about one or a thousand."
            ),
            "date_order": choice("date_order", _ORDERS, "It says which day 01/02/2024 is."),
            "time_zone": text(
                "time_zone", "For a log in UTC, such as Europe/Berlin.", "As written"
            ),
        }
        if matrix:
            options["matrix_unit"] = choice(
                "matrix_unit", _UNITS, "Distances become times at the speed in the sidebar."
            )
    return {name: value or None for name, value in options.items()}
