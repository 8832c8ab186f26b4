"""The planner's site rules, as they bear on a plan that is changed by hand."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from emscore.arrays import Flags, Ints
from emscore.models.base.common import MOST_VEHICLES, SITE_RULES
from emscore.models.base.site_rules import site_rules
from emscore.region import Region
from emscore.solvers.rules import SiteRules
from emscore.text import counted, listing


def rule_values(region: Region, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The site rules among `solve`'s keywords. A model's own limit per site is not one of them."""
    return {
        it.name: it.default_for(region)
        if settings.get(it.name) is None
        else it.read(settings[it.name], region)
        for it in SITE_RULES
    }


def planner_rules(region: Region, settings: Mapping[str, Any]) -> SiteRules:
    """For a fleet of any size."""
    return site_rules(region.sites, rule_values(region, settings))


def broken_rules(region: Region, counts: Ints, rules: SiteRules) -> list[str]:
    def named(chosen: Flags) -> str:
        return listing(region.sites.labels[j] for j in np.flatnonzero(chosen))

    broken = []
    if (empty := counts < rules.lower).any():
        broken.append(f"Required, but empty: {named(empty)}.")
    if (barred := (counts > 0) & (rules.upper == 0)).any():
        broken.append(f"Must stay empty, but has vehicles: {named(barred)}.")
    if (crowded := (counts > rules.upper) & (rules.upper > 0)).any():
        broken.append(f"More vehicles than the site may hold: {named(crowded)}.")
    if (stations := int(np.count_nonzero(counts))) > (rules.max_stations or MOST_VEHICLES):
        broken.append(f"{stations} stations, but the limit is {rules.max_stations}.")
    if rules.max_moves is not None and (moves := rules.moves(counts)) > rules.max_moves:
        broken.append(f"{counted(moves, 'vehicle')} moved, but the limit is {rules.max_moves}.")
    return broken
