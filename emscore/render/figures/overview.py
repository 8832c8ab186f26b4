"""What a map would tell at a glance, for a region that has no coordinates."""

import numpy as np
import pandas as pd

from emscore.findings import Chart, Series, Table
from emscore.render.figures.tables import band_shares, station_table, zone_table
from emscore.scoring.scenario import Scenario

_MOST_ZONES = 10


def where_vehicles_stand(scenario: Scenario) -> Table:
    table = station_table(scenario).drop(columns=["Site id", "Load per vehicle"], errors="ignore")
    return _finding("stations", "Where the vehicles stand", table)


def who_waits_longest(scenario: Scenario) -> Table:
    """The slowest zones with demand, and the figures that the model would shade them by."""
    slowest = np.argsort(-scenario.dispatch.minutes, kind="stable")
    slowest = slowest[scenario.region.zones.demand[slowest] > 0]
    spared = ["Zone id", "District", "Load", "Covered", "Vehicles in reach"]
    table = zone_table(scenario).drop(columns=spared, errors="ignore").iloc[slowest[:_MOST_ZONES]]
    which = (
        "The zones" if len(slowest) <= _MOST_ZONES else f"{_MOST_ZONES} of {len(slowest):,} zones"
    )
    return _finding("zones", f"{which}, longest wait first", table)


def demand_by_time(scenario: Scenario) -> Chart:
    shares, unit = band_shares(scenario.scorecard), scenario.region.zones.demand_unit
    return Chart(
        key="bands",
        title="How long the nearest vehicle takes",
        x_label="Response time",
        y_label=f"Share of {unit} (%)",
        series=(Series("Share", list(shares), [100 * it for it in shares.values()], "bars"),),
    )


def _finding(key: str, title: str, table: pd.DataFrame) -> Table:
    return Table(key=key, title=title, columns=tuple(table), rows=table.to_numpy(object).tolist())
