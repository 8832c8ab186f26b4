"""The directions of A-distance: a preset, typed angles, or fitted to a region's streets."""

import math
from collections.abc import Iterable

import numpy as np
import shapely

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.geometry.a_distance import ADistance
from emscore.messages import see
from emscore.region import Note, Region, Roads
from emscore.text import percent

STREETS = "streets"
PRESETS = {"rectilinear": (0.0, 90.0), "45-degree": (0.0, 45.0, 90.0, 135.0)}
DIRECTION_CHOICES = {
    "rectilinear": "Rectilinear: 0° and 90°",
    "45-degree": "Every 45°",
    STREETS: "Fit from the streets",
}

_BLUR_DEGREES = 4.0
_ALONG_DEGREES = 10.0  # a street this close to a direction runs along it
_APART_DEGREES = 20.0
_PRONOUNCED = 1.15  # times the mean density of bearings
_MOST_FITTED = 6


def a_distance(
    region: Region, wanted: str | Iterable[float] | None = None
) -> tuple[ADistance, tuple[Note, ...]]:
    """With the directions that are wanted, or else those of the region's travel settings."""
    wanted = region.travel.a_directions if wanted is None else wanted
    word = wanted.strip().lower() if isinstance(wanted, str) else ""
    if word == STREETS:
        return _fitted(region.roads)
    angles = PRESETS.get(word) or _angles(wanted)
    metric = ADistance.along(angles)
    if len(metric.degrees) == len(angles):
        return metric, ()
    text = f"Repeated and opposite directions count once, which leaves {degrees_text(metric)}."
    return metric, (Note(text),)


def degrees_text(metric: ADistance) -> str:
    return ", ".join(f"{angle:g}°" for angle in metric.degrees)


def _angles(wanted: str | Iterable[float]) -> list[float]:
    items = (
        wanted.replace("°", " ").replace(",", " ").split() if isinstance(wanted, str) else wanted
    )
    try:
        angles = [float(item) for item in items]
    except (TypeError, ValueError):
        angles = [math.nan]
    # A select box drops its old text when the planner types on after it.
    lost_its_start = isinstance(wanted, str) and wanted.lstrip().startswith(",")
    if lost_its_start or not all(map(math.isfinite, angles)):
        raise InputError(
            f"{wanted!r} is not a set of directions. It must be {', '.join(DIRECTION_CHOICES)} or "
            f"angles in degrees, such as 0, 60, 120 {see('directions')}."
        )
    return angles


def _fitted(roads: Roads | None) -> tuple[ADistance, tuple[Note, ...]]:
    if roads is None:
        raise InputError(
            f"The region has no streets to fit directions to. Add roads {see('roads')}, or choose "
            f"a preset or angles {see('directions')}."
        )
    xy, line_of = shapely.get_coordinates(roads.lines[~roads.is_ferry], return_index=True)
    east, north = np.diff(xy, axis=0)[np.diff(line_of) == 0].T
    bearings, km = np.degrees(np.arctan2(north, east)) % 180, np.hypot(east, north)
    peaks = _peaks(bearings, km)
    metric = ADistance.along(peaks if len(peaks) > 1 else peaks[0] + np.arange(0, 180, 45))
    along = np.abs(_turn(bearings[:, None], np.array(metric.degrees))).min(axis=1) <= _ALONG_DEGREES
    text = (
        f"Directions fitted from the streets: {degrees_text(metric)}. "
        f"{percent(km[along].sum() / km.sum())} of the streets' length runs within "
        f"{_ALONG_DEGREES:g}° of them."
    )
    if len(peaks) < 2:
        text += " No two bearings stand out, so these are every 45° from the commonest."
    return metric, (Note(text, warning=len(peaks) < 2),)


def _peaks(bearings: Floats, km: Floats) -> list[float]:
    """The commonest bearing by length, then the others that stand out."""
    grid = np.arange(0, 180, 0.5)
    lengths = np.bincount(np.rint(2 * bearings).astype(int) % len(grid), km, len(grid))
    density = np.exp(-0.5 * (_turn(grid[:, None], grid) / _BLUR_DEGREES) ** 2) @ lengths
    tops = (density >= np.roll(density, 1)) & (density >= np.roll(density, -1))
    tops &= density >= min(_PRONOUNCED * density.mean(), density.max())
    peaks: list[float] = []
    for angle in grid[tops][np.argsort(-density[tops], kind="stable")]:
        if (np.abs(_turn(np.array(peaks), angle)) >= _APART_DEGREES).all():
            peaks.append(float(angle))
    return peaks[:_MOST_FITTED]


def _turn(angles: Floats, others: Floats) -> Floats:
    return (angles - others + 90) % 180 - 90
