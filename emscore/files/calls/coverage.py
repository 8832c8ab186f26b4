"""The time that a log covers, which its calls are divided by to give a rate.

A sample or an outage leaves time without calls, and so does a quiet night. They differ in how many
calls the days on either side would lead one to expect in that time.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from emscore.arrays import Flags, Floats, Ints
from emscore.calls import CallLog
from emscore.files.table.dates import day_in_words
from emscore.files.table.input_table import Reading
from emscore.messages import see
from emscore.text import amount, counted, listing, percent

_NEIGHBOURS = 7  # days with calls, on each side
# Calls to be expected in a stretch that has none. Real calls come in bursts, and hours vary more
# than days, so these lie far past what chance gives.
_MISSING_DAYS, _MISSING_HOURS, _MISSING_PART_OF_DAY = 15, 30, 6
_LEAST_OUTAGE_HOURS = 3
_BUSY_DAY, _STRAY_SHARE, _SEASON_DAYS = 40, 0.05, 60
_LEAST_BREAK_HOURS = 7 * 24
_BREAK_IN_USUAL_GAPS = 30  # by chance, one gap in 10^13 is this long
_NEARBY_GAPS = 16
_ROW_LIMITS = (1000, 2000, 5000, 10_000, 50_000, 65_535, 100_000, 1_048_575)


@dataclass(frozen=True, eq=False)
class _Days:
    """Those that have calls, in order."""

    dates: Ints  # since 1970
    calls: Floats  # a row for each, with a column for each hour or one for the whole day
    totals: Floats

    def only(self, keep: Flags) -> "_Days":
        return _Days(self.dates[keep], self.calls[keep], self.totals[keep])


def watched_hours(log: CallLog, reading: Reading, *, by_hour: bool = False) -> Floats:
    """7 by 24, as `CallLog` has it. `by_hour` says that the user has chosen the hours."""
    assert log.received is not None
    moments = log.received[~np.isnat(log.received)].astype("datetime64[s]").astype(np.int64)
    slots = 24 if log.has_hours else 1
    every = _by_day(moments, slots)
    # Units that are listed as calls of their own would make a quiet log look busy.
    days = _by_day(np.unique(moments), slots) if (moments % 3600).any() else every
    stray = _strays(days)
    days, counted_calls = days.only(~stray), float(every.totals[~stray].sum())
    weights, dropped = _covered(days)
    week = _week(days, weights, dropped)
    covered, rate = float(week.sum()), counted_calls / float(week.sum())
    # A stray call brings the time that one call takes on average, and so leaves the rate alone.
    np.add.at(week, _weekday(every.dates[stray]), every.calls[stray] / rate * slots / 24)

    whole = (np.ptp(moments // (86_400 // slots)) + 1) * 24 / slots
    if covered < whole:
        spans = _spans(days, weights, dropped)
        _report_gaps(log.name, every, stray, spans, float(covered / whole), reading)
    _report_bunching(log.name, days, dropped, reading)
    if log.has_hours and not by_hour:
        _report_empty_hours(log.name, days, reading)
    if (rows := int(log.units.sum())) in _ROW_LIMITS:
        reading.note(
            f"{log.name} has exactly {rows:,} rows, as a sample or an export with a limit does. If "
            "calls of its period are missing, the call rate is too low."
        )
    return week


def _by_day(moments: Ints, slots: int) -> _Days:
    dates, day_of = np.unique(moments // 86_400, return_inverse=True)
    slot = day_of * slots + moments % 86_400 // (86_400 // slots)
    calls = np.bincount(slot, minlength=len(dates) * slots).reshape(-1, slots).astype(float)
    return _Days(dates, calls, calls.sum(axis=1))


def _weekday(dates: Ints) -> Ints:
    return (dates + 3) % 7  # 1970 began on a Thursday


def _strays(days: _Days) -> Flags:
    """Days with next to none of a busy log's calls, as late entries at an export's end have."""
    ordered = np.sort(days.totals)
    busy = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    thin = (days.totals <= _STRAY_SHARE * busy) & (busy >= _BUSY_DAY)
    if thin.sum() > max(_SEASON_DAYS, (np.ptp(days.dates) + 1 - (~thin).sum()) / 2):
        return np.zeros(len(thin), dtype=bool)  # calls on most days for months: a low season
    if days.calls.shape[1] > 1:  # one beside a full day may be covered in part, by the hour
        full = days.dates[~thin]
        after = np.isin(days.dates - 1, full) & (days.calls[:, :3].sum(axis=1) == days.totals)
        before = np.isin(days.dates + 1, full) & (days.calls[:, -3:].sum(axis=1) == days.totals)
        return np.asarray(thin & ~after & ~before)
    if len(ordered) > 2 and busy >= _BUSY_DAY:  # an export may be cut in the middle of a day
        thin[[0, -1]] |= days.totals[[0, -1]] < np.median(days.totals[1:-1]) / 3
    return np.asarray(thin)


def _covered(days: _Days) -> tuple[Floats, Flags]:
    """1 for each covered hour of the days with calls, and which gaps between them are dropped."""
    slots = days.calls.shape[1]
    levels = _levels(days)
    dropped = _missing_days(days, levels)
    at = np.flatnonzero(days.calls.ravel())  # the hours with calls, counted along the grid
    day, slot = np.divmod(at, slots)
    empty_days = np.r_[np.diff(days.dates) - 1, 0]
    is_break = _breaks((days.dates[day] * slots + slot) * (24 // slots))
    dropped[day[:-1][is_break]] = True

    shares = np.tile(days.calls.sum(axis=0) / days.totals.sum(), len(days.dates))
    so_far = np.r_[0, np.cumsum(shares)]
    level = np.r_[levels, levels[-1:] if len(levels) else days.totals[:1]][day[:-1]]
    starts, ends = at[:-1] + 1, at[1:]
    crosses = (day[1:] > day[:-1]) & (empty_days[day[:-1]] > 0)
    midnight = np.where(crosses, day[1:] * slots, ends)
    weights = np.ones(days.calls.size + 1)
    weights[: at[0]] = weights[at[-1] + 1 :] = 0
    least = np.where(crosses, _MISSING_PART_OF_DAY, _MISSING_HOURS)
    is_open = ~crosses | np.r_[dropped, False][day[:-1]]
    for first, last in ((starts, midnight), (midnight, ends)):
        expected = level * (so_far[last] - so_far[first])
        missing = is_open & (expected > least) & (crosses | (last - first >= _LEAST_OUTAGE_HOURS))
        is_lone = is_break & (level < 1)  # nothing says that the rest of that day was watched
        for k in np.flatnonzero(missing | is_lone):
            weights[first[k] : last[k]] = 0
    return weights[:-1].reshape(-1, slots), dropped


def _levels(days: _Days, usual: Callable[..., Floats] = np.nanmedian) -> Floats:
    """For each gap, the calls a day on its quieter side. Each has one call for being listed."""
    if len(days.dates) < 2:
        return np.zeros(0)
    padding = np.full(_NEIGHBOURS - 1, np.nan)
    windows = sliding_window_view(np.r_[padding, days.totals, padding], _NEIGHBOURS)
    levels = usual(windows, axis=1)
    before, after = levels[: len(days.dates) - 1], levels[_NEIGHBOURS:]
    return np.asarray(np.minimum(before, after) - 1)


def _missing_days(days: _Days, levels: Floats) -> Flags:
    """For each gap between two days with calls, whether its empty days are missing from the log."""
    empty, weekday = np.diff(days.dates) - 1, _weekday(days.dates)
    expected = np.zeros(len(empty))
    for it in range(7):  # some services have quiet Sundays
        usual = np.median(days.totals[weekday == it]) - 1 if (weekday == it).any() else np.inf
        expected += np.minimum(levels, usual) * ((empty + 6 - (it - weekday[:-1] - 1) % 7) // 7)
    missing = expected > _MISSING_DAYS
    # Each short gap of a sample could be chance, but not so many of them.
    daily = expected / np.maximum(empty, 1)
    telling = np.where(empty > 0, daily, levels) >= 2
    by_chance = np.exp(-np.where(empty > 0, daily, levels))[telling].sum()
    if np.count_nonzero(empty[telling]) > 4 * by_chance + 5:
        missing |= telling if 2 * telling.sum() < len(empty) else True
    return np.asarray(missing & (empty > 0))


def _breaks(hours: Ints) -> Flags:
    """Gaps that are very long even for a log with few calls, as after a mistyped year."""
    gaps = np.diff(hours)
    usual = np.sort(gaps)[: max(len(gaps) - len(gaps) // 20 - 1, 0)]
    longest = max(_LEAST_BREAK_HOURS, _BREAK_IN_USUAL_GAPS * usual.mean()) if len(usual) else np.inf
    breaks = gaps > longest
    for k in np.flatnonzero(breaks):  # a low season has long gaps all through
        sides = (gaps[max(k - _NEARBY_GAPS, 0) : k], gaps[k + 1 : k + 1 + _NEARBY_GAPS])
        nearby = [np.median(it) for it in sides if 2 * len(it) >= _NEARBY_GAPS]
        breaks[k] = gaps[k] > _BREAK_IN_USUAL_GAPS * max(nearby, default=0)
    return np.asarray(breaks)


def _week(days: _Days, weights: Floats, dropped: Flags) -> Floats:
    week = np.zeros((7, 24))
    np.add.at(week, _weekday(days.dates), weights)
    quiet, first = np.where(dropped, 0, np.diff(days.dates) - 1), _weekday(days.dates[:-1] + 1)
    for it in range(7):
        week[it] += ((quiet + 6 - (it - first) % 7) // 7).sum()
    return week


def _spans(days: _Days, weights: Floats, dropped: Flags) -> list[str]:
    """The stretches that were taken out, the longest first."""
    slots = weights.shape[1]
    at = np.flatnonzero(weights.ravel())
    day, slot = np.divmod(at, slots)
    moment = days.dates[day] * slots + slot
    is_gap = (np.diff(at) > 1) | ((np.diff(day) > 0) & np.r_[dropped, False][day[:-1]])
    gaps = np.flatnonzero(is_gap)

    def in_words(k: int) -> str:
        first, last = (day_in_words(int(days.dates[day[it]])) for it in (k, k + 1))
        if days.dates[day[k + 1]] - days.dates[day[k]] > 1:
            return f"{first} to {last}"
        return f"{slot[k] + 1}:00 on {first} to {slot[k + 1]}:00"

    return [in_words(k) for k in gaps[np.argsort(-np.diff(moment)[gaps], kind="stable")]]


def _report_gaps(
    name: str, days: _Days, stray: Flags, spans: list[str], share: float, reading: Reading
) -> None:
    gaps = [f"{'next to ' * bool(stray.any())}no calls from {listing(spans, most=3)}"] * bool(spans)
    if stray.any():
        dates = listing((day_in_words(int(it)) for it in days.dates[stray]), most=3)
        few = counted(int(days.totals[stray].sum()), "call")
        gaps.append(f"only {few} on {dates}")
    reading.warn(
        f"{name} has {', and '.join(gaps)}. That time does not count in the call rate, which is "
        f"for the {percent(share)} of its period that the log covers. Check for a sample of days, "
        "an outage or a mistyped date. If those calls really did not happen, the rate is "
        f"{amount(share)} times the one given."
    )


def _report_bunching(name: str, days: _Days, dropped: Flags, reading: Reading) -> None:
    """With few calls, a sample shows, but not which of its empty days are real."""
    empty = (np.diff(days.dates) - 1)[~dropped]
    expected = _levels(days, np.nanmean)[~dropped] * empty  # by chance, under 1 for each gap
    if np.minimum(expected, _MISSING_DAYS / 2).sum() > len(empty) + 3 * np.sqrt(len(empty)) + 3:
        reading.warn(
            f"{name} has {counted(int(empty.sum()), 'day')} without calls, more than its other "
            f"{len(days.dates):,} would lead one to expect. They count in the call rate, which is "
            "too low if the log is a sample of days."
        )


def _report_empty_hours(name: str, days: _Days, reading: Reading) -> None:
    """Only the user knows whether the service was shut then, or the export left them out."""
    empty = days.calls.sum(axis=0) == 0
    quiet_night = 0.3  # of the average hour
    if len(days.dates) < 3 or quiet_night * empty.mean() * days.totals.sum() < _MISSING_DAYS:
        return
    if empty.sum() >= _LEAST_OUTAGE_HOURS:
        reading.warn(
            f"{name} has no calls in {empty.sum()} of the 24 hours on any day, and they count as "
            f"quiet hours in the call rate. If the log leaves them out, choose the hours that it "
            f"covers {see('hours')}."
        )
