"""The event loop. It draws nothing: every random time comes with its call."""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.simulation.draws import Calls
from emscore.busy.simulation.fleet import FleetArrays
from emscore.operations import Operations
from emscore.run import Run
from emscore.solvers.compiled import inlined, kernel, whole
from emscore.travel.whereabouts import Whereabouts

NONE = -1
_STEPS = 20_000_000  # vehicles and waiting calls looked at, between two looks at the stop switch
_TIE_MINUTES = 1e-9
_FROM, _TO, _LEFT, _DUE, _USUAL = 0, 2, 4, 5, 6  # in a leg; the last is its minutes on a call


class Outcomes(NamedTuple):
    """By call. Times are on the run's clock, and NaN for a stage that the call did not reach."""

    vehicle: Ints
    hospital: Ints
    found_none: Flags  # no vehicle with a route was free when the call was ready
    dispatched: Floats
    arrived: Floats
    at_hospital: Floats
    handover_began: Floats
    free_again: Floats
    engaged: Floats  # when its vehicle became busy: before dispatch, if that was diverted


class _Rules(NamedTuple):
    queue: bool
    whole: bool  # the busy time is given whole
    drives_back: bool
    has_shifts: bool
    start_up_minutes: float
    to_hospital_minutes: float
    from_road: bool
    cruising_speed: float
    diverts: bool


class _State(NamedTuple):
    due: Floats  # by vehicle: when it leaves the scene or is free again; infinite while idle
    on_scene: Ints  # by vehicle: the call whose scene it has yet to leave
    idle_since: Floats
    leg: Floats  # by vehicle: the two places of its latest drive, then `_LEFT`, `_DUE` and `_USUAL`
    bays: Floats  # by hospital: when each place for a handover is free; no columns for no limit
    first: Ints  # by priority: the ends of a linked list of waiting calls
    last: Ints
    behind: Ints  # by call: the next in that list
    counts: Ints  # calls that have come in, and calls that wait
    clock: Floats  # now, and the last event other than the turn of an hour


def play(
    calls: Calls, fleet: FleetArrays, operations: Operations, run: Run | None = None
) -> Outcomes:
    count, vehicles, ranks = len(calls.ready), len(fleet.station), len(operations.priorities)
    outcomes = Outcomes(
        np.full(count, NONE),
        np.full(count, NONE),
        np.zeros(count, dtype=bool),
        *np.full((6, count), np.nan),
    )
    state = _State(
        due=np.full(vehicles, np.inf),
        on_scene=np.full(vehicles, NONE),
        idle_since=np.zeros(vehicles),
        leg=np.zeros((vehicles, 7)),
        bays=np.zeros((len(fleet.back), operations.hospital_room or 0)),
        first=np.full(ranks, NONE),
        last=np.full(ranks, NONE),
        behind=np.full(count, NONE),
        counts=np.zeros(2, dtype=np.int64),
        clock=np.zeros(2),
    )
    rules = _Rules(
        operations.queue,
        operations.service_minutes is not None,
        operations.drives_back,
        not fleet.on_duty.all(),
        float(operations.start_up_minutes),
        float(operations.to_hospital_minutes),
        operations.sent_from_road and operations.service_minutes is None,
        float(operations.cruising_speed),
        operations.diverts and operations.sent_from_road and operations.service_minutes is None,
    )
    if rules.from_road:
        state.leg[:, _TO : _TO + 2] = fleet.where.of_station[fleet.station]
    while not _advance(calls, fleet, rules, state, outcomes, _STEPS):
        if run:
            run.step("Simulating a long run")
    return outcomes


