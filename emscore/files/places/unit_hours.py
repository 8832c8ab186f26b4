"""Hours on duty, from the columns `days`, `from` and `to` of a list of vehicles."""

import re

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.table.columns import column_like
from emscore.files.table.dates import weekdays_in
from emscore.files.table.input_table import InputTable


def share_on_duty(table: InputTable) -> Floats | None:
    """By row and hour of the day, over the week. None where the table has no such columns."""
    days, start, end = (column_like(table, it) for it in ("days", "from", "to"))
    if not (days or (start and end)):
        return None
    weekly = np.ones(len(table))
    if days:
        weekly = np.array([_share_of_week(it) for it in table.text(days)])
        table.refuse(np.isnan(weekly), "these are no weekdays.", days, "Write them as in mon-fri.")
    first, length = np.zeros(len(table)), np.full(len(table), 24.0)
    if start and end:
        first, last = _hours(table, start), _hours(table, end)
        fix = "Give both, or neither for all day."
        table.refuse(np.isnan(first) != np.isnan(last), "only one hour is given.", end, fix)
        first, length = np.nan_to_num(first), np.nan_to_num((last - first) % 24)
    since = (np.arange(24) + 0.5 - first[:, None]) % 24
    return np.asarray(weekly[:, None] * (since < np.where(length > 0, length, 24)[:, None]))


def _share_of_week(text: str) -> float:
    try:
        spans = (text.lower() or "mon-sun").split(",")
        return len({day for it in spans for day in weekdays_in(it.strip())}) / 7
    except InputError:
        return np.nan


def _hours(table: InputTable, column: str) -> Floats:
    texts = table.text(column)
    found = [re.fullmatch(r"(\d\d?)(?:\.0|:([0-5]\d)(?::00)?)?", it) for it in texts]
    hours = np.array([int(it[1]) + int(it[2] or 0) / 60 if it else np.nan for it in found])
    unread = ~(hours <= 24) & (texts != "").to_numpy(dtype=bool)
    table.refuse(unread, "this is no time of day.", column, "Write it as 8 or 08:30.")
    return hours
