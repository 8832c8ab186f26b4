"""The words inside a long column name, and the unit that they give."""

import re
import unicodedata

_BETWEEN_WORDS = re.compile(
    r"[\W_]+|(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|(?<=[A-Za-z])(?=\d)|(?<=\d)(?=[A-Za-z])"
)
_LONGEST_NAME = 200
# A short word is a unit only after another: 'min_time' is the least one. A long word may be glued
# to others, or cut short at a shapefile's ten letters.
_UNITS = {
    "ms": r"milliseconds| ms\b",
    "s": r"seconds|(?<=[ e])secs?\b| s$| seco$",
    "min": r"minutes?\b|(?<=[ e])mins?\b|^mins?$| minu$",
    "h": r"hours|(?<=[ e])hrs?\b| h$| hour$",
    "km": r"kilomet(re|er)s?|kms?\b| kilo$",
    "m": r"met(re|er)s\b| m$| mete$",
    "mi": r"miles\b| mi$| mile$",
}
PER_MINUTE = {"ms": 60_000.0, "s": 60.0, "min": 1.0, "h": 1 / 60}
UNIT_NAMES = {
    "ms": "milliseconds",
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "km": "kilometres",
    "m": "metres",
    "mi": "miles",
}


def words(name: str) -> str:
    """'FirstPump_AttendanceTime (s)' as 'first pump attendance time s'."""
    parts = _BETWEEN_WORDS.split(unicodedata.normalize("NFKC", name[:_LONGEST_NAME]))
    return " ".join(filter(None, parts)).casefold()


def says(name: str, pattern: str) -> bool:
    """Whether some whole words of the name match."""
    return bool(re.search(rf"\b(?:{pattern})\b", words(name)))


def unit_in(name: str) -> str | None:
    """A key of `UNIT_NAMES`. None for no unit, for several, and for a speed."""
    text = words(name)
    found = [unit for unit, pattern in _UNITS.items() if re.search(pattern, text)]
    if found in (["ms", "s"], ["km", "m"]):  # one word inside the other
        return found[0]
    return found[0] if len(found) == 1 else None
