"""Shapes that each carry a preference, kept as plain values so that settings can hold them."""

import math
from collections.abc import Iterable
from numbers import Real
from typing import Any

import numpy as np
import shapely

from emscore.errors import InputError
from emscore.geometry.nesting import is_too_deep
from emscore.region import Note

_NO_SHAPE = (
    *(AttributeError, LookupError, NotImplementedError, TypeError, ValueError),
    shapely.errors.ShapelyError,
)


class PreferenceShapes(tuple[tuple[float, str], ...]):
    """Pairs of a value and a shape: WKT in longitude and latitude, or in a plain region's x, y."""

    notes: tuple[Note, ...] = ()  # what came to light in reading their file

    @classmethod
    def of(cls, given: object, purpose: str) -> "PreferenceShapes":
        """From pairs of a value and a shape (WKT, GeoJSON or Shapely), checked."""
        if isinstance(given, PreferenceShapes):
            return given
        pairs = given if isinstance(given, Iterable) else [given]
        return cls(_pair(pair, f"Shape {n} of the {purpose}") for n, pair in enumerate(pairs, 1))


def _pair(pair: Any, name: str) -> tuple[float, str]:
    try:
        value, given = pair
        if isinstance(given, str) and is_too_deep(given):
            raise ValueError
        shape = shapely.from_wkt(given) if isinstance(given, str) else shapely.geometry.shape(given)
        points = shapely.get_coordinates(shape)
    except _NO_SHAPE:
        points = np.empty(0)
    if not len(points) or not np.isfinite(points).all():
        raise InputError(f"{name} must be a value and a shape, as in (0.8, 'POLYGON ((...))').")
    if not isinstance(value, Real) or not 0 <= float(value) < math.inf:
        raise InputError(f"{name} has the preference {value!r}. Give a number, 0 or more.")
    return float(value), given if isinstance(given, str) else shapely.to_wkt(shape, 9)
