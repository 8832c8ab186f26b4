"""What p-envy and gini show of their own."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.findings import Chart, Figure, Finding, Series, Table, ZoneValues
from emscore.region import Region, Sites
from emscore.scoring.envy import ranked_minutes, zone_envy
from emscore.scoring.statistics import gini
from emscore.solvers.enumeration import Enumeration
from emscore.solvers.found import PROOF_GAP
from emscore.solvers.tabu import Replication
from emscore.text import listing

_MOST_POINTS = 200


def envy_by_zone(region: Region, counts: Ints, weights: Floats) -> ZoneValues:
    envy = zone_envy(ranked_minutes(region.minutes, counts, len(weights)), weights)
    values = np.where(np.isfinite(envy), envy, np.nan)
    return ZoneValues(key="zone_envy", title="Envy (summed minutes)", values=values, better="lower")


def weights_used(weights: Floats) -> Table:
    return Table(
        key="weights",
        title="How much each of a zone's nearest vehicles counts",
        columns=("Vehicle (1 is the nearest)", "Weight"),
        rows=[(rank, round(weight, 6)) for rank, weight in enumerate(weights.tolist(), start=1)],
    )


def lorenz_curves(region: Region, counts: Ints, *, by_demand: bool) -> Chart:
    weights = region.zones.demand if by_demand else np.ones(len(region.zones))
    who = region.zones.demand_unit if by_demand else "zones"
    series, ginis = [], []
    for label, plan in (("This plan", counts), ("Today", region.sites.today)):
        minutes = region.minutes[:, plan > 0].min(axis=1, initial=np.inf)
        if (timed := np.isfinite(minutes) & (weights > 0)).any():
            series.append(Series(label, *_lorenz(minutes[timed], weights[timed])))
            ginis.append(f"{gini(minutes[timed], weights[timed]):.3f} for {label.lower()}")
    return Chart(
        key="lorenz",
        title="How evenly the waiting is shared (Lorenz curve)",
        x_label=f"Share of {who}, shortest waits first (%)",
        y_label="Their share of all waiting (%)",
        series=(*series, Series("All wait the same", (0, 100), (0, 100), "dashes")),
        caption="The nearer the dashed line, the more equal the waits, be they short or long. "
        f"The Gini coefficient is {listing(ginis)}.",
    )


def _lorenz(minutes: Floats, weights: Floats) -> tuple[list[float], list[float]]:
    order = np.argsort(minutes)
    waiting = weights * minutes if minutes.any() else weights
    x, y = (np.r_[0, 100 * np.cumsum(it[order]) / it.sum()] for it in (weights, waiting))
    shown = x if len(x) <= _MOST_POINTS else np.linspace(0, 100, _MOST_POINTS + 1)
    return shown.tolist(), np.interp(shown, x, y).tolist()


def price_of_equality(mean_minutes: float, fast_minutes: float) -> Figure:
    return Figure(
        key="extra_mean_minutes",
        label="Price of equality",
        value=mean_minutes - fast_minutes,
        text=f"+{mean_minutes - fast_minutes:.1f} min",
        meaning=f"The mean response time is {mean_minutes:.1f} min. A quick search for speed "
        f"alone, with the same vehicles and rules, reached {fast_minutes:.1f} min.",
    )


def convergence(searches: Sequence[Replication], no_route: float, name: str) -> list[Finding]:
    """Costs from `no_route` up belong to plans that lack routes, and are not drawn."""
    length = max(len(search.history) for search in searches)
    steps = np.unique(np.linspace(0, length - 1, _MOST_POINTS).round().astype(int))
    costs = np.array([np.take(search.history, steps, mode="clip") for search in searches])
    costs.sort(axis=0)
    rows = {"Best search": 0, "Middle search": len(costs) // 2, "Worst search": -1}
    series = []
    for label, row in list(rows.items())[: 3 if len(costs) > 2 else 1]:
        if (drawn := costs[row] < no_route).any():
            series.append(Series(label, steps[drawn].tolist(), costs[row, drawn].tolist(), "steps"))
    chart = Chart(
        key="convergence",
        title="How the tabu search closed in",
        x_label="Steps",
        y_label=f"{name}, least so far",
        series=tuple(series),
        caption="A search starts from a random plan and moves one vehicle at each step. Where a "
        "line is flat, it found nothing better.",
    )
    agreeing = int((costs[:, -1] <= costs[0, -1] * (1 + PROOF_GAP)).sum())
    agreement = Figure(
        key="searches_agreeing",
        label="Searches that agree",
        value=agreeing,
        text=f"{agreeing} of {len(costs)}",
        meaning="How many searches from different starts ended as low as the best of them. Many "
        "are a good sign, though no proof. If it is only one, more searches may do better.",
    )
    return [agreement] * (len(costs) > 1) + [chart] * bool(series)


def plans_tried(listed: Enumeration, sites: Sites, no_route: float, name: str) -> list[Finding]:
    def stations(counts: Ints) -> str:
        return listing(
            (
                sites.distinct_labels[sites.ids[j]] + (f" (×{counts[j]})" if counts[j] > 1 else "")
                for j in np.flatnonzero(counts)
            ),
            most=30,
        )

    tried = Figure(
        key="plans_tried",
        label="Plans tried",
        value=listed.tried,
        text=f"All {listed.tried:,}" if listed.complete else f"{listed.tried:,}, not all",
        meaning="Trying every plan that the site rules allow proves which is best.",
    )
    if not listed.complete:
        return [tried]
    rows = [
        (stations(counts), round(cost, 4)) for cost, counts in listed.leaders if cost < no_route
    ]
    return [
        tried,
        Table(key="best_plans", title="The best plans", columns=("Stations", name), rows=rows),
    ]
