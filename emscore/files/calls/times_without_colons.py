"""Times of day without a colon, as dispatch systems write them: 0805 or 080510."""

import re
from dataclasses import replace

from emscore.files.calls.portal_names import hinted
from emscore.files.table.columns import chosen_column, guesses
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, unit_in
from emscore.files.table.roles import EVENTS
from emscore.files.table.values import first_values
from emscore.text import listing

_CLOCK = r"([01]\d|2[0-3])[0-5]\d([0-5]\d)?"


def with_colons(table: InputTable) -> InputTable:
    """Only where the time of the call is written so, since codes and durations look alike."""

    def columns_for(role: str) -> list[str]:
        if chosen := chosen_column(table, role):
            return [chosen]
        long_named = (it for group in hinted(table, role) for it in group)
        return guesses(table, role) or [it for it in long_named if _is_of_a_clock(it, role)]

    if not any(_width(table, it) for it in columns_for("received")) or not columns_for("call_date"):
        return table
    cells = table.cells.copy()
    columns = dict.fromkeys(it for role in ("received", *EVENTS) for it in columns_for(role))
    widths = {column: width for column in columns if (width := _width(table, column))}
    for column, width in widths.items():
        text = table.text(column)
        digits = text.str.zfill(width)
        clock = digits.str[:2] + ":" + digits.str[2:4] + ":" + digits.str[4:].str.zfill(2)
        cells[column] = clock.where(text.str.fullmatch(rf"\d{{1,{width}}}"), text)
    table.note(f"read {listing(map(repr, widths))} as times of day, with 0805 for 8:05.")
    return replace(table, cells=cells)


def _is_of_a_clock(column: str, role: str) -> bool:
    return says(column, "date" if role == "call_date" else "time") and not unit_in(column)


def _width(table: InputTable, column: str) -> int | None:
    """4 or 6 if the first values are all such times; a spreadsheet drops their leading zeros."""
    values = first_values(table, column, 500)
    width = max(map(len, values), default=0)
    return width if values and all(re.fullmatch(_CLOCK, it.zfill(width)) for it in values) else None
