"""The figures by which every plan is judged, whoever made it."""

import math
from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.errors import InputError
from emscore.plan import Plan
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.scoring.dispatch import Dispatch, Stands
from emscore.scoring.envy import envy_weights, total_envy
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.statistics import gini, weighted_percentile
from emscore.scoring.terms import Terms
from emscore.survival import Curve, survival_chance

BAND_ENDS_IN_STANDARDS = (0.5, 0.75, 1.0, 1.25, 1.5)


@dataclass(frozen=True)
class TimeBand:
    """The demand that is reached in a range of times.

    Attributes:
        from_minutes: Where the range starts. A time on the line belongs to the faster band.
        to_minutes: Where it ends. None for the slowest band.
        share: Of all demand.
    """

    from_minutes: float
    to_minutes: float | None
    share: float


@dataclass(frozen=True, kw_only=True)
class StationScore:
    """One station's work when each zone is served by its nearest.

    Attributes:
        site: Its id.
        vehicles: How many stand there.
        zones: How many zones it serves.
        load: Their load, or failing that their demand.
        load_per_vehicle: The same, shared equally.
        mean_minutes: The mean response time to their demand. None if they have none.
    """

    site: str
    vehicles: int
    zones: int
    load: float
    load_per_vehicle: float
    mean_minutes: float | None


@dataclass(frozen=True, kw_only=True)
class Service:
    """How well some zones are served with every vehicle free.

    Shares are of all their demand. Times leave out the demand that no station has a route to, and
    are None if that is all of it.

    Attributes:
        demand: In the zones' own unit.
        covered_share: Has a vehicle within the standard.
        backup_share: Has a second one within it.
        unreachable_share: Has no route from any station.
        mean_minutes: The mean response time, weighed by demand.
        p90_minutes: Nine tenths of the demand is reached within it.
        max_minutes: The longest time to a zone that has demand.
        gini: The inequality of the times from 0 to 1, weighed by demand.
        gini_unweighted: The same with each zone counted once.
        survival: The mean chance of surviving a cardiac arrest, by the first arrival. It is 0 where
            there is no route, and None without a curve.
    """

    demand: float
    covered_share: float
    backup_share: float
    unreachable_share: float
    mean_minutes: float | None
    p90_minutes: float | None
    max_minutes: float | None
    gini: float | None
    gini_unweighted: float | None
    survival: float | None = None


@dataclass(frozen=True, kw_only=True)
class Scorecard(Service):
    """A plan's figures with every vehicle free, and under `expected` those with busy vehicles.

    Attributes:
        standard_minutes: The response standard.
        busy_fraction: The share of the time that a vehicle is assumed to be out.
        expected_covered_share: The demand that would find a free vehicle within the standard, if
            each were out for that share of the time, independently.
        envy: The mean minutes by which a zone waits longer than those better served. None where a
            zone with demand lacks one of the vehicles that count.
        envy_weights: What the nearest vehicle counts for in envy, the second nearest, and so on.
        vehicles: The size of the fleet.
        station_count: The sites that have a vehicle.
        mean_load_per_vehicle: The load that is reached, over the fleet.
        max_load_per_vehicle: The most on one vehicle, when the nearest is always sent.
        bands: The demand by response time.
        by_station: Each station's work.
        by_district: The service in each district.
        by_group: The service to each population group, whose size in a zone is that zone's weight.
        expected: What callers would get. None until `with_expected` or a stress test has
            worked it out.
    """

    standard_minutes: float
    busy_fraction: float
    expected_covered_share: float
    envy: float | None
    envy_weights: tuple[float, ...]
    vehicles: int
    station_count: int
    mean_load_per_vehicle: float
    max_load_per_vehicle: float
    bands: tuple[TimeBand, ...]
    by_station: tuple[StationScore, ...]
    by_district: dict[str, Service]
    by_group: dict[str, Service]
    expected: ExpectedFigures | None = None


