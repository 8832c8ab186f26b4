"""A quick guess at which moves pay, so that only the likely ones are simulated."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.job_times import driving_minutes, least_load, places_for
from emscore.busy.queueing.in_time import InTime
from emscore.busy.search.screen_kernels import price_moves
from emscore.operations import Operations
from emscore.region import Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.travel.call_places import seen_from

MEAN_WEIGHT = 1e-4  # of a minute on the mean, against the share in time: it settles ties
_MOST_PAIRS = 30_000_000  # past this, zones stand in for their call places
_LEAST_GAIN = 1e-7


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
        self.drive = driving_minutes(seen)[called]
        self.least_load = least_load(seen, operations)
        routed = np.isfinite(self.drive)
        saved = np.where(routed, 1 + self.drive.max(where=routed, initial=0) - self.drive, 0)
        worth = MEAN_WEIGHT * saved + routed
        self.inside = [it.zones_in(seen)[called] for it in operations.standards]
        for standard, inside in zip(operations.standards, self.inside, strict=True):
            if weight := self.weights[inside].sum():
                chance = InTime(operations, standard.clock, standard.minutes)
                is_mean = standard.share is None
                own = saved / standard.minutes if is_mean else chance.at_once(self.drive)
                worth += own * (inside / weight)[:, None]
        self._worth = np.ascontiguousarray(worth * self.weights[:, None], dtype=np.float32)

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
