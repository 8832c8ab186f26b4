"""The event loop. It draws nothing: every random time comes with its call."""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.simulation.draws import Calls
from emscore.busy.simulation.duty import WEEK_MINUTES
from emscore.busy.simulation.fleet import RESPONDS_FIRST, TAKES_CALL, FleetArrays
from emscore.operations import Operations
from emscore.run import Run
from emscore.solvers.compiled import inlined, kernel, whole
from emscore.travel.whereabouts import Whereabouts

NONE = -1
_STEPS = 20_000_000  # vehicles and waiting calls looked at, between two looks at the stop switch
_TIE_MINUTES = 1e-9
_HELD = 1e300  # when a first responder is due to leave, until its ambulance has been sent
_FROM, _TO, _LEFT, _DUE, _USUAL = 0, 2, 4, 5, 6  # in a leg; the last is its minutes on a call
_BLANK = {
    **dict.fromkeys(("vehicle", "hospital", "responder"), NONE),
    "found_none": False,
    "moves": 0.0,
    "cruised": 0.0,
}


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
    responder: Ints  # the first responder, where one went too
    responder_sent: Floats
    responder_arrived: Floats
    responder_free: Floats
    moves: Floats  # by call: the waiting vehicles moved up between it and the next
    cruised: Floats  # likewise, the usual minutes that free vehicles set out to drive, net

    @property
    def first_arrived(self) -> Floats:
        return np.asarray(np.fmin(self.arrived, self.responder_arrived))


class _Rules(NamedTuple):
    queue: bool
    drives_back: bool
    has_responders: bool
    has_posts: bool
    longest_move: float
    start_up_minutes: float
    to_hospital_minutes: float
    from_road: bool
    cruising_speed: float
    diverts: bool


class _State(NamedTuple):
    due: Floats  # by vehicle: when it leaves the scene or is free again; infinite while idle
    on_scene: Ints  # by vehicle: the call whose scene it has yet to leave
    idle_since: Floats
    post: Ints  # by vehicle: the station where it waits, or is bound for
    last_call: Ints
    returning: Flags  # by vehicle: out of service on the way to its post
    spare: Ints  # by station: the free ambulances there, less those that the table wants
    missed: Floats  # by zone, for dynamic MEXCLP: the calls that would find none in reach
    leg: Floats  # by vehicle: the two places of its latest drive, then `_LEFT`, `_DUE` and `_USUAL`
    bays: Floats  # by hospital: when each place for a handover is free; no columns for no limit
    first: Ints  # by priority: the ends of a linked list of waiting calls
    last: Ints
    behind: Ints  # by call: the next in that list
    counts: Ints  # calls come in, calls waiting, the period of duty, and the number free
    clock: Floats  # now, the last event other than a change of shift, and the next such change


