"""Many plans cover equally well. Of those, a planner wants one with short trips."""

from dataclasses import replace

import numpy as np

from emscore.arrays import Ints
from emscore.models.base.common import STANDARD
from emscore.models.base.model import Request
from emscore.models.base.reach import Served
from emscore.region import TOLERANCE_MINUTES
from emscore.solvers.nearest.problems import least_total_time

_PAIRS_PER_SECOND = 2e7  # setting up the search cannot be cut short


def with_same_cover_sooner(request: Request, served: Served, counts: Ints) -> Ints:
    """Lower the mean time by moves that leave every covered zone covered."""
    if request.run.seconds_left <= served.minutes.size / _PAIRS_PER_SECOND:
        return counts
    standard = request[STANDARD] + TOLERANCE_MINUTES
    covered = served.minutes[:, counts > 0].min(axis=1) <= standard
    rules = replace(request.rules, vehicles=int(counts.sum()))
    limits = np.where(covered, standard, np.inf)
    moved = least_total_time(
        served.minutes,
        served.demand,
        rules,
        counts,
        request.run,
        effort="swap",
        within_minutes=limits,
    ).counts
    return moved if (served.minutes[:, moved > 0].min(axis=1) <= limits).all() else counts
