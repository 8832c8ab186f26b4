"""p-envy: the least total of how much longer each zone waits than those that are better off."""

from dataclasses import replace

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InfeasibleError, InputError
from emscore.messages import see
from emscore.models.base.common import (
    BUSY,
    CALLS_PER_HOUR,
    ENVY_DEPTH,
    VEHICLES,
    WEIGHTS,
    scoring_terms,
)
from emscore.models.base.model import Answer, Card, Model, Request
from emscore.models.base.reach import Served, zones_to_serve
from emscore.models.equity.findings import envy_by_zone, lorenz_curves, weights_used
from emscore.models.equity.least_inequality import least_inequality
from emscore.models.equity.parameters import METHODS, RULES_AND_SEARCH
from emscore.region import Note
from emscore.scoring.envy import envy_weights, total_envy
from emscore.solvers.equity.objective import Inequality
from emscore.text import counted, listing


def _solve(request: Request) -> Answer:
    region, served = request.region, zones_to_serve(request)
    weights, notes = _weights(request)
    _require_enough_sites(request, served, len(weights))
    demand = region.zones.demand * served.chosen
    goal = Inequality(
        minutes=region.minutes,
        shares=demand / demand.sum(),
        weights=weights,
        needs_routes=served.chosen,
    )
    answer = least_inequality(request, served, goal, name="Envy")
    return replace(
        answer,
        objective=total_envy(region.minutes, demand, answer.counts, weights),
        notes=(*notes, *answer.notes),
        findings=(
            envy_by_zone(region, answer.counts, weights),
            lorenz_curves(region, answer.counts, by_demand=True),
            *answer.findings,
            weights_used(weights),
        ),
    )


def _weights(request: Request) -> tuple[Floats, list[Note]]:
    terms, vehicles = request.terms.grown(request.region), request[VEHICLES]
    weights, notes = envy_weights(terms, vehicles), []
    if len(weights) > vehicles:
        cause = ENVY_DEPTH if isinstance(terms.weights, str) else WEIGHTS
        raise InputError(
            f"Envy is to count each zone's {len(weights)} nearest vehicles {cause.see}, but the "
            f"plan has only {vehicles}. Use at most {counted(vehicles, 'weight')}, or add vehicles."
        )
    if terms.weights == "larson":
        busy = terms.busy_fraction(vehicles)
        if busy >= 1:
            raise InfeasibleError(
                f"The fleet is overloaded: the calls would keep {counted(vehicles, 'vehicle')} "
                f"busy {busy:.0%} of the time, so Larson's weights do not exist. Add vehicles, or "
                f"choose other weights {WEIGHTS.see}."
            )
        if terms.busy is None and terms.calls_per_hour is None:
            text = (
                f"Larson's weights assume that a vehicle is busy {busy:.0%} of the time. Give your "
                f"own busy fraction {BUSY.see} or calls per hour {CALLS_PER_HOUR.see}."
            )
            notes.append(Note(text))
    return weights, notes


def _require_enough_sites(request: Request, served: Served, depth: int) -> None:
    room = np.isfinite(served.minutes) @ request.rules.upper
    if len(short := np.flatnonzero(served.chosen)[room < depth]):
        raise InfeasibleError(
            f"Envy counts each zone's {depth} nearest vehicles, but that many cannot have a route "
            f"to {listing(request.region.zones.labels[i] for i in short)}. Count {room.min()} at "
            f"most {see(ENVY_DEPTH.name, WEIGHTS.name)}, or check the roads or the matrix."
        )


MODEL = Model(
    name="p-envy",
    title="Least envy between zones",
    card=Card(
        goal="Keeps people from waiting much longer than those in better-served zones, counting "
        "backup vehicles too.",
        use_when="Residents compare their service with their neighbours', and you want the gaps "
        "small where most people live.",
        trade_off="Only differences count, so equality can be had by making everyone wait longer. "
        "Check the mean time and the coverage.",
        source="Chanta, Mayorga, Kurz and McLay, The Minimum p-Envy Location Problem (2011)",
    ),
    objective_label="Envy",
    objective_unit="minutes",
    objective_meaning="It adds up the minutes by which a zone waits longer than each better- "
    "served zone, so it is no one's wait. It is 0 when all wait alike, and "
    "grows with the number of zones.",
    parameters=(VEHICLES, *scoring_terms(WEIGHTS), *RULES_AND_SEARCH),
    methods=METHODS,
    max_per_site=1,
    solve=_solve,
)
