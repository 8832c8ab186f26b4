"""A scenario's rows under plain column names, unrounded: what the data exports hold."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields

import numpy as np
import pandas as pd

from emscore.arrays import Floats
from emscore.geometry.projection import to_lon_lat
from emscore.plan import Plan
from emscore.region import Places, Region
from emscore.scoring.dispatch import NO_SITE
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.lives_and_cost import survival_by_zone
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Service
from emscore.unit_rows import POST_COLUMNS, UNIT_COLUMNS, unit_rows


def station_records(scenario: Scenario) -> pd.DataFrame:
    """`site` and `vehicles` come first, and are all that it takes to read the plan back."""
    sites, staffed = scenario.region.sites, np.flatnonzero(scenario.counts)
    table = pd.DataFrame(map(asdict, scenario.scorecard.by_station))
    table.insert(2, "name", [sites.labels[j] for j in staffed])
    if sites.today.any():
        table.insert(3, "vehicles_today", sites.today[staffed])
    where = {name: axis[staffed] for name, axis in _axes(sites, scenario.region.crs).items()}
    return table.astype({"mean_minutes": float}).assign(**where)


def unit_records(scenario: Scenario) -> pd.DataFrame:
    """A row for each unit's shift, as a plan file has them, and then its station."""
    return shift_records(unit_rows(scenario.plan.units), scenario.region)


def shift_records(rows: Sequence[Mapping[str, str]], region: Region) -> pd.DataFrame:
    return _with_sites(pd.DataFrame(list(rows), columns=UNIT_COLUMNS), region)


def post_records(plan: Plan, region: Region) -> pd.DataFrame:
    return _with_sites(pd.DataFrame(map(asdict, plan.posts), columns=POST_COLUMNS), region)


def _with_sites(table: pd.DataFrame, region: Region) -> pd.DataFrame:
    at = region.sites.positions(table["site"])
    where = {name: axis[at] for name, axis in _axes(region.sites, region.crs).items()}
    return table.assign(name=[region.sites.labels[j] for j in at], **where)


def zone_records(scenario: Scenario) -> pd.DataFrame:
    """A zone with no route has no station and no time."""
    region, dispatch = scenario.region, scenario.dispatch
    zones, sites = region.zones, region.sites
    in_reach = scenario.in_reach
    columns = {
        "zone": zones.ids,
        "name": zones.labels,
        "district": zones.districts,
        "demand": zones.demand,
        "load": zones.load,
        **{it.key: it.values for it in [zones_in_time(scenario), survival_by_zone(scenario)] if it},
        "station": [None if j == NO_SITE else sites.ids[j] for j in dispatch.site],
        "station_name": [None if j == NO_SITE else sites.labels[j] for j in dispatch.site],
        "minutes": np.where(dispatch.site == NO_SITE, np.nan, dispatch.minutes),
        "covered": in_reach > 0,
        "vehicles_in_reach": in_reach,
        **{
            it.key: np.where(np.isfinite(it.values), it.values, np.nan)
            for it in scenario.zone_values
        },
        **_axes(zones, region.crs),
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def district_records(scenario: Scenario) -> pd.DataFrame:
    """Empty where the zones have no districts."""
    districts = scenario.scorecard.by_district
    columns = [field.name for field in fields(Service)]
    table = pd.DataFrame(map(asdict, districts.values()), columns=columns, dtype=float)
    table.insert(0, "district", pd.Series(list(districts), dtype=object))
    return table if scenario.terms.survival else table.drop(columns="survival")


def _axes(places: Places, crs: str | None) -> dict[str, Floats]:
    if places.xy_km is None:
        return {}
    across, up = to_lon_lat(places.xy_km, crs).T
    return {"x": across, "y": up} if crs is None else {"lat": up.round(7), "lon": across.round(7)}
