"""Values that vary smoothly over the plane, and the land on which they reach a level."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import Delaunay, QhullError

from emscore.arrays import Floats, Shapes
from emscore.errors import InputError
from emscore.geometry.a_distance import ADistance
from emscore.geometry.cells import merged
from emscore.messages import see


@dataclass(frozen=True, eq=False)
class Peak:
    """1 at the centre, falling evenly with A-distance to 0 at the radius."""

    metric: ADistance
    centre_xy: Floats
    radius_km: float
    top = 1.0

    def at(self, xy: Floats) -> float:
        return max(0.0, 1 - float(self.metric.length(xy - self.centre_xy)) / self.radius_km)

    def reaching(self, level: float) -> Shapes:
        if level >= 1:
            return np.asarray(shapely.points(self.centre_xy[None])[: int(level == 1)])
        return self.metric.circles(self.centre_xy[None], (1 - level) * self.radius_km)


@dataclass(frozen=True, eq=False)
class Facets:
    """Linear over the triangles between valued points, and 0 outside them."""

    xy_km: Floats
    values: Floats

    @property
    def top(self) -> float:
        return float(self.values.max())

    @cached_property
    def _mesh(self) -> Delaunay:
        try:
            return Delaunay(self.xy_km)
        except QhullError:
            raise InputError(
                f"A surface {see('surface')} needs three or more points that are not in one line. "
                f"Add points, or for a single best place use a peak {see('peak')}."
            ) from None

    def at(self, xy: Floats) -> float:
        triangle = int(self._mesh.find_simplex(xy))
        if triangle < 0:
            return 0.0
        change = self._mesh.transform[triangle]
        shares = change[:2] @ (xy - change[2])
        return float(self.values[self._mesh.simplices[triangle]] @ [*shares, 1 - shares.sum()])

    def reaching(self, level: float) -> Shapes:
        """Polygons, and the ridges and summits that just touch the level."""
        triangles = self._mesh.simplices
        triangles = triangles[(self.values[triangles] >= level).any(axis=1)]
        if not len(triangles):
            return np.empty(0, dtype=object)
        # Each edge from its higher end, so that both of its triangles cut it at the same point.
        ends = np.stack([triangles, np.roll(triangles, 1, axis=1)])
        low, high = np.take_along_axis(ends, self.values[ends].argsort(axis=0), axis=0)
        cut = (self.values[low] < level) & (self.values[high] >= level)
        low, high, kept = low[cut], high[cut], self.values[triangles] >= level
        share = (self.values[high] - level) / (self.values[high] - self.values[low])
        cuts = self.xy_km[high] + share[:, None] * (self.xy_km[low] - self.xy_km[high])
        owner = np.r_[np.nonzero(kept)[0], np.nonzero(cut)[0]]
        order = owner.argsort()
        points = np.vstack([self.xy_km[triangles[kept]], cuts])[order]
        pieces = shapely.convex_hull(shapely.multipoints(points, indices=owner[order]))
        flat = shapely.get_dimensions(pieces) < 2
        return np.array([*([] if flat.all() else [merged(pieces[~flat])]), *pieces[flat]])
