"""Numbers that stand for no value at all, such as 9999 and -1."""

import re

import numpy as np

from emscore.arrays import Floats

_LARGEST_INTEGERS = (2**15 - 1, 2**16 - 1, 2**31 - 1, 2**32 - 1)
_BEYOND_ANY_MEASURE = 1e9
_LEAST = 999
_MOST_MARKERS = 3


def markers_in(values: Floats) -> list[float]:
    """A large one stands well apart from the real values, so a real 999 seconds stays."""
    found = []
    negative = values[values < 0]
    if len(negative) and (low := float(negative.min())) == negative.max() and _is_round(-low):
        found.append(low)
    real = np.isfinite(values)
    large: list[float] = []
    top = float(np.max(values, where=real, initial=0))
    while top >= _LEAST and len(large) < _MOST_MARKERS:
        real &= values < top
        below = float(np.max(values, where=real, initial=0))
        is_repeated = np.count_nonzero(values == top) > 2
        if not _is_round(top) and not (is_repeated and top > 10 * below > 0):
            break
        large.append(top)
        # Nines are hardly ever a measure. 1000 or 10000 may well be one.
        if top > (1.5 if _is_nines(top) and is_repeated else 5) * below > 0:
            found += large
            large = []
        top = below
    return found


def _is_round(value: float) -> bool:
    is_power = f"{value:.10g}".rstrip("0") == "1"
    return is_power or _is_nines(value) or value in _LARGEST_INTEGERS or value > _BEYOND_ANY_MEASURE


def _is_nines(value: float) -> bool:
    return bool(re.fullmatch(r"99+(\.9+)?", f"{value:.12g}"))
