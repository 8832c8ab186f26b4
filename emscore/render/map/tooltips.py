"""What the map says about the zone or station under the pointer."""

import numpy as np

from emscore.findings import ZoneValues
from emscore.region import Region
from emscore.render.map.marks import Tooltips
from emscore.render.map.station_loads import capacity_of, time_busy
from emscore.scoring.dispatch import NO_SITE
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.lives_and_cost import survival_by_zone
from emscore.scoring.scenario import Scenario
from emscore.text import amount, listing, percent
from emscore.unit_words import has_kinds, kinds_text, units_by_site


def zone_tooltips(region: Region, scenario: Scenario | None, *more: ZoneValues) -> Tooltips:
    zones = region.zones
    unit = "" if zones.demand_unit == "demand" else f" {zones.demand_unit}"
    facts = {"Demand": [amount(demand) + unit for demand in zones.demand.tolist()]}
    if zones.districts:
        facts["District"] = list(zones.districts)
    if scenario is not None:
        standard, dispatch = scenario.scorecard.standard_minutes, scenario.dispatch
        labels = region.sites.labels
        in_reach = scenario.in_reach
        if in_time := zones_in_time(scenario):
            facts[in_time.title] = [percent(it) if it >= 0 else "" for it in in_time.values]
        facts |= {
            "Response time" + ", every vehicle free" * bool(in_time): [
                _minutes(time, standard) for time in dispatch.minutes.tolist()
            ],
            "Nearest station": ["" if j == NO_SITE else labels[j] for j in dispatch.site.tolist()],
            f"Vehicles within {standard:g} min": [str(count) for count in in_reach.tolist()],
        }
        more = (*scenario.zone_values, *filter(None, [survival_by_zone(scenario)]), *more)
    for finding in more:
        text = percent if finding.kind == "share" else amount
        facts[finding.title] = [text(it) if np.isfinite(it) else "" for it in finding.values]
    return Tooltips(zones.labels, facts)


def station_tooltips(scenario: Scenario) -> Tooltips:
    sites, scores = scenario.region.sites, scenario.scorecard.by_station
    staffed = np.flatnonzero(scenario.counts)
    facts = {"Vehicles": [str(score.vehicles) for score in scores]}
    by_site = units_by_site(scenario.plan)
    units = [by_site[it.site] for it in scores]
    if has_kinds(scenario.plan):
        facts["Kinds"] = list(map(kinds_text, units))
    if any(it.name for it in scenario.plan.units):
        facts["Call signs"] = [listing(it.name for it in its if it.name) for its in units]
    if scenario.plan.has_hours:
        facts["Unit hours a week"] = [amount(sum(it.weekly_hours for it in its)) for its in units]
    if sites.today.any():
        facts["Vehicles today"] = [str(count) for count in sites.today[staffed]]
    facts |= {
        "Zones served": [f"{score.zones:,}" for score in scores],
        "Load per vehicle": [amount(score.load_per_vehicle) for score in scores],
        "Mean time": [
            "" if s.mean_minutes is None else f"{s.mean_minutes:.1f} min" for s in scores
        ],
    }
    if capacity := capacity_of(scenario):
        facts["Capacity in use"] = [percent(it.load_per_vehicle / capacity) for it in scores]
    if (busy := time_busy(scenario)) is not None:
        facts["Time busy"] = [percent(share) for share in busy[staffed]]
    return Tooltips([sites.labels[j] for j in staffed], facts)


def _minutes(minutes: float, standard: float) -> str:
    if minutes == np.inf:
        return "no route"
    # "8.0 min" on a zone that misses an 8 minute standard would look like a mistake.
    if round(minutes, 1) <= standard < round(minutes, 8):
        return f"just over {standard:g} min"
    return f"{minutes:.1f} min"
