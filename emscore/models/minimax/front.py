"""The sites that no other beats on both the worst route and preference."""

from collections.abc import Collection
from dataclasses import dataclass
from string import ascii_uppercase

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats
from emscore.models.minimax.preference import Preference
from emscore.run import Run
from emscore.solvers.one_site import Routes

SAME = 1e-9  # a share of R, or an amount of preference, that makes no difference
_LETTERS = ascii_uppercase.replace("H", "")  # which marks a hospital


@dataclass(frozen=True, eq=False)
class RatedSite:
    xy_km: Floats
    worst: float  # R, in weighted km
    preference: float


def best_sites(
    routes: Routes, area: BaseGeometry, preference: Preference, steps: Collection[float], run: Run
) -> tuple[list[RatedSite], bool]:
    """The best site of the area and of each level, and whether time allowed every level."""

    def site_at(xy: Floats, level: float) -> RatedSite:
        graded = [round(surface.at(xy), 9) for surface in preference.surfaces]
        return RatedSite(xy, float(routes.weighted_km(xy).max()), max([round(level, 9), *graded]))

    anywhere = routes.best_in(np.array([area]))
    assert anywhere is not None
    holding = shapely.intersects_xy(preference.polygons, *anywhere)
    sites = [site_at(anywhere, float(preference.values[holding].max(initial=0)))]
    shapely.prepare(area)
    for level in sorted({*preference.values.tolist(), *steps} - {0}, reverse=True):
        if run.over:
            return sites, False
        shapes = np.r_[preference.polygons[preference.values == level], preference.graded(level)]
        shapes = shapes[shapely.intersects(area, shapes)]
        crossing = ~shapely.covers(area, shapes)
        shapes[crossing] = shapely.intersection(shapes[crossing], area)
        if (xy := routes.best_in(shapes)) is not None:
            sites.append(site_at(xy, level))
    return sites, True


def non_dominated(sites: list[RatedSite]) -> list[RatedSite]:
    """From the shortest worst route to the highest preference."""
    front: list[RatedSite] = []
    for site in sorted(sites, key=lambda it: (-it.preference, it.worst)):
        if not front or site.worst < front[-1].worst * (1 - SAME):
            front.append(site)
    return front[::-1]


def letter(position: int) -> str:
    """A to Z, then AA. Numbers on the map stand for vehicles."""
    rounds, last = divmod(position, len(_LETTERS))
    return (letter(rounds - 1) if rounds else "") + _LETTERS[last]
