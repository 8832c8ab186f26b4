"""Operations from what the planner gives, then the region's call log, then stated guesses."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from typing import Any

import numpy as np

from emscore.busy import parameters as p
from emscore.busy.job_times import has_hospital_times, job_minutes
from emscore.busy.priorities import by_urgency, guessed_urgency
from emscore.errors import InputError
from emscore.files.service.keywords import with_tables_read
from emscore.fitted import SPREAD_OF, FittedTimes
from emscore.future.apply import operations_in
from emscore.messages import see
from emscore.operations import Operations, Origin, Shift
from emscore.parameters import Parameter
from emscore.region import Note, Region
from emscore.scoring.terms import SERVICE_TERMS
from emscore.text import call_rate_text, listing
from emscore.units import WEEK_HOURS

CALLS_PER_PERSON_YEAR = 0.1
CALLS_PER_VEHICLE_DAY = 8
TYPICAL_DELAY_MINUTES = 2.0  # a minute to take the call, and one to leave
_MOST_PRIORITIES = 50
# The field of Operations that a setting fills, where it has another name.
_FIELDS = {
    "hourly_pattern": "week_pattern",
    "weekday_pattern": "week_pattern",
    "priority_shares": "priorities",
    "when_busy": "queue",
    "free_again": "drives_back",
    "off_duty": "shifts",
    "divert": "diverts",
    "longest_move": "longest_move_minutes",
    "call_places": "spreads_calls",
}
_SCALED = ("on_scene_minutes", "handover_minutes")  # to the length of a job


def settled(
    region: Region, parameters: Iterable[Parameter[Any]], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Every parameter's value, checked. None stands for the default."""
    known, given = {it.name: it for it in parameters}, with_tables_read(given)
    if unknown := [name for name in given if name not in known]:
        raise InputError(
            f"There is no setting {listing(unknown)}. There are {listing(known, most=30)}."
        )
    return {
        name: it.default_for(region) if given.get(name) is None else it.read(given[name], region)
        for name, it in known.items()
    }


def operations_for(region: Region, **given: Any) -> Operations:
    """How a region's service runs: from what is given, then its call log, then typical values.

    Args:
        region: Its call log and its delay fill in what is not given. Its `changes` then apply to
            the rate of calls and the handover.
        **given: Named as the flags of `emscore evaluate` are, with times in minutes:
            `calls_per_hour`, `hourly_pattern`, `weekday_pattern`, `priority_shares`,
            `most_urgent`, `when_busy`, `service_minutes`, `dispatch_minutes`, `turnout_minutes`,
            `on_scene_minutes`, `transport_share`, `to_hospital_minutes`, `handover_minutes`,
            `delay_spread`, `travel_spread`, `stage_spread`, `free_again`, `off_duty`,
            `hospital_room`, `job_minutes`, `cruising_speed`, `divert`, `call_places`,
            `start_up_minutes`, `longest_move`, `kinds`, `survival`, `cardiac_arrests`,
            `hourly_cost` and `station_cost`. None is the same as leaving one out. `kinds` and
            `survival` may be the paths of tables.

    Returns:
        Operations that know each value's source, with notes on what was assumed.

    Raises:
        InputError: A setting is unknown or out of range, or nothing tells the rate of calls.
    """
    if was := region.unchanged:  # or a job's length would be fitted to the future's drives
        told: dict[str, Any] = {it: vars(region)[it] for it in ("travel", "suggested", "baseline")}
        today = replace(was, **told)
        return operations_in(region, operations_for(today, **given))
    values = settled(region, p.OPERATION_PARAMETERS, given)
    notes: list[Note] = []
    rate = values["calls_per_hour"] or call_rate(region, notes)
    dispatch, turnout = _delays(region, values, notes)
    stages, by_road = {}, values["free_again"] == "road"
    if values["service_minutes"] is None:
        stages = _stages(region, values, notes)
    elif idle := [
        it.label.lower()
        for it in (p.JOB_MINUTES, *p.AFTER_ARRIVAL, p.HOSPITAL_ROOM)
        if values[it.name] not in (it.default, "road")
    ]:
        text = f"The busy time per call is given whole, so these had no effect: {listing(idle)}."
        notes.append(Note(text, warning=True))
    if values["divert"] and not by_road:
        text = (
            f"Only vehicles that are sent from the road can be diverted {see('free_again=road')}."
        )
        notes.append(Note(text, warning=True))
    if stages and not by_road:
        how = "waits until it is back" if values["free_again"] == "station" else "is back at once"
        notes.append(Note(f"A vehicle {how}; real ones are sent from the road {p.FREE_AGAIN.see}."))
    if not values["travel_spread"]:
        text = f"Every drive takes exactly its usual time. Real ones vary {see('travel_spread')}."
        notes.append(Note(text))
    operations = Operations(
        calls_per_hour=rate,
        week_pattern=_week_pattern(region, values, notes),
        priorities=_priorities(region, values, notes),
        queue=values["when_busy"] == "queue",
        service_minutes=values["service_minutes"],
        dispatch_minutes=dispatch,
        turnout_minutes=turnout,
        start_up_minutes=values["start_up_minutes"] or 0.0,
        fitted_times=_fitted_times(region, values),
        delay_spread=values["delay_spread"],
        travel_spread=values["travel_spread"],
        stage_spread=values["stage_spread"],
        drives_back=values["free_again"] == "station",
        sent_from_road=by_road and values["service_minutes"] is None,
        cruising_speed=values["cruising_speed"],
        diverts=values["divert"] and by_road and values["service_minutes"] is None,
        spreads_calls=values["call_places"] == "spread" if values["call_places"] else by_road,
        shifts=_shifts(values["off_duty"] or ()),
        hospital_room=values["hospital_room"],
        longest_move_minutes=values["longest_move"],
        **{name: values[name] for name in SERVICE_TERMS if values[name] not in (None, ())},
        **stages,
        notes=tuple(notes),
    )
    origins = _origins(region, values)
    return replace(
        operations, origins={name: (it, getattr(operations, name)) for name, it in origins.items()}
    )