def play(
    calls: Calls, fleet: FleetArrays, operations: Operations, run: Run | None = None
) -> Outcomes:
    count, vehicles, ranks = len(calls.ready), len(fleet.station), len(operations.priorities)
    blank = dict.fromkeys(Outcomes._fields, np.nan) | _BLANK
    outcomes = Outcomes._make(np.full(count, it) for it in blank.values())
    state = _State(
        due=np.full(vehicles, np.inf),
        on_scene=np.full(vehicles, NONE),
        idle_since=np.zeros(vehicles),
        post=fleet.station.copy(),
        last_call=np.full(vehicles, NONE),
        returning=np.zeros(vehicles, dtype=bool),
        spare=np.zeros(len(fleet.sites), dtype=np.int64),
        missed=np.zeros(len(fleet.posting.weights)),
        leg=np.zeros((vehicles, 7)),
        bays=np.zeros((len(fleet.back), operations.hospital_room or 0)),
        first=np.full(ranks, NONE),
        last=np.full(ranks, NONE),
        behind=np.full(count, NONE),
        counts=np.zeros(4, dtype=np.int64),
        clock=np.array([0, 0, fleet.duty.begins[1] if len(fleet.duty.on) > 1 else np.inf]),
    )
    longest = operations.longest_move_minutes
    rules = _Rules(
        operations.queue,
        operations.drives_back,
        bool((fleet.role == RESPONDS_FIRST).any()),
        bool(len(fleet.posting.wanted) or len(fleet.posting.weights)),
        np.inf if longest is None else float(longest),
        float(operations.start_up_minutes),
        float(operations.to_hospital_minutes),
        operations.sent_from_road and operations.service_minutes is None,
        float(operations.cruising_speed),
        operations.diverts and operations.sent_from_road and operations.service_minutes is None,
    )
    if rules.from_road or rules.has_posts:
        state.leg[:, _TO : _TO + 2] = fleet.where.of_station[fleet.station]
    while count and not _advance(calls, fleet, rules, state, outcomes, _STEPS):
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
        # Shifts repeat weekly, so a call that a week's changes have not served waits for an event.
        goes_on = min(s.due[vehicle], ready) < _HELD
        if not goes_on and not (s.counts[1] and s.clock[2] <= s.clock[1] + WEEK_MINUTES):
            return True
        now = s.clock[0] = min(s.due[vehicle], ready, s.clock[2])
        offered_from = offered_to = whole(0)  # the vehicles that may now take a waiting call
        if now == s.clock[2]:
            _change_shifts(fleet, rules, s)
            offered_to, vehicle = vehicles, NONE
        elif now == s.due[vehicle]:
            s.clock[1] = now
            if s.on_scene[vehicle] != NONE:
                _leave_scene(calls, fleet, rules, s, o, vehicle)
                continue
            if rules.has_posts and _drives_to_post(fleet, rules, s, o, vehicle):
                continue
            s.due[vehicle], s.idle_since[vehicle] = np.inf, now
            offered_from, offered_to = vehicle, vehicle + 1
        else:
            s.clock[1], vehicle = now, NONE
            s.counts[0] += 1
            while call != NONE:
                call = _take_call(calls, fleet, rules, s, o, call)
        if s.counts[1] and offered_to:
            steps -= _serve_queue(calls, fleet, rules, s, o, offered_from, offered_to)
        if len(fleet.posting.wanted):
            steps -= _move_up(fleet, rules, s, o, vehicles if offered_to > offered_from + 1 else 1)
    return False


@inlined
def _change_shifts(fleet: FleetArrays, rules: _Rules, s: _State) -> None:
    """A crew finishes its call first. One that comes on duty does so at its own station."""
    begins, before = fleet.duty.begins, s.counts[2]
    period = s.counts[2] = (before + 1) % len(fleet.duty.on)
    s.clock[2] += begins[period + 1] - begins[period]
    for vehicle in range(len(s.due) if rules.has_posts else 0):
        if _is_free(fleet, s, vehicle) and not fleet.duty.on[before, vehicle]:
            s.post[vehicle] = home = fleet.station[vehicle]
            _set_out(s, vehicle, 0.0, 0.0, fleet.where.of_station, home, 0.0, 0.0)


@inlined
def _is_free(fleet: FleetArrays, s: _State, vehicle: int) -> bool:
    return bool(s.due[vehicle] == np.inf and fleet.duty.on[s.counts[2], vehicle])


