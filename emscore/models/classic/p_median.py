"""p-median: the least total of demand times response time."""

from typing import cast

from emscore.models.base.common import SITE_RULES, SKIP_UNREACHABLE, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, SWAP, Answer, Card, Model, Request
from emscore.models.base.reach import require_routes, zones_to_serve
from emscore.solvers.nearest.problems import Effort, least_total_time


def _solve(request: Request) -> Answer:
    served = zones_to_serve(request)
    effort = cast(Effort, request.method)
    found = least_total_time(
        served.minutes, served.demand, request.rules, request.start, request.run, effort=effort
    )
    require_routes(request, served, found)
    return Answer(
        counts=found.counts,
        objective=found.cost,
        bound=found.bound,
        method=request.method,
        notes=served.notes,
    )


MODEL = Model(
    name="p-median",
    title="Fastest on average",
    card=Card(
        goal="Makes the mean response time as short as it can be.",
        use_when="You want the most good for the most people from a fleet of a given size.",
        trade_off="Vehicles gather where demand is dense, so remote zones may wait long.",
        source="ReVelle and Swain, Central Facilities Location (1970)",
    ),
    objective_label="Total response time",
    objective_unit="{demand} × minutes",
    objective_meaning="Each zone's demand times its response time, added up.",
    parameters=(VEHICLES, *scoring_terms(), *SITE_RULES, SKIP_UNREACHABLE),
    methods=AUTO | EXACT | SWAP,
    max_per_site=1,
    solve=_solve,
)
