"""What the event loop reads and writes: its rules, its state, and each call's outcome."""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.simulation.fleet import FleetArrays
from emscore.solvers.compiled import inlined

NONE = -1
TIE_MINUTES = 1e-9
HELD = 1e300  # when a first responder is due to leave, until its ambulance has been sent
FROM, TO, LEFT, DUE, USUAL = 0, 2, 4, 5, 6  # in a leg; the last is its minutes on a call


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


class LoopRules(NamedTuple):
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


class LoopState(NamedTuple):
    due: Floats  # by vehicle: when it leaves the scene or is free again; infinite while idle
    on_scene: Ints  # by vehicle: the call whose scene it has yet to leave
    idle_since: Floats
    post: Ints  # by vehicle: the station where it waits, or is bound for
    last_call: Ints
    returning: Flags  # by vehicle: out of service on the way to its post
    spare: Ints  # by station: the free ambulances there, less those that the table wants
    missed: Floats  # by zone, for dynamic MEXCLP: the calls that would find none in reach
    leg: Floats  # by vehicle: the two places of its latest drive, then `LEFT`, `DUE` and `USUAL`
    bays: Floats  # by hospital: when each place for a handover is free; no columns for no limit
    first: Ints  # by priority: the ends of a linked list of waiting calls
    last: Ints
    behind: Ints  # by call: the next in that list
    counts: Ints  # calls come in, calls waiting, the period of duty, and the number free
    clock: Floats  # now, the last event other than a change of shift, and the next such change


@inlined
def is_free(fleet: FleetArrays, s: LoopState, vehicle: int) -> bool:
    return bool(s.due[vehicle] == np.inf and fleet.duty.on[s.counts[2], vehicle])
