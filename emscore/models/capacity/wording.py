"""Loads and capacities as they read in a message."""

import math

import numpy as np

from emscore.messages import see
from emscore.models.base.model import Request
from emscore.scoring.measures import load_unit
from emscore.solvers.capacity.problem import CapacityProblem
from emscore.text import amount, counted


def typeable(value: float, *, digits: int = 4) -> float:
    """Rounded upwards, so that the figure works when it is typed in."""
    if value <= 0:
        return 0.0
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places * (1 - 1e-12)) / 10.0**places, places)


def typeable_text(value: float) -> str:
    """As `amount` writes it, but never less than the value."""
    return amount(math.ceil(value * (1 - 1e-12)) if value >= 1000 else typeable(value))


def load_text(request: Request, figure: str) -> str:
    return f"{figure} {load_unit(request.region.zones)}".rstrip()


def shortfall(request: Request, problem: CapacityProblem) -> str:
    """Why the capacity cannot work, where a sum shows it; otherwise nothing."""
    total, fleet, capacity = problem.load.sum(), problem.rules.fleet_size, problem.capacity
    if total > capacity * fleet:
        needed = math.ceil(total / capacity * (1 - 1e-12))
        return (
            f" The load is {amount(total)} in all, and the fleet can carry "
            f"{amount(capacity * fleet)}: at this capacity it takes at least "
            f"{counted(needed, 'vehicle')}."
        )
    largest, most = problem.load.max(), int(problem.rules.upper.max())
    if largest > capacity * most:
        zones = request.region.zones
        name = zones.labels[int(np.flatnonzero(zones.workload == largest)[0])]
        return (
            f" Zone {name} alone has a load of {amount(largest)}, which takes "
            f"{counted(math.ceil(largest / capacity), 'vehicle')} at one site, and no site may "
            f"hold more than {most} {see('max_per_site')}."
        )
    return ""
