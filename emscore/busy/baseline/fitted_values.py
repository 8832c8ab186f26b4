"""The fitted values as tables, and in words what the log could not tell."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from emscore.arrays import Floats
from emscore.busy.baseline.driving import PARTS_OF_DAY
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.fleet import TodaysFleet
from emscore.busy.baseline.model import FittedModel
from emscore.calls import STAGES, CallLog
from emscore.findings import Cell, Table
from emscore.region import Region
from emscore.text import counted, percent

_STAGE_LABELS = STAGES | {"dispatch": STAGES["call_handling"]}


def tables(
    region: Region, model: FittedModel, fleet: TodaysFleet, calls: Evidence
) -> tuple[Table, ...]:
    every = (_values(region, model, fleet), _stages(model, calls), _units(region, fleet, calls))
    return tuple(it for it in every if it.rows)


def _values(region: Region, model: FittedModel, fleet: TodaysFleet) -> Table:
    travel, values, vehicles = region.travel, region.suggested, int(fleet.counts.sum())
    rows: list[tuple[Cell, ...]] = []
    if region.calls and region.calls.calls_per_hour:
        rows.append(("Calls a day", f"{24 * region.calls.calls_per_hour:,.1f}"))
    how = "as given" if fleet.basis in ("given", "listed") else "inferred"
    stations = counted(int(np.count_nonzero(fleet.counts)), "station")
    rows.append((f"Vehicles, {how}", f"{vehicles} at {stations}"))
    if fleet.off_duty.any():
        fewest = f"{vehicles - fleet.off_duty.max()}, at {fleet.off_duty.argmax():02d}:00"
        rows.append(("Fewest on duty", fewest))
    rows.append(("Delay, whatever the distance", f"{travel.delay_minutes:g} min"))
    if start_up := values.get("start_up_minutes"):
        rows.append(("Of that, the start-up of the drive", f"{start_up} min"))
    assert region.baseline is not None
    if "speed_factor" in region.baseline.values:
        rows.append(("Speed", f"{travel.speed_factor:g} times the usual"))
    else:
        rows.append(("Speed", f"{travel.speed_kmh:g} km/h"))
    if model.road_speeds_kmh:
        rows.append(("Road classes", "Closer in speed than was guessed"))
    if drives := model.stages.get("travel"):
        usual = np.median(drives.steps[""])
        rows += [
            (f"Drives of priority {name}", f"{np.median(it) / usual:.2f} times as long")
            for name, it in drives.steps.items()
            if name and usual
        ]
    rows += [
        (f"Drives from {start:02d}:00 to {end:02d}:00", f"{factor:.2f} times as long")
        for start, end in PARTS_OF_DAY
        if model.driving.by_hour and (factor := model.driving.by_hour[start]) != 1
    ]
    if "transport_share" in model.settings:
        rows.append(("Taken to hospital", percent(model.settings["transport_share"])))
    return Table(
        key="fitted_values",
        title="Fitted values",
        columns=("What", "Value"),
        rows=rows,
        caption="The travel settings and the operations start from these, and can correct them.",
    )


def _stages(model: FittedModel, calls: Evidence) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (
            _STAGE_LABELS[name],
            priority or "All",
            *(round(float(it), 1) for it in (steps.mean(), *np.quantile(steps, [0.5, 0.9]))),
            None if priority else stage.capped,
        )
        for name, stage in model.stages.items()
        if name != "travel" and stage.mean
        for priority, steps in sorted(stage.steps.items())
    ]
    caption = "A time over three times the 99th percentile is wild, and is capped there."
    if jobs := calls.jobs:
        caption += (
            f" {counted(jobs.capped, 'job')} ended wildly late and {jobs.assumed:,} had no usable "
            "end. The time on scene includes the work of a call's further units."
        )
    return Table(
        key="fitted_stages",
        title="Stages of a call",
        columns=("Stage", "Priority", "Mean (min)", "Median", "90th percentile", "Capped"),
        rows=rows,
        caption=caption,
    )


def _units(region: Region, fleet: TodaysFleet, calls: Evidence) -> Table:
    rows: list[tuple[Cell, ...]] = []
    if (jobs := calls.jobs) and fleet.homes and fleet.duty is not None:
        labels = list(region.sites.distinct_labels.values())
        counts = np.bincount(jobs.unit[jobs.unit >= 0]).tolist()
        homes = [labels[j] for j in calls.drives.sites[fleet.homes.station]]
        rows = [
            (name, home if fleet.homes.are_real else "Unknown", count, *_hours(duty))
            for name, home, count, duty in zip(jobs.names, homes, counts, fleet.duty, strict=True)
        ]
    return Table(
        key="fitted_units",
        title="Units, inferred from the log",
        columns=("Unit", "Home", "Jobs", "Hours a week", "Mostly on duty"),
        rows=rows,
        caption="From where each went, how long it drove, and when it took no calls.",
    )


def _hours(duty: Floats) -> tuple[int, str]:
    is_on = duty >= duty.max() / 2
    if is_on.all():
        return round(7 * duty.sum()), "At all hours"
    hours, spans = np.roll(np.arange(24), -int(is_on.argmin())).tolist(), []
    for works, stretch in groupby(hours, lambda hour: is_on[hour]):
        first, *_, last = [*stretch] * 2
        spans += [f"{first:02d}:00 to {last + 1:02d}:00"] * bool(works)
    return round(7 * duty.sum()), ", ".join(spans)


def gaps(log: CallLog, calls: Evidence, fleet: TodaysFleet) -> Iterator[str]:
    """What could not be fitted, and what stands in."""
    events = log.unit_rows.minutes if log.unit_rows else {}
    if fleet.homes and not fleet.homes.are_real:
        stand_in = "as given" if fleet.basis == "given" else "in proportion to the calls near each"
        yield (
            "The units' drives do not follow from any station, so they seem to wait at street "
            f"posts, which the log does not give. The stations stand in, with vehicles {stand_in}. "
            "A long start-up time makes up the difference, so gains from moving are not proven."
        )
    if not log.has_hours:
        lacks = "no dates, so the call rate"
        if log.received is not None:
            lacks = "no times of day, so the calls by hour"
        yield f"The log has {lacks} could not be fitted, nor waiting for a vehicle be tested."
    if not calls.way_there:
        yield (
            "The log has no times of dispatch and setting off, so call handling, turnout and "
            "driving could not be told apart. One delay and one speed are fitted to the whole."
        )
    elif not {"dispatched", "en_route"} <= events.keys():
        part = "the drive's start-up" if "dispatched" in events else "the call handling"
        yield f"The log has no time for the turnout, which is counted in {part}."
    if not (calls.jobs and calls.way_there):
        yield "The length of a job could not be fitted. The log's means or typical ones serve."
    if not fleet.homes:
        vehicles = {
            "given": "Today's vehicles are as given",
            "sized": "The fleet is the most that were out at once",
            "listed": "Today's vehicles are those of the stations",
        }[fleet.basis]
        yield f"The log shows no units' stations or hours. {vehicles}."
    elif fleet.off_duty.any() and not fleet.has_own_hours:
        yield (
            "The vehicles on duty follow the hour of the average day. Which of them stand down is "
            "the model's choice: those that are missed least."
        )