def score(region: Region, plan: Plan, terms: Terms) -> Scorecard:
    standard, curve, terms = terms.standard, terms.survival, terms.grown(region)
    if not plan.vehicles:
        raise InputError("The plan has no vehicles. Give at least one site a vehicle.")
    counts, zones = plan.counts(region.sites), region.zones
    stands = Stands.of(region, plan, terms.kinds)
    dispatch, in_reach = stands.dispatch(), stands.in_reach(standard)
    minutes, stations = dispatch.minutes, _station_scores(region, counts, dispatch)
    districts = np.array(zones.districts or (), dtype=object)
    members = {name: districts == name for name in sorted(set(districts))}
    busy, weights = terms.busy_fraction(plan.vehicles), envy_weights(terms, plan.vehicles)
    envy = math.inf
    if len(weights) <= plan.vehicles:
        envy = total_envy(stands.minutes, zones.demand, stands.counts, weights)
    chance_of_cover = 1 - min(busy, 1.0) ** in_reach
    return Scorecard(
        **vars(_service(zones.demand, minutes, in_reach, curve)),
        standard_minutes=standard,
        busy_fraction=busy,
        expected_covered_share=float(np.average(chance_of_cover, weights=zones.demand)),
        envy=envy if math.isfinite(envy) else None,
        envy_weights=tuple(weights.tolist()),
        vehicles=plan.vehicles,
        station_count=len(stations),
        mean_load_per_vehicle=sum(station.load for station in stations) / plan.vehicles,
        max_load_per_vehicle=max(station.load_per_vehicle for station in stations),
        bands=time_bands(zones.demand, minutes, band_ends(standard)),
        by_station=stations,
        by_district={
            name: _service(zones.demand[inside], minutes[inside], in_reach[inside], curve)
            for name, inside in members.items()
            if zones.demand[inside].any()
        },
        by_group={
            name: _service(sizes[sizes > 0], minutes[sizes > 0], in_reach[sizes > 0], curve)
            for name, sizes in zones.groups.items()
            if sizes.any()
        },
    )


def band_ends(standard_minutes: float) -> Floats:
    """Where the time bands meet. The standard is one of them, so no band straddles it."""
    return np.array([standard_minutes * end for end in BAND_ENDS_IN_STANDARDS])


def band_positions(minutes: Floats, ends: Floats) -> Ints:
    """The band of each time. A time on an end belongs to the faster band."""
    return np.searchsorted(ends + TOLERANCE_MINUTES, minutes).astype(np.int64)


def time_bands(demand: Floats, minutes: Floats, ends: Floats) -> tuple[TimeBand, ...]:
    """Demand with no route is in no band."""
    reached = demand * np.isfinite(minutes)
    shares = np.bincount(band_positions(minutes, ends), reached, len(ends) + 1) / demand.sum()
    return tuple(map(TimeBand, [0.0, *ends.tolist()], [*ends.tolist(), None], shares.tolist()))


def _service(demand: Floats, minutes: Floats, in_reach: Ints, curve: Curve | None) -> Service:
    total = demand.sum()
    timed = (demand > 0) & np.isfinite(minutes)
    times, weights = minutes[timed], demand[timed]
    routed = minutes[np.isfinite(minutes)]
    some = bool(timed.any())
    return Service(
        demand=float(total),
        covered_share=float(demand[in_reach >= 1].sum() / total),
        backup_share=float(demand[in_reach >= 2].sum() / total),
        unreachable_share=float(demand[np.isinf(minutes)].sum() / total),
        mean_minutes=float(np.average(times, weights=weights)) if some else None,
        p90_minutes=weighted_percentile(times, weights, 0.9) if some else None,
        max_minutes=float(times.max()) if some else None,
        gini=gini(times, weights) if some else None,
        gini_unweighted=gini(routed, np.ones(len(routed))) if some else None,
        survival=float(demand @ survival_chance(curve, minutes) / total) if curve else None,
    )


def _station_scores(region: Region, counts: Ints, dispatch: Dispatch) -> tuple[StationScore, ...]:
    zones = region.zones
    finite_minutes = np.nan_to_num(dispatch.minutes, posinf=0.0)
    served, load, demand, demand_minutes = (
        dispatch.totals(values, len(counts))
        for values in (
            np.ones(len(zones)),
            zones.workload,
            zones.demand,
            zones.demand * finite_minutes,
        )
    )
    return tuple(
        StationScore(
            site=region.sites.ids[j],
            vehicles=int(counts[j]),
            zones=int(served[j]),
            load=float(load[j]),
            load_per_vehicle=float(load[j] / counts[j]),
            mean_minutes=float(demand_minutes[j] / demand[j]) if demand[j] else None,
        )
        for j in np.flatnonzero(counts)
    )
