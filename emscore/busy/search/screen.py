"""A quick guess at which moves pay, so that only the likely ones are simulated."""

from collections.abc import Iterable, Iterator, Sequence
from copy import copy

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.job_times import driving_minutes, least_load, places_for
from emscore.busy.queueing.in_time import InTime
from emscore.busy.search.screen_kernels import price_moves
from emscore.busy.simulation.fleet import NO_ROLE, TAKES_CALL, roles_of
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard
from emscore.travel.call_places import seen_from
from emscore.units import Unit, kinds_of

MEAN_WEIGHT = 1e-4  # of a minute on the mean, against the share in time: it settles ties
_MOST_PAIRS = 30_000_000  # past this, zones stand in for their call places
_LEAST_GAIN = 1e-7
_RIVALS = 8  # of the other groups' vehicles, the best so many count at each place


class Screen:
    """Expected cover, as if the vehicles near a place were out independently of each other.

    `busy` is the share of the time that they are out: one figure, or one for each place.
    """

    def __init__(self, region: Region, operations: Operations, usable: Flags) -> None:
        places, self.sites = places_for(region, operations), np.flatnonzero(usable)
        if places and len(places.zone) * len(self.sites) > _MOST_PAIRS:
            places = None
        seen = seen_from(region, self.sites, places)
        called = seen.zones.demand > 0
        self.weights = seen.zones.demand[called] / seen.zones.demand.sum()
        self._speed = kinds_of([Unit("")], operations.kinds)[0].speed_factor  # an ambulance's
        self.drive = driving_minutes(seen)[called] / self._speed
        self.least_load = least_load(seen, operations)
        self.inside = [it.zones_in(seen)[called] for it in operations.standards]
        self._operations, self._site_ids = operations, seen.sites.ids
        self._longest = self.drive.max(where=np.isfinite(self.drive), initial=0)
        self._worth = self._weighed(self._worths(self.drive, self._longest))

    def beside(self, plan: Plan, group: Unit, busy_by_unit: Floats) -> "Screen":
        """For one group of a plan's units: each is worth only what it adds to the others."""
        operations, screen = self._operations, copy(self)
        kinds = kinds_of(plan.units, operations.kinds)
        roles = roles_of(kinds, operations)
        speeds = np.array([it.speed_factor for it in kinds]) / self._speed
        is_own = np.array([it.group == group for it in plan.units])
        own, longest = int(is_own.argmax()), self._longest / speeds.min()
        calls = group.duty_by_hour * (operations.week_pattern or 1)
        on_duty = np.array([it.duty_by_hour for it in plan.units]) @ calls / (calls.sum() or 1)
        free = on_duty * (1 - busy_by_unit.clip(0, 1))
        column = {site: k for k, site in enumerate(self._site_ids)}
        drives = self.drive[:, [column[it.site] for it in plan.units]] / speeds
        shares = np.array([*operations.priorities.values()])

        def gains(standard: Standard | None, ours: Floats, theirs: Floats) -> Iterator[Floats]:
            rank = standard.rank_in(operations) if standard else None
            under = shares if rank is None else np.eye(len(shares))[rank]
            by_ambulance = standard and standard.arrival == "ambulance"
            stops_clock = roles == TAKES_CALL if by_ambulance else roles != NO_ROLE
            for rivals in np.unique(stops_clock[stops_clock[:, own]], axis=0):
                share = under[(stops_clock == rivals).all(axis=1)].sum()
                yield share * _gain_over(ours, theirs[:, rivals & ~is_own], free[rivals & ~is_own])

        both = (self._worths(it, longest) for it in (self.drive / speeds[own], drives))
        parts = zip((None, *operations.standards), *both, strict=True)
        screen._worth = self._weighed(gain for part in parts for gain in gains(*part))
        return screen

    def _worths(self, drive: Floats, longest: float) -> Iterator[Floats]:
        """Of a free vehicle so far away: for being there at all, and then for each standard."""
        routed = np.isfinite(drive)
        saved = np.where(routed, 1 + longest - drive, 0)
        yield MEAN_WEIGHT * saved + routed
        for standard, inside in zip(self._operations.standards, self.inside, strict=True):
            chance = InTime(self._operations, standard.clock, standard.minutes)
            own = saved / standard.minutes if standard.share is None else chance.at_once(drive)
            yield own * (inside / (self.weights[inside].sum() or 1))[:, None]

    def _weighed(self, worths: Iterable[Floats]) -> NDArray[np.float32]:
        total = sum(worths, np.zeros(self.drive.shape))
        return np.ascontiguousarray(total * self.weights[:, None], dtype=np.float32)

    def even_busy(self, fleet: int) -> float:
        return min(1.1 * self.least_load / max(fleet, 1), 0.8)

    def busy_nearby(self, counts: Ints, utilisation: Floats) -> Floats:
        """By place, from the time busy by site: the mean of its three nearest stations'."""
        staffed = np.flatnonzero(counts[self.sites])
        nearest = np.argsort(self.drive[:, staffed], axis=1, kind="stable")[:, :3]
        return np.asarray(utilisation[self.sites[staffed]][nearest].mean(axis=1))

    def moves(
        self, counts: Ints, busy: Floats | float, rules: Sequence[SiteRules]
    ) -> tuple[Ints, Floats]:
        """The staffed sites, and each move's gain from them to `sites`; -inf if barred."""
        sources, added, lost, relief = self._priced(counts, busy)
        allowed = [it.allows_moves(counts, sources[:, None], self.sites) for it in rules]
        gains = added + relief - lost[:, None]
        return sources, np.where(np.logical_and.reduce(allowed), gains, -np.inf)

    def additions(self, counts: Ints, busy: Floats | float) -> Floats:
        """The gain of one more vehicle at each of `sites`."""
        return self._priced(counts, busy)[1]

    def settled(
        self, counts: Ints, busy: Floats | float, rules: Sequence[SiteRules], run: Run
    ) -> Ints:
        """After the best move, again and again, while one pays."""
        counts = counts.copy()
        for _ in range(4 * int(counts.sum())):
            sources, gains = self.moves(counts, busy, rules)
            source, target = np.unravel_index(gains.argmax(), gains.shape)
            if run.over or gains[source, target] < _LEAST_GAIN:
                break
            counts[sources[source]] -= 1
            counts[self.sites[target]] += 1
        return counts

    def resized(self, counts: Ints, rules: SiteRules) -> Ints:
        """With vehicles taken where they are missed least, or added where they gain most.

        It may still break a rule.
        """
        counts, fleet = np.clip(counts, rules.lower, rules.upper), rules.fleet_size
        staying = np.maximum(rules.lower, rules.today * (rules.max_moves is not None))
        while (size := counts.sum()) != fleet:
            sources, added, lost, _ = self._priced(counts, self.even_busy(fleet))
            if size > fleet:
                spare = counts[sources] > staying[sources]
                spare = spare if spare.any() else counts[sources] > rules.lower[sources]
                counts[sources[np.where(spare, lost, np.inf).argmin()]] -= 1
                continue
            may_open = len(sources) < rules.most_stations
            room = ((counts < rules.upper) & ((counts > 0) | may_open))[self.sites]
            if not room.any():
                break
            counts[
                self.sites[np.where(room, added - 1e-12 * counts[self.sites], -np.inf).argmax()]
            ] += 1
        return counts

    def _priced(self, counts: Ints, busy: Floats | float) -> tuple[Ints, Floats, Floats, Floats]:
        staffed = np.flatnonzero(counts[self.sites])
        shares = np.clip(np.broadcast_to(busy, len(self._worth)), 0.002, 0.9)
        sources = self.sites[staffed]
        return sources, *price_moves(self._worth, shares, staffed, counts[sources].astype(np.int64))


def _gain_over(worth: Floats, rivals: Floats, free: Floats) -> Floats:
    """By place and site: the mean of what `worth` adds to that of the best rival that is free."""
    gain, none_yet = np.zeros(worth.shape), np.ones((len(worth), 1))
    for ranked in np.argsort(-rivals, axis=1, kind="stable").T[:_RIVALS, :, None]:
        chance = none_yet * free[ranked]
        gain += chance * np.maximum(worth - np.take_along_axis(rivals, ranked, axis=1), 0)
        none_yet = none_yet - chance
    return gain + none_yet * worth
