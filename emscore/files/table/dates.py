"""The spellings of a date, and whether day or month comes first."""

import re
from collections.abc import Collection
from datetime import date

from emscore.calls import WEEKDAYS
from emscore.errors import InputError

DATE_ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_FILLER = re.compile(r"\b((mon|tue|wed|thu|fri|sat|sun)[a-z]*|of|at)\b|(?<=\d)(st|nd|rd|th)\b")
_EPOCH = date(1970, 1, 1).toordinal()
_LAST_SHORT_YEAR = 68  # 68 is 2068 and 69 is 1969, as in POSIX


def readings(text: str) -> dict[str, int]:
    """Days since 1970 under each order that makes the text a date; under "" if it is plain."""
    text = _FILLER.sub(" ", text.lower())
    if re.search(r"[^a-z0-9 ,./-]", text):
        return {}
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    if len(parts) != 3:
        return {}
    if len(parts[0]) == 4 and parts[0].isdigit():
        orders = {"": "ymd"}
    elif parts[0].isalpha() or parts[1].isalpha():
        orders = {"": "mdy" if parts[0].isalpha() else "dmy"}
    else:
        padded = all(len(part) == 2 for part in parts)
        orders = {order: order for order in DATE_ORDERS if padded or order != "ymd"}
    days = {name: _day(**dict(zip(order, parts, strict=True))) for name, order in orders.items()}
    return {name: day for name, day in days.items() if day is not None}


def _day(y: str, m: str, d: str) -> int | None:
    named = [n for n, name in enumerate(_MONTHS, 1) if len(m) > 2 and name.startswith(m)]
    try:
        year = int(y) + (len(y) == 2) * (2000 if int(y) <= _LAST_SHORT_YEAR else 1900)
        day = date(year, named[0] if named else int(m), int(d)).toordinal() - _EPOCH
    except (ValueError, OverflowError):
        return None
    return day if len(y) in (2, 4) else None


def possible_orders(dates: Collection[dict[str, int]]) -> list[str]:
    """The orders that suit all of these readings and disagree: none, one, or several in doubt."""
    open_ = [it for it in dates if it and "" not in it]
    fitting = {
        order: tuple(it[order] for it in open_)
        for order in DATE_ORDERS
        if all(order in it for it in open_)
    }
    if open_ and "ymd" in fitting and len(fitting) > 1:
        # Most dates with a short year could start with it, but would then be years apart.
        spans = {order: max(days) - min(days) for order, days in fitting.items()}
        if spans["ymd"] > min(spans.values()):
            del fitting["ymd"]
    return list({days: order for order, days in reversed(fitting.items())}.values())[::-1]


def day_in_words(day: int) -> str:
    when = date.fromordinal(day + _EPOCH)
    return f"{when.day} {_MONTHS[when.month - 1].capitalize()} {when.year}"


def weekdays_in(item: str) -> list[int]:
    """Of a day or a span of days in small letters, from 0 for Monday."""
    names = [name.lower() for name in WEEKDAYS]
    ends = [
        [day for day, name in enumerate(names) if len(end) > 1 and name.startswith(end)]
        for end in re.split(r"\s*[-–]\s*", item, maxsplit=1)
    ]
    if not all(ends):
        raise InputError(f"{item!r} is not a weekday. Write them as in mon-fri or sat,sun.")
    first, last = ends[0][0], ends[-1][0]
    return [(first + k) % 7 for k in range((last - first) % 7 + 1)]
