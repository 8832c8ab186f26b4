"""What the operations and the fleet start from, until the planner gives their own."""

import math
from collections.abc import Mapping
from typing import Any
from weakref import WeakKeyDictionary

from emscore.busy.assumptions import operations_for, typical_rate
from emscore.busy.job_times import job_minutes, least_load
from emscore.busy.parameters import ASSUMED
from emscore.models.base.common import VEHICLES, first_fleet
from emscore.operations import Origin
from emscore.region import Region

_WORKABLE_BUSY_SHARE = 0.55  # leaves room for the busy hours, and for longer drives
# Every redraw asks, and the drives to hospital may have to wait for a simulation's tables.
_JOBS: WeakKeyDictionary[Region, dict[object, tuple[float, Origin]]] = WeakKeyDictionary()
_FLEETS: WeakKeyDictionary[Region, int] = WeakKeyDictionary()


def starting_rate(region: Region) -> tuple[float, Origin]:
    """In calls an hour."""
    return typical_rate(region, VEHICLES.default_for(region) or first_fleet(region))


def is_rate_ours(region: Region) -> bool:
    """Whether the starting rate only suits the fleet, so that the library would not find it."""
    return typical_rate(region, 1) != typical_rate(region, 2)


def starting_job(region: Region, settings: Mapping[str, Any]) -> tuple[float, Origin]:
    """The minutes that the stages add up to, with those among `settings` that were typed."""
    stages, known = {name: settings.get(name) for name in ASSUMED}, _JOBS.setdefault(region, {})
    if (key := tuple(stages.values())) not in known:
        operations = operations_for(region, calls_per_hour=1, free_again="road", **stages)
        known[key] = job_minutes(region, operations), operations.source("on_scene_minutes")
    return known[key]


def starting_fleet(region: Region) -> int:
    """Today's or an example's. Failing those, one that can do the work, if the sites have room."""
    if known := VEHICLES.default_for(region) or _FLEETS.get(region):
        return int(known)
    operations = operations_for(region, calls_per_hour=starting_rate(region)[0], free_again="road")
    needed = math.ceil(least_load(region, operations) / _WORKABLE_BUSY_SHARE)
    room = int((~region.sites.forbidden).sum())
    return _FLEETS.setdefault(region, max(first_fleet(region), min(needed, room)))
