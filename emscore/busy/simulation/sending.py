"""Which vehicle goes to a call, and which call a vehicle takes from the queue."""

import numpy as np

from emscore.busy.simulation.draws import Calls
from emscore.busy.simulation.fleet import RESPONDS_FIRST, TAKES_CALL, FleetArrays
from emscore.busy.simulation.motion import (
    minutes_from,
    position,
    set_out,
    share_driven,
    stop_cruising,
)
from emscore.busy.simulation.state import (
    DUE,
    HELD,
    NONE,
    TIE_MINUTES,
    TO,
    USUAL,
    LoopRules,
    LoopState,
    Outcomes,
    is_free,
)
from emscore.solvers.compiled import inlined, whole


@inlined
def take_call(
    calls: Calls, fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, call: int
) -> int:
    """Gives the call that has lost its vehicle to this one, if there is one."""
    place, rank, vehicles = calls.place[call], calls.rank[call], len(s.due)
    vehicle, minutes = _nearest_free(fleet, s, place, rank, whole(TAKES_CALL), whole(0), vehicles)
    has_one, dropped = vehicle != NONE, NONE
    if rules.diverts:
        vehicle, minutes = _sooner_if_diverted(calls, fleet, s, o, call, vehicle, minutes)
    if not has_one:
        for other in range(vehicles):
            is_routed = fleet.out[place, fleet.station[other]] < np.inf
            o.found_none[call] |= is_routed and fleet.role[rank, other] == TAKES_CALL
    if rules.has_responders and o.responder[call] == NONE:
        first, sooner = _nearest_free(
            fleet, s, place, rank, whole(RESPONDS_FIRST), whole(0), vehicles
        )
        if sooner < minutes - TIE_MINUTES:
            is_followed = vehicle != NONE or (rules.queue and o.found_none[call])
            _send_first(calls, fleet, rules, s, o, call, first, sooner, is_followed)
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
def _join_queue(s: LoopState, call: int, rank: int) -> None:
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
    fleet: FleetArrays, s: LoopState, place: int, rank: int, role: int, start: int, stop: int
) -> tuple[int, float]:
    """With its usual minutes of driving. Within a station, the one that has stood longest."""
    now, best, least = s.clock[0], NONE, np.inf
    for vehicle in range(start, stop):
        if is_free(fleet, s, vehicle) and fleet.role[rank, vehicle] == role:
            minutes, pace = fleet.out[place, s.post[vehicle]], fleet.pace[vehicle]
            if now < s.leg[vehicle, DUE] and minutes < np.inf:
                left = (1 - share_driven(s, vehicle)) * s.leg[vehicle, USUAL]
                if (minutes - left) * pace > least:  # it is nearer by at most what is left to drive
                    continue
                x, y = position(fleet.where, s, vehicle)
                if x != s.leg[vehicle, TO] or y != s.leg[vehicle, TO + 1]:
                    direct = minutes_from(fleet.where, x, y, place)
                    minutes = min(max(direct, minutes - left), minutes + left)
            minutes *= pace
            beside = best != NONE and s.post[vehicle] == s.post[best]
            if minutes < least - TIE_MINUTES or (
                beside and minutes <= least and s.idle_since[vehicle] < s.idle_since[best]
            ):
                best, least = vehicle, minutes
    return best, least


@inlined
def _sooner_if_diverted(
    calls: Calls, fleet: FleetArrays, s: LoopState, o: Outcomes, call: int, best: int, least: float
) -> tuple[int, float]:
    now, place, rank = s.clock[0], calls.place[call], calls.rank[call]
    for vehicle in range(len(s.due)):
        other = s.on_scene[vehicle]
        if other == NONE or o.arrived[other] <= now or calls.rank[other] <= rank:
            continue
        if (
            o.vehicle[other] == vehicle
            and fleet.role[rank, vehicle] == TAKES_CALL
            and fleet.duty.on[s.counts[2], vehicle]
            and fleet.out[place, fleet.station[vehicle]] < np.inf
        ):
            x, y = position(fleet.where, s, vehicle)
            minutes = minutes_from(fleet.where, x, y, place) * fleet.pace[vehicle]
            if minutes < least - TIE_MINUTES:
                best, least = vehicle, minutes
    return best, least


