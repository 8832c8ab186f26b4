"""The event loop. It draws nothing: every random time comes with its call."""

import numpy as np

from emscore.busy.simulation.draws import Calls
from emscore.busy.simulation.duty import WEEK_MINUTES
from emscore.busy.simulation.fleet import RESPONDS_FIRST, FleetArrays
from emscore.busy.simulation.motion import set_out
from emscore.busy.simulation.posting import drives_to_post, move_up
from emscore.busy.simulation.sending import serve_queue, take_call
from emscore.busy.simulation.state import (
    HELD,
    NONE,
    TO,
    USUAL,
    LoopRules,
    LoopState,
    Outcomes,
    is_free,
)
from emscore.operations import Operations
from emscore.run import Run
from emscore.solvers.compiled import inlined, kernel, whole

_STEPS = 20_000_000  # vehicles and waiting calls looked at, between two looks at the stop switch
_BLANK = {
    **dict.fromkeys(("vehicle", "hospital", "responder"), NONE),
    "found_none": False,
    "moves": 0.0,
    "cruised": 0.0,
}


def play(
    calls: Calls, fleet: FleetArrays, operations: Operations, run: Run | None = None
) -> Outcomes:
    count, vehicles, ranks = len(calls.ready), len(fleet.station), len(operations.priorities)
    blank = dict.fromkeys(Outcomes._fields, np.nan) | _BLANK
    outcomes = Outcomes._make(np.full(count, it) for it in blank.values())
    state = LoopState(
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
    rules = LoopRules(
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
        state.leg[:, TO : TO + 2] = fleet.where.of_station[fleet.station]
    while count and not _advance(calls, fleet, rules, state, outcomes, _STEPS):
        if run:
            run.step("Simulating a long run")
    return outcomes


@kernel
def _advance(
    calls: Calls, fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, steps: int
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
        goes_on = min(s.due[vehicle], ready) < HELD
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
            if rules.has_posts and drives_to_post(fleet, rules, s, o, vehicle):
                continue
            s.due[vehicle], s.idle_since[vehicle] = np.inf, now
            offered_from, offered_to = vehicle, vehicle + 1
        else:
            s.clock[1], vehicle = now, NONE
            s.counts[0] += 1
            while call != NONE:
                call = take_call(calls, fleet, rules, s, o, call)
        if s.counts[1] and offered_to:
            steps -= serve_queue(calls, fleet, rules, s, o, offered_from, offered_to)
        if len(fleet.posting.wanted):
            steps -= move_up(fleet, rules, s, o, vehicles if offered_to > offered_from + 1 else 1)
    return False


@inlined
def _change_shifts(fleet: FleetArrays, rules: LoopRules, s: LoopState) -> None:
    """A crew finishes its call first. One that comes on duty does so at its own station."""
    begins, before = fleet.duty.begins, s.counts[2]
    period = s.counts[2] = (before + 1) % len(fleet.duty.on)
    s.clock[2] += begins[period + 1] - begins[period]
    for vehicle in range(len(s.due) if rules.has_posts else 0):
        if is_free(fleet, s, vehicle) and not fleet.duty.on[before, vehicle]:
            s.post[vehicle] = home = fleet.station[vehicle]
            set_out(s, vehicle, 0.0, 0.0, fleet.where.of_station, home, 0.0, 0.0)


@inlined
def _leave_scene(
    calls: Calls, fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, vehicle: int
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
        set_out(s, vehicle, x, y, fleet.where.of_station, station, clear, home)
        s.leg[vehicle, USUAL], s.post[vehicle] = back, station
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
def _hospital_for(fleet: FleetArrays, s: LoopState, place: int) -> tuple[int, int]:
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
