"""Why calls were late. Each response is split into its minutes over the usual, cause by cause."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.stats import theilslopes

from emscore.arrays import Flags, Floats
from emscore.findings import Chart, Finding, Series, Table
from emscore.region import TOLERANCE_MINUTES
from emscore.study.history.fleet import LoggedFleet
from emscore.study.history.in_time import rounded
from emscore.study.history.judged import JudgedCalls, stage

HANDLING, NONE_FREE, TURNOUT = "Call handling", "No vehicle free", "Turnout"
AWAY, TOO_FAR, SLOW = "Nearest station's vehicle away", "Too far from any station", "Slow drive"
LONG, UNTOLD = "Long drive, from an unknown start", "Cannot be told"
_FEWEST_IN_TIME = 5
_FEWEST_DRIVES, _MOST_DRIVES = 8, 1500  # the fit takes the slope between every two
_CLEAR_CORRELATION = 0.3


@dataclass(frozen=True, eq=False)
class Split:
    excess: dict[str, Floats]  # minutes by call, for the causes that this log can show
    usual: dict[str, Floats]  # by stage, the minutes that they are measured from
    line: tuple[float, float] | None  # a drive's start-up minutes, and its factor on the map's time


def split_responses(calls: JudgedCalls, fleet: LoggedFleet) -> Split:
    log, from_call, from_leaving = calls.log, calls.on_clock("call"), calls.on_clock("travel")
    first_sent = stage(log, "call_handling")
    is_sound = (fleet.sent_minutes >= first_sent) & (fleet.sent_minutes <= calls.response)
    sent = np.where(is_sound, fleet.sent_minutes, np.nan)
    # Until the vehicle that came was sent. Stages before the standard's clock take no time.
    handling = np.select([from_call, from_leaving], [sent, 0.0], sent - first_sent)
    turnout, drive = np.where(from_leaving, 0.0, stage(log, "turnout")), stage(log, "travel")
    if "turnout" in log.minutes:  # without a sound time of setting off, either may hold the other
        is_blurred = np.isnan(turnout + drive)
        turnout, drive = np.where(is_blurred, np.nan, [turnout, drive])
    has_stages = "travel" in log.minutes or "call_handling" in log.minutes
    if "travel" not in log.minutes:
        turnout, drive = np.zeros(len(log)), calls.response - (sent if has_stages else 0)
        handling = handling if has_stages else turnout
    usual = [_usual(calls, it) for it in (handling, turnout, drive)]
    usual_handling, usual_turnout, usual_drive = usual

    line, from_nearest, from_home = _expected_drives(calls, fleet, drive)
    expected = np.where(np.isnan(from_nearest), usual_drive, from_nearest)
    is_far = usual_handling + usual_turnout + from_nearest > calls.limit_minutes + TOLERANCE_MINUTES
    is_known = ~np.isnan(from_home)
    # A vehicle on its way back was away, and might have started anywhere.
    is_returning = is_known & fleet.was_returning & ~np.isnan(drive)
    explained = np.select([is_returning, is_known], [drive, from_home], expected)

    excess = {}
    counts_start = "call_handling" in log.minutes and (calls.is_judged & ~from_leaving).any()
    if counts_start:
        over, waited = handling - usual_handling, fleet.waited & from_call
        excess[HANDLING] = np.where(waited, 0, over)
        if fleet.jobs is not None and from_call.any():
            excess[NONE_FREE] = np.where(waited, over, 0)
        if "turnout" in log.minutes and "travel" in log.minutes:
            excess[TURNOUT] = turnout - usual_turnout
    if is_known.any():
        excess[AWAY] = explained - expected
    if line:
        excess[TOO_FAR] = np.where(is_far, from_nearest - usual_drive, 0)
    if is_known.any():
        excess[SLOW] = np.where(is_known, drive - explained, 0)
    if has_stages and (calls.is_late & ~is_known & ~np.isnan(drive)).any():
        excess[LONG] = np.where(is_known, 0, drive - expected)
    pairs = ((handling, usual_handling), (turnout, usual_turnout), (drive, explained))
    told = sum(np.where(np.isnan(it), otherwise, it) for it, otherwise in pairs)
    excess[UNTOLD] = calls.minutes - (told if has_stages else expected)
    stages = dict(zip(("call_handling", "turnout", "travel"), usual, strict=True))
    shown = log.minutes.keys() & (stages if counts_start else {"travel"})
    return Split(
        {cause: np.nan_to_num(it).clip(0) for cause, it in excess.items()},
        {name: it for name, it in stages.items() if name in shown},
        line,
    )


def cause_findings(calls: JudgedCalls, split: Split) -> list[Finding]:
    if not (late := calls.is_late).any():
        return []
    names, count, judged = list(split.excess), int(late.sum()), int(calls.is_judged.sum())
    excess = np.array([it[late] for it in split.excess.values()])
    main = np.where(excess.max(axis=0) > 1e-6, excess.argmax(axis=0), names.index(UNTOLD))
    counts = np.bincount(main, minlength=len(names))
    over = (calls.minutes - calls.limit_minutes)[late]
    saved = (excess >= over - TOLERANCE_MINUTES).sum(axis=1)
    shares = _percentages(counts.astype(float))
    rows = [
        (name, int(counts[k]), shares[k])
        + (
            (None, None, None)
            if name == UNTOLD
            else (
                rounded(np.median(excess[k, main == k])) if counts[k] else None,
                int(saved[k]),
                rounded(100 * saved[k] / judged),
            )
        )
        for k, name in enumerate(names)
        if counts[k] or name != UNTOLD
    ]
    found: list[Finding] = [
        Table(
            key="causes",
            title=f"The main cause of each late call, {count:,} in all",
            columns=(
                *("Cause", "Late calls", "Share (%)", "Median loss (min)"),
                *("At most saved (calls)", "At most gained (points)"),
            ),
            rows=rows,
            caption="A call goes to the cause that cost it most minutes over the usual. The last "
            "two columns take that one loss out of every late call, so they overlap.",
            word_columns=(0,),
        ),
        Chart(
            key="cause_shares",
            title="Late calls, by main cause",
            x_label="Cause",
            y_label="Share of the late calls (%)",
            series=(Series("Late calls", names[: len(rows)], shares[: len(rows)], "bars"),),
        ),
    ]
    return found + [_usual_table(calls, split)] * bool(split.usual)


def _usual(calls: JudgedCalls, minutes: Floats) -> Floats:
    """By call: the median of those that met its standard, or of all under it if too few did."""
    usual, timed, late = np.zeros(len(minutes)), calls.is_judged & ~np.isnan(minutes), calls.is_late
    for k in range(len(calls.limits)):
        if (own := timed & (calls.held_to == k)).any():
            in_time = own & ~late
            sample = in_time if in_time.sum() >= _FEWEST_IN_TIME else own
            usual[calls.held_to == k] = np.median(minutes[sample])
    return usual


def _expected_drives(
    calls: JudgedCalls, fleet: LoggedFleet, drive: Floats
) -> tuple[tuple[float, float] | None, Floats, Floats]:
    """The line, and its drives from the nearest station and from the vehicle's own, or NaN."""
    unknown, drives = np.full(len(drive), np.nan), fleet.drives
    if drives is None or fleet.waits_at_posts:
        return None, unknown, unknown
    every = np.arange(len(drive))
    nearest, home = drives.minutes(every, drives.nearest), drives.minutes(every, fleet.home)
    nearest[np.isinf(nearest)] = np.nan
    home[np.isinf(home) | (fleet.home < 0)] = np.nan
    if fleet.homes is None:
        line = _line(nearest, drive, calls.is_inside, _CLEAR_CORRELATION)
    else:
        line = _line(home, drive, ~fleet.was_returning, 0)
    if line is None:
        return None, unknown, unknown
    return line, (line[0] + line[1] * nearest).clip(0), (line[0] + line[1] * home).clip(0)


