"""What the two models with a capacity show: who carries what, and how soon people are reached."""

import math
from functools import partial

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.findings import Cell, Chart, Figure, Finding, Series, Table, ZoneValues
from emscore.models.base.model import Request
from emscore.models.capacity.posing import PosedProblem
from emscore.models.capacity.wording import load_text
from emscore.region import Region
from emscore.scoring.dispatch import NO_SITE, Dispatch, nearest_dispatch
from emscore.scoring.measures import band_label
from emscore.scoring.moves import moves_table
from emscore.scoring.scorecard import time_bands
from emscore.solvers.capacity.problem import Allocation
from emscore.text import amount, percent

BAND_ENDS_MINUTES = (5.0, 10.0, 15.0)  # those of Jánošíková, Gábrišová and Ježek's Table 2
ASSIGNED, NEAREST, TODAY = "As assigned", "Nearest vehicle sent", "Today"
Views = dict[str, tuple[Ints, Dispatch]]  # vehicles by site, and who serves each zone


def workload_findings(
    request: Request, posed: PosedProblem, plan: Allocation
) -> tuple[Finding, ...]:
    region, problem, counts = request.region, posed.problem, plan.counts
    nearest, today = nearest_dispatch(region, counts), region.sites.today
    views: Views = {NEAREST: (counts, nearest)}
    if not problem.nearest_only:
        site = nearest.site.copy()
        site[posed.zones] = plan.site_of
        minutes = np.where(site == NO_SITE, np.inf, region.minutes[np.arange(len(site)), site])
        views = {ASSIGNED: (counts, Dispatch(site, minutes)), **views}
    if today.any():
        views[TODAY] = (today, nearest_dispatch(region, today))
    loads = {name: _vehicle_loads(region, *view) for name, view in views.items()}
    findings: list[Finding] = [
        *_figures(request, posed, counts, loads),
        _histogram(loads, problem.capacity),
        _workload_table(region, views, loads),
        _accessibility(region, views),
    ]
    if today.any():
        findings.append(moves_table(region, counts))
    findings.append(_station_table(region, views, problem.capacity))
    if ASSIGNED in views:
        findings.append(_assignment(region, views[ASSIGNED][1], nearest))
    return (*findings, _use_of_capacity(region, counts, nearest, problem.capacity))


def load_figure(request: Request, key: str, label: str, load: float, meaning: str) -> Figure:
    text = load_text(request, amount(load))
    return Figure(key=key, label=label, value=float(load), text=text, meaning=meaning)


def _vehicle_loads(region: Region, counts: Ints, dispatch: Dispatch) -> Floats:
    loads = dispatch.totals(region.zones.workload, len(counts))
    return np.repeat(loads / np.maximum(counts, 1), counts)


def _figures(
    request: Request, posed: PosedProblem, counts: Ints, loads: dict[str, Floats]
) -> list[Figure]:
    load = partial(load_figure, request)
    rules, limit = posed.problem.rules, "The most load that one vehicle may carry."
    figures = [load("capacity", "Capacity", posed.problem.capacity, limit)]
    if ASSIGNED in loads:
        meaning = "The highest load on one vehicle if each zone keeps to the station it is given."
        figures.append(load("assigned_load", "Busiest, as assigned", max(loads[ASSIGNED]), meaning))
    meaning = "The highest load on one vehicle when dispatchers always send the nearest."
    figures.append(load("nearest_load", "Busiest, nearest sent", max(loads[NEAREST]), meaning))
    if rules.open_cost.any() or rules.close_cost.any():
        cost = rules.spending(counts)
        text = amount(cost) + (f" of {amount(rules.budget)}" if rules.budget < math.inf else "")
        meaning = "What opening and closing cost, to get from today to this plan."
        figures.append(
            Figure(key="spending", label="Cost of changes", value=cost, text=text, meaning=meaning)
        )
    return figures


