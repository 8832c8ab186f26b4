"""How long a vehicle drives, and how long it is away, for each zone and site."""

import numpy as np

from emscore.arrays import Floats
from emscore.operations import Operations
from emscore.region import Region
from emscore.travel.call_places import CallPlaces, call_places
from emscore.travel.hospitals import hospital_minutes
from emscore.travel.remembered import remembered


def driving_minutes(region: Region) -> Floats:
    """From the sites (columns) to the zones (rows), without the delay."""
    return np.maximum(region.minutes - region.travel.delay_minutes, 0)


def has_hospital_times(region: Region) -> bool:
    hospitals = region.hospitals
    return bool(hospitals and hospitals.xy_km is not None and region.travel.source != "matrix")


def hospital_legs(region: Region, operations: Operations) -> tuple[Floats, Floats]:
    """Minutes from zones to hospitals, and from hospitals back to sites. Infinite for no route.

    The way back is taken to be as long as the drive from the site to the zone by the hospital.
    """
    if operations.service_minutes is not None or not has_hospital_times(region):
        return np.empty((len(region.zones), 0)), np.empty((0, len(region.sites)))
    there = remembered(region, "drives to the hospitals", lambda: hospital_minutes(region))
    by_hospital = np.maximum(region.minutes[there.argmin(axis=0)] - region.travel.delay_minutes, 0)
    return there, by_hospital + there.min(axis=0)[:, None]


def extra_handover(region: Region, operations: Operations) -> Floats:
    """By hospital, the minutes that a future adds there alone."""
    ids = region.hospitals.ids if region.hospitals else ()
    return np.array([operations.extra_handover_at.get(it, 0) for it in ids], dtype=float)


def job_minutes(region: Region, operations: Operations) -> float:
    """From arriving on scene until clear, for the average call."""
    there = hospital_legs(region, operations)[0]
    nearest = there.min(axis=1, initial=np.inf)
    if there.size:
        nearest += extra_handover(region, operations)[there.argmin(axis=1)]
    carrying = np.where(np.isfinite(nearest), nearest, operations.to_hospital_minutes)
    away = np.average(carrying, weights=region.zones.demand) + operations.handover_minutes
    return float(operations.on_scene_minutes + operations.transport_share * away)


def least_load(region: Region, operations: Operations) -> float:
    """The vehicles that are kept busy, if each call gets one from the handiest of the sites."""
    least, shares = mean_busy_minutes(region, operations).min(axis=1), region.zones.demand
    reached = np.isfinite(least)
    return float(operations.calls_per_hour / 60 * (shares[reached] @ least[reached]) / shares.sum())


def mean_busy_minutes(region: Region, operations: Operations) -> Floats:
    """From dispatch until free again, by zone and site, if the nearest hospital has room.

    Infinite where the site has no route to the zone.
    """
    out = driving_minutes(region)
    routed = np.isfinite(out)
    if operations.service_minutes is not None:
        return np.where(routed, operations.service_minutes, np.inf)
    out = np.where(routed, out, 0)
    there, home = hospital_legs(region, operations)
    carrying, back = np.full(len(out), operations.to_hospital_minutes), out
    if there.size:
        served = np.isfinite(there.min(axis=1))
        extra = extra_handover(region, operations)[there.argmin(axis=1)]
        carrying = np.where(served, there.min(axis=1) + extra, carrying)
        home = home[there.argmin(axis=1)]
        back = np.where(served[:, None] & np.isfinite(home), home, out)
    share = operations.transport_share
    busy = operations.delay_minutes("dispatch") + out + operations.on_scene_minutes
    busy += share * (carrying[:, None] + operations.handover_minutes)
    if operations.drives_back:
        busy += share * back + (1 - share) * out
    return np.where(routed, busy, np.inf)


def places_for(region: Region, operations: Operations) -> CallPlaces | None:
    return call_places(region) if operations.spreads_calls else None
