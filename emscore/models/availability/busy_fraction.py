"""The busy fraction of the models that plan for vehicles being away."""

import math

from emscore.busy.stage_minutes import stage_minutes
from emscore.errors import InfeasibleError
from emscore.findings import Figure
from emscore.models.base.common import BUSY, CALLS_PER_HOUR, SERVICE_MINUTES, VEHICLES
from emscore.models.base.model import Request
from emscore.region import Note
from emscore.scoring.terms import DEFAULT_SERVICE_MINUTES, Terms
from emscore.text import amount, call_rate_text, counted, percent


def busy_terms(request: Request) -> Terms:
    """With the length of a job that the operations give, and any future's calls."""
    minutes = stage_minutes(request.region, request.stress_settings)
    return request.terms.grown(request.region).changed(stage_minutes=minutes)


def busy_fraction(request: Request) -> tuple[float, Figure, tuple[Note, ...]]:
    """The fraction, the same for the page, and what was assumed. An overload is refused."""
    terms, vehicles = busy_terms(request), request[VEHICLES]
    busy = terms.busy_fraction(vehicles)
    source, note = "As typed in.", ""
    if terms.busy is None and terms.calls_per_hour is None:
        source = "Assumed."
        note = (
            f"Each vehicle is assumed to be busy {busy:.0%} of the time. Give your own busy "
            f"fraction {BUSY.see} or the calls per hour {CALLS_PER_HOUR.see}."
        )
    elif terms.busy is None:
        minutes = terms.service_minutes or terms.stage_minutes or DEFAULT_SERVICE_MINUTES
        work = f"{call_rate_text(terms.calls_per_hour or 0)} of {minutes:g} min each"
        source = f"From {work}, shared by {counted(vehicles, 'vehicle')}."
        if busy >= 1 - 1e-12:
            enough = math.floor(busy * vehicles + 1e-9) + 1
            raise InfeasibleError(
                f"The fleet is overloaded: {work} keep {amount(busy * vehicles)} vehicles busy, "
                f"and it has {vehicles:,}. Place at least {enough:,} {VEHICLES.see}, or check "
                "the calls and the busy time."
            )
        if not (terms.service_minutes or terms.stage_minutes):
            note = f"A call is assumed to take {minutes:g} min {SERVICE_MINUTES.see}."
    elif terms.calls_per_hour is not None:
        note = "The busy fraction is as typed in. Leave it empty to work it out from the calls."
    figure = Figure(
        key="busy_fraction",
        label="Busy fraction assumed",
        value=busy,
        text=percent(busy),
        meaning=f"The share of the time that a vehicle is out on a call. {source}",
    )
    return busy, figure, (Note(note),) if note else ()
