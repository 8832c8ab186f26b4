"""The short searches behind robust-mexclp's front and its curves over Gamma and stations."""

from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Ints
from emscore.models.availability.expected_cover import station_limits
from emscore.run import Run
from emscore.solvers.coverage.compromise import Tradeoff, front_plans, quick_compromise
from emscore.solvers.rules import SiteRules

_FRONT_WEIGHTS = (0.01, 0.1, 0.2, 0.35, 0.6, 1, 1.6, 2.5, 5, 20)
_GAMMAS_AS_SHARES_OF_PAIRS = (0, 0.125, 0.25, 0.5, 0.75, 1)


@dataclass(frozen=True, eq=False)
class Curves:
    plans: list[Ints]  # all within the planner's own rules
    by_gamma: dict[float, Ints]
    by_stations: dict[int, Ints]
    cut_short: bool


def trace_curves(tradeoff: Tradeoff, rules: SiteRules, known: list[Ints], run: Run) -> Curves:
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
                at_gamma(tradeoff, gamma), rules, front, gamma_run, cover_known=True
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
    return Curves(
        own,
        {gamma: at_gamma(tradeoff, gamma).best_of(own) for gamma in sorted(gammas)},
        {it.most_stations: tradeoff.best_of([*filter(it.allows, plans)]) for it in limits},
        cut_short or run.over,
    )


def at_gamma(tradeoff: Tradeoff, gamma: float) -> Tradeoff:
    return replace(tradeoff, distance=replace(tradeoff.distance, gamma=gamma))


def _distinct(plans: list[Ints]) -> list[Ints]:
    return list({plan.astype(np.int64).tobytes(): plan for plan in plans}.values())
