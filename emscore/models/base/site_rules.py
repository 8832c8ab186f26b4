"""From the planner's rules to the solvers' arrays, with the reason when they cannot all hold."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from emscore.arrays import Flags, Ints
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base import common
from emscore.plan import Plan
from emscore.region import Sites
from emscore.solvers.rules import SiteRules
from emscore.text import counted, listing


def site_rules(
    sites: Sites, values: Mapping[str, Any], locked: Mapping[str, int] | None = None
) -> SiteRules:
    required, forbidden = sites.required.copy(), sites.forbidden.copy()
    required[sites.positions(values[common.REQUIRED.name])] = True
    forbidden[sites.positions(values[common.FORBIDDEN.name])] = True
    if existing_only := bool(values.get(common.EXISTING_ONLY.name)):
        _check_existing(sites, required | (Plan(locked or {}).counts(sites) > 0), forbidden)
        forbidden |= ~sites.is_existing
    vehicles = values.get(common.VEHICLES.name)
    most = vehicles or common.MOST_VEHICLES
    limit = min(values[common.MAX_PER_SITE.name] or most, most)
    rules = SiteRules(
        lower=required.astype(np.int64),
        upper=np.where(forbidden, 0, np.minimum(sites.max_vehicles, limit)).astype(np.int64),
        today=sites.today,
        vehicles=vehicles,
        max_moves=values[common.MAX_MOVES.name],
        max_stations=values[common.MAX_STATIONS.name],
    )
    if locked:
        rules = _with_locks(sites, rules, Plan(locked).counts(sites))
    if reason := _conflict(sites, rules, existing_only):
        raise InfeasibleError(reason)
    return rules


def no_candidates(sites: Sites) -> SiteRules:
    """For a model that makes sites of its own."""
    none = np.zeros(len(sites), dtype=np.int64)
    return SiteRules(lower=none, upper=none, today=sites.today, vehicles=None)


def first_plan(rules: SiteRules, seed: int) -> Ints:
    if rules.vehicles is None:
        return np.zeros_like(rules.lower)
    counts = rules.any_plan(np.random.default_rng(seed))
    if counts is None:
        moves = "" if rules.max_moves is None else f" with {counted(rules.max_moves, 'move')}"
        raise InfeasibleError(
            f"{counted(rules.vehicles, 'vehicle')} cannot be gathered at "
            f"{counted(rules.max_stations or 0, 'station')}{moves} under the site rules. Allow "
            f"more stations {see('max_stations')}, more moves or more vehicles at one site."
        )
    return counts


def _check_existing(sites: Sites, wanted: Flags, forbidden: Flags) -> None:
    rule = f"Only existing stations may be used {see('existing_only')}"
    if not sites.is_existing.any():
        raise InfeasibleError(
            f"{rule}, but the region has none. Give today's stations {see('stations')}, or allow "
            "new sites."
        )
    if (new := np.flatnonzero(wanted & ~sites.is_existing)).size:
        raise InfeasibleError(
            f"{rule}, but a new site is required or locked: "
            f"{listing(sites.labels[j] for j in new)}. Take one of the two rules away."
        )
    if forbidden[sites.is_existing].all():
        raise InfeasibleError(f"{rule}, but all of them are forbidden. Allow one, or new sites.")


def _with_locks(sites: Sites, rules: SiteRules, held: Ints) -> SiteRules:
    """A lock passes the limit that all sites share, but not a site's own."""
    room = np.where(rules.upper > 0, sites.max_vehicles, 0)
    if (crowded := np.flatnonzero(held > room)).size:
        raise InfeasibleError(
            "Locked with more vehicles than the site rules allow: "
            f"{listing(sites.labels[j] for j in crowded)}. Unlock it, or change the rule."
        )
    lower, upper = (np.where(held > 0, held, limit) for limit in (rules.lower, rules.upper))
    rules = replace(rules, lower=lower, upper=upper)
    if rules.vehicles is None:
        return rules
    if lower.sum() > rules.vehicles:
        raise InfeasibleError(
            f"The locked and required stations need {counted(int(lower.sum()), 'vehicle')}, but "
            f"the fleet has {rules.vehicles:,}. Add vehicles or unlock a station."
        )
    # The bounds count stations, and a second vehicle at a locked one cannot open another.
    if doubled := int(lower.sum() - np.count_nonzero(lower)):
        return replace(rules, max_stations=min(rules.most_stations, rules.vehicles - doubled))
    return rules


def _conflict(sites: Sites, rules: SiteRules, existing_only: bool) -> str | None:
    def named(chosen: Flags) -> str:
        return listing(sites.labels[j] for j in np.flatnonzero(chosen))

    required = int(np.count_nonzero(rules.lower))
    if (rules.lower > rules.upper).any():
        return (
            f"Both required and closed to vehicles: {named(rules.lower > rules.upper)}. "
            "Take one of the two rules away."
        )
    if not rules.upper.any():
        return "Every site is forbidden or has no room. Allow at least one."
    if rules.vehicles is not None and required > rules.vehicles:
        return (
            f"{required} sites are required ({named(rules.lower > 0)}), but the fleet has only "
            f"{counted(rules.vehicles, 'vehicle')}. Add vehicles or require fewer sites."
        )
    if rules.max_stations is not None and required > rules.max_stations:
        return (
            f"{required} sites are required, but the limit on stations {see('max_stations')} is "
            f"{rules.max_stations}. Raise it or require fewer sites."
        )
    room = np.sort(rules.upper[rules.upper > 0])[::-1][: rules.max_stations]
    if rules.vehicles is not None and room.sum() < rules.vehicles:
        usable = counted(len(room), "existing station" if existing_only else "site")
        more = f"new sites {see('existing_only')}" if existing_only else "more sites"
        return (
            f"{rules.vehicles:,} vehicles do not fit: the {usable} that may be used can hold "
            f"{room.sum():,}. Place fewer vehicles, allow more at one site "
            f"{see('max_per_site')}, or allow {more}."
        )
    if rules.max_moves is not None and (fewest := rules.fewest_moves()) > rules.max_moves:
        causes = []
        if (crowded := rules.today > rules.upper).any():
            causes.append(f"today's vehicles at {named(crowded)} pass what the rules allow there")
        if rules.vehicles is not None and rules.vehicles < rules.today.sum():
            causes.append(f"the fleet shrinks from {rules.today.sum()} to {rules.vehicles}")
        if (empty := rules.lower > rules.today).any():
            causes.append(f"required sites are empty today ({named(empty)})")
        return (
            f"At least {counted(fewest, 'vehicle')} must leave today's stations, but the limit on "
            f"moves {see('max_moves')} is {rules.max_moves}: {'; '.join(causes)}. Allow "
            f"{counted(fewest, 'move')}, or change those rules."
        )
    return None