@inlined
def _take_call(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, call: int
) -> int:
    """Gives the call that has lost its vehicle to this one, if there is one."""
    place, rank, vehicles = calls.place[call], calls.rank[call], len(s.due)
    vehicle, minutes = _nearest_free(fleet, s, place, rank, whole(TAKES_CALL), whole(0), vehicles)
    is_free, dropped = vehicle != NONE, NONE
    if rules.diverts:
        vehicle, minutes = _sooner_if_diverted(calls, fleet, s, o, call, vehicle, minutes)
    if not is_free:
        for other in range(vehicles):
            is_routed = fleet.out[place, fleet.station[other]] < np.inf
            o.found_none[call] |= is_routed and fleet.role[rank, other] == TAKES_CALL
    if rules.has_responders and o.responder[call] == NONE:
        first, sooner = _nearest_free(
            fleet, s, place, rank, whole(RESPONDS_FIRST), whole(0), vehicles
        )
        if sooner < minutes - _TIE_MINUTES:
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
    fleet: FleetArrays, s: _State, place: int, rank: int, role: int, start: int, stop: int
) -> tuple[int, float]:
    """With its usual minutes of driving. Within a station, the one that has stood longest."""
    now, best, least = s.clock[0], NONE, np.inf
    for vehicle in range(start, stop):
        if _is_free(fleet, s, vehicle) and fleet.role[rank, vehicle] == role:
            minutes, pace = fleet.out[place, s.post[vehicle]], fleet.pace[vehicle]
            if now < s.leg[vehicle, _DUE] and minutes < np.inf:
                left = (1 - _done(s, vehicle)) * s.leg[vehicle, _USUAL]
                if (minutes - left) * pace > least:  # it is nearer by at most what is left to drive
                    continue
                x, y = _position(fleet.where, s, vehicle)
                if x != s.leg[vehicle, _TO] or y != s.leg[vehicle, _TO + 1]:
                    direct = _minutes_from(fleet.where, x, y, place)
                    minutes = min(max(direct, minutes - left), minutes + left)
            minutes *= pace
            beside = best != NONE and s.post[vehicle] == s.post[best]
            if minutes < least - _TIE_MINUTES or (
                beside and minutes <= least and s.idle_since[vehicle] < s.idle_since[best]
            ):
                best, least = vehicle, minutes
    return best, least


@inlined
def _sooner_if_diverted(
    calls: Calls, fleet: FleetArrays, s: _State, o: Outcomes, call: int, best: int, least: float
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
            x, y = _position(fleet.where, s, vehicle)
            minutes = _minutes_from(fleet.where, x, y, place) * fleet.pace[vehicle]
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
    return _minutes_across(where, where.of_call[place, 0] - x, where.of_call[place, 1] - y)


@inlined
def _minutes_to_station(where: Whereabouts, x: float, y: float, station: int) -> float:
    to_x, to_y = where.of_station[station, 0], where.of_station[station, 1]
    if len(where.between):
        return float(where.between[int(x), int(to_x)])
    return _minutes_across(where, to_x - x, to_y - y)


@inlined
def _minutes_across(where: Whereabouts, east: float, north: float) -> float:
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
    steps = 0
    for rank in range(len(s.first)):
        free = free_first = 0
        for vehicle in range(start, stop):
            if _is_free(fleet, s, vehicle):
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
    rules: _Rules,
    s: _State,
    o: Outcomes,
    call: int,
    vehicle: int,
    usual: float,
) -> None:
    now = o.dispatched[call] = o.engaged[call] = s.clock[0]
    o.vehicle[call], o.arrived[call] = vehicle, _arrival(calls, rules, s, call, usual)
    _stop_cruising(s, o, vehicle)
    if rules.diverts:
        x, y = _position(fleet.where, s, vehicle)
        left = now + calls.turnout[call]
        _set_out(s, vehicle, x, y, fleet.where.of_call, calls.place[call], left, o.arrived[call])
    if fleet.whole[vehicle]:
        o.free_again[call] = _away_for_whole(calls, fleet, s, call, vehicle)
    else:
        s.due[vehicle], s.on_scene[vehicle] = o.arrived[call] + calls.on_scene[call], call
    first = o.responder[call]
    if first != NONE and s.due[first] == _HELD and s.on_scene[first] == call:
        s.due[first] = max(o.responder_arrived[call] + calls.on_scene[call], o.arrived[call])


@inlined
def _send_first(
    calls: Calls,
    fleet: FleetArrays,
    rules: _Rules,
    s: _State,
    o: Outcomes,
    call: int,
    vehicle: int,
    usual: float,
    is_followed: bool,
) -> None:
    arrived = o.responder_arrived[call] = _arrival(calls, rules, s, call, usual)
    o.responder[call], o.responder_sent[call] = vehicle, s.clock[0]
    _stop_cruising(s, o, vehicle)
    if fleet.whole[vehicle]:
        o.responder_free[call] = _away_for_whole(calls, fleet, s, call, vehicle)
    else:
        s.due[vehicle] = _HELD if is_followed else arrived + calls.on_scene[call]
        s.on_scene[vehicle] = call