def _fitted_times(region: Region, values: Mapping[str, Any]) -> FittedTimes | None:
    """A spread that the planner has corrected takes the place of its stages' distributions."""
    if region.baseline is None:
        return None
    times = region.baseline.times
    kept = {
        stage: it
        for stage, it in times.multiples.items()
        if values[SPREAD_OF[stage]] == region.suggested.get(SPREAD_OF[stage])
    }
    return replace(times, multiples=kept)


def _origins(region: Region, values: Mapping[str, Any]) -> dict[str, Origin]:
    """Of the fields that the planner has left alone."""
    log = region.calls
    job = values["free_again"] == "road" and _logged_job(region)
    logged = {name: it is not None for name, it in _logged_stages(region).items()} | {
        **dict.fromkeys(_SCALED if job else (), True),
        "calls_per_hour": log and log.calls_per_hour,
        "week_pattern": log and log.watched_hours is not None and log.weekday_calls is not None,
        "priorities": log and log.priority_shares,
    }
    changed = {it.name for it in p.OPERATION_PARAMETERS if values[it.name] not in (it.default, ())}
    if log and values["calls_per_hour"] == log.calls_per_hour:  # by way of the region's suggestion
        changed.discard("calls_per_hour")
    if region.baseline:
        fitted = {name for name, it in region.baseline.values.items() if values.get(name) == it}
        changed -= fitted
        logged |= {_FIELDS.get(name, name): True for name in (*fitted, "fitted_times")}
    own = {_FIELDS.get(name, name) for name in changed}
    own |= set(_SCALED if values["job_minutes"] else ())
    if own & {p.DISPATCH.name, p.TURNOUT.name}:  # the other is what remains of the delay
        own |= {p.DISPATCH.name, p.TURNOUT.name}
    elif _logged_minutes(region, "call_handling") and _logged_minutes(region, "turnout"):
        logged |= dict.fromkeys((p.DISPATCH.name, p.TURNOUT.name), region.travel.delay_minutes > 0)
    every = (it.name for it in fields(Operations) if it.name not in ("origins", "notes"))
    return {name: "log" if logged.get(name) else "typical" for name in every if name not in own}


def call_rate(region: Region, notes: list[Note]) -> float:
    """Today's calls an hour where the planner gives none. A guess is added to `notes`."""
    if region.calls and region.calls.calls_per_hour:
        return region.calls.calls_per_hour
    # Not `calls_per_hour`, which would also set the busy fraction of the example's scorecard.
    if suggested := region.suggested.get("stress_calls_per_hour"):
        rate: float = p.CALLS_PER_HOUR.read(suggested, region) or 0.0
        text = f"The {call_rate_text(rate)} are made up for this example {see('calls_per_hour')}."
        notes.append(Note(text, warning=True))
        return rate
    if region.zones.demand_unit != "people":
        raise InputError(
            f"Say how many calls come in {see('calls_per_hour')}, or add a call log with times."
        )
    rate = (
        float((region.unchanged or region).zones.demand.sum()) * CALLS_PER_PERSON_YEAR / (365 * 24)
    )
    text = (
        f"The {call_rate_text(rate)} are a guess: one call a year for every ten people. "
        f"Give your own figure {see('calls_per_hour')}."
    )
    notes.append(Note(text, warning=True))
    return rate