def _line(
    mapped: Floats, logged: Floats, usable: Flags, least_correlation: float
) -> tuple[float, float] | None:
    """By Theil and Sen, which wild times do not move. None unless the logged follow the mapped."""
    rows = np.flatnonzero(usable & ~np.isnan(mapped + logged))
    x, y = (it[rows[:: len(rows) // _MOST_DRIVES + 1]] for it in (mapped, logged))
    if len(x) < _FEWEST_DRIVES or not (np.ptp(x) and np.ptp(y)):
        return None
    fit = theilslopes(y, x, method="joint")
    follows = fit.slope > 0 and pd.Series(x).corr(pd.Series(y), "spearman") >= least_correlation
    return (float(fit.intercept), float(fit.slope)) if follows else None


def _percentages(counts: Floats) -> list[float]:
    """To one decimal, by the largest remainders, so that they add up to 100."""
    tenths, rest = np.divmod(1000 * counts, counts.sum())
    tenths[np.argsort(-rest, kind="stable")[: round(1000 - tenths.sum())]] += 1
    return [float(it) / 10 for it in tenths]


def _usual_table(calls: JudgedCalls, split: Split) -> Table:
    labels = {"call_handling": HANDLING, "turnout": TURNOUT, "travel": "Drive"}
    caption = "The medians of the calls that were in time."
    if split.line:
        start, factor = split.line
        caption += f" A given drive usually took {start:.2f} min + {factor:.2f} × the map's time."
    return Table(
        key="usual_minutes",
        title="What counts as usual",
        columns=("Standard", *(f"{labels[it]} (min)" for it in split.usual)),
        rows=[
            (it.name, *(rounded(minutes[own][0], 2) for minutes in split.usual.values()))
            for k, it in enumerate(calls.limits)
            if (own := calls.is_judged & (calls.held_to == k)).any()
        ],
        caption=caption,
    )
