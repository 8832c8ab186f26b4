"""p-center: the least worst time, and among such plans the least mean time."""

from emscore.models.base.common import SITE_RULES, SKIP_UNREACHABLE, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, Answer, Card, Model, Request
from emscore.models.base.reach import require_routes, zones_to_serve
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.solvers.cover import least_worst_time
from emscore.solvers.nearest.problems import least_total_time


def _solve(request: Request) -> Answer:
    served, rules = zones_to_serve(request), request.rules
    worst = least_worst_time(served.minutes, rules, request.start, request.run.share(0.8))
    require_routes(request, served, worst)
    mean = least_total_time(
        served.minutes,
        served.demand,
        rules,
        worst.counts,
        request.run,
        effort="exact" if request.method == "exact" else "brief",
        within_minutes=worst.cost + TOLERANCE_MINUTES,
    )
    unsettled = Note(
        "Another plan with the same worst time may have a shorter mean time. "
        "The method 'exact' settles that, given the time."
    )
    return Answer(
        counts=mean.counts,
        objective=float(served.minutes[:, mean.counts > 0].min(axis=1).max()),
        bound=worst.bound,
        method=request.method,
        notes=served.notes if mean.proven else (*served.notes, unsettled),
    )


MODEL = Model(
    name="p-center",
    title="Shortest worst wait",
    card=Card(
        goal="Makes the longest response time as short as it can be, then the mean.",
        use_when="No zone may be left far behind, however few live there.",
        trade_off="Remote zones pull vehicles away from the towns, so the mean time rises.",
        source="Hakimi, Optimum Locations of Switching Centers and the Absolute Centers and "
        "Medians of a Graph (1964)",
    ),
    objective_label="Worst response time",
    objective_unit="minutes",
    objective_meaning="No zone with demand waits longer when all vehicles are free.",
    parameters=(VEHICLES, *scoring_terms(), *SITE_RULES, SKIP_UNREACHABLE),
    methods=AUTO | EXACT,
    max_per_site=1,
    solve=_solve,
)