def has_call_rate(region: Region) -> bool:
    """Whether it has one from its log or as an example, not just a guess."""
    logged = region.calls and region.calls.calls_per_hour
    return bool(logged or {"calls_per_hour", "stress_calls_per_hour"} & set(region.suggested))


def typical_rate(region: Region, vehicles: int) -> tuple[float, Origin]:
    """Calls an hour to start from. Where nothing tells, as many as would suit these vehicles."""
    with suppress(InputError):
        is_logged = region.calls and region.calls.calls_per_hour
        return call_rate(region, []), "log" if is_logged else "typical"
    return CALLS_PER_VEHICLE_DAY * vehicles / 24, "typical"


def typical_delay(region: Region) -> tuple[float, Origin]:
    """The minutes before a vehicle leaves: the region's own, the log's, or typical."""
    handling, leaving = (_logged_minutes(region, it) for it in ("call_handling", "turnout"))
    if delay := region.travel.delay_minutes:
        is_fitted = region.baseline and region.baseline.values.get("delay_minutes") == delay
        return delay, "log" if is_fitted else "user"
    if handling or leaving:
        half = TYPICAL_DELAY_MINUTES / 2
        return round((handling or half) + (leaving or half), 1), "log"
    return TYPICAL_DELAY_MINUTES, "typical"


def _logged_minutes(region: Region, stage: str) -> float | None:
    times = region.calls.stages.get(stage) if region.calls else None
    return times.mean_minutes if times else None


def _delays(region: Region, values: Mapping[str, Any], notes: list[Note]) -> tuple[float, float]:
    start_up = values["start_up_minutes"] or 0.0
    delay = max(region.travel.delay_minutes - start_up, 0.0)
    dispatch, turnout = values["dispatch_minutes"], values["turnout_minutes"]
    if dispatch is None and turnout is None:
        handling, leaving = (_logged_minutes(region, it) for it in ("call_handling", "turnout"))
        dispatch = delay * (handling / (handling + leaving) if handling and leaving else 0.5)
        if delay and not (handling and leaving):
            halves = f"half dispatch {p.DISPATCH.see} and half turnout"
            text = f"The delay of {delay:g} min is taken to be {halves}."
            notes.append(Note(text))
        if (logged := (handling or 0) + (leaving or 0)) > delay + 0.5 and not region.baseline:
            text = (
                f"In the call log {logged:.1f} min pass before a vehicle leaves, but the delay is "
                f"{delay:g} min {see('delay')}, so these response times may be too good."
            )
            notes.append(Note(text, warning=True))
    dispatch = max(delay - turnout, 0.0) if dispatch is None else dispatch
    turnout = max(delay - dispatch, 0.0) if turnout is None else turnout
    if not dispatch + turnout and values["dispatch_minutes"] is values["turnout_minutes"] is None:
        text = (
            "Vehicles are taken to leave the moment that a call comes in, which flatters every "
            f"plan. Give the minutes before they leave {see('delay')}."
        )
        notes.append(Note(text, warning=True))
    if abs(dispatch + turnout - delay) > 1e-9:
        text = (
            f"Dispatch {p.DISPATCH.see} and turnout come to {dispatch + turnout:.3g} min, which "
            f"here takes the place of the travel settings' delay of {delay:g} min"
            f"{' without the start-up' * bool(start_up)}."
        )
        notes.append(Note(text))
    return dispatch, turnout


def _logged_stages(region: Region) -> dict[str, float | None]:
    logged = {name: _logged_minutes(region, name.removesuffix("_minutes")) for name in p.ASSUMED}
    return logged | {"transport_share": region.calls.transported_share if region.calls else None}


def _stages(region: Region, values: Mapping[str, Any], notes: list[Note]) -> dict[str, Any]:
    logged, stages, guesses = _logged_stages(region), {}, []
    for it in (p.ON_SCENE, p.TRANSPORT_SHARE, p.TO_HOSPITAL, p.HANDOVER):
        known = logged[it.name] if values[it.name] is None else values[it.name]
        stages[it.name] = p.ASSUMED[it.name] if known is None else known
        unused = it is p.TO_HOSPITAL and has_hospital_times(region)
        if known is None and not unused:
            guesses.append(f"{it.label.lower()} {stages[it.name]:g}{' min' * bool(it.unit)}")
    logged_job = values["free_again"] == "road" and _logged_job(region)
    if job := values["job_minutes"] or (not any(map(values.get, _SCALED)) and logged_job):
        stages |= _scaled(region, stages, job, is_given=bool(values["job_minutes"]))
        text = (
            f"A job lasts {job:.3g} min from arrival {p.JOB_MINUTES.see}, and its stages are "
            "scaled to that."
        )
        notes.append(Note(text))
    elif guesses:
        notes.append(Note(f"Assumed, for want of your own figures: {listing(guesses)}."))
    if values["hospital_room"] and not has_hospital_times(region):
        text = "The room at the hospitals had no effect: the region has no times to hospitals."
        notes.append(Note(text, warning=True))
    return stages


