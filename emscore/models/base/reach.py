"""The zones that a model must serve, and the reason when it cannot."""

import math
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Flags, Floats
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.common import SKIP_UNREACHABLE
from emscore.models.base.model import Request
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.solvers.cover import fewest_vehicles
from emscore.solvers.found import Found
from emscore.text import counted, listing, percent


@dataclass(frozen=True, eq=False)
class Served:
    """The zones that a model is to serve.

    Attributes:
        chosen: A flag for each of the region's zones.
        minutes: Their response times (rows) from every site (columns).
        demand: Of each of them.
        notes: On any zones that were left out, for the model to pass on.
    """

    chosen: Flags
    minutes: Floats
    demand: Floats
    notes: tuple[Note, ...] = ()

    def within(self, standard_minutes: float) -> Flags:
        """By zone and site, whether a vehicle would be in time.

        Args:
            standard_minutes: The limit, delay included.
        """
        return self.minutes <= standard_minutes + TOLERANCE_MINUTES


def zones_with_demand(request: Request) -> Served:
    region = request.region
    chosen = region.zones.demand > 0
    minutes = region.minutes if chosen.all() else region.minutes[chosen]  # a copy can be large
    return Served(chosen, minutes, region.zones.demand[chosen])


def zones_to_serve(request: Request, *, within_minutes: float = math.inf) -> Served:
    """Pick the zones with demand, for a model that must serve them all.

    Args:
        request: Its model must declare `SKIP_UNREACHABLE`.
        within_minutes: How soon a usable site must reach a zone. By default any route will do.

    Returns:
        `chosen` (a flag for each of the region's zones), those zones' rows of `minutes`, their
        `demand`, and `notes` on any that were left out, to be passed on in the `Answer`.

    Raises:
        InfeasibleError: No usable site reaches some zone, and `skip_unreachable` is off or would
            leave no zone at all.
    """
    region = request.region
    demand = region.zones.demand
    fastest = region.minutes.min(axis=1, where=request.rules.upper > 0, initial=np.inf)
    missed = (demand > 0) & (np.isinf(fastest) | (fastest > within_minutes + TOLERANCE_MINUTES))
    if not missed.any():
        return zones_with_demand(request)
    slowest_first = sorted(np.flatnonzero(missed), key=lambda i: -fastest[i])
    zones = listing(f"{region.zones.labels[i]} ({_time(fastest[i])})" for i in slowest_first)
    within = f" within {within_minutes:g} min" if math.isfinite(within_minutes) else ""
    fact = (
        f"No usable site reaches {counted(len(slowest_first), 'zone')}{within}, with "
        f"{percent(demand[missed].sum() / demand.sum())} of the demand: {zones}."
    )
    chosen = (demand > 0) & ~missed
    if request[SKIP_UNREACHABLE] and chosen.any():
        note = Note(f"{fact} The model left these out; the scorecard counts them.", warning=True)
        return Served(chosen, region.minutes[chosen], demand[chosen], (note,))
    needed = fastest[missed].max()
    remedy = (
        f"The smallest standard that would work is {rounded_up(needed):g} min. Use that, add sites"
        if math.isfinite(needed)
        else "No standard would work without a route. Check the roads or the matrix, add sites"
    )
    raise InfeasibleError(f"{fact} {remedy}, or leave these zones out {SKIP_UNREACHABLE.see}.")


def require_routes(request: Request, served: Served, found: Found) -> None:
    """Refuse a plan that leaves a zone with no route from any of its stations.

    Args:
        request: What the model was asked.
        served: What `zones_to_serve` gave.
        found: What `least_total_time` gave.

    Raises:
        InfeasibleError: The plan's cost is infinite. The message says whether more time or more
            vehicles would help.
    """
    if math.isfinite(found.cost):
        return
    fleet = counted(request.rules.vehicles or 0, "vehicle")
    if math.isfinite(found.bound):
        raise InfeasibleError(
            f"No plan for {fleet} with a route to every zone was found in time. Allow more time "
            f"{see('time_limit')} or add vehicles."
        )
    any_fleet = replace(request.rules, vehicles=None)
    cover = fewest_vehicles(np.isfinite(served.minutes), any_fleet, request.run)
    remedy = f"{cover.cost:.0f} vehicles would do" if cover else "Loosen the site rules"
    raise InfeasibleError(
        f"With {fleet} and these site rules some zone is always left without a route, because "
        f"parts of the region are not connected. {remedy}."
    )


def rounded_up(minutes: float) -> float:
    """To hundredths, and upwards, so that the figure works when it is typed in."""
    return math.ceil((minutes - TOLERANCE_MINUTES / 2) * 100) / 100


def _time(minutes: float) -> str:
    return f"{rounded_up(minutes):g} min" if math.isfinite(minutes) else "no route"
