"""Hours on duty, from days and times of day as people write them."""

import re

from emscore.errors import InputError
from emscore.files.table.dates import weekdays_in
from emscore.unit_rows import DAY_SECONDS, WEEK_SECONDS

_EVERY_DAY = r"daily|all( ?(days|week))?|every ?day|always|7 ?days( a week)?|24 ?[/x] ?7"
_DAY_WORDS = {
    r"\b(week|work|working) ?days?\b": "mon-fri",
    r"\bweek ?ends?\b": "sat-sun",
    r"(?<=day)s\b|\.": "",
    r"\bweds\b": "wed",
    r"\bm\b": "mon",
    r"\bw\b": "wed",
    r"\bf\b": "fri",
    r"\s*([-–—\u2212]|\b(to|through|thru|until|till)\b)\s*": "-",
}
_CLOCK = re.compile(r"(\d\d?)(?:[:h.]?([0-5]\d)(?::([0-5]\d))?)? ?(?:([ap])\.? ?m?\.?|h|hrs|uhr)?")
_TIME_WORDS = {"noon": "12", "midday": "12", "midnight": "0", "1 day, 0:00:00": "24"}
_QUARTERS = {"0": "00", "25": "15", "5": "30", "50": "30", "75": "45"}
_SHEETS_DATE = r"^(1899-12-3[01]|1900-01-01)[ t]"  # what a spreadsheet puts before a bare time


def shift_hours(days: str, start: str, end: str) -> list[tuple[float, float]]:
    """One row's shifts, as `Unit.hours`. No days is every day, and no times the whole day.

    A shift that ends no later than it starts runs into the next day.
    """
    if bool(start) != bool(end):
        raise InputError("only one of from and to is given. Give both, or neither for all day.")
    first, last = (seconds_in(it or "0") for it in (start, end))
    length = (last - first) % DAY_SECONDS or DAY_SECONDS
    begins = [(day * DAY_SECONDS + first) % WEEK_SECONDS for day in days_in(days)]
    return [(it / 3600, ((it + length) % WEEK_SECONDS or WEEK_SECONDS) / 3600) for it in begins]


def days_in(text: str) -> list[int]:
    """From 0 for Monday."""
    plain = text.lower().strip()
    if not plain or re.fullmatch(_EVERY_DAY, plain):
        return list(range(7))
    for pattern, meaning in _DAY_WORDS.items():
        plain = re.sub(pattern, meaning, plain)
    items = re.findall(r"[^\s,;/&+|]+", re.sub(r"\band\b", ",", plain)) or [plain]
    try:
        return sorted({day for item in items for day in weekdays_in(item)})
    except InputError:
        raise InputError(
            f"{text[:40]!r} are no weekdays. Write them as in mon-fri, sat,sun or daily."
        ) from None


def seconds_in(text: str) -> int:
    """Of a time of day, since midnight."""
    plain = re.sub(_SHEETS_DATE, "", text.lower().strip())
    plain = _TIME_WORDS.get(plain, plain)
    if (parts := re.fullmatch(r"(\d\d?)[.,](\d\d?)", plain)) and parts[2] in _QUARTERS:
        plain = f"{parts[1]}:{_QUARTERS[parts[2]]}"  # 8.5 and 8.30 are both half past eight
    if parts := _CLOCK.fullmatch(plain):
        hour, minute, second = (int(it or 0) for it in parts.groups()[:3])
        is_possible = not parts[4] or 1 <= hour <= 12
        hour = hour % 12 + 12 * (parts[4] == "p") if parts[4] else hour
        if is_possible and (seconds := 3600 * hour + 60 * minute + second) <= DAY_SECONDS:
            return seconds
    raise InputError(f"{text[:40]!r} is no time of day. Write it as 8, 08:30 or 8:30 pm.")
