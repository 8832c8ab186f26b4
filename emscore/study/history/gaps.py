"""What a log's figures leave out: the calls set aside, and what the log or the region lacks."""

import numpy as np

from emscore.calls import STAGES
from emscore.files.calls.stages import LONGEST_MINUTES
from emscore.findings import Table
from emscore.messages import Message, see
from emscore.region import Note
from emscore.standards import CLOCKS
from emscore.study.history.causes import Split
from emscore.study.history.fleet import LoggedFleet
from emscore.study.history.judged import JudgedCalls
from emscore.study.history.zones import NO_PLACE
from emscore.text import counted


def set_aside_tables(calls: JudgedCalls) -> list[Table]:
    log, inside, timed = calls.log, calls.is_inside, ~np.isnan(calls.response)
    code = np.where(inside, log.set_aside.get("response", 0), -1)
    times, late = "All response times", "In time and late"
    reasons = [
        ("Outside the region", ~inside, times),
        ("No time of arrival, as when cancelled", (code == 0) & ~timed, times),
        ("A response of 0 minutes, taken as not recorded", code == 1, times),
        ("Arrival before the call", code == 2, times),
        (f"A response of over {LONGEST_MINUTES['response'] // 60} hours", code == 3, times),
        ("No standard applies", timed & (calls.held_to < 0), late),
        ("No time on the standard's clock", timed & (calls.held_to >= 0) & ~calls.is_judged, late),
        ("No place", timed & np.isnan(log.lon_lat[:, 0]), "The map and the districts"),
    ]
    by_stage = [
        (label, *np.bincount(log.set_aside[name][inside], minlength=4)[1:].tolist())
        for name, label in STAGES.items()
        if name != "response" and name in log.set_aside and log.set_aside[name][inside].any()
    ]
    tables = [
        Table(
            key="set_aside",
            title="Calls, by reason",
            columns=("Reason", "Calls", "Left out of"),
            rows=[(why, int(it.sum()), what) for why, it, what in reasons if it.any()]
            or [("None", 0, "")],
            caption=f"Of {counted(len(log), 'call')}{' after the filters' * bool(log.filters)}, "
            f"the response times are of {timed.sum():,}.",
        ),
        Table(
            key="stage_times_set_aside",
            title="Times of single stages",
            columns=("Stage", "Zero", "Negative", "Too long"),
            rows=by_stage,
            caption="These calls still count, without that stage's time.",
        ),
    ]
    return [it for it in tables if it.rows]


def missing_from(calls: JudgedCalls, fleet: LoggedFleet, split: Split) -> tuple[str, ...]:
    log, rows = calls.log, calls.log.unit_rows
    has_places, has_units = (calls.zone != NO_PLACE).any(), rows and rows.unit is not None
    has_times, has_dispatch = "response" in log.minutes, "call_handling" in log.minutes
    lacks = {
        f"No response times {see('on_scene_column', 'response_column')}, so nothing can be said "
        "of lateness.": not has_times,
        f"No dates {see('received_column')}, so nothing by month or hour.": log.received is None,
        f"No times of day {see('received_column')}, so nothing by hour.": log.received is not None
        and not log.has_hours,
        f"No priorities {see('priority_column')}.": log.priorities is None,
        f"No coordinates {see('lat_column', 'lon_column')}, so no map, and distance cannot be "
        "told as a cause.": not has_places,
        f"No districts, which come from a zones file {see('zones')}.": has_places
        and not calls.region.zones.districts,
        f"No stations {see('stations')}, so a long drive cannot be put down to distance or to a "
        "vehicle that was away.": has_places and fleet.drives is None,
        f"No times of dispatch {see('dispatched_column')}, so call handling and turnout cannot be "
        "told as causes.": not has_dispatch,
        f"No times of setting off {see('en_route_column')}, so turnout counts as part of the "
        "drive.": has_dispatch and has_times and "travel" not in log.minutes,
        f"No times from dispatch until free again {see('available_column')}, so no time busy, and "
        "a wait for a vehicle cannot be told from call handling.": fleet.jobs is None,
        f"No units' call signs {see('unit_column')}, so nothing by unit, and a vehicle that was "
        "away cannot be told from a slow drive.": not has_units,
        f"No times at the hospital {see('at_hospital_column')}, so no handover.": "handover"
        not in log.minutes,
        f"No hospitals' names {see('destination_column')}, so handover is for all of them "
        "together.": "handover" in log.minutes and not (rows and rows.hospital is not None),
        "The vehicles seem to wait at posts that the log does not name: their drives do not follow "
        "the distance from any station. So no late call is put down to a station.": (
            fleet.waits_at_posts
        ),
        "The log's times are too few, or follow the distance from the stations too loosely, to put "
        "a late call down to a station.": has_times
        and fleet.drives is not None
        and not (fleet.waits_at_posts or split.line),
    }
    stages = {"call": "response", "dispatch": "call_handling", "travel": "travel"}
    for standard in (it.standard for it in calls.verdicts):
        text = f"No times from {CLOCKS[standard.clock]}, so {standard.name!r} cannot be judged."
        lacks[text] = has_times and stages[standard.clock] not in log.minutes
    return tuple(Message(text) for text, holds in lacks.items() if holds)


def notes_on(calls: JudgedCalls, fleet: LoggedFleet) -> tuple[Note, ...]:
    notes, jobs = [], fleet.jobs
    if calls.log.priorities is not None and len(calls.priorities) > 1:
        notes.append(f"Priority {calls.priorities[0]!r} is taken as the top {see('most_urgent')}.")
    if jobs and jobs.capped:
        notes.append(f"The time busy is capped for {counted(jobs.capped, 'job')} of wild length.")
    if jobs and jobs.assumed:
        notes.append(
            f"The usual time busy is assumed for {counted(jobs.assumed, 'job')} with no end."
        )
    if jobs and calls.log.filters:
        notes.append(
            "Work on calls that the filters leave out is not seen. If the same vehicles do it, "
            "they were busier than shown, and some call handling may be a wait for a vehicle."
        )
    return tuple(map(Note, notes))
