"""A plan's vehicles as arrays: their drives, their hours, their kinds and their posts."""

from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.job_times import driving_minutes, extra_handover, hospital_legs, places_for
from emscore.busy.simulation.duty import Duty, duty_of
from emscore.errors import InputError
from emscore.messages import see
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.standards import TOP_PRIORITY
from emscore.text import counted, listing
from emscore.travel.call_places import seen_from
from emscore.travel.whereabouts import NOWHERE, Whereabouts, whereabouts
from emscore.units import VehicleKind, kinds_of

_NO_ROUTE_MINUTES = 1e6
NO_ROLE, TAKES_CALL, RESPONDS_FIRST = range(3)


class Posting(NamedTuple):
    """Where free ambulances wait: by a table, by the cover that each would add, or at home."""

    wanted: Ints  # by the number free, and station; a row of zeros leaves them to go home
    covered: Ints = np.empty(0, np.int64)  # for dynamic MEXCLP: zones, station after station
    first_covered: Ints = np.empty(0, np.int64)  # by station, where its own begin; then the end
    weights: Floats = np.empty(0)  # of those zones
    busy: float = 0.0


class FleetArrays(NamedTuple):
    """Stations are in the order of their ids, so that a tie goes as it does on the scorecard."""

    sites: Ints  # each station's position among the region's sites; posts are stations too
    station: Ints  # of each vehicle, in the order of the plan's units
    duty: Duty
    pace: Floats  # by vehicle: its drives as a multiple of the usual
    role: Ints  # by priority and vehicle
    carries: Flags  # by vehicle: whether it takes patients to hospital
    whole: Floats  # by vehicle: its mean busy time where that is given whole, or else 0
    out: Floats  # minutes, by call place and station
    to_hospital: Floats  # by call place and hospital
    back: Floats  # by hospital and station
    extra_handover: Floats  # minutes, by hospital
    where: Whereabouts
    posting: Posting


def fleet_of(region: Region, plan: Plan, operations: Operations) -> FleetArrays:
    if not plan.vehicles:
        raise InputError("The plan has no vehicles. Give at least one site a vehicle.")
    ids = sorted({*plan.stations, *(it.site for it in plan.posts)})
    sites = region.sites.positions(ids)
    counts, off = plan.counts(region.sites)[sites], operations.off_duty
    if off.max() > plan.vehicles or off.min() == plan.vehicles:
        raise InputError(
            f"The shifts {see('off_duty')} stand down {counted(int(off.max()), 'vehicle')} at "
            f"{off.argmax():02d}:00, and the plan has {plan.vehicles:,}. Stand down fewer."
        )
    seen = seen_from(region, sites, places_for(region, operations))
    out = np.ascontiguousarray(driving_minutes(seen))
    stood_down = np.zeros((24, plan.vehicles), dtype=bool)
    if not plan.has_hours:  # its own come first, or vehicles would be stood down twice
        for k, vehicle in enumerate(_least_missed(out, seen.zones.demand, counts, int(off.max()))):
            stood_down[off > k, vehicle] = True
    there, back = hospital_legs(seen, operations)
    kinds = kinds_of(plan.units, operations.kinds)
    is_tracked = operations.sent_from_road or plan.posts
    return FleetArrays(
        sites=sites,
        station=np.repeat(np.arange(len(sites)), counts),
        duty=duty_of(plan.units, stood_down),
        pace=1 / np.array([it.speed_factor for it in kinds], dtype=float),
        role=roles_of(kinds, operations),
        carries=np.array([it.transports for it in kinds], dtype=bool),
        whole=np.array([_whole_minutes(it, operations) for it in kinds], dtype=float),
        out=out,
        to_hospital=np.ascontiguousarray(there),
        back=np.ascontiguousarray(back),
        extra_handover=extra_handover(region, operations),
        where=whereabouts(region, seen, there) if is_tracked else NOWHERE,
        posting=Posting(_wanted(plan, ids)),
    )


def roles_of(kinds: Sequence[VehicleKind], operations: Operations) -> Ints:
    """By priority and vehicle. Where no ambulance answers, a first responder takes the call."""
    by_kind = {it: answered_by(it, operations) for it in set(kinds)}
    answers = np.column_stack([by_kind[it] for it in kinds])
    if not answers.any(axis=1).all():
        missed = compress(operations.priorities, answers.sum(axis=1) == 0)
        raise InputError(
            f"No unit of the plan answers calls of priority {listing(map(repr, missed))}. Add one, "
            f"or change the priorities of a kind of vehicle {see('kinds')}."
        )
    carrying = answers & [it.transports for it in kinds]
    follows = carrying.any(axis=1, keepdims=True) & ~carrying
    return np.where(answers, np.where(follows, RESPONDS_FIRST, TAKES_CALL), NO_ROLE)


def answered_by(kind: VehicleKind, operations: Operations) -> Flags:
    """By priority. Where the calls have only one, every kind answers it."""
    names = [it.casefold() for it in operations.priorities]
    own = {it.casefold() for it in kind.priorities}
    if not own or len(names) == 1:
        return np.ones(len(names), dtype=bool)
    own |= {names[0]} if TOP_PRIORITY in own else set()
    if not own & set(names):
        raise InputError(
            f"The kind {kind.name!r} {see('kinds')} answers priority "
            f"{listing(map(repr, kind.priorities))}, but the calls have "
            f"{listing(map(repr, operations.priorities))}. Change its priorities."
        )
    return np.array([it in own for it in names])


def _whole_minutes(kind: VehicleKind, operations: Operations) -> float:
    """A first responder leaves when the ambulance comes, unless it has a time of its own."""
    return kind.service_minutes or (operations.service_minutes or 0.0) * kind.transports


def _wanted(plan: Plan, ids: Sequence[str]) -> Ints:
    wanted = np.zeros(((plan.vehicles + 1) * bool(plan.posts), len(ids)), dtype=np.int64)
    position = {id_: k for k, id_ in enumerate(ids)}
    for it in plan.posts:
        if it.free <= plan.vehicles:
            wanted[it.free, position[it.site]] = it.vehicles
    return wanted


def _least_missed(out: Floats, demand: Floats, counts: Ints, wanted: int) -> list[int]:
    """One by one, the vehicle without which the mean drive grows least; then the least loaded."""
    if not wanted:
        return []
    times = np.minimum(out, _NO_ROUTE_MINUTES)
    left, firsts, chosen = counts.copy(), np.cumsum(counts) - counts, []
    for _ in range(wanted):
        staffed = np.where(left > 0, times, 2 * _NO_ROUTE_MINUTES)
        nearest = staffed.argmin(axis=1)
        two = np.partition(staffed, min(1, len(left) - 1), axis=1)[:, :2]
        loss = np.bincount(nearest, demand * (two[:, -1] - two[:, 0]), len(left)) * (left == 1)
        load = np.bincount(nearest, demand, len(left)) / np.maximum(left, 1)
        station = np.lexsort((load, loss, left == 0))[0]
        left[station] -= 1
        chosen.append(int(firsts[station] + left[station]))
    return chosen
