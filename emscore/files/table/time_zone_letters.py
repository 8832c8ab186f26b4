"""The letters after a clock time that name its time zone, as in 14:05 CET."""

from datetime import datetime
from zoneinfo import ZoneInfo

_HOURS_AHEAD = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "EET": 2,
    "EEST": 3,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "JST": 9,
    "KST": 9,
    "SAST": 2,
    "EST": -5,
    "EDT": -4,
    "CST": -6,
    "CDT": -5,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AST": -4,
    "ADT": -3,
    "NST": -3.5,
    "NDT": -2.5,
    "AKST": -9,
    "AKDT": -8,
    "HST": -10,
    "AEST": 10,
    "AEDT": 11,
    "ACST": 9.5,
    "ACDT": 10.5,
    "AWST": 8,
    "NZST": 12,
    "NZDT": 13,
}
_SHARED = ("AST", "BST", "CDT", "CST", "PST")  # also Arabia, Bangladesh, Cuba, China, Philippines


def seconds_ahead(time_zone: str | None) -> dict[str, float]:
    """Of UTC, by letters. Shared ones move a time to a region's clock only if they are its own."""
    ahead = {letters: 3600.0 * hours for letters, hours in _HOURS_AHEAD.items()}
    if time_zone is None:
        return ahead
    ahead = {letters: it for letters, it in ahead.items() if letters not in _SHARED}
    for month in (1, 7):
        moment = datetime(2024, month, 15, tzinfo=ZoneInfo(time_zone))
        ahead[moment.strftime("%Z").upper()] = (
            moment.replace(tzinfo=ZoneInfo("UTC")).timestamp() - moment.timestamp()
        )
    return ahead
