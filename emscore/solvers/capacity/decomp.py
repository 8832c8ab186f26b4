"""Decomp: a p-median in each district, with some vehicles freed for its busiest stations."""

from dataclasses import replace

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.capacity.problem import CapacityProblem
from emscore.solvers.nearest.problems import least_total_time
from emscore.solvers.rules import SiteRules


def share_out(loads: Floats, counts: Ints, upper: Ints, vehicles: int) -> Ints:
    """Each vehicle in turn to the highest load per vehicle, which solves the paper's 8 to 11."""
    counts = counts.copy()
    for _ in range(min(vehicles, int((upper - counts).sum()))):
        each = np.where(counts > 0, loads / np.maximum(counts, 1), np.where(loads > 0, np.inf, 0))
        counts[np.where(counts < upper, each, -1).argmax()] += 1
    return counts


def fleets_by_load(problem: CapacityProblem, zone_district: Ints, site_district: Ints) -> Ints:
    rules, districts = problem.rules, max(zone_district.max(), site_district.max()) + 1
    lower, upper = (
        np.bincount(site_district, limit, districts).astype(np.int64)
        for limit in (rules.lower, rules.upper)
    )
    loads = np.bincount(zone_district, problem.load, districts).astype(float)
    return share_out(loads, lower, upper, rules.fleet_size - int(lower.sum()))


def decompose(
    problem: CapacityProblem, zone_district: Ints, site_district: Ints, fleets: Ints, run: Run
) -> Ints:
    """The districts' own plans, side by side. They may break a rule that spans the region."""
    rules, counts = problem.rules, np.zeros_like(problem.rules.lower)
    for district, fleet in enumerate(fleets):
        run.progress(f"Planning district {district + 1} of {len(fleets)}")
        zones = np.flatnonzero(zone_district == district)
        sites = np.flatnonzero((site_district == district) & (rules.upper > 0))
        if fleet and len(sites) and len(zones):
            part = problem.part(zones, sites, counts)
            part = replace(part, minutes=_finite(part.minutes))
            share = run.share(1 / (len(fleets) - district))
            counts[sites] = _plan_district(part, int(fleet), share)
    return counts


def within_rules(problem: CapacityProblem, wanted: Ints, run: Run) -> Ints:
    """The plan that keeps most of the wanted one, its busiest stations first."""
    rules, loads = problem.rules, np.zeros(len(wanted))
    if wanted.any():
        loads = problem.loads(problem.nearest(wanted).site_of)
    counts = rules.closest_plan(wanted, np.ones(len(wanted)), 1 + loads / (loads.max() or 1.0))
    assert counts is not None
    keeping = replace(rules, lower=np.maximum(rules.lower, np.minimum(wanted, counts)))
    minutes = _finite(problem.minutes)
    faster = least_total_time(minutes, problem.demand, keeping, counts, run, effort="swap").counts
    return faster if rules.allows(faster) else counts  # the swap search knows no budget


def _plan_district(problem: CapacityProblem, fleet: int, run: Run) -> Ints:
    rules = problem.rules
    fewest = max(int(rules.lower.sum()), 1)
    stations = max(min(fleet, len(rules.upper)), fewest)
    counts, loads = _median(problem, stations, run.share(0.5))
    lacking = np.minimum(np.ceil(loads / problem.capacity), rules.upper) - 1
    if (kept := max(fleet - int(lacking[lacking > 0].sum()), fewest)) < stations:
        counts, loads = _median(problem, kept, run)
    return share_out(loads, counts, rules.upper * counts, fleet - int(counts.sum()))


def _median(problem: CapacityProblem, stations: int, run: Run) -> tuple[Ints, Floats]:
    """The p-median without capacities, and the load that falls to each site."""
    lower, upper = problem.rules.lower, np.minimum(problem.rules.upper, 1)
    rules = SiteRules(lower=lower, upper=upper, today=np.zeros_like(lower), vehicles=stations)
    start = rules.any_plan(np.random.default_rng(run.seed))
    assert start is not None
    counts = least_total_time(problem.minutes, problem.demand, rules, start, run).counts
    return counts, problem.loads(problem.nearest(counts).site_of)


def _finite(minutes: Floats) -> Floats:
    """No route counts as a very long one, since another district's station may have a route."""
    routed = np.isfinite(minutes)
    return np.where(routed, minutes, 1000 * minutes.max(where=routed, initial=1.0))
