"""Maximal survival: a p-median whose costs are the chances of survival that are lost."""

from dataclasses import replace
from typing import cast

from emscore.busy.parameters import SURVIVAL
from emscore.models.base.common import SITE_RULES, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, SWAP, Answer, Card, Model, Request
from emscore.models.base.reach import zones_with_demand
from emscore.region import Note
from emscore.solvers.nearest.problems import Effort, least_total_time
from emscore.survival import survival_chance
from emscore.text import percent

CURVE = replace(SURVIVAL, default="de-maio")
_CASES = 1e6  # in all, so that the engine's tolerances are far below any real difference


def _solve(request: Request) -> Answer:
    served, curve = zones_with_demand(request), request[CURVE]
    assert curve is not None
    chances, shares = survival_chance(curve, served.minutes), served.demand / served.demand.sum()
    # The curve never rises, so the nearest vehicle is also the one that loses least.
    best = chances.max(axis=1, where=request.rules.upper > 0, initial=0.0)
    lost = (best[:, None] - chances).clip(0)
    effort = cast(Effort, request.method)
    found = least_total_time(
        lost, _CASES * shares, request.rules, request.start, request.run, effort=effort
    )
    reached = chances[:, found.counts > 0].max(axis=1)
    notes: tuple[Note, ...] = ()
    if hopeless := float(shares[reached == 0].sum()):
        text = (
            f"{percent(hopeless)} of the demand has no chance by this curve, so the model does not "
            "mind how long it waits."
        )
        notes = (Note(text, warning=True),)
    return Answer(
        counts=found.counts,
        objective=float(shares @ reached),
        bound=float(shares @ best) - found.bound / _CASES,
        method=request.method,
        notes=notes,
    )


MODEL = Model(
    name="survival",
    title="Most survivors",
    card=Card(
        goal="Makes the mean chance of surviving a cardiac arrest as high as it can be.",
        use_when="You want each minute to count for what it is worth to the patient, and not only "
        "whether a standard is met.",
        trade_off="The first minutes count most, so vehicles gather where demand is densest and "
        "remote zones may wait long. The curve comes from another population.",
        source="Erkut, Ingolfsson and Erdoğan, Ambulance Location for Maximum Survival (2008)",
    ),
    objective_label="Mean chance of survival",
    objective_unit="",
    objective_meaning="It runs from 0 to 1, so 0.1 is one patient in ten.",
    parameters=(VEHICLES, CURVE, *scoring_terms(), *SITE_RULES),
    methods=AUTO | EXACT | SWAP,
    max_per_site=1,
    maximise=True,
    solve=_solve,
)
