"""The chance of surviving a cardiac arrest, by the minutes from the call to the first arrival."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.messages import see
from emscore.text import listing

Curve: TypeAlias = str | tuple[tuple[float, float], ...]
# a and b of 1 / (1 + exp(a + b t))
LOGISTIC = {"de-maio": (0.679, 0.262), "valenzuela": (0.26, 0.139)}
TITLES = {"de-maio": "De Maio", "valenzuela": "Valenzuela"}


def survival_chance(curve: Curve, minutes: Floats) -> Floats:
    """A table is joined by straight lines, and level past its ends. With no arrival it is 0."""
    is_reached = np.isfinite(minutes)
    minutes = np.where(is_reached, minutes, 0)
    if isinstance(curve, str):
        start, slope = LOGISTIC[curve]
        return np.asarray(is_reached / (1 + np.exp(np.minimum(start + slope * minutes, 700))))
    times, chances = np.array(curve).T
    return np.asarray(is_reached * np.interp(minutes, times, chances))


def checked_curve(curve: Any) -> Curve:
    if isinstance(curve, str) and curve.lower() in LOGISTIC:
        return curve.lower()
    try:
        points: Iterable[Any] = () if isinstance(curve, str) else curve
        rows = sorted((float(minutes), float(chance)) for minutes, chance in points)
    except (TypeError, ValueError):
        rows = []
    if len(rows) < 2:
        raise InputError(
            f"The survival curve {see('survival')} is one of {listing(LOGISTIC)}, or two or more "
            f"pairs of minutes and a chance, not {curve!r}."
        )
    for minutes, chance in rows:
        if not (0 <= minutes < np.inf and 0 <= chance <= 1):
            raise InputError(
                "A survival curve needs minutes of 0 or more and chances from 0 to 1, not "
                f"{chance:g} at {minutes:g} min."
            )
    for (before, higher), (after, lower) in pairwise(rows):
        if before == after:
            raise InputError(f"The survival curve has two chances at {after:g} min. Keep one.")
        if lower > higher:
            raise InputError(
                f"The survival curve rises from {before:g} to {after:g} min. It must not."
            )
    return tuple(rows)
