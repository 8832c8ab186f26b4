"""A scenario's tables in a planner's words. Figures are rounded but stay numbers, so they sort."""

import numpy as np
import pandas as pd

from emscore.busy.findings import operations_table, verdict_table
from emscore.findings import Table
from emscore.render.figures.records import district_records, station_records, zone_records
from emscore.render.figures.summary import summarise
from emscore.render.figures.typeset import of_frame
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.lives_and_cost import LIVES_AND_COST, survival_by_zone
from emscore.scoring.measures import ALL_FREE, MEASURES, WHEN_BUSY, Measure, band_label, load_unit
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Scorecard
from emscore.unit_words import has_kinds, kinds_text, units_by_site


def shown_measures(scenario: Scenario) -> list[Measure]:
    """Every measure, but "No route" only when there is such demand."""
    cut_off = scenario.scorecard.unreachable_share > 0
    return [it for key, it in MEASURES.items() if cut_off or key != "unreachable_share"]


def expected_tables(scenario: Scenario) -> list[Table]:
    """The expected figures, the verdicts and the operations. None without a rate of calls."""
    expected, operations = scenario.scorecard.expected, scenario.operations
    if not (expected and operations):
        return []
    figures = Table(
        key="expected",
        title=WHEN_BUSY,
        columns=("Measure", "Value", "95% interval", "Meaning"),
        rows=[(it.label, it.text, it.interval, it.meaning) for it in summarise(scenario).expected],
        word_columns=(0, 3),
    )
    return [figures, verdict_table(expected.verdicts), operations_table(operations)]


def own_tables(scenario: Scenario) -> list[Table]:
    """The model's or the stress test's, apart from those."""
    shown = {it.key for it in expected_tables(scenario)}
    return [it for it in scenario.findings if isinstance(it, Table) and it.key not in shown]


def scorecard_table(scenario: Scenario) -> Table:
    card, unit = scenario.scorecard, load_unit(scenario.region.zones)
    rows = [
        (it.label, f"{it.text(card)} {unit * it.is_load}".rstrip(), it.meaning)
        for it in shown_measures(scenario)
    ]
    columns = ("Measure", "Value", "Meaning")
    return Table(title=ALL_FREE, columns=columns, rows=rows, word_columns=(0, 2))


def added_table(scenario: Scenario, today: Scenario | None = None) -> Table:
    """Survival and cost. It has no rows without a curve or prices."""
    summary = summarise(scenario, today)
    rows = [
        (it.label, it.text, *[it.before, it.change] * bool(today), it.meaning)
        for it in summary.added
    ]
    columns = ("Measure", "This plan", *["Today", "Change"] * bool(today), "Meaning")
    return Table(
        key="survival_and_cost",
        title=LIVES_AND_COST,
        columns=columns,
        rows=rows,
        caption=summary.caveat,
        word_columns=(0, len(columns) - 1),
    )


def station_table(scenario: Scenario) -> Table:
    zones = scenario.region.zones
    labels = {
        "name": "Station",
        "site": "Site id",
        "vehicles": "Vehicles",
        "kinds": "Kinds",
        "unit_hours": "Unit hours a week",
        "vehicles_today": "Vehicles today",
        "zones": "Zones served",
        "load": _demand_label(scenario) if zones.load is None else "Load",
        "load_per_vehicle": "Load per vehicle",
        "mean_minutes": "Mean time (min)",
    }
    records, by_site = station_records(scenario), units_by_site(scenario.plan)
    units = [by_site[site] for site in records["site"]]
    if has_kinds(scenario.plan):
        records["kinds"] = list(map(kinds_text, units))
    if scenario.plan.has_hours:
        records["unit_hours"] = [float(sum(it.weekly_hours for it in its)) for its in units]
    return _worded("Stations", records, labels, id_column="site")


def zone_table(scenario: Scenario) -> Table:
    labels = {
        "name": "Zone",
        "zone": "Zone id",
        "district": "District",
        "demand": _demand_label(scenario),
        "load": "Load",
        **{
            it.key: f"{it.title} (%)"
            for it in [zones_in_time(scenario), survival_by_zone(scenario)]
            if it
        },
        "station_name": "Nearest station",
        "minutes": "Response time (min)",
        "covered": "Covered",
        "vehicles_in_reach": "Vehicles in reach",
        **{it.key: it.title + " (%)" * (it.kind == "share") for it in scenario.zone_values},
    }
    return _worded("Zones", zone_records(scenario), labels, id_column="zone")


def district_table(scenario: Scenario) -> Table:
    """Empty where the zones have no districts."""
    measures = {it.key: f"{it.label} ({it.unit})" for it in shown_measures(scenario) if it.unit}
    labels = {"district": "District", "demand": _demand_label(scenario), **measures}
    labels["survival_share"] = "Survival (%)"
    records = district_records(scenario).rename(columns={"survival": "survival_share"})
    return _worded("Districts", records, labels)


def band_shares(card: Scorecard) -> dict[str, float]:
    """Demand with no route is set apart from the slowest band, as it is in the map's legend."""
    shares = {band_label(band): band.share for band in card.bands}
    if card.unreachable_share:
        shares["no route"] = card.unreachable_share
    return shares


def band_table(scenario: Scenario) -> Table:
    card = scenario.scorecard
    shares = band_shares(card)
    values = np.array(list(shares.values()))
    table = pd.DataFrame(
        {
            "band": list(shares),
            "demand": (values * card.demand).round(9),
            "band_share": values,
            "running_share": values.cumsum(),
        }
    )
    labels = ("Response time", _demand_label(scenario), "Share (%)", "Running total (%)")
    return _worded("Demand by response time", table, dict(zip(table, labels, strict=True)))


def _demand_label(scenario: Scenario) -> str:
    unit = scenario.region.zones.demand_unit
    return "Demand" if unit == "demand" else f"Demand ({unit})"


def _worded(
    title: str, records: pd.DataFrame, labels: dict[str, str], id_column: str = ""
) -> Table:
    table = records[[column for column in labels if column in records]].copy()
    if id_column and table[id_column].equals(table["name"]):
        table = table.drop(columns=id_column)
    for column in table.select_dtypes(float):
        values = table[column]
        if column.endswith("_share"):
            # Nearly all must not read as 100, nor a few as 0.
            partial = values.between(1e-9, 1 - 1e-9)
            table[column] = _to_tenths(100 * values).mask(partial, lambda it: it.clip(0.1, 99.9))
        elif column.endswith("minutes"):
            table[column] = _to_tenths(values)
        else:
            large = values.max() >= 1000 or (values == values.round()).all()
            table[column] = values.round().astype(int) if large else values.round(3)
    return of_frame(table.rename(columns=labels), title)


def _to_tenths(values: "pd.Series[float]") -> "pd.Series[float]":
    """As the headline rounds: NumPy would make 5.6 of the 5.65 that is printed there as 5.7."""
    return values.map(lambda value: round(float(value), 1))
