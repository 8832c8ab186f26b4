"""Each unit's work, the vehicles busy at once, and the time spent at each hospital."""

import numpy as np
import pandas as pd

from emscore.arrays import Floats
from emscore.busy.baseline.jobs import Jobs
from emscore.calls import WEEKDAYS, CallLog
from emscore.files.calls.stages import usable
from emscore.findings import Chart, Figure, Finding, Series, Table
from emscore.study.history.fleet import LoggedFleet
from emscore.study.history.in_time import WEEK_AXIS, rounded
from emscore.study.history.judged import JudgedCalls

_WEEK_HOURS = 168
_MOST_UNITS, _MOST_HOSPITALS = 500, 40  # more than this is free text


def unit_findings(calls: JudgedCalls, fleet: LoggedFleet) -> list[Finding]:
    """Of the whole log, since a vehicle is as busy outside the region as inside."""
    found = _busy_at_once(calls.log, fleet.jobs) if fleet.jobs else []
    return found + [it for it in (_unit_table(calls, fleet), _handover_table(calls.log)) if it]


def _busy_at_once(log: CallLog, jobs: Jobs) -> list[Finding]:
    if log.watched_hours is None:
        return []
    watched = log.watched_hours.ravel()
    hours = np.flatnonzero(watched)
    busy = (_hours_until(jobs.free) - _hours_until(jobs.sent))[hours]
    means = busy / watched[hours]
    mean, peak = float(busy.sum() / watched.sum()), int(hours[means.argmax()])
    most = int(jobs.busy_at(jobs.sent + 1e-6).max())
    return [
        Figure(
            key="mean_busy",
            label="Vehicles busy, on average",
            value=mean,
            text=f"{mean:.1f}",
            meaning="From being sent until free again, on the calls that count.",
        ),
        Figure(
            key="peak_hour_busy",
            label=f"In the busiest hour, {WEEKDAYS[peak // 24]} {peak % 24}:00",
            value=float(means.max()),
            text=f"{means.max():.1f}",
            meaning="The average in the busiest hour of the week.",
        ),
        Figure(
            key="most_busy",
            label="Most busy at once",
            value=most,
            text=f"{most:,}",
            meaning="The most vehicles that were out at any one moment.",
        ),
        Chart(
            key="busy_by_week_hour",
            title="Vehicles busy at once, by hour of the week",
            x_label=WEEK_AXIS,
            y_label="Vehicles busy, on average",
            series=(Series("Busy", hours.tolist(), means.round(3).tolist()),),
        ),
    ]


def _hours_until(minutes: Floats) -> Floats:
    """By hour of the week: how much of it lies before these moments, summed over them."""
    weeks, hours = np.divmod(minutes / 60, _WEEK_HOURS)
    hour = hours.astype(np.int64)
    later = len(hour) - np.bincount(hour, minlength=_WEEK_HOURS).cumsum()
    return np.asarray(weeks.sum() + later + np.bincount(hour, hours - hour, _WEEK_HOURS))


def _unit_table(calls: JudgedCalls, fleet: LoggedFleet) -> Table | None:
    log, jobs, homes = calls.log, fleet.jobs, fleet.homes
    if log.unit_rows is None or log.unit_rows.unit is None:
        return None
    rows = pd.DataFrame({"unit": log.unit_rows.unit, "call": log.unit_rows.call})
    counts = rows[rows.unit != ""].groupby("unit").call.nunique()
    frame = counts.sort_values(ascending=False, kind="stable").to_frame("Calls")
    remarks = [f"The {_MOST_UNITS} with most calls."] * (len(frame) > _MOST_UNITS)
    if jobs and jobs.names and log.watched_hours is not None:
        named = jobs.unit >= 0
        minutes = np.bincount(jobs.unit[named], (jobs.free - jobs.sent)[named])
        hours = pd.Series(minutes / 60, jobs.names)
        frame["Busy (hours)"] = hours.round(1)
        frame["Busy (%)"] = (100 * hours / log.watched_hours.sum()).round(1)
        remarks.append("The share is of all the log's hours, on duty or not.")
        if homes and homes.are_real and fleet.drives:
            labels = np.array(calls.region.sites.labels, dtype=object)[fleet.drives.sites]
            frame["Station (inferred)"] = pd.Series(labels[homes.station], jobs.names)
    frame = frame[:_MOST_UNITS].reset_index(names="Unit")
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    table = Table(
        key="units", title="Units", columns=tuple(frame), rows=cells, caption=" ".join(remarks)
    )
    return table if cells else None


def _handover_table(log: CallLog) -> Table | None:
    rows = log.unit_rows
    if rows is None or not {"at_hospital", "available"} <= rows.minutes.keys():
        return None
    stays = rows.minutes["available"] - rows.minutes["at_hospital"]
    minutes = pd.Series(usable("handover", stays, zero_counts=False)[0]).dropna()
    if minutes.empty:
        return None
    groups = []
    if rows.hospital is not None:
        names = pd.Series(rows.hospital[minutes.index], minutes.index).replace("", "Not given")
        names = names.where(names.isin(names.value_counts().index[:_MOST_HOSPITALS]), "All others")
        groups = sorted(minutes.groupby(names), key=lambda group: -len(group[1]))
    return Table(
        key="handover",
        title="Handover",
        columns=(
            "Hospital",
            "Handovers",
            "Median (min)",
            "90th percentile (min)",
            "In all (hours)",
        ),
        rows=[
            (name, len(it), *map(rounded, (it.median(), it.quantile(0.9), it.sum() / 60)))
            for name, it in (*groups, ("All hospitals", minutes))
        ],
        caption="From reaching the hospital until free again.",
    )
