"""A nested posting table is a list of posts: with n ambulances free, the first n are filled.

The screen proposes lists and changes to them, and the simulation decides.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.search.plan_search import PlanSearch, in_threads
from emscore.busy.search.sample import BLOCKS, Candidate
from emscore.busy.simulation.events import play
from emscore.busy.simulation.experiment import jobs_of
from emscore.busy.simulation.fleet import fleet_of
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.units import Post

Order: TypeAlias = tuple[int, ...]  # positions among the screen's sites
Change: TypeAlias = tuple[tuple[int, int], ...]  # pairs of a place in the list and its new post
_AWAY = (0.05, 0.15, 0.3, 0.5)  # chances that a post's ambulance has yet to get there
_MOST_LEVELS = 24  # numbers free at which the screen looks, however large the fleet
_LEAST_SHARE = 0.02  # of the calls, which a change must touch to be worth simulating
_BATCH, _FOR_ONE_PLACE, _PATIENCE, _MOST_TRIES = 24, 3, 3, 480
_HEATS = ((1, 8), (3, 3))


def nested_posts(
    region: Region, plan: Plan, operations: Operations, room: Ints, run: Run
) -> tuple[Post, ...]:
    """`room` is by site: how many may wait there."""
    run.progress("Working out the driving times")
    search = _PostSearch(region, replace(plan, posts=()), operations, room, run.seed)
    run.progress("Drafting posting tables")
    drafting = run.share(0.4)
    drafts = dict(in_threads(lambda it: (search.drafted(it, drafting), it), _AWAY))
    best = search.ranked(drafts, 3)[0]
    return search.posts(search.refined(best, drafts[best], run))


class _PostSearch:
    def __init__(
        self, region: Region, plan: Plan, operations: Operations, room: Ints, seed: int
    ) -> None:
        base = PlanSearch(region, operations, room > 0, seed)
        self.plan, self.screen, self.sample = plan, base.screen, base.sample
        self.room = room[self.screen.sites]
        chances = self._chances_free()
        self.length = len(chances) - 1
        self.levels = _thinned(chances)
        self._tried: dict[Order, Candidate] = {}

    def _chances_free(self) -> Floats:
        """Of each number of free ambulances when a call comes, with all going home."""
        calls, operations = self.sample.blocks[0], self.sample.operations
        fleet = fleet_of(self.sample.region, self.plan, operations)
        vehicle, began, ended = jobs_of(play(calls, fleet, operations))
        out, back = (np.sort(it[fleet.carries[vehicle]]) for it in (began, ended))
        on_duty = fleet.duty.on[:, fleet.carries].sum(axis=1)
        period = fleet.duty.begins.searchsorted(calls.ready % fleet.duty.begins[-1], "right") - 1
        free = on_duty[period] - out.searchsorted(calls.ready) + back.searchsorted(calls.ready)
        return np.bincount(free.clip(0), minlength=on_duty.max() + 1) / len(free)

    def posts(self, order: Order) -> tuple[Post, ...]:
        ids = [self.sample.region.sites.ids[j] for j in self.screen.sites[list(order)]]
        return tuple(Post(free, it) for free in range(1, len(ids) + 1) for it in ids[:free])

    def drafted(self, away: float, run: Run) -> Order:
        """Each post where it adds most to those before it, and then the changes that pay."""
        order: Order = ()
        for _ in range(self.length):
            gains = self.screen.additions(self._counts(order), away)
            order += (int(np.where(self._has_room(order), gains, -np.inf).argmax()),)
        for _ in range(4 * self.length):
            gain, _, change = max(self._changes(order, away), default=(0, 0, ()))
            if run.over or gain < 1e-7:
                break
            order = _changed(order, change)
        return order

    def refined(self, best: Order, away: float, run: Run) -> Order:
        tried: set[Change] = set()
        idle = 0
        while len(tried) < _MOST_TRIES and idle < _PATIENCE and not run.over:
            run.progress(f"Trying changes to the table: {len(tried)} so far")
            changes = self._likeliest(best, away, tried)
            tried.update(changes)
            racing = {_changed(best, it): it for it in changes}
            orders = list(racing)
            for blocks, places in _HEATS:
                orders = self.ranked(orders, blocks)[:places]
            leaders = self.ranked([best, *orders], BLOCKS)
            leaders = leaders[: leaders.index(best)]
            idle = 0 if leaders else idle + 1
            for leader in leaders:  # each that still pays beside the better ones
                both = _changed(best, racing[leader])
                if (np.bincount(both, minlength=len(self.room)) <= self.room).all():
                    best = self.ranked([best, both], BLOCKS)[0]
        return best

    def ranked(self, orders: Iterable[Order], blocks: int) -> list[Order]:
        """The first wins a tie."""

        def merit(order: Order) -> float:
            if order not in self._tried:
                plan = replace(self.plan, posts=self.posts(order))
                self._tried[order] = Candidate(self._counts(order), plan)
            return self.sample.merit(self.sample.extend(self._tried[order], blocks).sums[:blocks])

        distinct = list(dict.fromkeys(orders))
        merits = np.array(in_threads(merit, distinct))
        return [distinct[k] for k in np.argsort(-merits, kind="stable")]

    def _likeliest(self, order: Order, away: float, tried: set[Change]) -> list[Change]:
        """By the gain to each call that they touch, or idle changes would come first."""
        rated = [
            (gain / share, change)
            for gain, share, change in self._changes(order, away, tried)
            if share >= _LEAST_SHARE
        ]
        return [change for _, change in sorted(rated, reverse=True)[:_BATCH]]

    def _changes(
        self, order: Order, away: float, tried: Iterable[Change] = ()
    ) -> Iterator[tuple[float, float, Change]]:
        """Each place's best new posts and swaps, with the gain and the share of calls touched."""
        # By place in the list and site: the gain, at the levels that reach it, of standing there.
        gains, touched = np.zeros((len(order), len(self.room))), np.zeros(len(order))
        swaps = np.zeros((len(order), len(order)))
        for free, chance in self.levels.items():
            sources, moves = self.screen.moves(self._counts(order[:free]), away, ())
            moves = chance * moves[sources.searchsorted(self.screen.sites[list(order[:free])])]
            gains[:free] += moves
            swaps[:free, free:] += moves[:, order[free:]]
            touched[:free] += chance
        gains[:, ~self._has_room(order)] = -np.inf
        known = set(tried)
        for k, post in enumerate(order):
            options: list[tuple[float, float, Change]] = [
                (gains[k, j], touched[k], ((k, int(j)),))
                for j in np.argsort(-gains[k])[:_BATCH]
                if j != post and gains[k, j] > -np.inf
            ]
            options += [
                (swaps[k, m], touched[k] - touched[m], ((k, order[m]), (m, post)))
                for m in range(k + 1, len(order))
                if order[m] != post and touched[k] > touched[m]
            ]
            fresh = (it for it in options if it[2] not in known)
            yield from sorted(fresh, key=lambda it: -it[0] / (it[1] or 1))[:_FOR_ONE_PLACE]

    def _counts(self, order: Sequence[int]) -> Ints:
        return np.bincount(self.screen.sites[list(order)], minlength=len(self.sample.region.sites))

    def _has_room(self, order: Order) -> Flags:
        return np.asarray(self._counts(order)[self.screen.sites] < self.room)


def _changed(order: Order, change: Change) -> Order:
    posts = dict(change)
    return tuple(posts.get(k, post) for k, post in enumerate(order))


def _thinned(chances: Floats) -> dict[int, float]:
    """Each number free gives its chance to the nearest of those that are looked at."""
    free = np.arange(1, len(chances))
    shares = np.linspace(0.002, 0.998, _MOST_LEVELS)
    kept = free if len(free) <= _MOST_LEVELS else np.cumsum(chances).searchsorted(shares).clip(1)
    kept = np.unique(kept)
    nearest = np.abs(free[:, None] - kept).argmin(axis=1)
    return dict(zip(kept.tolist(), np.bincount(nearest, chances[1:]).tolist(), strict=True))
