"""Stations and hospitals that a public list keeps, though they are closed or not yet built."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np

from emscore.arrays import Flags
from emscore.files.table.columns import chosen_column, key
from emscore.files.table.dates import readings
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, words
from emscore.files.table.roles import ROLES
from emscore.files.table.values import NO_VALUE, flags, flags_of, holds_flags
from emscore.messages import see
from emscore.text import listing

_SHUT = (
    "closed|inactive|planned|proposed|future|pending|under construction|decommissioned|abandoned"
    "|demolished|disused|defunct|former|retired|suspended|mothballed|vacant|out of (service|use)"
    "|(not|non|no longer) ?(in service|in use|operational|operating|active|open|built)"
    "|geschlossen|geplant|ferm[eé]e?|cerrad[oa]"
)
_OPEN = "open|active|operational|operating|in service|in use|existing|current|ok|staffed"
_YES_IS_SHUT = "closed|inactive|planned|proposed|decommissioned|retired"
_CLOSING_DATE = "(clos(e|ed|ing|ure)|decommission(ed)?) ?date|date closed"
_EMERGENCY = (
    "(has )?(emergency( (services?|department|dept|room|care))?|ed|er|a ?(and )?e)( (flag|yn))?"
)


def out_of_use(table: InputTable, outcome: str, *, needs_emergency: bool = False) -> Flags:
    """The rows that any column marks so. A warning gives the `outcome` for them."""
    shut = np.zeros(len(table), dtype=bool)
    if table.is_declined("status"):
        return shut
    chosen = chosen_column(table, "status")
    way_out = f"choose none as the status {see('status_column')}"
    if table.purpose == "today":  # which has no such choice
        way_out = "remove that column"
    for column in [chosen] if chosen else table.columns[:200]:
        marked = _marked(table, column, bool(chosen), needs_emergency)
        if marked is None:
            continue
        if chosen or marked.any():
            table.use("status", column)
        if marked.any():
            values = listing(map(repr, table.text(column)[marked].unique()), most=3)
            table.warn(
                f"going by {column!r} ({values}), {table.where(marked)} {outcome}. To count every "
                f"row, {way_out}."
            )
        shut |= marked
    return shut


def _marked(table: InputTable, column: str, chosen: bool, needs_emergency: bool) -> Flags | None:
    name = words(column)
    is_emergency = needs_emergency and re.fullmatch(_EMERGENCY, name)
    is_status = chosen or re.fullmatch(ROLES["status"].names.replace(" ", "|"), key(column))
    if re.fullmatch(_CLOSING_DATE, name):
        return _by_value(table, column, _is_past)
    if not is_status and not is_emergency:
        return None
    given = ~flags_of(table.text(column).str.lower().isin(NO_VALUE))
    # Under 'status', 1 and 0 are codes as likely as yes and no.
    if holds_flags(table, column) and (chosen or "status" not in key(column)):
        return np.asarray(given & (flags(table, column) == says(column, _YES_IS_SHUT)))
    if is_emergency and not chosen:
        return _by_value(table, column, lambda it: it.lower() in ("no", "n", "false"))
    shut = _by_value(table, column, lambda it: says(it, _SHUT))
    unclear = given & ~shut & ~_by_value(table, column, lambda it: says(it, _OPEN))
    if unclear.any() and table.text(column).nunique() > 1:
        values = listing(map(repr, table.text(column)[unclear].unique()), most=5)
        table.warn(
            f"rows whose status {column!r} is {values} count as in use. If some are not, write "
            "'closed' there, or remove them."
        )
    return shut


def _by_value(table: InputTable, column: str, test: Callable[[str], bool]) -> Flags:
    text = table.text(column)
    return flags_of(text.isin([it for it in text.unique() if test(it)]))


def _is_past(text: str) -> bool:
    """Not a database's first day, which stands for never."""
    days = readings(re.sub(r"[ T]\d\d?:.*", "", text)).values()
    return bool(days) and 0 < min(days) <= max(days) <= (date.today() - date(1970, 1, 1)).days
