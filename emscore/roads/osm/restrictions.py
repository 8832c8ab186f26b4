"""Turn restrictions, from the ways that they name to the links that those became."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from geopandas import GeoDataFrame

from emscore.arrays import Ints
from emscore.roads.osm.elements import Relation
from emscore.roads.osm.tags import TURN_KEYS, VEHICLES, Tags, values

_MOST_VIA_LINKS = 100


@dataclass
class Restrictions:
    """Turns as `Roads` lists them."""

    banned: list[tuple[int, ...]] = field(default_factory=list)
    forced: list[tuple[int, ...]] = field(default_factory=list)
    unclear: int = 0  # relations whose members do not make one turn


def restriction_kind(tags: Tags) -> str:
    """Such as "no_left_turn". Empty if it is for other vehicles or holds only at some hours."""
    kind = next((tags[key] for key in TURN_KEYS if key in tags), "")
    _, _, vehicle = tags.get("type", "").partition(":")
    is_for_others = vehicle not in ("", *VEHICLES) or values(tags, "except") & set(VEHICLES)
    is_timed = "hour_on" in tags or "day_on" in tags or "@" in kind or kind.endswith("_on_red")
    if is_for_others or is_timed or "emergency" in tags.get("restriction:conditional", ""):
        return ""
    return kind if kind.startswith(("no_", "only_")) else ""


def link_restrictions(
    relations: Sequence[Relation], links: GeoDataFrame, node_of: Ints
) -> Restrictions:
    """`links` has a column `way`, and `node_of` gives the node of each junction."""
    found = Restrictions()
    binding = [(it, kind) for it in relations if (kind := restriction_kind(it.tags))]
    ways = _Ways(links, node_of, {id_ for it, _ in binding for _, id_, _ in it.members})
    for relation, kind in binding:
        starts, vias, ends = (relation.ids("w", role) for role in ("from", "via", "to"))
        turns = [
            ways.turns(start, relation.ids("n", "via"), vias, end, kind)
            for start in starts  # no_entry has several of these, and no_exit several ends
            for end in ends
            if all(way in ways.drives for way in (start, *vias, end))
        ]
        found.unclear += None in turns
        listed = found.forced if kind.startswith("only_") else found.banned
        listed += [turn for some in turns for turn in some or ()]
    found.banned, found.forced = sorted(set(found.banned)), sorted(set(found.forced))
    return found


class _Ways:
    """The drives along each of some ways, open or not."""

    def __init__(self, links: GeoDataFrame, node_of: Ints, wanted: set[int]) -> None:
        self.drives: dict[int, list[int]] = defaultdict(list)
        self.origin: dict[int, int] = {}  # a drive's target is the origin of its opposite
        self.closed: set[int] = set()
        rows = links.loc[links["way"].isin(wanted), ["way", "start", "end", "two_way"]]
        for link, way, start, end, two_way in rows.itertuples():
            self.drives[way] += [2 * link, 2 * link + 1]
            self.origin |= {2 * link: int(node_of[start]), 2 * link + 1: int(node_of[end])}
            if not two_way:
                self.closed.add(2 * link + 1)

    def turns(
        self, start: int, via_nodes: list[int], via_ways: list[int], end: int, kind: str
    ) -> list[tuple[int, ...]] | None:
        """None if the members do not meet, or could mean several turns."""
        routes: list[tuple[int, ...]] = [
            (it,) for it in self.drives[start] if not via_nodes or self.origin[it ^ 1] in via_nodes
        ]
        if via_ways:
            routes = [whole for route in routes if (whole := self._through(route, via_ways))]
        turns = [
            (*route, it)
            for route in routes
            for it in self._onward(route, [end])
            if start != end or via_ways or (it == route[-1] ^ 1) == kind.endswith("u_turn")
        ]
        possible = [turn for turn in turns if self.closed.isdisjoint(turn)]
        is_u_turn = start == end and via_nodes and kind.endswith("u_turn")
        return possible if turns and (len(possible) < 2 or is_u_turn) else None

    def _onward(self, route: tuple[int, ...], ways: Sequence[int]) -> list[int]:
        here = self.origin[route[-1] ^ 1]
        return [it for way in ways for it in self.drives[way] if self.origin[it] == here]

    def _through(self, route: tuple[int, ...], ways: list[int]) -> tuple[int, ...]:
        """On along the whole of these ways, in whatever order they are listed. Else empty."""
        left = {it // 2 for way in ways for it in self.drives[way]}
        while 0 < len(left) <= _MOST_VIA_LINKS:
            onward = [it for it in self._onward(route, ways) if it // 2 in left]
            if not onward:
                break
            route += (min(onward, key=lambda it: it in self.closed),)
            left.remove(route[-1] // 2)
        return () if left else route
