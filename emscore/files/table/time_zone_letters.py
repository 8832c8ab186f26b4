"""The letters after a clock time that name its time zone, as in 14:05 CET."""

from datetime import datetime
from zoneinfo import ZoneInfo

_BY_HOURS_AHEAD = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "CST MDT",
    -5: "EST CDT",
    -4: "AST EDT",
    -3.5: "NST",
    -3: "ADT",
    -2.5: "NDT",
    0: "Z UTC GMT WET",
    1: "WEST BST CET MEZ",
    2: "EET CEST MESZ SAST",
    3: "EEST",
    8: "AWST",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_SHARED = ("AST", "BST", "CDT", "CST", "PST")  # also Arabia, Bangladesh, Cuba, China, Philippines


def seconds_ahead(time_zone: str | None) -> dict[str, float]:
    """Of UTC, by letters. Shared ones move a time to a region's clock only if they are its own."""
    ahead = {it: 3600.0 * hours for hours, names in _BY_HOURS_AHEAD.items() for it in names.split()}
    if time_zone is None:
        return ahead
    ahead = {letters: it for letters, it in ahead.items() if letters not in _SHARED}
    for month in (1, 7):
        moment = datetime(2024, month, 15, tzinfo=ZoneInfo(time_zone))
        ahead[moment.strftime("%Z").upper()] = (
            moment.replace(tzinfo=ZoneInfo("UTC")).timestamp() - moment.timestamp()
        )
    return ahead
