"""What malp and r-malp share: a zone counts when enough vehicles reach it for one to be free."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InfeasibleError
from emscore.findings import Figure, Finding, Table, ZoneValues
from emscore.models.availability.busy_fraction import busy_fraction, busy_terms
from emscore.models.base.common import (
    BUSY,
    MOST_VEHICLES,
    SITE_RULES,
    STANDARD,
    VEHICLES,
    scoring_terms,
)
from emscore.models.base.model import Answer, Request
from emscore.parameters import Parameter
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.solvers.coverage.goal import Coverage, Goal
from emscore.solvers.coverage.programs import malp_program, r_malp_program
from emscore.solvers.coverage.solve import Builder, solve_goal
from emscore.solvers.coverage.ties import shorten_trips
from emscore.text import counted, percent

RELIABILITY = Parameter[float](
    name="reliability",
    kind="number",
    label="Reliability",
    help="A zone counts only if the chance that a vehicle within the standard is free is at least "
    "this. 0.9 means nine calls in ten.",
    default=0.9,
    above=0,
    below=1,
    step=0.01,
)
PARAMETERS: tuple[Parameter[Any], ...] = (VEHICLES, RELIABILITY, *scoring_terms(BUSY), *SITE_RULES)


def vehicles_needed(busy: float, reliability: float) -> int:
    """The least b with 1 - busy^b >= reliability, unmoved by float noise at an exact power."""
    if busy == 0:
        return 1
    risk = float(1 - Decimal(repr(reliability)))
    return max(1, math.ceil(math.log(risk) / math.log(busy) * (1 - 1e-12)))


def solve_availability(request: Request, published: Builder) -> Answer:
    region, rules, vehicles = request.region, request.rules, request[VEHICLES]
    busy, busy_figure, notes = busy_fraction(request)
    needed = vehicles_needed(busy, request[RELIABILITY])
    if needed > vehicles:
        raise InfeasibleError(_too_few(request, busy, needed))
    reaches = region.minutes <= request[STANDARD] + TOLERANCE_MINUTES
    by_rank = 1.0 * (np.arange(vehicles) == needed - 1)
    coverage = Coverage.of(reaches, region.zones.demand, by_rank, region.minutes)
    found, method = solve_goal(
        Goal(coverage),
        rules,
        request.start,
        request.run.share(0.9),
        method=request.method,
        published=published,
    )
    counts = shorten_trips(coverage, region.minutes, rules, found.counts, request.run.share(0.5))
    return Answer(
        counts=counts,
        objective=coverage.value(counts),
        bound=0.0 - found.bound,
        method=method,
        notes=(*notes, *_beyond_reach(request, coverage)),
        findings=(busy_figure, *_findings(request, coverage, counts, busy)),
        whole_units=not (coverage.demand % 1).any(),
    )


def _too_few(request: Request, busy: float, needed: int) -> str:
    vehicles, reliability, terms = request[VEHICLES], request[RELIABILITY], busy_terms(request)
    # More vehicles share the calls, so fewer than `needed` may do.
    enough = next(
        (
            fleet
            for fleet in range(vehicles + 1, min(needed, MOST_VEHICLES))
            if vehicles_needed(terms.busy_fraction(fleet), reliability) <= fleet
        ),
        needed,
    )
    attainable = math.floor((1 - busy**vehicles) * 1e4 + 1e-9) / 1e4
    return (
        f"With vehicles busy {percent(busy)} of the time, a reliability of {reliability} takes "
        f"{needed:,} within reach of a zone, but the fleet has only {vehicles:,}, so no zone could "
        f"count. Place at least {enough:,} {VEHICLES.see}, or lower the reliability to "
        f"{attainable:g} or less {RELIABILITY.see}."
    )


def _beyond_reach(request: Request, coverage: Coverage) -> tuple[Note, ...]:
    demand = coverage.demand
    hopeless = (coverage.chances @ request.rules.upper < coverage.needed) & (demand > 0)
    if not hopeless.any():
        return ()
    text = (
        f"No plan can make {counted(int(hopeless.sum()), 'zone')} count, with "
        f"{percent(demand[hopeless].sum() / demand.sum())} of the demand: the sites within the "
        f"standard have no room for {counted(coverage.needed, 'vehicle')}. More sites, more "
        "vehicles at one site or a longer standard would help."
    )
    return (Note(text, warning=not demand[~hopeless].any()),)


def _findings(request: Request, coverage: Coverage, counts: Ints, busy: float) -> list[Finding]:
    needed, demand, in_reach = coverage.needed, coverage.demand, coverage.in_reach(counts)
    share, wanted = coverage.value(counts) / demand.sum(), request[RELIABILITY]
    bare = replace(request.rules, max_moves=None, max_stations=None)
    programs = {
        "MALP": malp_program(coverage, bare, counts).program,
        "r-MALP": r_malp_program(coverage, bare, counts).program,
    }
    return [
        Figure(
            key="vehicles_needed",
            label="Vehicles needed in reach (b)",
            value=needed,
            text=f"{needed:,}",
            meaning=f"With this many within the standard, one is free for "
            f"{percent(1 - busy**needed)} of calls. You asked for {percent(wanted)}.",
        ),
        Figure(
            key="reliably_covered_share",
            label="Reliably covered",
            value=share,
            text=percent(share),
            meaning=f"The demand with {counted(needed, 'vehicle')} or more within the standard.",
        ),
        ZoneValues(
            key="reliability_share",
            title="Reliability achieved",
            values=1 - busy**in_reach,
            better="higher",
            ends=_class_ends(busy, needed, wanted),
        ),
        Table(
            key="by_vehicles_in_reach",
            title="Reliability by the number of vehicles in reach",
            columns=("Vehicles in reach", "Reliability (%)", "Counts", "Zones", "Demand (%)"),
            rows=[
                (
                    int(held),
                    round(100 * (1 - busy ** int(held)), 2),
                    "yes" if held >= needed else "no",
                    int((in_reach == held).sum()),
                    round(100 * float(demand[in_reach == held].sum() / demand.sum()), 1),
                )
                for held in np.unique(in_reach)
            ],
        ),
        Table(
            key="formulation_sizes",
            title="The size of the two formulations",
            caption="As integer programs for this region, before any limit on moves or stations. "
            "Only MALP grows with the vehicles needed.",
            columns=("Formulation", "Variables", "Constraints"),
            rows=[(name, it.variable_count, it.row_count) for name, it in programs.items()],
        ),
    ]


def _class_ends(busy: float, needed: int, wanted: float) -> tuple[float, ...]:
    """Three warm classes below the reliability wanted, and two blue ones from it."""
    met = min(wanted, 1 - busy**needed) - 1e-9
    exceeded = 1 - busy ** (needed + 1) + 1e-12 if busy else (1 + met) / 2
    return (met / 3, 2 * met / 3, met, exceeded)
