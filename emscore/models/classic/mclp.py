"""Maximal covering: the most demand within the standard."""

from typing import cast

from emscore.models.base.common import SITE_RULES, STANDARD, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, SWAP, Answer, Card, Model, Request
from emscore.models.base.reach import zones_with_demand
from emscore.models.base.ties import with_same_cover_sooner
from emscore.solvers.nearest.problems import Effort, least_missed


def _solve(request: Request) -> Answer:
    served = zones_with_demand(request)
    reaches = served.within(request[STANDARD])
    total = float(served.demand.sum())
    effort = cast(Effort, request.method)
    found = least_missed(
        reaches, served.demand, request.rules, request.start, request.run.share(0.9), effort=effort
    )
    counts = with_same_cover_sooner(request, served, found.counts)
    return Answer(
        counts=counts,
        objective=float(served.demand[reaches[:, counts > 0].any(axis=1)].sum()),
        bound=total - found.bound,
        method=request.method,
        whole_units=not (served.demand % 1).any(),
    )


MODEL = Model(
    name="mclp",
    title="Most covered in time",
    card=Card(
        goal="Reaches as much demand as possible within the response standard.",
        use_when="You are judged on a target such as 90% within 8 minutes.",
        trade_off="A zone just past the standard counts the same as one far past it.",
        source="Church and ReVelle, The Maximal Covering Location Problem (1974)",
    ),
    objective_label="Demand covered",
    objective_unit="{demand}",
    objective_meaning="This demand has a vehicle within the standard when all are free.",
    maximise=True,
    parameters=(VEHICLES, *scoring_terms(), *SITE_RULES),
    methods=AUTO | EXACT | SWAP,
    max_per_site=1,
    solve=_solve,
)
