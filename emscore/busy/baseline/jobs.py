"""What a log's units did: when each was busy, and when it seems to have been on duty."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.stats import binom

from emscore.arrays import Flags, Floats, Ints
from emscore.calls import CallLog, week_hours

_WILD_OVER_P95 = 3
_OFF_DUTY_GAPS = 8  # in usual gaps, counted in the fleet's calls: by chance, one in 3,000
_REST_GAPS, _REST_MINUTES = 3, 360  # such gaps are off duty too, where too many for chance
_FEWEST_JOBS = 5
_MISSED_JOBS, _STRAY_SHARE = (
    12,
    0.05,
)  # hours that would have brought so many, and bring next to none


@dataclass(frozen=True, eq=False, kw_only=True)
class Jobs:
    """One for each time that a unit was sent, by unit and then by time. Times are `log_minutes`."""

    row: Ints  # among the log's unit rows
    call: Ints
    unit: Ints  # in `names`, or -1 where the log names none
    names: tuple[str, ...]
    sent: Floats
    free: Floats
    capped: int  # ends that were wild
    assumed: int  # ends that were missing or came too early, and are the usual one

    @cached_property
    def free_before(self) -> Floats:
        """When the unit's last job ended. NaN for its first, and where it has no name."""
        is_same = (np.diff(self.unit, prepend=-1) == 0) & (self.unit >= 0)
        return np.where(is_same, np.roll(self.free, 1), np.nan)

    def busy_at(self, minutes: Floats) -> Ints:
        """The units that are out just before each moment."""
        return _open_at(self.sent, self.free, minutes)


@dataclass(frozen=True, eq=False, kw_only=True)
class Spells:
    """Stretches in which a named unit was at work, by unit and then by time."""

    unit: Ints
    start: Floats
    end: Floats
    rests: Flags  # by unit and hour of the day: it is off then, whatever its spells say

    def on_duty_at(self, minutes: Floats) -> Ints:
        counts = np.zeros(len(minutes), dtype=np.int64)
        for hour, resting in enumerate(self.rests.T):
            then, works = minutes // 60 % 24 == hour, ~resting[self.unit]
            counts[then] = _open_at(self.start[works], self.end[works], minutes[then])
        return counts


def log_minutes(log: CallLog) -> Floats:
    """When each call came in, from the start of the Monday on or before the first."""
    assert log.received is not None
    first = np.nanmin(log.received, keepdims=True)
    monday = first.astype("datetime64[h]") - week_hours(first).astype("timedelta64[h]")
    return np.asarray((log.received - monday) / np.timedelta64(1, "m"))


def jobs_of(log: CallLog) -> Jobs | None:
    """None unless the log says when units were sent and when they were free again."""
    rows = log.unit_rows
    if rows is None or not {"dispatched", "available"} <= rows.minutes.keys():
        return None
    after = rows.minutes["dispatched"]
    row = np.flatnonzero((after >= 0) & (after < 1440))
    length = (rows.minutes["available"] - after)[row]
    if not (known := length >= 0).any():
        return None
    usual, p95 = np.quantile(length[known], [0.5, 0.95])
    longest = min(_WILD_OVER_P95 * p95, 1440)
    unit, names = np.full(len(row), -1), []
    if rows.unit is not None:
        signs = pd.Series(rows.unit[row], dtype=object)
        unit, found = pd.factorize(signs.mask(signs == ""), sort=True)
        names = list(found)
    sent = log_minutes(log)[rows.call[row]] + after[row]
    free = sent + np.where(known, np.minimum(length, longest), usual)
    order = np.lexsort((sent, unit))
    row, unit, sent, free = row[order], unit[order], sent[order], free[order]
    goes_on = (np.diff(unit) == 0) & (unit[1:] >= 0)  # no unit is on two jobs at once
    free[:-1] = np.where(goes_on, np.minimum(free[:-1], sent[1:]), free[:-1])
    return Jobs(
        row=row,
        call=rows.call[row],
        unit=unit.astype(np.int64),
        names=tuple(names),
        sent=sent,
        free=free,
        capped=int(np.sum(length > longest)),
        assumed=int(np.sum(~known)),
    )


