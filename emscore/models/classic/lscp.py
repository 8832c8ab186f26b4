"""Set covering: the fewest vehicles that reach every zone with demand within the standard."""

from dataclasses import replace

from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.common import SITE_RULES, SKIP_UNREACHABLE, STANDARD, scoring_terms
from emscore.models.base.model import AUTO, EXACT, Answer, Card, Model, Request
from emscore.models.base.reach import zones_to_serve
from emscore.models.base.ties import with_same_cover_sooner
from emscore.solvers.cover import fewest_vehicles
from emscore.text import counted


def _solve(request: Request) -> Answer:
    standard, rules = request[STANDARD], request.rules
    served = zones_to_serve(request, within_minutes=standard)
    reaches = served.within(standard)
    found = fewest_vehicles(reaches, rules, request.run.share(0.9))
    if found is None:  # every zone is within reach, so only the limit on stations is in the way
        unlimited = fewest_vehicles(reaches, replace(rules, max_stations=None), request.run)
        assert unlimited is not None
        raise InfeasibleError(
            f"No plan with at most {counted(rules.max_stations or 0, 'station')} was found that "
            f"reaches every zone within {standard:g} min. Allow {(unlimited.counts > 0).sum()} "
            f"stations {see('max_stations')}, or lengthen the standard."
        )
    return Answer(
        counts=with_same_cover_sooner(request, served, found.counts),
        objective=found.cost,
        bound=found.bound,
        method="exact",
        notes=served.notes,
        whole_units=True,
    )


MODEL = Model(
    name="lscp",
    title="Fewest vehicles to cover all",
    card=Card(
        goal="Finds the smallest fleet that reaches every zone within the response standard.",
        use_when="Everyone is promised the standard, and you need to know what that takes.",
        trade_off="A hamlet counts as much as a city, and no vehicle is ever taken to be busy.",
        source="Toregas, Swain, ReVelle and Bergman, The Location of Emergency Service "
        "Facilities (1971)",
    ),
    objective_label="Vehicles needed",
    objective_unit="",
    objective_meaning="It is the fleet that reaches every zone in time when all vehicles are free.",
    parameters=(*scoring_terms(), *SITE_RULES, SKIP_UNREACHABLE),
    methods=AUTO | EXACT,
    max_per_site=1,
    solve=_solve,
)
