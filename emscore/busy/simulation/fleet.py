"""A plan's vehicles as arrays: their drives and their hours on duty."""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.job_times import driving_minutes, hospital_legs, places_for
from emscore.errors import InputError
from emscore.messages import see
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.text import counted
from emscore.travel.call_places import seen_from
from emscore.travel.whereabouts import NOWHERE, Whereabouts, whereabouts

_NO_ROUTE_MINUTES = 1e6


class FleetArrays(NamedTuple):
    """Stations are in the order of their ids, so that a tie goes as it does on the scorecard."""

    sites: Ints  # each station's position among the region's sites
    station: Ints  # of each vehicle
    on_duty: Flags  # by hour of the day and vehicle
    out: Floats  # minutes, by call place and station
    to_hospital: Floats  # by call place and hospital
    back: Floats  # by hospital and station
    where: Whereabouts


def fleet_of(region: Region, plan: Plan, operations: Operations) -> FleetArrays:
    if not plan.vehicles:
        raise InputError("The plan has no vehicles. Give at least one site a vehicle.")
    sites = region.sites.positions(sorted(plan.stations))
    counts, off = plan.counts(region.sites)[sites], operations.off_duty
    if off.max() > plan.vehicles or off.min() == plan.vehicles:
        raise InputError(
            f"The shifts {see('off_duty')} stand down {counted(int(off.max()), 'vehicle')} at "
            f"{off.argmax():02d}:00, and the plan has {plan.vehicles:,}. Stand down fewer."
        )
    seen = seen_from(region, sites, places_for(region, operations))
    out = np.ascontiguousarray(driving_minutes(seen))
    on_duty = np.ones((24, plan.vehicles), dtype=bool)
    for k, vehicle in enumerate(_least_missed(out, seen.zones.demand, counts, int(off.max()))):
        on_duty[off > k, vehicle] = False
    there, back = hospital_legs(seen, operations)
    station = np.repeat(np.arange(len(sites)), counts)
    legs = np.ascontiguousarray(there), np.ascontiguousarray(back)
    where = whereabouts(region, seen, there) if operations.sent_from_road else NOWHERE
    return FleetArrays(sites, station, on_duty, out, *legs, where)


def duty_minutes(fleet: FleetArrays, vehicle: Ints, until: Floats) -> Floats:
    """How long each vehicle has been on duty between minute 0 and `until`."""
    before = np.vstack([np.zeros(len(fleet.station)), np.cumsum(fleet.on_duty, axis=0)])
    whole_hours = (until // 60).astype(np.int64)
    days, hour = np.divmod(whole_hours, 24)
    hours = days * before[24, vehicle] + before[hour, vehicle]
    return np.asarray(60 * hours + fleet.on_duty[hour, vehicle] * (until - 60 * whole_hours))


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
