"""Degrees with a compass point or with minutes and seconds, as in 17°06'30"W."""

import re

import numpy as np
import pandas as pd

from emscore.arrays import Floats
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import NO_VALUE, first_values, flags_of

_NUMBER = r"\d\d?(?:[.,]\d+)?"
_MINUTE, _SECOND = "['\u2032\u2019]", "(?:[\"\u2033\u201d]|''|\u2019\u2019)"
_ANGLE = (
    rf"^(?P<before>[-NSEW])? ?(?P<degrees>[01]?{_NUMBER}) ?[°º]? ?"
    rf"(?:(?<=\D)(?P<minutes>{_NUMBER}) ?{_MINUTE}? ?"
    rf"(?:(?<=\D)(?P<seconds>{_NUMBER}) ?{_SECOND}?)?)?"
    r" ?(?P<after>[NSEW])?$"
)
_HINT = rf"\d(?:[°º ]|{_MINUTE}|{_SECOND})*[A-Z]$|^[NSEW] ?\d|[°º]\s*\d"
COMPASS_PAIR = r"(\d[^NSEW]*[NS]|[NS] ?\d[^NSEW]*?)[,; ]+(\d[^NSEW]*[EW]|[EW] ?\d[^NSEW]*)"


def has_compass_points(table: InputTable, column: str) -> bool:
    return any(re.search(_HINT, it) for it in first_values(table, column, 20))


def compass_degrees(table: InputTable, column: str, text: pd.Series, points: str) -> Floats:
    """`points` is "NS" or "EW"; the second is negative. NaN where a cell is empty."""
    parts = text.str.extract(_ANGLE).fillna("")
    point = parts["before"] + parts["after"]
    degrees, minutes, seconds = (
        pd.to_numeric(parts[name].str.replace(",", ".")).to_numpy(dtype=float, na_value=np.nan)
        for name in ("degrees", "minutes", "seconds")
    )
    if (swapped := flags_of(point.isin(set("NSEW") - set(points)))).any():
        problem = f"this should be {' or '.join(points)}: latitude and longitude look swapped."
        raise table.doubt(swapped, problem, column, "Swap them back.")
    unread = np.isnan(degrees) & ~flags_of(text.str.lower().isin(NO_VALUE))
    unread |= flags_of(point.str.len() > 1) | (minutes >= 60) | (seconds >= 60)
    unread |= ((degrees % 1 > 0) & (minutes >= 0)) | ((minutes % 1 > 0) & (seconds >= 0))
    if flags_of(point == points[1]).any():  # among those with a W, a bare number may be one too
        unread |= flags_of(point == "") & (degrees > 0)
    problem = "write this as 17°06'W, or in decimal degrees with a minus for south and west."
    table.refuse(unread, problem, column)
    size = degrees + np.nan_to_num(minutes) / 60 + np.nan_to_num(seconds) / 3600
    return np.asarray(np.where(flags_of(point.isin(("-", points[1]))), -size, size))
