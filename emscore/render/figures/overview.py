"""What a map would tell at a glance, for a region that has no coordinates."""

from dataclasses import replace

import numpy as np

from emscore.findings import Chart, Series, Table
from emscore.render.figures.tables import band_shares, station_table, zone_table
from emscore.render.figures.typeset import as_frame, of_frame
from emscore.scoring.scenario import Scenario

_MOST_ZONES = 10


def where_vehicles_stand(scenario: Scenario) -> Table:
    table = _without(station_table(scenario), "Site id", "Load per vehicle")
    return replace(table, title="Where the vehicles stand")


def who_waits_longest(scenario: Scenario) -> Table:
    """The slowest zones with demand, and the figures that the model would shade them by."""
    slowest = np.argsort(-scenario.dispatch.minutes, kind="stable")
    slowest = slowest[scenario.region.zones.demand[slowest] > 0]
    spared = ["Zone id", "District", "Load", "Covered", "Vehicles in reach"]
    table = _without(zone_table(scenario), *spared)
    which = (
        "The zones" if len(slowest) <= _MOST_ZONES else f"{_MOST_ZONES} of {len(slowest):,} zones"
    )
    rows = [table.rows[i] for i in slowest[:_MOST_ZONES]]
    return replace(table, title=f"{which}, longest wait first", rows=rows)


def demand_by_time(scenario: Scenario) -> Chart:
    shares, unit = band_shares(scenario.scorecard), scenario.region.zones.demand_unit
    return Chart(
        key="bands",
        title="How long the nearest vehicle takes, with every vehicle free",
        x_label="Response time",
        y_label=f"Share of {unit} (%)",
        series=(Series("Share", list(shares), [100 * it for it in shares.values()], "bars"),),
    )


def _without(table: Table, *columns: str) -> Table:
    return of_frame(as_frame(table).drop(columns=list(columns), errors="ignore"))
