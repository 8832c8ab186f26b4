"""The table that OSRM or openrouteservice answers with, as a long matrix."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from emscore.files.formats.source import Source
from emscore.files.limits import check_pairs
from emscore.files.table.input_table import InputTable

SOURCE, DESTINATION = "source position", "destination position"  # counted from 1


def is_router_table(document: Any) -> bool:
    return isinstance(document, dict) and any(
        isinstance(document.get(it), list) for it in ("durations", "distances")
    )


def router_table(source: Source, document: dict[str, Any]) -> InputTable:
    """It has no ids. `ends` keeps where the router put its sources and destinations."""
    columns = {"seconds": document.get("durations"), "metres": document.get("distances")}
    given = {name: np.array(it, dtype=float) for name, it in columns.items() if it is not None}
    sources, destinations = next(iter(given.values())).shape
    check_pairs(destinations, sources)
    rows, across = np.divmod(np.arange(sources * destinations), max(destinations, 1))
    cells = pd.DataFrame(
        {SOURCE: rows + 1, DESTINATION: across + 1}
        | {name: it.reshape(sources, destinations).ravel() for name, it in given.items()}
    )
    table = source.table(cells.set_axis(cells.index + 1), cells.columns, row_word="pair")
    sides = [document.get(side) or () for side in ("sources", "destinations")]
    if list(map(len, sides)) != [sources, destinations] or not all(map(all, sides)):
        return table
    first, second = (
        np.array([it["location"] for it in side], dtype=float).reshape(len(side), 2)
        for side in sides
    )
    return replace(table, ends=(first, second)) if np.isfinite([*first, *second]).all() else table