def spells_of(jobs: Jobs) -> Spells | None:
    """A unit is off duty where the others take far more calls than it usually sits out."""
    if not (named := jobs.unit >= 0).any():
        return None
    every, unit = np.sort(jobs.sent), jobs.unit[named]
    sent, free, before = jobs.sent[named], jobs.free[named], jobs.free_before[named]
    sat_out = np.where(
        np.isnan(before), np.nan, every.searchsorted(sent) - every.searchsorted(before)
    )
    by_unit = pd.Series(sat_out + 1).groupby(unit)
    own = by_unit.median().where(by_unit.count() >= _FEWEST_JOBS)
    median = own.fillna(own.median()).fillna(1).to_numpy()[unit]
    usual = median / np.log(2)  # the mean, were the gaps exponential
    is_rest = (sat_out > _REST_GAPS * usual) & (sent - before >= _REST_MINUTES)
    rests, gaps = np.bincount(unit, is_rest), np.bincount(unit, ~np.isnan(before)).astype(int)
    by_chance = 1.5 * np.exp(-_REST_GAPS)  # real calls come in bursts
    has_shifts = (binom.sf(rests - 1, gaps, by_chance) < 0.01) | (rests.sum() > 0.1 * gaps.sum())
    begins = ~(sat_out <= _OFF_DUTY_GAPS * usual) | (is_rest & has_shifts[unit])
    ends = np.roll(begins, -1)

    def stretched(moments: Floats, calls: Floats, limit: float) -> Floats:
        """A spell began about one usual gap before its first job, and ends so after its last."""
        position = np.interp(moments, every, np.arange(len(every))) + calls
        is_edge = (position + (_OFF_DUTY_GAPS - 1) * calls).clip(-1, len(every)) == limit
        return np.interp(np.where(is_edge, limit, position), np.arange(len(every)), every)

    start = np.minimum(sent[begins], stretched(sent[begins], -usual[begins], -1))
    end = np.maximum(free[ends], stretched(free[ends], usual[ends] / 2, len(every)))
    return Spells(unit=unit[begins], start=start, end=end, rests=_daily_rests(unit, sent))


def _daily_rests(unit: Ints, sent: Floats) -> Flags:
    """In a quiet service one night's gap proves nothing, but the same gap every night does."""
    jobs = np.zeros((unit.max() + 1, 24))
    np.add.at(jobs, (unit, (sent // 60 % 24).astype(np.int64)), 1)
    fleet = jobs.sum(axis=0)
    usual_share = (jobs * jobs / np.maximum(fleet, 1)).sum(axis=1) / np.maximum(jobs.sum(axis=1), 1)
    expected = np.outer(usual_share, fleet)
    is_idle = jobs <= _STRAY_SHARE * expected
    rests = np.zeros_like(is_idle)
    for k in np.flatnonzero(is_idle.any(axis=1)):
        hours = np.roll(np.arange(24), -int(is_idle[k].argmin()))
        stretch = np.cumsum(~is_idle[k, hours])
        missed = np.bincount(stretch, (expected[k] * is_idle[k])[hours])
        rests[k, hours] = is_idle[k, hours] & (missed[stretch] >= _MISSED_JOBS)
    return np.asarray(rests)


def waited_for_a_unit(jobs: Jobs, spells: Spells | None, received: Floats) -> Flags:
    """By call: it was sent a unit that had just come free, when no other was."""
    order = np.lexsort((jobs.sent, jobs.call))
    first = order[np.diff(jobs.call[order], prepend=-1) > 0]
    sent, called = jobs.sent[first], received[jobs.call[first]]
    if spells is None:  # any unit's end will do, and the fleet is the most that were ever out
        ends = np.sort(jobs.free)
        freed = ends[np.maximum(ends.searchsorted(sent, "right") - 1, 0)]
        fleet = np.full(len(first), jobs.busy_at(jobs.sent).max() + 1)
    else:
        freed, fleet = jobs.free_before[first], spells.on_duty_at(sent)
    # A unit at the very start or end of its hours may look free when it is not.
    is_full = jobs.busy_at(np.nan_to_num(freed)) >= np.ceil(0.8 * fleet)
    waited = np.zeros(len(received), dtype=bool)
    waited[jobs.call[first]] = is_full & (freed > called) & (freed <= sent) & (sent - freed <= 1)
    return waited


def _open_at(starts: Floats, ends: Floats, minutes: Floats) -> Ints:
    return np.asarray(np.sort(starts).searchsorted(minutes) - np.sort(ends).searchsorted(minutes))
