"""Where a vehicle is on its latest drive, and how far that is from elsewhere."""

import numpy as np

from emscore.arrays import Floats
from emscore.busy.simulation.state import DUE, FROM, LEFT, TO, USUAL, LoopState, Outcomes
from emscore.solvers.compiled import inlined
from emscore.travel.whereabouts import Whereabouts


@inlined
def share_driven(s: LoopState, vehicle: int) -> float:
    """The share of its latest drive that lies behind it."""
    now, left, due = s.clock[0], s.leg[vehicle, LEFT], s.leg[vehicle, DUE]
    return 1.0 if now >= due else 0.0 if now <= left else (now - left) / (due - left)


@inlined
def position(where: Whereabouts, s: LoopState, vehicle: int) -> tuple[float, float]:
    done, leg = share_driven(s, vehicle), s.leg
    x, y, to_x, to_y = (
        leg[vehicle, FROM],
        leg[vehicle, FROM + 1],
        leg[vehicle, TO],
        leg[vehicle, TO + 1],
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
def minutes_from(where: Whereabouts, x: float, y: float, place: int) -> float:
    if len(where.between):
        return float(where.to_call[place, int(x)])
    return _minutes_across(where, where.of_call[place, 0] - x, where.of_call[place, 1] - y)


@inlined
def minutes_to_station(where: Whereabouts, x: float, y: float, station: int) -> float:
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
def set_out(
    s: LoopState, vehicle: int, x: float, y: float, to: Floats, row: int, left: float, due: float
) -> None:
    s.leg[vehicle, FROM], s.leg[vehicle, FROM + 1] = x, y
    s.leg[vehicle, TO], s.leg[vehicle, TO + 1] = to[row, 0], to[row, 1]
    s.leg[vehicle, LEFT], s.leg[vehicle, DUE] = left, due


@inlined
def stop_cruising(s: LoopState, o: Outcomes, vehicle: int) -> None:
    o.cruised[max(s.counts[0] - 1, 0)] -= (1 - share_driven(s, vehicle)) * s.leg[vehicle, USUAL]
    s.leg[vehicle, USUAL] = 0.0
