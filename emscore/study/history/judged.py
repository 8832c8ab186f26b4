"""Each call of a log held to the standards that apply to it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pandas as pd

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.parameters import MOST_URGENT
from emscore.busy.priorities import NO_PRIORITY, by_urgency
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.files.calls.summary import summarise
from emscore.geometry.projection import to_plane
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.standards import Clock, Standard, Verdict
from emscore.study.history.zones import OUTSIDE, zones_of


@dataclass(frozen=True, eq=False, kw_only=True)
class JudgedCalls:
    """Arrays have an entry for each call of the log. One outside the region has no minutes."""

    log: CallLog
    region: Region
    xy_km: Floats
    zone: Ints  # or NO_PLACE, or OUTSIDE
    priorities: tuple[str, ...]  # the most urgent first
    rank: Ints  # among them
    response: Floats
    verdicts: tuple[Verdict, ...]
    limits: tuple[Standard, ...]  # those that make a call late
    held_to: Ints  # the shortest of them that applies, or -1 for none
    minutes: Floats  # on its clock
    limit_minutes: Floats

    @property
    def is_inside(self) -> Flags:
        return np.asarray(self.zone != OUTSIDE)

    @property
    def is_judged(self) -> Flags:
        return ~np.isnan(self.minutes)

    @property
    def is_late(self) -> Flags:
        return self.minutes > self.limit_minutes + TOLERANCE_MINUTES

    def on_clock(self, clock: Clock) -> Flags:
        return np.isin(self.held_to, [k for k, it in enumerate(self.limits) if it.clock == clock])


def stage(log: CallLog, name: str) -> Floats:
    return log.minutes.get(name, np.full(len(log), np.nan))


def judged_calls(
    log: CallLog,
    region: Region,
    standards: Sequence[Standard],
    plain: Standard,
    most_urgent: str | None,
) -> JudgedCalls:
    """No one call can miss a mean, so if all standards are means, `plain` says what is late."""
    xy_km = np.where(np.isnan(log.lon_lat), np.nan, to_plane(log.lon_lat, region.crs))
    zone = zones_of(region, xy_km)
    if (outside := zone == OUTSIDE).all():
        raise InputError(
            f"No call of {log.name} lies inside the region. Check that both are of the same area."
        )
    shares, rank = _priorities(log, region, most_urgent)
    response = np.where(outside, np.nan, stage(log, "response"))
    after_dispatch = response - stage(log, "call_handling")
    clocks = {
        "call": response,
        "dispatch": np.where(after_dispatch >= 0, after_dispatch, np.nan),
        "travel": np.where(outside, np.nan, stage(log, "travel")),
    }

    def under(standard: Standard) -> Flags:
        applies: Flags = ~outside
        if standard.district is not None:
            applies &= np.isin(zone, np.flatnonzero(standard.zones_in(region)))
        wanted = standard.rank_in(SimpleNamespace(priorities=shares))
        return applies if wanted is None else applies & np.equal(rank, wanted)

    limits = tuple(it for it in standards if it.share is not None) or (plain,)
    held_to, (minutes, limit_minutes) = np.full(len(log), -1), np.full((2, len(log)), np.nan)
    for k, it in sorted(enumerate(limits), key=lambda pair: pair[1].minutes):
        # A clock that the log cannot read leaves the call to the next standard.
        take = under(it) & np.isnan(minutes)
        held_to[take], minutes[take], limit_minutes[take] = k, clocks[it.clock][take], it.minutes
    return JudgedCalls(
        log=log,
        region=region,
        xy_km=xy_km,
        zone=zone,
        priorities=tuple(shares),
        rank=rank,
        response=response,
        verdicts=tuple(_verdict(it, clocks[it.clock], under(it), zone, region) for it in standards),
        limits=limits,
        held_to=held_to,
        minutes=minutes,
        limit_minutes=limit_minutes,
    )


def _priorities(
    log: CallLog, region: Region, most_urgent: str | None
) -> tuple[Mapping[str, float], Ints]:
    if log.priorities is None:
        return {NO_PRIORITY: 1.0}, np.zeros(len(log), dtype=np.int64)
    summary = summarise(log)
    region = replace(region, calls=summary)
    way = MOST_URGENT.read(most_urgent, region) if most_urgent else MOST_URGENT.default_for(region)
    shares = by_urgency(summary.priority_shares, way, region)
    position = {name: k for k, name in enumerate(shares)}
    codes, names = pd.factorize(log.priorities)
    # The rarest are summed up under one name, which comes last.
    return shares, np.array([position.get(it or NO_PRIORITY, len(shares) - 1) for it in names])[
        codes
    ]


def _verdict(
    standard: Standard, minutes: Floats, applies: Flags, zone: Ints, region: Region
) -> Verdict:
    counts = applies & ~np.isnan(minutes)
    values = minutes[counts]
    if standard.share is not None:
        values = (values <= standard.minutes + TOLERANCE_MINUTES).astype(float)
    by_zone = pd.Series(values).groupby(zone[counts]).mean().reindex(range(len(region.zones)))
    return Verdict(
        standard=standard,
        value=float(values.mean()) if len(values) else None,
        by_zone=by_zone.to_numpy(dtype=float),
    )
