"""A plan taken from one future to another."""

from dataclasses import replace

import numpy as np

from emscore.geometry.projection import to_lon_lat
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.travel.new_sites import with_site


def moved_to(scenario: Scenario, region: Region) -> Scenario:
    """On the same terms, and yet to be judged by the same settings. Any proof is dropped."""
    if region is scenario.region:
        return scenario
    moved = Scenario.of(region, scenario.plan, title=scenario.title, **vars(scenario.terms))
    return replace(moved, stress_settings=scenario.stress_settings)


def with_sites_in_new_zones(region: Region) -> Region:
    """So that a search may put a station in a new neighbourhood."""
    for new in region.changes.new_zones:
        if new.name not in region.sites.ids and region.zones.xy_km is not None:
            xy_km = region.zones.xy_km[region.zones.positions([new.name])]
            region = with_site(region, new.name, xy_km, name=new.name)
    return region


def bringing_its_sites(scenario: Scenario, usual: Region) -> Scenario:
    """Its plan names the places of those stations that the usual region has no site for."""
    sites, plan = scenario.region.sites, scenario.plan
    if sites.xy_km is None or not (
        new := [it for it in plan.stations if it not in usual.sites.ids]
    ):
        return scenario
    places = np.asarray(to_lon_lat(sites.xy_km[sites.positions(new)], usual.crs)).tolist()
    plan = replace(plan, new_sites=dict(zip(new, map(tuple, places), strict=True)))
    return replace(
        scenario, plan=plan, result=scenario.result and replace(scenario.result, plan=plan)
    )
