"""robust-mexclp's front, and its curves over Gamma and over the number of stations."""

from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Ints
from emscore.findings import Chart, Figure, Finding, Series, Table
from emscore.models.availability.expected_cover import (
    COVER_AXIS,
    STATIONS_AXIS,
    ExpectedCover,
    station_limits,
)
from emscore.run import Run
from emscore.solvers.coverage.compromise import Tradeoff, front_plans, quick_compromise, unbeaten
from emscore.solvers.rules import SiteRules
from emscore.text import amount, percent

_FRONT_WEIGHTS = (0.01, 0.1, 0.2, 0.35, 0.6, 1, 1.6, 2.5, 5, 20)
_GAMMAS_AS_SHARES_OF_PAIRS = (0, 0.125, 0.25, 0.5, 0.75, 1)
_UNPROVEN = "Plans other than yours come from a short search."


@dataclass(frozen=True, eq=False)
class Explored:
    plans: list[Ints]  # all within the planner's own rules
    by_gamma: dict[float, Ints]
    by_stations: dict[int, Ints]
    cut_short: bool


def explore(tradeoff: Tradeoff, rules: SiteRules, known: list[Ints], run: Run) -> Explored:
    run.progress("Tracing the front")
    front_run = run.share(0.35)
    front = front_plans(tradeoff, rules, known, _FRONT_WEIGHTS, front_run)
    plans, cut_short = list(front), front_run.over

    run.progress("Trying other values of Gamma")
    gamma_run, gammas = run.share(0.45), []
    widths = tradeoff.distance.widths
    pairs = widths.shape[1] * rules.most_stations if widths.any() else 0
    for gamma in sorted({float(round(share * pairs)) for share in _GAMMAS_AS_SHARES_OF_PAIRS}):
        if not gamma_run.over:
            found = quick_compromise(
                _at(tradeoff, gamma), rules, front, gamma_run, cover_known=True
            )
            plans += found[len(front) :]
            gammas.append(gamma)
    cut_short |= gamma_run.over

    run.progress("Trying other numbers of stations")
    limits = []
    for limited, start in station_limits(rules, run):
        if run.over:
            break
        if limited.most_stations != rules.most_stations:
            allowed = [*filter(limited.allows, plans), start]
            plans += quick_compromise(tradeoff, limited, allowed, run, cover_known=False)
            plans = _distinct(plans)
        limits.append(limited)
    own = _distinct([*filter(rules.allows, plans)])
    gammas.append(tradeoff.distance.gamma)
    return Explored(
        own,
        {gamma: _at(tradeoff, gamma).best_of(own) for gamma in sorted(gammas)},
        {it.most_stations: tradeoff.best_of([*filter(it.allows, plans)]) for it in limits},
        cut_short or run.over,
    )


def robust_findings(
    cover: ExpectedCover, tradeoff: Tradeoff, explored: Explored, counts: Ints, unit: str
) -> list[Finding]:
    distance, axis = tradeoff.distance.value, f"Distance ({unit})"
    most, least = tradeoff.ideals(explored.plans)
    most /= float(cover.coverage.demand.sum())
    front, limits = unbeaten(tradeoff, explored.plans), explored.by_stations
    gammas = list(explored.by_gamma)
    replanned = [_at(tradeoff, it).distance.value(explored.by_gamma[it]) for it in gammas]
    kept = [_at(tradeoff, it).distance.value(counts) for it in gammas]

    def covers(plans: list[Ints]) -> list[float]:
        return [100 * cover.share(plan) for plan in plans]

    def by_stations(key: str, title: str, label: str, values: list[float]) -> Chart:
        series = Series("Best compromise found", list(limits), values)
        return Chart(
            key=key,
            title=title,
            caption="Each limit has its own balance of cover and distance, so the line may dip. "
            + _UNPROVEN,
            x_label=STATIONS_AXIS,
            y_label=label,
            series=(series,),
        )

    return [
        Figure(
            key="robust_distance",
            label="Distance",
            value=distance(counts),
            text=f"{amount(distance(counts))} {unit}",
            meaning="From every vehicle to every zone, added up, with the Gamma worst pairs at "
            "their far ends. It measures how central the fleet is, not how far it drives.",
        ),
        Figure(
            key="best_covered_share",
            label="Most cover found",
            value=most,
            text=percent(most),
            meaning="The expected cover of the best plan found for cover alone.",
        ),
        Figure(
            key="least_distance",
            label="Least distance found",
            value=least,
            text=f"{amount(least)} {unit}",
            meaning="The distance of the best plan found for distance alone.",
        ),
        Chart(
            key="front",
            title="Cover against distance",
            caption="No plan found beats any of these on both counts.",
            x_label=axis,
            y_label=COVER_AXIS,
            series=(
                Series("Unbeaten plans", [*map(distance, front)], covers(front)),
                Series("This plan", [distance(counts)], covers([counts]), "points"),
            ),
        ),
        Chart(
            key="distance_by_gamma",
            title="The price of caution",
            caption="The distance as more pairs of station and zone are put at their far ends.",
            x_label="Gamma",
            y_label=axis,
            series=(
                Series("Planned anew for each Gamma", gammas, replanned),
                Series("This plan", gammas, kept, "dashes"),
            ),
        ),
        by_stations(
            "cover_by_stations", "Cover by stations", COVER_AXIS, covers([*limits.values()])
        ),
        by_stations(
            "distance_by_stations", "Distance by stations", axis, [*map(distance, limits.values())]
        ),
        Table(
            key="by_gamma",
            title="Planned anew for each Gamma",
            caption=_UNPROVEN,
            columns=("Gamma", COVER_AXIS, axis, "Stations"),
            rows=[
                (gamma, round(100 * cover.share(it), 1), round(length, 2), int((it > 0).sum()))
                for (gamma, it), length in zip(explored.by_gamma.items(), replanned, strict=True)
            ],
        ),
    ]


def _at(tradeoff: Tradeoff, gamma: float) -> Tradeoff:
    return replace(tradeoff, distance=replace(tradeoff.distance, gamma=gamma))


def _distinct(plans: list[Ints]) -> list[Ints]:
    return list({plan.astype(np.int64).tobytes(): plan for plan in plans}.values())
