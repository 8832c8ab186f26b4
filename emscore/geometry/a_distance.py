"""A-distance: the length of the shortest path that keeps to a given set of directions."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from emscore.arrays import Floats, Ints, Shapes
from emscore.errors import InputError
from emscore.messages import see
from emscore.text import listing

TIE_KM = 1e-9  # distances that differ by less than this are equal


@dataclass(frozen=True)
class ADistance:
    """`degrees` run anticlockwise from the x axis, sorted, from 0 up to but not including 180."""

    degrees: tuple[float, ...]

    @classmethod
    def along(cls, degrees: Iterable[float]) -> "ADistance":
        """A direction is driven both ways, so 0 and 180 are one."""
        given = list(degrees)
        distinct = tuple(sorted({round(float(angle) % 180, 4) % 180 for angle in given}))
        if len(distinct) < 2:
            shown = listing(f"{angle:g}" for angle in given) or "none"
            raise InputError(
                f"Two or more different directions are needed to reach every place, not {shown}. "
                f"Opposite ones, such as 0 and 180, count as one. Try 0, 90 {see('directions')}."
            )
        return cls(distinct)

    @cached_property
    def corners(self) -> Floats:
        """Of the A-circle of radius 1, anticlockwise."""
        radians = np.radians(self.degrees)
        half = np.column_stack([np.cos(radians), np.sin(radians)]).round(16)
        return np.vstack([half, -half])

    @cached_property
    def normals(self) -> Floats:
        """A step's length is its largest product with a row. Row k is for corners k to k + 1."""
        half_gaps = np.radians(np.diff([*self.degrees, self.degrees[0] + 180])) / 2
        middles = np.radians(self.degrees) + half_gaps
        half = np.column_stack([np.cos(middles), np.sin(middles)]) / np.cos(half_gaps)[:, None]
        return np.vstack([half, -half])

    def length(self, steps: Floats) -> Floats:
        return np.asarray((steps @ self.normals.T).max(axis=-1))

    def between(self, rows_xy: Floats, columns_xy: Floats) -> Floats:
        km = np.zeros((len(rows_xy), len(columns_xy)))
        for normal in self.normals[: len(self.degrees)]:
            np.maximum(km, np.abs(np.subtract.outer(rows_xy @ normal, columns_xy @ normal)), out=km)
        return km

    def nearest(self, xy: Floats, targets_xy: Floats) -> tuple[Ints, Floats]:
        """For each point, the nearest target (the first of those that tie) and its distance."""
        km = self.between(xy, targets_xy)
        least = km.min(axis=1)
        return (km <= least[:, None] + TIE_KM).argmax(axis=1), least

    def circles(self, centres_xy: Floats, radii: Floats | float) -> Shapes:
        rims = centres_xy[:, None] + np.reshape(radii, (-1, 1, 1)) * self.corners
        return np.asarray(shapely.polygons(rims))

    def path(self, start: Floats, end: Floats) -> Floats:
        """Start, bend and end of a shortest path."""
        side = int((self.normals @ (end - start)).argmax())
        legs = self.corners[[side, (side + 1) % len(self.corners)]]
        first_km, _ = np.linalg.solve(legs.T, end - start)
        return np.array([start, start + first_km * legs[0], end])
