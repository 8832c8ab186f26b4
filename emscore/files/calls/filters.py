"""Which calls count, and for how many hours the log watched for them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from emscore.arrays import Flags
from emscore.calls import WEEKDAYS, CallLog, week_hours
from emscore.errors import InputError
from emscore.files.calls.coverage import watched_hours
from emscore.files.table.dates import weekdays_in
from emscore.files.table.input_table import Reading, clean
from emscore.messages import see
from emscore.text import counted, listing

Choice: TypeAlias = str | int | Iterable[str | int] | None


@dataclass(frozen=True, kw_only=True)
class CallFilter:
    """An empty one lets every call pass."""

    types: tuple[str, ...] = ()
    priorities: tuple[str, ...] = ()
    weekdays: tuple[int, ...] = ()  # 0 is Monday
    hours: tuple[int, ...] = ()  # 8 is from 8:00 to 8:59
    unit_types: tuple[str, ...] = ()  # these choose rows, so `calls_in` needs them too

    @classmethod
    def of(
        cls,
        call_types: Choice,
        priorities: Choice,
        weekdays: Choice,
        hours: Choice,
        unit_types: Choice = None,
    ) -> "CallFilter":
        """Weekdays as in 'mon-fri,sun' and hours as in '22-6', or lists of them."""
        return cls(
            types=_words(call_types),
            unit_types=_words(unit_types),
            priorities=_words(priorities),
            weekdays=tuple(sorted({day for it in _items(weekdays) for day in weekdays_in(it)})),
            hours=tuple(sorted({hour for it in _items(hours) for hour in _hours(it)})),
        )

    @property
    def week(self) -> Flags:
        """7 by 24: the hours that pass."""
        days, hours = np.arange(7), np.arange(24)
        return np.outer(np.isin(days, self.weekdays or days), np.isin(hours, self.hours or hours))

    def __str__(self) -> str:
        starts = [hour for hour in self.hours if (hour - 1) % 24 not in self.hours]
        ends = [next(h for h in range(s, s + 25) if h % 24 not in self.hours) for s in starts]
        parts = {
            "type ": map(repr, self.types),
            "priority ": map(repr, self.priorities),
            "unit type ": map(repr, self.unit_types),
            "on ": (WEEKDAYS[day] for day in self.weekdays),
            "": (f"{s}:00 to {(e - 1) % 24 + 1}:00" for s, e in zip(starts, ends, strict=True)),
        }
        return "; ".join(lead + text for lead, it in parts.items() if (text := listing(it)))


def filtered(log: CallLog, wanted: CallFilter, reading: Reading) -> CallLog:
    """The period is that of the whole log, since a rare type is absent from most hours."""
    keep = log.units > 0
    keep &= among(log.name, log.types, wanted.types, "type", "call_type")
    keep &= among(log.name, log.priorities, wanted.priorities, "priority", "priority")
    if (wanted.hours and not log.has_hours) or (wanted.weekdays and log.received is None):
        raise InputError(
            f"{log.name} gives no {'time of day' if wanted.hours else 'dates'} to filter by. "
            f"Choose the column {see('received_column')}, or leave out the filter."
        )
    if log.received is not None:
        if wanted.hours or wanted.weekdays:
            keep &= wanted.week.ravel()[week_hours(log.received)] & ~np.isnat(log.received)
        watched = watched_hours(log, reading, by_hour=bool(wanted.hours))
        log = replace(log, watched_hours=watched * wanted.week)
    if not keep.any():
        raise InputError(f"{log.name}: no call passes the filters ({wanted}). Widen them.")
    if str(wanted):
        reading.note(
            f"{log.name}: {keep.sum():,} of {counted(len(log), 'call')} pass the filters "
            f"({wanted})."
        )
    return replace(log.only(keep), filters=str(wanted))


def among(
    file: str, values: NDArray[Any] | None, wanted: tuple[str, ...], noun: str, role: str
) -> Flags:
    """Which values are wanted; a single True where all are."""
    if not wanted:
        return np.ones(1, dtype=bool)
    if values is None:
        raise InputError(
            f"{file} has no column for the {noun} to filter by. Choose it {see(f'{role}_column')}."
        )
    codes, names = pd.factorize(values)
    folded = [name.casefold() for name in names]
    # A comma parts two values, unless the file has a value with that comma in it.
    parts = [
        clean(p) for it in wanted for p in ([it] if it.casefold() in folded else it.split(","))
    ]
    if unknown := [repr(part) for part in parts if part.casefold() not in folded]:
        raise InputError(
            f"{file} has no call of {noun} {listing(unknown)}. "
            f"Choose from {listing(map(repr, sorted(names)), most=30)}."
        )
    return np.isin(codes, np.flatnonzero(np.isin(folded, [part.casefold() for part in parts])))


def _words(choice: Choice) -> tuple[str, ...]:
    given = () if choice is None else [choice] if isinstance(choice, str | int) else choice
    return tuple(map(clean, given))


def _items(choice: Choice) -> list[str]:
    return [item.strip().lower() for word in _words(choice) for item in word.split(",")]


def _hours(item: str) -> list[int]:
    match = re.fullmatch(r"(\d\d?)(?::00)?(?:\s*[-–]\s*(\d\d?)(?::00)?)?", item)
    if not match or int(match[1]) > 23 or int(match[2] or 0) > 24:
        raise InputError(f"{item!r} is not a span of whole hours. Write it as in 8-20 or 22-6.")
    first = int(match[1])
    end = int(match[2] or first + 1)
    return [(first + k) % 24 for k in range((end - first - 1) % 24 + 1)]