def _logged_job(region: Region) -> float | None:
    """From the log's busy time, where it has that but not the time on scene."""
    busy, response = (_logged_minutes(region, it) for it in ("busy", "response"))
    if not (busy and response) or _logged_minutes(region, "on_scene"):
        return None
    job = busy - response + (_logged_minutes(region, "call_handling") or 0)
    return job if job > 0 else None


def _scaled(
    region: Region, stages: Mapping[str, Any], job: float, *, is_given: bool
) -> dict[str, float]:
    staged = Operations(calls_per_hour=1, **stages)
    driving = job_minutes(region, replace(staged, on_scene_minutes=0, handover_minutes=0))
    standing = job_minutes(region, staged) - driving
    if job <= driving and is_given:
        raise InputError(
            f"A job of {job:g} min {p.JOB_MINUTES.see} is too short: the drives to hospital alone "
            f"take {driving:.1f} min for the average call. Lengthen it, or lower the share taken "
            f"to hospital {p.TRANSPORT_SHARE.see}."
        )
    if not standing:
        return {"on_scene_minutes": max(job - driving, 0)}
    return {name: stages[name] * max(job - driving, 0) / standing for name in _SCALED}


def _week_pattern(
    region: Region, values: Mapping[str, Any], notes: list[Note]
) -> tuple[float, ...] | None:
    hourly, daily, log = values["hourly_pattern"], values["weekday_pattern"], region.calls
    week = np.ones((7, 24))
    if isinstance(hourly, tuple) and hourly:
        if len(hourly) != WEEK_HOURS and 24 % len(hourly):
            raise InputError(
                f"Calls by hour {see('hourly_pattern')} has {len(hourly)} numbers. Give 2, 3, 4, "
                "6, 8, 12 or 24 for a day, or 168 for a week."
            )
        week = np.resize(np.repeat(hourly, max(24 // len(hourly), 1)), (7, 24))
    elif not hourly and log and log.watched_hours is not None and log.weekday_calls is not None:
        rates = log.weekday_hour_rates
        if rates is None:
            hours = log.watched_hours.sum(axis=1)
            rates = week * (log.weekday_calls / np.where(hours > 0, hours, np.nan))[:, None]
        week = np.where(np.isnan(rates), np.nanmean(rates), rates)
        text = f"Calls rise and fall through the week as in {log.name}"
        unseen = "; hours that it leaves out get its average" * bool(np.isnan(rates).any())
        notes.append(Note(f"{text}{unseen}."))
    if daily:
        if len(daily) != 7:
            raise InputError(
                f"Calls by weekday {see('weekday_pattern')} needs 7 numbers, not {len(daily)}."
            )
        week = np.outer(daily, week.mean(axis=0))
    if not week.any():
        raise InputError("The calls by hour or weekday are all 0. Give at least one above 0.")
    return tuple((week / week.mean()).ravel().tolist()) if np.ptp(week) else None


def _priorities(region: Region, values: Mapping[str, Any], notes: list[Note]) -> dict[str, float]:
    if shares := values["priority_shares"]:
        if len(shares) > _MOST_PRIORITIES:
            raise InputError(
                f"Give at most {_MOST_PRIORITIES} priorities {see('priority_shares')}."
            )
        return {str(k): share / sum(shares) for k, share in enumerate(shares, 1)}
    if not (region.calls and region.calls.priority_shares):
        return {"1": 1.0}
    ordered = by_urgency(region.calls.priority_shares, values["most_urgent"], region)
    if len(ordered) > 1:
        is_guessed = values["most_urgent"] == guessed_urgency(region)
        order = listing(ordered) + ", as the log's response times suggest" * is_guessed
        notes.append(Note(f"Priorities are served in the order {order} {p.MOST_URGENT.see}."))
    return ordered


def _shifts(numbers: tuple[float, ...]) -> tuple[Shift, ...]:
    if len(numbers) % 3 or not all(float(it).is_integer() for it in numbers):
        raise InputError(
            f"Shifts {see('off_duty')} are whole numbers in threes: from, to and vehicles, as in "
            "22,6,3."
        )
    shifts = tuple(Shift(*map(int, numbers[k : k + 3])) for k in range(0, len(numbers), 3))
    if any(max(it.from_hour, it.to_hour) > 24 or it.from_hour == it.to_hour for it in shifts):
        raise InputError(
            f"A shift {see('off_duty')} runs between two different hours from 0 to 24."
        )
    return shifts
