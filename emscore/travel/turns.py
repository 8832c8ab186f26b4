"""The roads as a graph in which no forbidden turn can be made.

A vehicle that is part way through a forbidden manoeuvre stands on a copy of its junction, which
lacks the exit that would complete it. Only junctions near a restriction have copies, so the graph
stays close to the size of the plain one. A drive is a link in one direction, numbered as in
`Roads`.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from emscore.arrays import Flags, Floats, Ints
from emscore.region import Roads, Travel

Manoeuvre: TypeAlias = tuple[int, ...]  # drives, one after another


@dataclass(frozen=True, eq=False, kw_only=True)
class TurnGraph:
    """Its nodes are the junctions, then their copies. An edge is a drive from one to another."""

    junction_of: Ints  # by node
    tail: Ints
    head: Ints
    drive: Ints
    after: Ints  # by drive: the node that a vehicle which sets out on it comes to

    def entries(self, drive: Ints, junction: Ints, stays: Flags) -> tuple[Ints, Ints]:
        """Rows of these arrays, each with a node from which its drive may be begun.

        Where `stays` is set, that is every node of the junction.
        """
        keys, nodes = self._entries
        wanted = np.where(stays, -1 - junction, drive)
        first = np.searchsorted(keys, wanted)
        counts = np.searchsorted(keys, wanted, side="right") - first
        rows = np.repeat(np.arange(len(wanted)), counts)
        return rows, nodes[np.arange(len(rows)) + (first - (counts.cumsum() - counts))[rows]]

    @cached_property
    def _entries(self) -> tuple[Ints, Ints]:
        keys = np.r_[self.drive, -1 - self.junction_of]
        order = np.argsort(keys)
        return keys[order], np.r_[self.tail, np.arange(len(self.junction_of))][order]


# No value refers to its key, so both go together.
_GRAPHS: WeakKeyDictionary[Roads, TurnGraph] = WeakKeyDictionary()
_UNRESTRICTED: WeakKeyDictionary[Roads, Roads] = WeakKeyDictionary()
_REVERSED: WeakKeyDictionary[Roads, Roads] = WeakKeyDictionary()
_REOPENED: WeakKeyDictionary[Roads, Roads] = WeakKeyDictionary()


def with_closed(roads: Roads, stretches: Floats) -> Roads:
    """With more rows of `closed`. The links keep their numbers, and so places their joins."""
    if not len(stretches):
        return roads
    rows = stretches if roads.closed is None else np.vstack([roads.closed, stretches])
    _REOPENED[closed := replace(roads, closed=rows)] = reopened(roads)
    return closed


def with_two_way(closed: Roads, links: Flags) -> Roads:
    _REOPENED[eased := replace(closed, two_way=closed.two_way | links)] = reopened(closed)
    return eased


def reopened(roads: Roads) -> Roads:
    if roads.closed is None:
        return roads
    if roads not in _REOPENED:
        _REOPENED[roads] = replace(roads, closed=None)
    return _REOPENED[roads]


def as_driven(roads: Roads, travel: Travel) -> Roads:
    """The roads without their turn restrictions, if ambulances ignore those."""
    if travel.turn_restrictions == "obey" or not roads.restriction_count:
        return roads
    if roads not in _UNRESTRICTED:
        _UNRESTRICTED[roads] = replace(roads, banned_turns=(), forced_turns=())
        if roads.closed is not None:
            _REOPENED[_UNRESTRICTED[roads]] = as_driven(reopened(roads), travel)
    return _UNRESTRICTED[roads]


def against_traffic(roads: Roads) -> Roads:
    """Roads on which the way from A to B is the real way from B to A."""
    if roads not in _REVERSED:
        closed = roads.closed
        _REVERSED[roads] = replace(
            roads,
            start=roads.end,
            end=roads.start,
            lines=shapely.reverse(roads.lines),
            banned_turns=tuple(ban[::-1] for ban in _Junctions(roads).posted_bans()),
            forced_turns=(),
            closed=None if closed is None else np.c_[closed[:, 0], 1 - closed[:, :0:-1]],
        )
        if closed is not None:
            _REOPENED[_REVERSED[roads]] = against_traffic(reopened(roads))
    return _REVERSED[roads]


def turn_graph(roads: Roads) -> TurnGraph:
    if roads not in _GRAPHS:
        _GRAPHS[roads] = _graph(roads)
    return _GRAPHS[roads]


class _Junctions:
    """What meets where."""

    def __init__(self, roads: Roads) -> None:
        self.roads = roads
        self.origin = np.column_stack([roads.start, roads.end]).ravel()
        self.target = np.column_stack([roads.end, roads.start]).ravel()
        self.is_open = np.column_stack([np.ones_like(roads.two_way), roads.two_way]).ravel()
        self.is_closed = roads.is_closed.repeat(2)
        self.is_open &= ~self.is_closed

    @cached_property
    def _lists(self) -> tuple[list[int], list[int], list[int], list[bool]]:
        order = np.argsort(self.origin, kind="stable")
        order = order[~self.is_closed[order]]
        first = np.searchsorted(self.origin[order], np.arange(len(self.roads.junction_xy_km) + 1))
        return order.tolist(), first.tolist(), self.target.tolist(), self.is_open.tolist()

    def arms(self, junction: int) -> list[int]:
        """The drives that lead away from it, even those against a one-way link."""
        order, first, _, _ = self._lists
        return order[first[junction] : first[junction + 1]]

    def exits(self, drive: int) -> list[int]:
        _, _, target, is_open = self._lists
        return [it for it in self.arms(target[drive]) if is_open[it]]

    def posted_bans(self) -> set[Manoeuvre]:
        """A forced turn bans every way of leaving it. Two from one road leave the choice."""
        allowed = defaultdict(set)
        for turn in self._in_force(self.roads.forced_turns):
            for size in range(1, len(turn)):
                allowed[turn[:size]].add(turn[size])
        return set(self._in_force(self.roads.banned_turns)) | {
            (*begun, drive)
            for begun, onward in allowed.items()
            for drive in self.exits(begun[-1])
            if drive not in onward
        }

    def _in_force(self, turns: tuple[Manoeuvre, ...]) -> Iterable[Manoeuvre]:
        closed = set(np.flatnonzero(self.is_closed).tolist())
        return filter(closed.isdisjoint, turns)

    def u_turn_bans(self, bans: set[Manoeuvre]) -> set[Manoeuvre]:
        """Turning round just past a sign would undo it, so that waits for the next junction.

        Elsewhere turning round gains nothing, and needs no ban.
        """
        _, _, target, is_open = self._lists
        signed = {target[drive] for ban in bans for drive in ban[:-1]}
        near, waiting = set(signed), list(signed)
        while waiting:
            for junction in (target[arm] for arm in self.arms(waiting.pop())):
                arms = self.arms(junction)
                runs_on = len(arms) == 2 and all(is_open[it] and is_open[it ^ 1] for it in arms)
                if runs_on and junction not in near:
                    near.add(junction)
                    waiting.append(junction)
        found: set[Manoeuvre] = set()
        for arms in map(self.arms, near):
            for back in arms:
                others = [it for it in arms if it != back]
                # Where it is the only way out, or the only way in, it stays allowed.
                if (
                    is_open[back]
                    and is_open[back ^ 1]
                    and any(is_open[it] and (back ^ 1, it) not in bans for it in others)
                    and any(is_open[it ^ 1] and (it ^ 1, back) not in bans for it in others)
                ):
                    found.add((back ^ 1, back))
        return found


def _graph(roads: Roads) -> TurnGraph:
    junctions, count = _Junctions(roads), len(roads.junction_xy_km)
    bans = junctions.posted_bans()
    if bans:
        bans |= junctions.u_turn_bans(bans)
    begun = sorted({ban[:size] for ban in bans for size in range(1, len(ban))})
    node_of = {part: count + number for number, part in enumerate(begun)}
    after = junctions.target.copy()
    for part, node in node_of.items():
        if len(part) == 1:
            after[part[0]] = node

    edges = []
    for part, node in node_of.items():
        for drive in junctions.exits(part[-1]):
            # Manoeuvres overlap, so every ending of this one counts. The longest says the most.
            endings = [(*part[skipped:], drive) for skipped in range(len(part))]
            if bans.isdisjoint(endings):
                head = next((node_of[it] for it in endings if it in node_of), after[drive])
                edges.append((node, head, drive))
    tails, heads, drives = np.array(edges, dtype=np.int64).reshape(-1, 3).T
    plain = np.flatnonzero(junctions.is_open)
    return TurnGraph(
        junction_of=np.r_[np.arange(count), junctions.target[[part[-1] for part in begun]]],
        tail=np.r_[junctions.origin[plain], tails],
        head=np.r_[after[plain], heads],
        drive=np.r_[plain, drives],
        after=after,
    )