def _histogram(loads: dict[str, Floats], capacity: float) -> Chart:
    ends = np.array([50, 75, 100, 125, 150])  # per cent of the capacity
    names = [f"{low}–{high}%" for low, high in zip([0, *ends], ends, strict=False)] + ["over 150%"]
    series = []
    for name, load in loads.items():
        classes = np.searchsorted(ends + 1e-6, 100 * load / capacity)
        series.append(Series(name, names, np.bincount(classes, None, len(names)).tolist(), "bars"))
    return Chart(
        key="workload_histogram",
        title="Vehicles by workload",
        x_label="Load as a share of the capacity",
        y_label="Vehicles",
        series=tuple(series),
        caption="A station's vehicles share its load equally. Past 100% a vehicle is overloaded.",
    )


def _workload_table(region: Region, views: Views, loads: dict[str, Floats]) -> Table:
    rows = []
    for name, (counts, dispatch) in views.items():
        reached, load = np.isfinite(dispatch.minutes), loads[name]
        total = float(region.zones.demand[reached] @ dispatch.minutes[reached])
        figures = map(_rounded, (total, load.min(), load.mean(), load.max()))
        rows.append((name, int(np.count_nonzero(counts)), *figures))
    return Table(
        key="workload",
        title="Load per vehicle",
        columns=("Dispatch", "Stations", "Total response time", "Least", "Mean", "Most"),
        rows=rows,
        caption=f"Total response time is in {region.zones.demand_unit} × minutes.",
    )


def _accessibility(region: Region, views: Views) -> Table:
    demand, ends = region.zones.demand, np.array(BAND_ENDS_MINUTES)
    rows = []
    for name, (_, dispatch) in views.items():
        bands = time_bands(demand, dispatch.minutes, ends)
        longest = dispatch.minutes[demand > 0].max()
        shares = (round(100 * band.share, 2) for band in bands)
        rows.append((name, *shares, _rounded(longest)))
    return Table(
        key="accessibility",
        title="Accessibility",
        columns=("Dispatch", *(f"{band_label(band)} (%)" for band in bands), "Longest (min)"),
        rows=rows,
        caption="The share of demand by response time. Demand with no route is in no band.",
    )


def _station_table(region: Region, views: Views, capacity: float) -> Table:
    counts, sites = views[NEAREST][0], region.sites
    loads = {
        f"Load, {name.lower()}": dispatch.totals(region.zones.workload, len(counts))
        for name, (_, dispatch) in views.items()
        if name != TODAY
    }
    return Table(
        key="station_loads",
        title="Load by station",
        columns=("Site", "Name", "Vehicles", "Capacity", *loads),
        rows=[
            (
                *(sites.ids[j], sites.labels[j], int(counts[j]), _rounded(capacity * counts[j])),
                *(_rounded(load[j]) for load in loads.values()),
            )
            for j in np.flatnonzero(counts)
        ],
    )


def _assignment(region: Region, assigned: Dispatch, nearest: Dispatch) -> Table:
    def site(position: int) -> str | None:
        return None if position == NO_SITE else region.sites.ids[position]

    zones = region.zones
    passed = zones.demand[assigned.minutes > nearest.minutes + 1e-9].sum() / zones.demand.sum()
    return Table(
        key="assignment",
        title="Each zone's station",
        columns=("Zone", "Name", "Site", "Minutes", "Nearest site"),
        rows=[
            (zone, zones.labels[i], site(own), _rounded(assigned.minutes[i]), site(nearest.site[i]))
            for i, (zone, own) in enumerate(zip(zones.ids, assigned.site, strict=True))
        ],
        caption=f"{percent(passed)} of the demand is given a station farther than its nearest.",
    )


def _use_of_capacity(
    region: Region, counts: Ints, nearest: Dispatch, capacity: float
) -> ZoneValues:
    use = nearest.totals(region.zones.workload, len(counts)) / np.maximum(counts, 1) / capacity
    return ZoneValues(
        key="capacity_share",
        title="Capacity in use, nearest sent",
        values=np.where(nearest.site == NO_SITE, np.nan, use[nearest.site]),
        better="lower",
        ends=(0.75, 1.0 + 1e-9, 1.25, 1.5),  # blue turns to orange past the capacity
    )


def _rounded(value: float) -> Cell:
    if not math.isfinite(value):
        return None
    return round(value) if value >= 1000 else float(f"{value:.4g}")
