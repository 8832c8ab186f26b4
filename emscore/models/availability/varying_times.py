"""The planner's account of how times vary, and from it each site's chance of being in time."""

from dataclasses import replace
from typing import Any

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.messages import see
from emscore.models.base.common import STANDARD
from emscore.models.base.model import Request
from emscore.parameters import Parameter
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.text import amount
from emscore.travel.chances import Variation, chances_in_time, fading_cover

GROUP = "How times vary"
_MOST_OBSERVED = 2000

PREPARATION_SHAPE = Parameter[str](
    name="preparation_shape",
    kind="choice",
    label="Preparation time",
    help="How the time before leaving varies from call to call. Its mean is the region's delay.",
    default="fixed",
    choices={
        "fixed": "Always the same",
        "normal": "Normal",
        "lognormal": "Lognormal",
        "gamma": "Gamma",
        "empirical": "As observed",
    },
    group=GROUP,
)
PREPARATION_SPREAD = Parameter[float](
    name="preparation_spread",
    kind="number",
    label="Spread of preparation",
    help="For a normal, lognormal or gamma time: its standard deviation as a share of its mean.",
    default=0.3,
    at_least=0.01,
    at_most=3,
    step=0.05,
    group=GROUP,
)
PREPARATION_OBSERVED = Parameter[tuple[float, ...] | None](
    name="preparation_observed",
    kind="numbers",
    label="Observed preparation",
    unit="minutes",
    help="For an empirical time: values such as 0.5, 1, 1, 2.5. They take the delay's place.",
    at_least=0,
    group=GROUP,
)
DRIVING_SHAPE = replace(
    PREPARATION_SHAPE,
    name="driving_shape",
    label="Driving time",
    help="How the drive varies from call to call. Its mean is the region's driving time.",
)
DRIVING_SPREAD = replace(PREPARATION_SPREAD, name="driving_spread", label="Spread of driving")
DRIVING_OBSERVED = Parameter[tuple[float, ...] | None](
    name="driving_observed",
    kind="numbers",
    label="Observed driving",
    unit="multiples",
    help="For an empirical time: real drives divided by the region's time, such as 0.8, 1, 1.4.",
    above=0,
    group=GROUP,
)
DECAY_FROM = Parameter[float | None](
    name="decay_from",
    kind="number",
    label="Cover fades from",
    unit="minutes",
    help="In place of the distributions: cover is full up to this response time, and falls evenly "
    "to nothing at the standard.",
    at_least=0,
    step=0.5,
    group=GROUP,
)
_PREPARATION = (PREPARATION_SHAPE, PREPARATION_SPREAD, PREPARATION_OBSERVED)
_DRIVING = (DRIVING_SHAPE, DRIVING_SPREAD, DRIVING_OBSERVED)
VARYING_TIMES: tuple[Parameter[Any], ...] = (*_PREPARATION, *_DRIVING, DECAY_FROM)


def site_chances(request: Request) -> tuple[Floats, tuple[Note, ...]]:
    """Zones in rows and sites in columns. With fixed times every chance is 0 or 1."""
    minutes, standard = request.region.minutes, request[STANDARD]
    delay, notes = request.region.travel.delay_minutes, list[Note]()
    differs = "so the scorecard's expected cover, which takes times as fixed, differs"
    if (full := request[DECAY_FROM]) is not None:
        if full >= standard:
            raise InputError(
                f"Cover must begin to fade {DECAY_FROM.see} before the standard of {standard:g} "
                f"min, not at {full:g}."
            )
        text = f"Cover fades from {full:g} to {standard:g} min, {differs}. No distribution is used."
        return fading_cover(minutes, full_minutes=full, standard_minutes=standard), (Note(text),)
    preparation = _variation(request, *_PREPARATION, notes=notes)
    driving = _variation(request, *_DRIVING, notes=notes)
    if preparation.shape == driving.shape == "fixed":
        return (minutes <= standard + TOLERANCE_MINUTES).astype(float), tuple(notes)
    if preparation.is_smooth and not delay:
        raise InputError(
            f"Preparation {PREPARATION_SHAPE.see} varies around the delay before leaving, which "
            f"is 0. Set the delay {see('delay')} to the mean preparation time."
        )
    observed = preparation.shape == "empirical"
    if observed:
        text = (
            f"The observed preparation times, {amount(float(np.mean(preparation.observed)))} min "
            f"on average, take the place of the delay of {delay:g} min in this model."
        )
        notes.append(Note(text))
    chances = chances_in_time(
        np.maximum(minutes - delay, 0),  # the region's times include the delay
        standard_minutes=standard,
        delay_minutes=1.0 if observed else delay,
        preparation=preparation,
        driving=driving,
    )
    return chances, (*notes, Note(f"This model lets times vary, {differs}."))


def _variation(
    request: Request,
    shape: Parameter[str],
    spread: Parameter[float],
    observed: Parameter[tuple[float, ...] | None],
    *,
    notes: list[Note],
) -> Variation:
    values = request[observed] or ()
    if request[shape] == "empirical":
        if not 0 < len(values) <= _MOST_OBSERVED:
            raise InputError(
                f"{observed.labelled} needs 1 to {_MOST_OBSERVED:,} values for an "
                f"empirical time, not {len(values):,}."
            )
        return Variation("empirical", observed=values)
    unused: list[Parameter[Any]] = [observed] if values else []
    if request[shape] == "fixed" and request[spread] != spread.default_for(request.region):
        unused.append(spread)
    for it in unused:
        text = f"{it.label} played no part: the time is {request[shape]} {shape.see}."
        notes.append(Note(text, warning=True))
    return Variation(request[shape], request[spread])