@inlined
def serve_queue(
    calls: Calls,
    fleet: FleetArrays,
    rules: LoopRules,
    s: LoopState,
    o: Outcomes,
    start: int,
    stop: int,
) -> int:
    """The most urgent call first, then the oldest. Gives the number of steps that it took."""
    steps = 0
    for rank in range(len(s.first)):
        free = free_first = 0
        for vehicle in range(start, stop):
            if is_free(fleet, s, vehicle):
                free += fleet.role[rank, vehicle] == TAKES_CALL
                free_first += fleet.role[rank, vehicle] == RESPONDS_FIRST
        ahead, call = NONE, s.first[rank]
        while (free or free_first) and call != NONE:
            steps += stop - start
            place, role = calls.place[call], whole(TAKES_CALL if free else RESPONDS_FIRST)
            if free or o.responder[call] == NONE:
                vehicle, minutes = _nearest_free(fleet, s, place, rank, role, start, stop)
            else:
                vehicle, minutes = NONE, np.inf
            if vehicle == NONE:
                ahead = call
            elif role == RESPONDS_FIRST:
                _send_first(calls, fleet, rules, s, o, call, vehicle, minutes, rules.queue)
                ahead, free_first = call, free_first - 1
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
    rules: LoopRules,
    s: LoopState,
    o: Outcomes,
    call: int,
    vehicle: int,
    usual: float,
) -> None:
    now = o.dispatched[call] = o.engaged[call] = s.clock[0]
    o.vehicle[call], o.arrived[call] = vehicle, _arrival(calls, rules, s, call, usual)
    stop_cruising(s, o, vehicle)
    if rules.diverts:
        x, y = position(fleet.where, s, vehicle)
        left = now + calls.turnout[call]
        set_out(s, vehicle, x, y, fleet.where.of_call, calls.place[call], left, o.arrived[call])
    if fleet.whole[vehicle]:
        o.free_again[call] = _away_for_whole(calls, fleet, s, call, vehicle)
    else:
        s.due[vehicle], s.on_scene[vehicle] = o.arrived[call] + calls.on_scene[call], call
    first = o.responder[call]
    if first != NONE and s.due[first] == HELD and s.on_scene[first] == call:
        s.due[first] = max(o.responder_arrived[call] + calls.on_scene[call], o.arrived[call])


@inlined
def _send_first(
    calls: Calls,
    fleet: FleetArrays,
    rules: LoopRules,
    s: LoopState,
    o: Outcomes,
    call: int,
    vehicle: int,
    usual: float,
    is_followed: bool,
) -> None:
    arrived = o.responder_arrived[call] = _arrival(calls, rules, s, call, usual)
    o.responder[call], o.responder_sent[call] = vehicle, s.clock[0]
    stop_cruising(s, o, vehicle)
    if fleet.whole[vehicle]:
        o.responder_free[call] = _away_for_whole(calls, fleet, s, call, vehicle)
    else:
        s.due[vehicle] = HELD if is_followed else arrived + calls.on_scene[call]
        s.on_scene[vehicle] = call


@inlined
def _arrival(calls: Calls, rules: LoopRules, s: LoopState, call: int, usual: float) -> float:
    driving = (rules.start_up_minutes + usual) * calls.pace_out[call]
    return float(s.clock[0] + calls.turnout[call] + driving)


@inlined
def _away_for_whole(
    calls: Calls, fleet: FleetArrays, s: LoopState, call: int, vehicle: int
) -> float:
    """It is then at its station, so its latest drive is over."""
    s.due[vehicle] = s.clock[0] + fleet.whole[vehicle] * calls.length[call]
    s.leg[vehicle, DUE] = 0.0
    if len(fleet.where.of_station):
        set_out(s, vehicle, 0.0, 0.0, fleet.where.of_station, s.post[vehicle], 0.0, 0.0)
    return float(s.due[vehicle])
