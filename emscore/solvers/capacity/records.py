"""A problem as the kernels see it: records of zones and sites, and who is near whom."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Floats, Ints
from emscore.solvers.capacity.problem import CapacityProblem

Records: TypeAlias = NDArray[Any]
NONE = -1
_STATIONS_IN_LIST = 10  # about this many stations are among the sites that a zone lists
_SHORTEST_LIST = 64
_ZONES_AT_ONCE = 1000


def _record(floats: str, ints: str) -> np.dtype[Any]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()]
    return np.dtype(fields, align=True)


# A station's zones, the zones changed by a trial and those waiting for a look are linked lists.
ZONE = _record(
    "demand load minutes horizon old_minutes",
    "site next previous old_site next_changed waiting next_waiting",
)
SITE = _record(
    "load weight open_cost close_cost",
    "count first lower upper today tie_order links_from links_to",
)
TALLY = _record(
    "capacity no_route_cost cost excess moves_left stations_left money_left best_cost best_busiest",
    "faults unlisted changed waiting pinned",
)
LINK = _record("minutes", "to")


@dataclass(frozen=True, eq=False)
class Neighbours:
    near: Records  # by zone: links to its nearest usable sites, nearest first
    horizon: Floats  # by zone: no site that is missing from its list is nearer
    links: Records  # the same links from the sites' side, site by site
    starts: Ints  # by site: where its links begin

    @classmethod
    def of(cls, problem: CapacityProblem) -> "Neighbours":
        usable, zone_count = np.flatnonzero(problem.rules.upper), len(problem.load)
        wanted = _STATIONS_IN_LIST * len(usable) // problem.rules.most_stations
        width = min(len(usable), max(_SHORTEST_LIST, wanted))
        near = np.empty((zone_count, width), LINK)
        for first in range(0, zone_count, _ZONES_AT_ONCE):
            rows = slice(first, first + _ZONES_AT_ONCE)
            minutes = problem.minutes[rows][:, usable]
            some = np.argpartition(minutes, width - 1, axis=1)[:, :width]
            some = np.take_along_axis(some, np.take_along_axis(minutes, some, 1).argsort(1), 1)
            near["to"][rows] = usable[some]
            near["minutes"][rows] = np.take_along_axis(minutes, some, 1)
        horizon = near["minutes"][:, -1] if width < len(usable) else np.full(zone_count, np.inf)
        flat = near.ravel()
        order = np.flatnonzero(np.isfinite(flat["minutes"]))
        order = order[np.argsort(flat["to"][order], kind="stable")]
        links = flat[order]
        starts = np.searchsorted(links["to"], np.arange(len(problem.tie_order) + 1))
        links["to"] = order // width
        return cls(near, horizon, links, starts)

    def records(self, problem: CapacityProblem) -> tuple[Records, Records]:
        zones, sites = np.zeros(len(problem.load), ZONE), np.zeros(len(problem.tie_order), SITE)
        zones["demand"], zones["load"] = problem.demand, problem.load
        zones["horizon"] = self.horizon
        for name in ("lower", "upper", "today", "open_cost", "close_cost"):
            sites[name] = getattr(problem.rules, name)
        sites["tie_order"], sites["weight"] = problem.tie_order, 1.0
        sites["links_from"], sites["links_to"] = self.starts[:-1], self.starts[1:]
        return zones, sites
