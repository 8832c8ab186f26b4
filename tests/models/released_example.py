# The example of "Adding a model" in the manual of 0.1.0. It must keep working as it is.
import numpy as np

from emscore.models.common import SITE_RULES, SKIP_UNREACHABLE, STANDARD, VEHICLES, scoring_terms
from emscore.models.model import AUTO, Answer, Card, Model, Request
from emscore.models.reach import require_routes, zones_to_serve
from emscore.solvers.nearest.problems import least_total_time


def _solve(request: Request) -> Answer:
    served = zones_to_serve(request)
    late = np.maximum(served.minutes - request[STANDARD], 0)
    found = least_total_time(late, served.demand, request.rules, request.start, request.run)
    require_routes(request, served, found)
    return Answer(counts=found.counts, objective=found.cost, bound=found.bound, method="auto")


MODEL = Model(
    name="least-late",
    title="Least lateness",
    card=Card(
        goal="Makes the minutes past the standard as few as they can be.",
        use_when="Being very late is worse than being a little late.",
        trade_off="Being early earns nothing.",
        source="An example",
    ),
    objective_label="Total lateness",
    objective_unit="{demand} × minutes",
    parameters=(VEHICLES, *scoring_terms(), *SITE_RULES, SKIP_UNREACHABLE),
    methods=AUTO,
    max_per_site=1,
    solve=_solve,
)
