"""A call log, made ready to be played again."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from emscore.arrays import Floats, Ints
from emscore.busy.priorities import NO_PRIORITY, by_urgency
from emscore.calls import CallLog, week_hours
from emscore.errors import InputError
from emscore.geometry.projection import to_plane
from emscore.geometry.share import homes_of
from emscore.region import Note, Region, Zones
from emscore.text import counted

DAY_MINUTES = 1440
_FAR_KM = 10.0  # from any point zone
_BEYOND_CHANCE = 10  # calls


@dataclass(frozen=True, eq=False, kw_only=True)
class Replay:
    """Minutes count from the start of the Monday on or before the first call."""

    received: Floats
    zone: Ints
    xy_km: Floats
    rank: Ints | None  # in `priorities`; None where the log has none
    priorities: dict[str, float]
    vague_minutes: float  # a call came in up to this long after the time that the log gives
    notes: tuple[Note, ...]

    @property
    def span_minutes(self) -> tuple[float, float]:
        first, last = self.received.min() // DAY_MINUTES, self.received.max() // DAY_MINUTES
        return float(first * DAY_MINUTES), float((last + 1) * DAY_MINUTES)


def replay_of(region: Region, log: CallLog, *, most_urgent: str = "lowest") -> Replay:
    zones = region.zones
    if log.received is None:
        raise InputError(f"{log.name} has no column for when a call came in, so it cannot replay.")
    if zones.xy_km is None:
        raise InputError(f"The zones need coordinates for the calls of {log.name} to be replayed.")
    xy_km = to_plane(log.lon_lat, region.crs)
    zone = zones_of(zones, xy_km)
    timed, placed = ~np.isnat(log.received), zone < len(zones)
    keep = timed & placed
    if not keep.any():
        raise InputError(
            f"No call of {log.name} has a time and lies in the region. Check the file."
        )
    left_out = {"with no time": ~timed, "outside the zones": timed & ~placed}
    notes = [
        Note(f"{log.name}: left out {counted(int(which.sum()), 'call')} {why}.", warning=True)
        for why, which in left_out.items()
        if which.any()
    ]
    received = log.received[keep]
    when, vague_minutes = _precision(received, has_hours=log.has_hours)
    text = (
        f"Each run replays the {when} and places of {counted(int(keep.sum()), 'call')} of "
        f"{log.name}, and draws their stages anew. The settings for the number of calls, their "
        "pattern, the days and the warm-up are not used."
    )
    notes.append(Note(text))
    first = received.min(keepdims=True)
    monday = first.astype("datetime64[h]") - week_hours(first).astype("timedelta64[h]")
    rank, priorities = None, {}
    if log.priorities is not None:
        labels = [name or NO_PRIORITY for name in log.priorities[keep]]
        names, codes, counts = np.unique(labels, return_inverse=True, return_counts=True)
        shares = dict(zip(names.tolist(), (counts / len(labels)).tolist(), strict=True))
        priorities = by_urgency(shares, most_urgent, region)
        position = {name: k for k, name in enumerate(priorities)}
        rank = np.array([position[name] for name in shares])[codes]
    return Replay(
        received=(received - monday) / np.timedelta64(1, "m"),
        zone=zone[keep].astype(np.int64),
        xy_km=xy_km[keep],
        rank=rank,
        priorities=priorities,
        vague_minutes=vague_minutes,
        notes=tuple(notes),
    )


def zones_of(zones: Zones, xy_km: Floats) -> Ints:
    """Each point's zone, or the number of zones for one that lies in none."""
    zone, placed = np.full(len(xy_km), len(zones)), np.isfinite(xy_km).all(axis=1)
    if zones.shapes is not None:
        zone[placed] = homes_of(xy_km[placed], zones.shapes)
    else:
        zone[placed] = KDTree(zones.xy_km).query(xy_km[placed], distance_upper_bound=_FAR_KM)[1]
    return zone


def _precision(received: NDArray[np.datetime64], *, has_hours: bool) -> tuple[str, float]:
    """Calls that all came in on the stroke of the hour would queue as real ones do not."""
    if not has_hours:
        return "dates (at random hours)", DAY_MINUTES
    if len(received) >= _BEYOND_CHANCE and (received == received.astype("datetime64[h]")).all():
        return "hours (at random minutes)", 60
    return "times", 0
