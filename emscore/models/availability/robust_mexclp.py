"""Expected cover against a distance that is guarded for calls at the far ends of their zones."""

from emscore.messages import see
from emscore.models.availability.expected_cover import CUT_SHORT, ExpectedCover
from emscore.models.availability.robust_curves import trace_curves
from emscore.models.availability.robust_findings import robust_findings
from emscore.models.availability.varying_times import VARYING_TIMES
from emscore.models.base.common import BUSY, SITE_RULES, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, SEARCH, Answer, Card, Model, Request
from emscore.parameters import Parameter
from emscore.region import Note
from emscore.solvers.coverage.compromise import Tradeoff, solve_compromise
from emscore.solvers.coverage.goal import Distance
from emscore.travel.ranges import distance_ranges

GAMMA = Parameter[float](
    name="gamma",
    kind="number",
    label="Caution (Gamma)",
    help="For how many pairs of station and zone the call is taken to be at the zone's far end, "
    "the worst pairs first. 0 plans for the middle of every zone. Fractions are allowed.",
    default=1.0,
    at_least=0,
    at_most=1e9,
    step=1,
)
DISTANCE_WEIGHT = Parameter[float](
    name="distance_weight",
    kind="number",
    label="Weight of distance",
    help="At 1, a plan that is 1% longer than the shortest is as bad as one that covers 1% less "
    "than the most. At 0 only cover counts.",
    default=1.0,
    at_least=0,
    at_most=1000,
    step=0.25,
)
POINT_ZONES = Parameter[str](
    name="point_zones",
    kind="choice",
    label="Calls in a zone without an outline",
    help="Where the zones are points: whether calls come from the point itself, so that distances "
    "have no range, or from anywhere on the land nearest to it.",
    default="points",
    choices={"points": "At its point", "cells": "Anywhere around it"},
    group=VARYING_TIMES[0].group,
)
_UNMEASURED = Note(
    "The most cover and the least distance are the best found, not proven, so the shortfall has "
    f"no bound. The integer program {see('method=exact')} may prove them."
)


def _solve(request: Request) -> Answer:
    cover, rules, run = ExpectedCover.of(request), request.rules, request.run
    ranges = distance_ranges(
        request.region, run.share(0.4), cells_for_points=request[POINT_ZONES] == "cells"
    )
    distance = Distance.of(ranges.middle, ranges.half_width, request[GAMMA])
    tradeoff = Tradeoff(cover.coverage, distance, request[DISTANCE_WEIGHT])
    plans, bound, method = solve_compromise(
        tradeoff, rules, request.start, run.share(0.7), method=request.method
    )
    curves = trace_curves(tradeoff, rules, plans, run.share(0.9))
    if bound is None:  # the curves may have come upon better ideals, or a better compromise
        plans = curves.plans
    counts = tradeoff.best_of(curves.plans)
    notes = [*cover.notes, *ranges.notes]
    notes += [_UNMEASURED] * (bound is None) + [CUT_SHORT] * curves.cut_short
    return Answer(
        counts=counts,
        objective=tradeoff.criterion(counts, plans),
        bound=bound,
        method=method,
        notes=tuple(notes),
        findings=(
            *cover.findings(counts),
            *robust_findings(cover, tradeoff, curves, counts, ranges.unit),
        ),
    )


MODEL = Model(
    name="robust-mexclp",
    title="Cover and distance",
    card=Card(
        goal="Balances the calls reached in time against the distance from vehicles to zones.",
        use_when="Zones are large, times vary, and you do not know where in a zone calls arise.",
        trade_off="The distance runs from every vehicle to every zone, whatever its demand, so it "
        "draws the fleet to the middle of the region.",
        source="Karimi, Mohammadi, Jafari, Ghaeli and Eskoruchi, A robust linear model for the "
        "maximum expected coverage location problem considering the relative coverage (2022)",
    ),
    objective_label="Shortfall from the best cover and distance",
    objective_unit="",
    objective_meaning="It adds the share by which cover falls short of the most found to the "
    "weighted share by which distance passes the least. 0 is best on both, "
    "and 0.1 gives up 10% in all.",
    parameters=(
        VEHICLES,
        GAMMA,
        DISTANCE_WEIGHT,
        *scoring_terms(BUSY),
        *VARYING_TIMES,
        POINT_ZONES,
        *SITE_RULES,
    ),
    methods=AUTO | EXACT | SEARCH,
    max_per_site=None,
    solve=_solve,
)
