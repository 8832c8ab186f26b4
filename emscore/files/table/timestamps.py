"""Columns of dates and clock times, as people and programs write them.

A value is cut at its first colon. Each side then has few distinct spellings, even in a million
rows, and only those are parsed.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emscore.arrays import Flags, Floats, Ints
from emscore.files.table.dates import DATE_ORDERS, day_in_words, possible_orders, readings
from emscore.files.table.input_table import InputTable
from emscore.files.table.time_zone_letters import seconds_ahead
from emscore.files.table.values import (
    NO_VALUE,
    TELLING_LETTERS,
    as_floats,
    first_values,
    holds_numbers,
    numbers,
)
from emscore.messages import see

DAY = 86_400
_DATE_AND_HOUR = re.compile(r"(.*?)(?:^|[ ,_]+|(?<=\d)[tT])(\d{1,2})")
_REST = (
    r"(?i)^(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d(?:[.,]\d+)?))? ?(?:(?P<half>[ap])\.? ?m\.?)? ?"
    r"(?P<letters>[a-z]{3,4}|z)?(?:(?P<hours>[-+]\d\d):?(?P<minutes>\d\d)?)?$"
)
_DOTTED_CLOCK = r"(^|[ T])(\d{1,2})[.h](\d\d)(?:\.(\d\d))?$"
_NO_CLOCK = r"\d\d?\.[6-9]\d|(2[5-9]|[3-9]\d)\.\d\d"
# The last is a local midnight in UTC, as ArcGIS exports a date.
_MIDNIGHT = r"(?i)(?<![\d:+-])(0?0:00(?!:(?!00))|12:00(:00)? ?AM|\d\d:00:00\+00$)"
_SERIAL = r"[2-6]\d{4}([.,]\d+)?"  # days since 1900, as spreadsheets count
_UNIX = r"[12]\d{9}(\d{3}|[.,]\d+)?"  # seconds or milliseconds since 1970
_SERIAL_OF_1970 = 25_569
_DAY_FRACTION = r"0[.,]\d{4,}"
_DAY_ZERO = (-25_569, -25_568, -25_567)  # about 1 January 1900: the date that a bare time is given
# Databases' own spellings, and how to write them with a space and colons.
_RESPELLED = {
    r"^((?:19|20)\d{6})[ T]?(\d\d)(\d\d)(\d\d)(Z?)$": r"\1 \2:\3:\4\5",  # 20240313080500
    r"^(\d\d[A-Za-z]{3}\d{2,4}):(\d\d?:.*)$": r"\1 \2",  # 13MAR2024:08:05:00
    r"^(\S+ \d\d)\.(\d\d)\.(\d\d(?:\.\d+)? [AP]M)$": r"\1:\2:\3",  # 13-MAR-24 08.05.00.000 PM
    r"^(.*[a-z] +\d\d?) (\d\d:\d\d:.*) (\d{4})$": r"\1 \3 \2",  # Wed Mar 13 08:05:00 CET 2024
    r"^(.* GMT[-+]\d{4}) \(.*\)$": r"\1",  # 08:05:00 GMT+0100 (Central European Standard Time)
}


@dataclass(frozen=True, eq=False)
class Timestamps:
    """Each is NaN where the cell does not give it."""

    days: Floats  # since 1970
    seconds: Floats  # since midnight, as written
    ahead_seconds: Floats  # of UTC


@dataclass(frozen=True, eq=False)
class _Spelled:
    dates: list[str]
    date_of: Ints  # by row
    seconds: Floats
    ahead_seconds: Floats
    unread: Flags


def holds_timestamps(table: InputTable, column: str) -> bool:
    """Whether most of a column's first values are dates or clock times. An empty one may be."""
    text = first_values(table, column)
    if any(re.fullmatch(_NO_CLOCK, it) for it in text) and holds_numbers(table, column):
        return False  # minutes with decimals, of which some pass for 14.05
    like = (
        rf".*\d:\d\d.*|.*{_DOTTED_CLOCK}|{_SERIAL}|{_UNIX}|{_DAY_FRACTION}|{'|'.join(_RESPELLED)}"
    )
    return 2 * sum(bool(re.fullmatch(like, it) or readings(it)) for it in text) >= len(text)


def holds_clock_times(table: InputTable, column: str) -> bool:
    """Whether a column holds timestamps, and not all of its first ones are dates or midnight."""
    timed = rf".*\d:\d\d.*|.* \d\d?[.h]\d\d.*|[2-6]\d{{4}}[.,]\d+|{_UNIX}|{_DAY_FRACTION}|\d{{14}}"
    return holds_timestamps(table, column) and any(
        re.fullmatch(timed, it) and not re.search(_MIDNIGHT, it)
        for it in first_values(table, column, 2000)
    )


