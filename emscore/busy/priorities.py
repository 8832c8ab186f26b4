"""Which of a log's priorities is the most urgent. Services number them in both directions."""

import re
from collections.abc import Iterable, Mapping
from itertools import combinations

from emscore.region import Region

NO_PRIORITY = "Not given"
_FEWEST_CALLS = 30
_CLEAR_GAP = 0.05  # between two medians, as a share of the longer
_CHANCE = 1.5  # a median is seldom further off than this over the root of its calls, as a share


def by_urgency(shares: Mapping[str, float], most_urgent: str, region: Region) -> dict[str, float]:
    """A log's priorities, the most urgent first. 'P2' sorts before 'P10'."""
    named = _in_order(shares)[:: -1 if most_urgent == "highest" else 1]
    if most_urgent == "fastest":
        timed = _timed(region)
        named.sort(key=lambda name: timed[name][1] if name in timed else float("inf"))
    return {name: shares[name] for name in (*named, *shares)}


def guessed_urgency(region: Region) -> str | None:
    """From the pairs of priorities whose response times clearly differ. None if there are none."""
    timed, ways = _timed(region), set()
    for low, high in combinations(_in_order(timed), 2):
        (low_calls, low_minutes), (high_calls, high_minutes) = timed[low], timed[high]
        gap = (high_minutes - low_minutes) / max(high_minutes, low_minutes)
        if abs(gap) > max(_CLEAR_GAP, _CHANCE * (1 / low_calls + 1 / high_calls) ** 0.5):
            ways.add("lowest" if gap > 0 else "highest")
    return "fastest" if len(ways) > 1 else next(iter(ways), None)


def _timed(region: Region) -> dict[str, tuple[int, float]]:
    every = region.calls.priority_response if region.calls else {}
    return {name: it for name, it in every.items() if it[0] >= _FEWEST_CALLS and it[1] > 0}


def _in_order(names: Iterable[str]) -> list[str]:
    return sorted(
        (name for name in names if name not in (NO_PRIORITY, "All others")),
        key=lambda name: re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold()),
    )