@inlined
def _arrival(calls: Calls, rules: _Rules, s: _State, call: int, usual: float) -> float:
    driving = (rules.start_up_minutes + usual) * calls.pace_out[call]
    return float(s.clock[0] + calls.turnout[call] + driving)


@inlined
def _away_for_whole(calls: Calls, fleet: FleetArrays, s: _State, call: int, vehicle: int) -> float:
    """It is then at its station, so its latest drive is over."""
    s.due[vehicle] = s.clock[0] + fleet.whole[vehicle] * calls.length[call]
    s.leg[vehicle, _DUE] = 0.0
    if len(fleet.where.of_station):
        _set_out(s, vehicle, 0.0, 0.0, fleet.where.of_station, s.post[vehicle], 0.0, 0.0)
    return float(s.due[vehicle])


@inlined
def _stop_cruising(s: _State, o: Outcomes, vehicle: int) -> None:
    o.cruised[max(s.counts[0] - 1, 0)] -= (1 - _done(s, vehicle)) * s.leg[vehicle, _USUAL]
    s.leg[vehicle, _USUAL] = 0.0


@inlined
def _leave_scene(
    calls: Calls, fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, vehicle: int
) -> None:
    call, station, pace = s.on_scene[vehicle], fleet.station[vehicle], fleet.pace[vehicle]
    clear, back = s.clock[0], fleet.out[calls.place[call], station]
    places, row = fleet.where.of_call, calls.place[call]
    if calls.transported[call] and fleet.carries[vehicle]:
        hospital, bay = _hospital_for(fleet, s, calls.place[call])
        usual, handover = rules.to_hospital_minutes, calls.handover[call]
        if hospital != NONE:
            handover += fleet.extra_handover[hospital]
            usual = fleet.to_hospital[calls.place[call], hospital] * pace
            places, row = fleet.where.of_hospital, hospital
            if fleet.back[hospital, station] < np.inf:
                back = fleet.back[hospital, station]
        began = o.at_hospital[call] = clear + usual * calls.pace_to_hospital[call]
        if bay != NONE:
            began = max(began, s.bays[hospital, bay])
            s.bays[hospital, bay] = began + handover
        o.hospital[call], o.handover_began[call] = hospital, began
        clear = began + handover
    is_posted = rules.has_posts and fleet.carries[vehicle]
    if rules.from_road or is_posted:
        home = clear + back * pace * calls.pace_back[call] / rules.cruising_speed
        x, y = places[row, 0], places[row, 1]
        _set_out(s, vehicle, x, y, fleet.where.of_station, station, clear, home)
        s.leg[vehicle, _USUAL], s.post[vehicle] = back, station
        o.cruised[call] += back
    elif rules.drives_back:
        clear += back * pace * calls.pace_back[call]
        o.cruised[call] += back
    s.due[vehicle], s.on_scene[vehicle] = clear, NONE
    if o.vehicle[call] == vehicle:
        o.free_again[call], s.last_call[vehicle] = clear, call
    else:
        o.responder_free[call] = clear


@inlined
def _drives_to_post(
    fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, vehicle: int
) -> bool:
    """A clear ambulance picks its post. True if it is out of service until it is there."""
    if s.returning[vehicle] or not fleet.carries[vehicle]:
        s.returning[vehicle] = False
        return False
    x, y = _position(fleet.where, s, vehicle)
    post = fleet.station[vehicle]
    if fleet.duty.on[s.counts[2], vehicle]:
        if len(fleet.posting.weights):
            post = _post_that_adds_most(fleet, s)
        elif _count_spare(fleet, s, whole(1)):
            post = _nearest_empty_post(fleet, s, x, y, post)[0]
    if post != s.post[vehicle]:
        _cruise(fleet, rules, s, o, vehicle, post)
    if rules.from_road and not fleet.whole[vehicle]:
        return False
    usual, s.leg[vehicle, _DUE] = s.leg[vehicle, _USUAL], 0.0
    if fleet.whole[vehicle] or not rules.drives_back:
        return False
    s.due[vehicle] = o.free_again[s.last_call[vehicle]] = s.clock[0] + usual * fleet.pace[vehicle]
    s.returning[vehicle] = True
    return True


