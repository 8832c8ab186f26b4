"""The event loop. It draws nothing: every random time comes with its call."""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.simulation.draws import Calls
from emscore.busy.simulation.fleet import FleetArrays
from emscore.operations import Operations
from emscore.run import Run
from emscore.solvers.compiled import inner, kernel, whole

NONE = -1
_STEPS = 20_000_000  # vehicles and waiting calls looked at, between two looks at the stop switch
_TIE_MINUTES = 1e-9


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


class _Rules(NamedTuple):
    queue: bool
    whole: bool  # the busy time is given whole
    drives_back: bool
    has_shifts: bool
    to_hospital_minutes: float


class _State(NamedTuple):
    due: Floats  # by vehicle: when it leaves the scene or is free again; infinite while idle
    on_scene: Ints  # by vehicle: the call whose scene it has yet to leave
    idle_since: Floats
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
        *np.full((5, count), np.nan),
    )
    state = _State(
        due=np.full(vehicles, np.inf),
        on_scene=np.full(vehicles, NONE),
        idle_since=np.zeros(vehicles),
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
        float(operations.to_hospital_minutes),
    )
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
            _take_call(calls, fleet, rules, s, o, call)
        if s.counts[1] and offered_to:
            steps -= _serve_queue(calls, fleet, rules, s, o, offered_from, offered_to)
    return False


@inner
def _take_call(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, call: int
) -> None:
    zone, rank = calls.zone[call], calls.rank[call]
    vehicle = _nearest_free(fleet, s, zone, whole(0), len(s.due))
    if vehicle != NONE:
        _send(calls, fleet, rules, s, o, call, vehicle)
        return
    for station in range(fleet.out.shape[1]):
        o.found_none[call] |= fleet.out[zone, station] < np.inf
    if rules.queue and o.found_none[call]:
        if s.first[rank] == NONE:
            s.first[rank] = call
        else:
            s.behind[s.last[rank]] = call
        s.last[rank] = call
        s.counts[1] += 1


@inner
def _nearest_free(fleet: FleetArrays, s: _State, zone: int, start: int, stop: int) -> int:
    """Within a station, the one that has stood longest."""
    hour, best, least = int(s.clock[0] // 60) % 24, NONE, np.inf
    for vehicle in range(start, stop):
        if s.due[vehicle] == np.inf and fleet.on_duty[hour, vehicle]:
            minutes = fleet.out[zone, fleet.station[vehicle]]
            beside = best != NONE and fleet.station[vehicle] == fleet.station[best]
            if minutes < least - _TIE_MINUTES or (
                beside and s.idle_since[vehicle] < s.idle_since[best]
            ):
                best, least = vehicle, minutes
    return best


@inner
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
            vehicle = _nearest_free(fleet, s, calls.zone[call], start, stop)
            if vehicle == NONE:
                ahead = call
            else:
                _send(calls, fleet, rules, s, o, call, vehicle)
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


@inner
def _send(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, call: int, vehicle: int
) -> None:
    now, usual = s.clock[0], fleet.out[calls.zone[call], fleet.station[vehicle]]
    o.vehicle[call], o.dispatched[call] = vehicle, now
    o.arrived[call] = now + calls.turnout[call] + usual * calls.pace_out[call]
    if rules.whole:
        s.due[vehicle] = o.free_again[call] = now + calls.on_scene[call]
    else:
        s.due[vehicle], s.on_scene[vehicle] = o.arrived[call] + calls.on_scene[call], call


@inner
def _leave_scene(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, vehicle: int
) -> None:
    call, station = s.on_scene[vehicle], fleet.station[vehicle]
    clear, back = s.clock[0], fleet.out[calls.zone[call], station]
    if calls.transported[call]:
        hospital, bay = _hospital_for(fleet, s, calls.zone[call])
        usual = rules.to_hospital_minutes
        if hospital != NONE:
            usual = fleet.to_hospital[calls.zone[call], hospital]
            if fleet.back[hospital, station] < np.inf:
                back = fleet.back[hospital, station]
        began = o.at_hospital[call] = clear + usual * calls.pace_to_hospital[call]
        if bay != NONE:
            began = max(began, s.bays[hospital, bay])
            s.bays[hospital, bay] = began + calls.handover[call]
        o.hospital[call], o.handover_began[call] = hospital, began
        clear = began + calls.handover[call]
    if rules.drives_back:
        clear += back * calls.pace_back[call]
    s.due[vehicle] = o.free_again[call] = clear
    s.on_scene[vehicle] = NONE


@inner
def _hospital_for(fleet: FleetArrays, s: _State, zone: int) -> tuple[int, int]:
    """The nearest with a place free on arrival, or else the one that can begin soonest."""
    best, best_bay, has_room, soonest = NONE, NONE, False, np.inf
    for hospital in range(len(s.bays)):
        arrival, bay = s.clock[0] + fleet.to_hospital[zone, hospital], NONE
        for other in range(s.bays.shape[1]):
            if bay == NONE or s.bays[hospital, other] < s.bays[hospital, bay]:
                bay = other
        begins = arrival if bay == NONE else max(arrival, s.bays[hospital, bay])
        room = begins == arrival
        if arrival < np.inf and (begins < soonest if room == has_room else room):
            best, best_bay, has_room, soonest = hospital, bay, room, begins
    return best, best_bay
