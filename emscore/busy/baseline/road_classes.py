"""Whether main roads are as much faster than side streets as their guessed speeds make them."""

from dataclasses import replace

import numpy as np

from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.fleet import TodaysFleet
from emscore.region import FERRY, Region
from emscore.travel.road_speeds import OTHER_ROADS_KMH, road_classes


def evener_speeds(region: Region, calls: Evidence, fleet: TodaysFleet) -> dict[str, float]:
    """Guessed speeds halfway to a common one, if those clearly foretell better who was sent.

    Empty otherwise, and where speeds are posted or the planner's own.
    """
    homes, jobs, travel = fleet.homes, calls.jobs, region.travel
    if (
        travel.source != "roads"
        or travel.road_speeds_kmh
        or not (jobs and homes and homes.are_real)
    ):
        return {}
    classes = [it for it in road_classes(region) if it.name != FERRY]
    if np.average([it.posted_share for it in classes], weights=[it.km for it in classes]) > 0.1:
        return {}
    speeds = {it.name: round((it.default_kmh * OTHER_ROADS_KMH) ** 0.5, 1) for it in classes}
    evener = calls.driven_on(replace(region, travel=replace(travel, road_speeds_kmh=speeds)))
    home = np.append(np.append(homes.station, -1)[jobs.unit], -1)[calls.first_job]
    before, after = (home == it.drives.nearest for it in (calls, evener))
    won, lost = np.sum(after & ~before), np.sum(before & ~after)
    return speeds if won - lost > 3 * np.sqrt(won + lost) else {}  # a sign test