def holds_dates(table: InputTable, column: str) -> bool:
    """Whether most of a column's first values have a date, with or without a time."""
    text = first_values(table, column)

    def has_date(cell: str) -> bool:
        head, colon, _ = cell.partition(":")
        return bool(readings(_head(head, timed=bool(colon))[0]) or re.fullmatch(stored, cell))

    stored = "|".join((_SERIAL, _UNIX, *_RESPELLED))
    return 2 * sum(map(has_date, text)) > len(text)


def read_timestamps(table: InputTable, columns: Iterable[str]) -> dict[str, Timestamps]:
    """All columns share one order of day and month, so each helps to settle the others."""
    stored = {column: _stored(table, column) for column in columns}
    zones = seconds_ahead(table.reading.time_zone)
    spelled = {it: _spelled(table.text(it), zones) for it in stored if stored[it] is None}
    distinct = {text for it in spelled.values() for text in it.dates if text}
    dates = {text: readings(text) for text in distinct}
    order = _order(table, spelled, dates)
    found = {column: it for column, it in stored.items() if it is not None}
    for column, it in spelled.items():
        known = [dates.get(text, {}) for text in it.dates]
        days = np.array([day.get("", day.get(order, np.nan)) for day in known], dtype=float)
        unread = it.unread | (np.isnan(days) & np.array(list(map(bool, it.dates))))[it.date_of]
        if unread.any():
            problem, fix = _why_unread(table.text(column)[unread].iloc[0][:TELLING_LETTERS], zones)
            raise table.fault(unread, problem, column, fix)
        found[column] = Timestamps(days[it.date_of], it.seconds, it.ahead_seconds)
    return {column: _without_day_zero(it) for column, it in found.items()}


def _why_unread(text: str, zones: Mapping[str, float]) -> tuple[str, str]:
    """The problem, and its fix."""
    if (letters := re.search(r":\d\d.* ([A-Z]{3,4})\b", text)) and letters[1] not in zones:
        return f"it is not clear which time zone {letters[1]} is.", (
            f"Name the one that uses these letters {see('time_zone')}, or write the offset, as in "
            "14:05:00+01:00."
        )
    return "this is not a date or a time.", "Write it as 2024-03-31 14:05:00."


def _without_day_zero(column: Timestamps) -> Timestamps:
    """Access, Excel and SQL Server write a time of day as a moment on their first day."""
    if np.isin(column.days[~np.isnan(column.days)], _DAY_ZERO).all() and (column.seconds > 0).any():
        return replace(column, days=np.full(len(column.days), np.nan))
    return column


