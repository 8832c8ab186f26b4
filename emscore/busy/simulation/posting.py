"""Where a free ambulance waits: by a posting table, or by dynamic MEXCLP."""

import numpy as np

from emscore.busy.simulation.fleet import FleetArrays
from emscore.busy.simulation.motion import minutes_to_station, position, set_out, stop_cruising
from emscore.busy.simulation.state import (
    DUE,
    NONE,
    USUAL,
    LoopRules,
    LoopState,
    Outcomes,
    is_free,
)
from emscore.solvers.compiled import inlined, whole


@inlined
def drives_to_post(
    fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, vehicle: int
) -> bool:
    """A clear ambulance picks its post. True if it is out of service until it is there."""
    if s.returning[vehicle] or not fleet.carries[vehicle]:
        s.returning[vehicle] = False
        return False
    x, y = position(fleet.where, s, vehicle)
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
    usual, s.leg[vehicle, DUE] = s.leg[vehicle, USUAL], 0.0
    if fleet.whole[vehicle] or not rules.drives_back:
        return False
    s.due[vehicle] = o.free_again[s.last_call[vehicle]] = s.clock[0] + usual * fleet.pace[vehicle]
    s.returning[vehicle] = True
    return True


@inlined
def move_up(fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, most: int) -> int:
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
            if is_spare and is_free(fleet, s, vehicle):
                x, y = position(fleet.where, s, vehicle)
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
def _count_spare(fleet: FleetArrays, s: LoopState, joining: int) -> int:
    """Gives the number free, with those `joining` them; or 0 if the table has no such row."""
    free, placed = joining, 0
    for station in range(len(s.spare)):
        s.spare[station] = 0
    for vehicle in range(len(s.due)):
        if fleet.carries[vehicle] and is_free(fleet, s, vehicle):
            free += 1
            s.spare[s.post[vehicle]] += 1
    for station in range(len(s.spare)):
        placed += fleet.posting.wanted[free, station]
        s.spare[station] -= fleet.posting.wanted[free, station]
    return free if placed else 0


@inlined
def _nearest_empty_post(
    fleet: FleetArrays, s: LoopState, x: float, y: float, failing: int
) -> tuple[int, float]:
    best, least = failing, np.inf
    for station in range(len(s.spare)):
        if s.spare[station] < 0:
            minutes = minutes_to_station(fleet.where, x, y, station)
            if minutes < least:
                best, least = station, minutes
    return best, least


@inlined
def _post_that_adds_most(fleet: FleetArrays, s: LoopState) -> int:
    """Dynamic MEXCLP: the most expected cover beside the other free ambulances' posts."""
    posting, first = fleet.posting, fleet.posting.first_covered
    for zone in range(len(posting.weights)):
        s.missed[zone] = posting.weights[zone]
    for vehicle in range(len(s.due)):
        if fleet.carries[vehicle] and is_free(fleet, s, vehicle):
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
    fleet: FleetArrays, rules: LoopRules, s: LoopState, o: Outcomes, vehicle: int, post: int
) -> None:
    now, (x, y) = s.clock[0], position(fleet.where, s, vehicle)
    usual = minutes_to_station(fleet.where, x, y, post)
    if usual < np.inf:
        stop_cruising(s, o, vehicle)
        due = now + usual * fleet.pace[vehicle] / rules.cruising_speed
        set_out(s, vehicle, x, y, fleet.where.of_station, post, now, due)
        s.leg[vehicle, USUAL], s.post[vehicle] = usual, post
        o.cruised[max(s.counts[0] - 1, 0)] += usual