@inlined
def _move_up(fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, most: int) -> int:
    """The shortest moves that bring the free ambulances nearer to the table. Gives the steps.

    `most` is what a nested table needs; one that is not nested gets as many as its rows differ.
    """
    free, steps, wanted = _count_spare(fleet, s, whole(0)), 0, fleet.posting.wanted
    if not free or (free == s.counts[3] and most == 1):
        s.counts[3] = free
        return len(s.spare)
    differences = 0
    for station in range(len(s.spare)):
        differences += max(wanted[free, station] - wanted[s.counts[3], station], 0)
    most, s.counts[3] = max(most, differences + (free < s.counts[3])), free
    for _ in range(most):
        mover, target, least = NONE, NONE, np.inf
        for vehicle in range(len(s.due)):
            is_spare = s.spare[s.post[vehicle]] > 0 and fleet.carries[vehicle]
            if is_spare and _is_free(fleet, s, vehicle):
                x, y = _position(fleet.where, s, vehicle)
                post, minutes = _nearest_empty_post(fleet, s, x, y, whole(NONE))
                minutes *= fleet.pace[vehicle] / rules.cruising_speed
                steps += len(s.spare) + len(fleet.where.between)
                if minutes < least and minutes <= rules.longest_move:
                    mover, target, least = vehicle, post, minutes
        if mover == NONE:
            break
        s.spare[s.post[mover]] -= 1
        s.spare[target] += 1
        _cruise(fleet, rules, s, o, mover, target)
        o.moves[max(s.counts[0] - 1, 0)] += 1
    return steps + len(s.spare)


@inlined
def _count_spare(fleet: FleetArrays, s: _State, joining: int) -> int:
    """Gives the number free, with those `joining` them; or 0 if the table has no such row."""
    free, placed = joining, 0
    for station in range(len(s.spare)):
        s.spare[station] = 0
    for vehicle in range(len(s.due)):
        if fleet.carries[vehicle] and _is_free(fleet, s, vehicle):
            free += 1
            s.spare[s.post[vehicle]] += 1
    for station in range(len(s.spare)):
        placed += fleet.posting.wanted[free, station]
        s.spare[station] -= fleet.posting.wanted[free, station]
    return free if placed else 0


@inlined
def _nearest_empty_post(
    fleet: FleetArrays, s: _State, x: float, y: float, failing: int
) -> tuple[int, float]:
    best, least = failing, np.inf
    for station in range(len(s.spare)):
        if s.spare[station] < 0:
            minutes = _minutes_to_station(fleet.where, x, y, station)
            if minutes < least:
                best, least = station, minutes
    return best, least


@inlined
def _post_that_adds_most(fleet: FleetArrays, s: _State) -> int:
    """Dynamic MEXCLP: the most expected cover beside the other free ambulances' posts."""
    posting, first = fleet.posting, fleet.posting.first_covered
    for zone in range(len(posting.weights)):
        s.missed[zone] = posting.weights[zone]
    for vehicle in range(len(s.due)):
        if fleet.carries[vehicle] and _is_free(fleet, s, vehicle):
            for k in range(first[s.post[vehicle]], first[s.post[vehicle] + 1]):
                s.missed[posting.covered[k]] *= posting.busy
    best, most = 0, -1.0
    for station in range(len(first) - 1):
        added = 0.0
        for k in range(first[station], first[station + 1]):
            added += s.missed[posting.covered[k]]
        if added > most:
            best, most = station, added
    return best


@inlined
def _cruise(
    fleet: FleetArrays, rules: _Rules, s: _State, o: Outcomes, vehicle: int, post: int
) -> None:
    now, (x, y) = s.clock[0], _position(fleet.where, s, vehicle)
    usual = _minutes_to_station(fleet.where, x, y, post)
    if usual < np.inf:
        _stop_cruising(s, o, vehicle)
        due = now + usual * fleet.pace[vehicle] / rules.cruising_speed
        _set_out(s, vehicle, x, y, fleet.where.of_station, post, now, due)
        s.leg[vehicle, _USUAL], s.post[vehicle] = usual, post
        o.cruised[max(s.counts[0] - 1, 0)] += usual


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
