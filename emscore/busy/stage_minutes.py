"""How long a call keeps a vehicle, for the busy fraction of the formulas."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from emscore.busy.assumptions import operations_for
from emscore.busy.job_times import driving_minutes, job_minutes
from emscore.busy.parameters import ASSUMED, JOB_MINUTES, TURNOUT
from emscore.region import Region

STAGE_SETTINGS = (JOB_MINUTES.name, TURNOUT.name, *ASSUMED)


def stage_minutes(region: Region, settings: Mapping[str, Any]) -> float | None:
    """From being sent until clear, to the minute. `settings` are keywords of `stress_test`.

    None unless the length of a job is given or fitted. The drive is from the nearest of today's
    stations, or without those from the nearest site, so that it is the same for every plan.
    """
    if not (region.baseline or settings.get(JOB_MINUTES.name)):
        return None
    stages = {name: settings.get(name) for name in STAGE_SETTINGS}
    operations = operations_for(region, calls_per_hour=1, free_again="road", **stages)
    staffed = region.sites.today > 0
    drive = driving_minutes(region)[:, staffed | ~staffed.any()].min(axis=1)
    out = np.average(np.where(np.isfinite(drive), drive, 0), weights=region.zones.demand)
    whole = operations.delay_minutes("dispatch") + out + job_minutes(region, operations)
    return max(float(round(whole)), 1.0)
