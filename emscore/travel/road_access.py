"""Where zones and sites join the roads."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from emscore.arrays import Flags, Floats, Ints
from emscore.region import Places, Roads
from emscore.travel.turns import reopened, turn_graph, with_two_way

OFF_ROAD_KMH = 20.0
FAR_KM = 1.0  # a place further than this from its road is reported
TOO_FAR_KM = 5.0  # a place further than this from its road is not driven to

# A connected part is a network in its own right at this length, or at this share of the longest.
_SIZEABLE_KM = 5.0
_SIZEABLE_SHARE = 0.2
_TIE_KM = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Access:
    """A place joins every link that ties for nearest, as all the links of a junction do.

    `place`, `link` and `along` have a row for each join, sorted by place.
    """

    xy_km: Floats
    off_road_km: Floats
    on_island: Flags  # whether the place's roads are cut off from the main network
    by_ferry: Flags  # whether they would be, but for a ferry
    place: Ints
    link: Ints
    along: Floats  # 0 at the link's start, 1 at its end

    @property
    def off_road_minutes(self) -> Floats:
        return np.where(self.off_road_km > TOO_FAR_KM, np.inf, 60 * self.off_road_km / OFF_ROAD_KMH)


@dataclass(frozen=True, eq=False, kw_only=True)
class _Index:
    streets: shapely.STRtree
    motorways: shapely.STRtree
    on_main_network: Flags
    on_mainland: Flags
    known: WeakKeyDictionary[Places, Access] = field(default_factory=WeakKeyDictionary)


# Joins outlast a change of speeds or of plan. No value refers to its key, so both go together.
_INDEXES: WeakKeyDictionary[Roads, _Index] = WeakKeyDictionary()
_CONTRAFLOWS: WeakKeyDictionary[Roads, Roads | None] = WeakKeyDictionary()


def road_access(roads: Roads, places: Places) -> Access:
    """The nearest point on a link that can be both reached and left, for each place.

    A closure moves no join: a place whose road is closed is cut off, not taken to another.
    """
    assert places.xy_km is not None
    roads = reopened(roads)
    if roads not in _INDEXES:
        _INDEXES[roads] = _index(roads)
    index = _INDEXES[roads]
    if places not in index.known:
        index.known[places] = _join(roads, index, places.xy_km)
    return index.known[places]


def with_contraflow(roads: Roads) -> Roads | None:
    """With the one-way links that closures have left without a way in or out made two-way.

    A crew would drive against such a street sooner than leave a call unanswered. None without any.
    """
    if roads.closed is None or roads.two_way.all():
        return None
    if roads not in _CONTRAFLOWS:
        was, now = (_networks(it, np.ones_like(it.two_way))[0] for it in (reopened(roads), roads))
        trapped = was & ~now & ~roads.two_way & ~roads.is_closed
        _CONTRAFLOWS[roads] = with_two_way(roads, trapped) if trapped.any() else None
    return _CONTRAFLOWS[roads]


def _index(roads: Roads) -> _Index:
    usable, on_main_network = _networks(roads, np.ones_like(roads.is_ferry))
    on_mainland = _networks(roads, ~roads.is_ferry)[1] if roads.is_ferry.any() else on_main_network
    usable = usable & ~roads.is_ferry
    motorway = np.array([name.startswith("motorway") for name in roads.classes], dtype=bool)
    return _Index(
        streets=shapely.STRtree(np.where(usable & ~motorway, roads.lines, np.array(None))),
        motorways=shapely.STRtree(np.where(usable & motorway, roads.lines, np.array(None))),
        on_main_network=on_main_network,
        on_mainland=on_mainland,
    )


def _networks(roads: Roads, is_open: Flags) -> tuple[Flags, Flags]:
    """The links of every sizeable part that can be driven round, and those of the longest."""
    turns, links = turn_graph(roads), len(roads.start)
    edges, size = is_open[turns.drive // 2], len(turns.junction_of)
    tails, heads = turns.tail[edges], turns.head[edges]
    graph = csr_array((np.ones(len(tails)), (tails, heads)), shape=(size, size))
    _, part_of = connected_components(graph, connection="strong")
    within = part_of[tails] == part_of[heads]
    pairs = part_of[tails].astype(np.int64) * links + turns.drive[edges] // 2
    part, link = np.divmod(np.unique(pairs[within]), links)
    part_km = np.bincount(part, (roads.length_km * ~roads.is_ferry)[link], minlength=1)
    if not part_km.max() > 0:  # nothing but one-way roads that never lead back
        return is_open, is_open
    sizeable = part_km[part] >= min(_SIZEABLE_KM, _SIZEABLE_SHARE * part_km.max())
    usable, longest = (
        np.bincount(link[rows], minlength=links) > 0
        for rows in (sizeable, part == part_km.argmax())
    )
    return usable, longest


def _join(roads: Roads, index: _Index, xy_km: Floats) -> Access:
    points = shapely.points(xy_km)
    trees = (index.streets, index.motorways)
    gaps_km = np.full((2, len(points)), np.inf)
    for gap_km, tree in zip(gaps_km, trees, strict=True):
        (found, _), km = tree.query_nearest(points, return_distance=True, all_matches=False)
        gap_km[found] = km
    # Nobody drives onto a motorway from the field beside it while there is a street to take.
    tree_of = (gaps_km[1] + FAR_KM < gaps_km[0]).astype(int)
    off_road_km = np.choose(tree_of, gaps_km)

    joins = []
    for number, tree in enumerate(trees):
        chosen = np.flatnonzero((tree_of == number) & (off_road_km <= TOO_FAR_KM))
        rows, links = tree.query(points[chosen], "dwithin", off_road_km[chosen] + _TIE_KM)
        joins.append(np.array([chosen[rows], links]))
    place, link = np.unique(np.hstack(joins), axis=1)
    lines = roads.lines[link]
    along_km = shapely.line_locate_point(lines, points[place])
    along = np.clip(along_km / np.maximum(shapely.length(lines), 1e-12), 0, 1)
    joined, on_main_network, on_mainland = (
        np.bincount(place[rows], minlength=len(points)) > 0
        for rows in (slice(None), index.on_main_network[link], index.on_mainland[link])
    )
    return Access(
        xy_km=xy_km,
        off_road_km=off_road_km,
        on_island=joined & ~on_main_network,
        by_ferry=on_main_network & ~on_mainland,
        place=place,
        link=link,
        along=along,
    )
