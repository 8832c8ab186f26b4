"""Driving times from the zones to the hospitals."""

from dataclasses import replace

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.messages import see
from emscore.region import Region, Sites
from emscore.travel.times import driving_minutes
from emscore.travel.turns import against_traffic, as_driven


def hospital_minutes(region: Region) -> Floats:
    """Minutes from each zone (rows) to each hospital (columns): no delay, infinite for no route."""
    hospitals, roads = region.hospitals, region.roads
    if hospitals is None or hospitals.xy_km is None or not len(hospitals):
        raise InputError(f"The region has no hospitals. Add a file of them {see('hospitals')}.")
    if region.travel.source == "matrix":
        raise InputError(
            "The matrix has no times to the hospitals. Choose another travel source "
            f"{see('travel')}."
        )
    if roads is not None and region.travel.source == "roads":
        # One search from each hospital, against the traffic, in place of one from each zone.
        roads = against_traffic(as_driven(roads, region.travel))
    ends = Sites.vacant(hospitals.ids, xy_km=hospitals.xy_km)
    return driving_minutes(replace(region, sites=ends, roads=roads), region.travel)[0]