@kernel
def _advance(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, steps: int
) -> bool:
    """Play some events. True once there are no more."""
    vehicles = len(s.due)
    while steps > 0:
        steps -= vehicles + 20
        vehicle, call = whole(0), s.counts[0]
        for other in range(1, vehicles):
            if s.due[other] < s.due[vehicle]:
                vehicle = other
        ready = calls.ready[call] if call < len(calls.ready) else np.inf
        turn = np.inf
        # Shifts repeat daily, so a call that a day's turns have not served waits for a real event.
        if rules.has_shifts and s.counts[1] and s.clock[0] < s.clock[1] + 25 * 60:
            turn = (s.clock[0] // 60 + 1) * 60
        now = s.clock[0] = min(s.due[vehicle], ready, turn)
        if now == np.inf:
            return True
        offered_from = offered_to = whole(0)  # the vehicles that may now take a waiting call
        if now == turn:
            offered_to = vehicles
        elif now == s.due[vehicle]:
            s.clock[1] = now
            if s.on_scene[vehicle] != NONE:
                _leave_scene(calls, fleet, rules, s, o, vehicle)
            else:
                s.due[vehicle], s.idle_since[vehicle] = np.inf, now
                offered_from, offered_to = vehicle, vehicle + 1
        else:
            s.clock[1] = now
            s.counts[0] += 1
            while call != NONE:
                call = _take_call(calls, fleet, rules, s, o, call)
        if s.counts[1] and offered_to:
            steps -= _serve_queue(calls, fleet, rules, s, o, offered_from, offered_to)
    return False


@inlined
def _take_call(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, call: int
) -> int:
    """Gives the call that has lost its vehicle to this one, if there is one."""
    place, rank = calls.place[call], calls.rank[call]
    vehicle, minutes = _nearest_free(fleet, s, place, whole(0), len(s.due))
    is_free, dropped = vehicle != NONE, NONE
    if rules.diverts:
        vehicle, minutes = _sooner_if_diverted(calls, fleet, s, o, call, vehicle, minutes)
    if not is_free:
        for station in range(fleet.out.shape[1]):
            o.found_none[call] |= fleet.out[place, station] < np.inf
    if vehicle != NONE:
        dropped = s.on_scene[vehicle]
        _send(calls, fleet, rules, s, o, call, vehicle, minutes)
        if dropped != NONE:
            o.engaged[call], o.vehicle[dropped] = o.engaged[dropped], NONE
            o.engaged[dropped] = o.dispatched[dropped] = o.arrived[dropped] = np.nan
    elif rules.queue and o.found_none[call]:
        _join_queue(s, call, rank)
    return dropped


@inlined
def _join_queue(s: _State, call: int, rank: int) -> None:
    """At its end; or for a call that has lost its vehicle, ahead of those that came in later."""
    ahead, behind = s.last[rank], NONE
    if s.first[rank] == NONE or call < ahead:
        ahead, behind = NONE, s.first[rank]
        while behind != NONE and behind < call:
            ahead, behind = behind, s.behind[behind]
    if ahead == NONE:
        s.first[rank] = call
    else:
        s.behind[ahead] = call
    s.behind[call] = behind
    if behind == NONE:
        s.last[rank] = call
    s.counts[1] += 1


@inlined
def _nearest_free(
    fleet: FleetArrays, s: _State, place: int, start: int, stop: int
) -> tuple[int, float]:
    """With its usual minutes of driving. Within a station, the one that has stood longest."""
    now = s.clock[0]
    hour, best, least = int(now // 60) % 24, NONE, np.inf
    for vehicle in range(start, stop):
        if s.due[vehicle] == np.inf and fleet.on_duty[hour, vehicle]:
            minutes = fleet.out[place, fleet.station[vehicle]]
            if now < s.leg[vehicle, _DUE] and minutes < np.inf:
                left = (1 - _done(s, vehicle)) * s.leg[vehicle, _USUAL]
                if minutes - left > least:  # it cannot be nearer by more than it has left to drive
                    continue
                x, y = _position(fleet.where, s, vehicle)
                if x != s.leg[vehicle, _TO] or y != s.leg[vehicle, _TO + 1]:
                    direct = _minutes_from(fleet.where, x, y, place)
                    minutes = min(max(direct, minutes - left), minutes + left)
            beside = best != NONE and fleet.station[vehicle] == fleet.station[best]
            if minutes < least - _TIE_MINUTES or (
                beside and minutes <= least and s.idle_since[vehicle] < s.idle_since[best]
            ):
                best, least = vehicle, minutes
    return best, least


@inlined
def _sooner_if_diverted(
    calls: Calls, fleet: FleetArrays, s: _State, o: Outcomes, call: int, best: int, least: float
) -> tuple[int, float]:
    now, place = s.clock[0], calls.place[call]
    for vehicle in range(len(s.due)):
        other = s.on_scene[vehicle]
        if other == NONE or o.arrived[other] <= now or calls.rank[other] <= calls.rank[call]:
            continue
        if (
            fleet.on_duty[int(now // 60) % 24, vehicle]
            and fleet.out[place, fleet.station[vehicle]] < np.inf
        ):
            x, y = _position(fleet.where, s, vehicle)
            minutes = _minutes_from(fleet.where, x, y, place)
            if minutes < least - _TIE_MINUTES:
                best, least = vehicle, minutes
    return best, least


@inlined
def _done(s: _State, vehicle: int) -> float:
    """The share of its latest drive that lies behind it."""
    now, left, due = s.clock[0], s.leg[vehicle, _LEFT], s.leg[vehicle, _DUE]
    return 1.0 if now >= due else 0.0 if now <= left else (now - left) / (due - left)


@inlined
def _position(where: Whereabouts, s: _State, vehicle: int) -> tuple[float, float]:
    done, leg = _done(s, vehicle), s.leg
    x, y, to_x, to_y = (
        leg[vehicle, _FROM],
        leg[vehicle, _FROM + 1],
        leg[vehicle, _TO],
        leg[vehicle, _TO + 1],
    )
    if not len(where.between):
        return x + done * (to_x - x), y + done * (to_y - y)
    # The waypoint that is as far from each end as the vehicle is; none off its route comes close.
    start, end = int(x), int(to_x)
    driven, left = done * where.between[start, end], (1 - done) * where.between[start, end]
    best, least = start if done < 0.5 else end, np.inf
    for waypoint in range(len(where.between)):
        miss = abs(where.between[start, waypoint] - driven) + abs(
            where.towards[end, waypoint] - left
        )
        if miss < least:
            best, least = waypoint, miss
    return float(best), 0.0


@inlined
def _minutes_from(where: Whereabouts, x: float, y: float, place: int) -> float:
    if len(where.between):
        return float(where.to_call[place, int(x)])
    east, north = where.of_call[place, 0] - x, where.of_call[place, 1] - y
    km = 0.0 if len(where.normals) else np.sqrt(east * east + north * north)
    for k in range(len(where.normals)):
        km = max(km, east * where.normals[k, 0] + north * where.normals[k, 1])
    return km * where.minutes_per_km


@inlined
def _set_out(
    s: _State, vehicle: int, x: float, y: float, to: Floats, row: int, left: float, due: float
) -> None:
    s.leg[vehicle, _FROM], s.leg[vehicle, _FROM + 1] = x, y
    s.leg[vehicle, _TO], s.leg[vehicle, _TO + 1] = to[row, 0], to[row, 1]
    s.leg[vehicle, _LEFT], s.leg[vehicle, _DUE] = left, due


@inlined
def _serve_queue(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, start: int, stop: int
) -> int:
    """The most urgent call first, then the oldest. Gives the number of steps that it took."""
    hour, free, steps = int(s.clock[0] // 60) % 24, 0, 0
    for vehicle in range(start, stop):
        if s.due[vehicle] == np.inf and fleet.on_duty[hour, vehicle]:
            free += 1
    for rank in range(len(s.first)):
        ahead, call = NONE, s.first[rank]
        while free and call != NONE:
            steps += stop - start
            vehicle, minutes = _nearest_free(fleet, s, calls.place[call], start, stop)
            if vehicle == NONE:
                ahead = call
            else:
                _send(calls, fleet, rules, s, o, call, vehicle, minutes)
                free -= 1
                s.counts[1] -= 1
                if ahead == NONE:
                    s.first[rank] = s.behind[call]
                else:
                    s.behind[ahead] = s.behind[call]
                if s.last[rank] == call:
                    s.last[rank] = ahead
            call = s.behind[call]
    return steps


@inlined
def _send(
    calls: Calls,
    fleet: FleetArrays,
    rules: _Rules,
    s: _State,
    o: Outcomes,
    call: int,
    vehicle: int,
    usual: float,
) -> None:
    now = o.dispatched[call] = o.engaged[call] = s.clock[0]
    o.vehicle[call] = vehicle
    driving = (rules.start_up_minutes + usual) * calls.pace_out[call]
    o.arrived[call] = now + calls.turnout[call] + driving
    if rules.diverts:
        x, y = _position(fleet.where, s, vehicle)
        left = now + calls.turnout[call]
        _set_out(s, vehicle, x, y, fleet.where.of_call, calls.place[call], left, o.arrived[call])
    if rules.whole:
        s.due[vehicle] = o.free_again[call] = now + calls.on_scene[call]
    else:
        s.due[vehicle], s.on_scene[vehicle] = o.arrived[call] + calls.on_scene[call], call


@inlined
def _leave_scene(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, vehicle: int
) -> None:
    call, station = s.on_scene[vehicle], fleet.station[vehicle]
    clear, back = s.clock[0], fleet.out[calls.place[call], station]
    if calls.transported[call]:
        hospital, bay = _hospital_for(fleet, s, calls.place[call])
        usual = rules.to_hospital_minutes
        if hospital != NONE:
            usual = fleet.to_hospital[calls.place[call], hospital]
            if fleet.back[hospital, station] < np.inf:
                back = fleet.back[hospital, station]
        began = o.at_hospital[call] = clear + usual * calls.pace_to_hospital[call]
        if bay != NONE:
            began = max(began, s.bays[hospital, bay])
            s.bays[hospital, bay] = began + calls.handover[call]
        o.hospital[call], o.handover_began[call] = hospital, began
        clear = began + calls.handover[call]
    if rules.from_road:
        places, row = fleet.where.of_call, calls.place[call]
        if o.hospital[call] != NONE:
            places, row = fleet.where.of_hospital, o.hospital[call]
        home = clear + back * calls.pace_back[call] / rules.cruising_speed
        x, y = places[row, 0], places[row, 1]
        _set_out(s, vehicle, x, y, fleet.where.of_station, station, clear, home)
        s.leg[vehicle, _USUAL] = back
    elif rules.drives_back:
        clear += back * calls.pace_back[call]
    s.due[vehicle] = o.free_again[call] = clear
    s.on_scene[vehicle] = NONE


@inlined
def _hospital_for(fleet: FleetArrays, s: _State, place: int) -> tuple[int, int]:
    """The nearest with a place free on arrival, or else the one that can begin soonest."""
    best, best_bay, has_room, soonest = NONE, NONE, False, np.inf
    for hospital in range(len(s.bays)):
        arrival, bay = s.clock[0] + fleet.to_hospital[place, hospital], NONE
        for other in range(s.bays.shape[1]):
            if bay == NONE or s.bays[hospital, other] < s.bays[hospital, bay]:
                bay = other
        begins = arrival if bay == NONE else max(arrival, s.bays[hospital, bay])
        room = begins == arrival
        if arrival < np.inf and (begins < soonest if room == has_room else room):
            best, best_bay, has_room, soonest = hospital, bay, room, begins
    return best, best_bay