def _stored(table: InputTable, column: str) -> Timestamps | None:
    """A column that holds timestamps or numbers, not words."""
    cells, ahead = table.cells[column], np.full(len(table), np.nan)
    if pd.api.types.is_datetime64_any_dtype(cells):
        seconds = _since_1970(cells.dt.tz_localize(None))
        if cells.dt.tz is not None:
            ahead = np.round(seconds - _since_1970(cells.dt.tz_convert(None)))
        return Timestamps(seconds // DAY, seconds % DAY, ahead)
    first = first_values(table, column)
    below_1 = all(re.fullmatch(r"0([.,]\d+)?", it) for it in first)
    if below_1 and any(re.fullmatch(_DAY_FRACTION, it) for it in first):
        seconds = np.round(numbers(table, column, degrees=True) * DAY)
        odd = (seconds < 0) | (seconds > DAY)
        table.refuse(odd, "this is not a time of day.", column, "Write it as 14:05:00.")
        table.note(f"read {column!r} as a spreadsheet's fractions of a day.")
        return Timestamps(np.full(len(table), np.nan), seconds, ahead)
    if first and all(re.fullmatch(_SERIAL, it) for it in first):
        seconds = np.round((numbers(table, column, degrees=True) - _SERIAL_OF_1970) * DAY)
        table.note(f"read {column!r} as a spreadsheet's count of days since 1900.")
    elif first and all(re.fullmatch(_UNIX, it) for it in first):
        seconds = numbers(table, column, degrees=True)
        seconds, ahead = np.where(seconds > 1e11, seconds / 1000, seconds), np.zeros(len(table))
        table.note(f"read {column!r} as Unix time.")
    else:
        return None
    odd = (seconds < -20 * 365 * DAY) | (seconds > 100 * 365 * DAY)
    table.refuse(odd, "this is not a date.", column, "Correct it, or leave it empty.")
    return Timestamps(seconds // DAY, seconds % DAY, ahead)


def _since_1970(stamps: pd.Series) -> Floats:
    return np.array((stamps - pd.Timestamp(0)).dt.total_seconds(), dtype=float)


def _spelled(cells: pd.Series, zones: Mapping[str, float]) -> _Spelled:
    text = pa.array(cells)
    text = text.combine_chunks() if isinstance(text, pa.ChunkedArray) else text
    first = [it[:TELLING_LETTERS] for it in cells[cells != ""].iloc[:200]]
    for spelling, plain in _RESPELLED.items():
        if any(re.fullmatch(spelling, it) for it in first):
            text = pc.replace_substring_regex(text, spelling, plain)
    if not pc.any(pc.match_substring(text, ":")).as_py():
        # 7.4.20 is a date, so a clock with dots needs a date before it, or two parts only.
        text = pc.replace_substring_regex(text, r"([ T]\d{1,2})\.(\d\d)\.(\d\d)$", r"\1:\2:\3")
        text = pc.replace_substring_regex(text, r"((?:^|[ T])\d{1,2})[.h](\d\d)$", r"\1:\2")
    sides = pc.split_pattern(text, ":", max_splits=1)
    starts, timed = sides.offsets.to_numpy()[:-1], pc.list_value_length(sides).to_numpy() == 2
    pieces = sides.values.dictionary_encode()
    codes, words = pieces.indices.to_numpy().astype(np.int64), pieces.dictionary
    date_of, lefts = pd.factorize(2 * codes[starts] + timed)
    heads = [
        _head(word, timed=bool(left % 2))
        for word, left in zip(words.take(lefts // 2).to_pylist(), lefts, strict=True)
    ]
    hour = np.array([hour for _, hour in heads])[date_of]
    rest_of, rests = pd.factorize(codes[starts + timed])
    past, half, ahead = (values[rest_of] for values in _rests(words.take(rests), zones))
    hour = np.where(np.isnan(half), hour, np.where(hour <= 12, hour % 12 + half, np.nan))
    seconds = np.where(timed, 3600 * hour + past, np.nan)
    return _Spelled(
        dates=[date for date, _ in heads],
        date_of=date_of,
        seconds=seconds,
        ahead_seconds=np.where(timed, ahead, np.nan),
        unread=timed & ~(seconds <= DAY),
    )


def _head(word: str, *, timed: bool) -> tuple[str, float]:
    """The date and the hour in what comes before a colon."""
    if not timed:
        return "" if word.lower() in NO_VALUE else word, np.nan
    match = len(word) < TELLING_LETTERS and _DATE_AND_HOUR.fullmatch(word)
    return (match[1], float(match[2])) if match else ("", np.nan)


def _rests(words: pa.Array, zones: Mapping[str, float]) -> tuple[Floats, Floats, Floats]:
    """Seconds past the hour, 0 for a.m. and 12 for p.m., and the seconds ahead of UTC."""
    parts = pc.extract_regex(pc.replace_substring(words, ",", "."), _REST)

    def part(name: str) -> pd.Series:
        return pc.struct_field(parts, name).to_pandas().fillna("")

    def number(name: str) -> Floats:
        return as_floats(pc.utf8_ltrim(pc.struct_field(parts, name), "+"))

    hours = number("hours")
    ahead = 3600 * hours + np.copysign(60 * np.nan_to_num(number("minutes")), hours)
    letters = part("letters").str.upper()
    named = np.array(letters.map(zones), dtype=float)
    unknown = (letters != "").to_numpy(dtype=bool) & np.isnan(named)
    return (
        np.where(unknown, np.nan, 60 * number("minute") + np.nan_to_num(number("second"))),
        np.array(part("half").str.lower().map({"a": 0.0, "p": 12.0}), dtype=float),
        np.where(np.isnan(hours), named, ahead),
    )


def _order(
    table: InputTable, spelled: dict[str, _Spelled], dates: dict[str, dict[str, int]]
) -> str:
    orders, given = possible_orders(dates.values()), table.reading.date_order
    open_ = {text: it for text, it in dates.items() if it and "" not in it}
    if len(orders) == 1 or not open_:
        if len({day for it in open_.values() for day in it.values()}) > len(open_):
            table.note(f"read the dates as {DATE_ORDERS[orders[0]]}.")
        return orders[0]
    if given and (given in orders or not orders):
        return given
    if orders:
        odd = {text for text, it in open_.items() if it[orders[0]] != it[orders[1]]}
        meanings = " or ".join(day_in_words(open_[min(odd)][order]) for order in orders[:2])
        problem = f"{min(odd)} could mean {meanings}, and no date in the file settles it."
    else:
        usual = max(DATE_ORDERS, key=lambda order: sum(order in it for it in open_.values()))
        odd = {text for text, it in open_.items() if usual not in it}
        problem = f"this is not {DATE_ORDERS[usual]}, though other dates are."
    marks = {name: np.isin(it.dates, list(odd))[it.date_of] for name, it in spelled.items()}
    column = next(name for name, rows in marks.items() if rows.any())
    fix = f"Say which comes first {see('date_order')}, or write the dates as 2024-03-31."
    raise table.doubt(marks[column], problem, column, fix)
