"""Close lower bounds on envy, without sorting.

The times at each rank go into narrow bins. Four sums for each bin give the envy between bins
exactly; only the envy within a bin is left out. A move changes the sums only for the zones that
have the vehicle among their nearest. A last bin counts the routes that are needed but missing.
"""

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.solvers.compiled import inner, kernel

# Minutes by site, then an Inequality's shares, needs_routes, weights, relative and penalty; bins.
Objective = tuple[Floats, Floats, Flags, Floats, bool, float, int]
ZONES, MINUTES, SHARE, SHARE_MINUTES = range(4)


@inner
def _rank(by_site: Floats, stands: Ints, ranked: Floats, carried: Floats) -> None:
    """Fill `ranked` with each zone's least times: ranks in rows, zones in columns."""
    depth, zones = ranked.shape
    ranked.fill(np.inf)
    for placed in range(len(stands)):
        times = by_site[stands[placed]]
        for i in range(zones):
            carried[i] = times[i]
        for rank in range(min(placed + 1, depth)):
            row = ranked[rank]
            for i in range(zones):
                held, new = row[i], carried[i]
                row[i] = held if held < new else new
                carried[i] = new if held < new else held


@inner
def _bins_per_minute(ranked: Floats, bins: int) -> float:
    longest = 1e-9
    for i in range(ranked.shape[1]):
        if longest < ranked[-1, i] < np.inf:
            longest = ranked[-1, i]
    return 0.9 * bins / longest  # with room for a move that lengthens the times


@inner
def _entry(
    minutes: float, share: float, needed: bool, scale: float, bins: int
) -> tuple[np.uint64, float, float, float]:
    """A time's bin, and what it adds to that bin's zones, minutes and share."""
    if minutes == np.inf:
        return np.uint64(bins), 1.0 if needed else 0.0, 0.0, 0.0
    return np.uint64(int(min(minutes * scale, bins - 1.0))), 1.0, minutes, share


@inner
def _tally(sums: Floats, rank: int, entry: tuple[np.uint64, float, float, float]) -> None:
    bin_, zones, minutes, share = entry
    row = np.uint64(rank)  # unsigned, which spares the check for a negative index
    sums[row, bin_, ZONES] += zones
    sums[row, bin_, MINUTES] += minutes
    sums[row, bin_, SHARE] += share
    sums[row, bin_, SHARE_MINUTES] += share * minutes


@inner
def _tally_all(ranked: Floats, shares: Floats, needs: Flags, scale: float, sums: Floats) -> None:
    sums.fill(0.0)
    bins = sums.shape[1] - 1
    for i in range(len(shares)):
        for rank in range(len(ranked)):
            _tally(sums, rank, _entry(ranked[rank, i], shares[i], needs[i], scale, bins))


@inner
def _floor(sums: Floats, weights: Floats, relative: bool, penalty: float) -> float:
    envy = missing = zones = minutes = 0.0
    for rank in range(len(weights)):
        at_rank = zones = minutes = 0.0
        for bin_ in range(sums.shape[1] - 1):
            at_rank += sums[rank, bin_, SHARE_MINUTES] * zones - sums[rank, bin_, SHARE] * minutes
            zones += sums[rank, bin_, ZONES]
            minutes += sums[rank, bin_, MINUTES]
        envy += weights[rank] * at_rank
        missing += sums[rank, -1, ZONES]
    if missing:
        return penalty * missing
    if relative:
        return envy / (zones * minutes) if zones * minutes > 1e-6 else 0.0
    return envy


@kernel
def plan_floors(objective: Objective, plans: Ints) -> Floats:
    by_site, shares, needs, weights, relative, penalty, bins = objective
    depth, zones = len(weights), len(shares)
    ranked, carried = np.empty((depth, zones)), np.empty(zones)
    sums, floors = np.empty((depth, bins + 1, 4)), np.empty(len(plans))
    for k in range(len(plans)):
        _rank(by_site, plans[k], ranked, carried)
        _tally_all(ranked, shares, needs, _bins_per_minute(ranked, bins), sums)
        floors[k] = _floor(sums, weights, relative, penalty)
    return floors


@kernel
def move_floors(objective: Objective, stands: Ints, targets: Ints) -> Floats:
    """By target, the floor when the last vehicle of `stands` goes there."""
    by_site, shares, needs, weights, relative, penalty, bins = objective
    depth, zones = len(weights), len(shares)
    ranked, carried, floors = np.empty((depth, zones)), np.empty(zones), np.empty(len(targets))
    shape = (depth, bins + 1, 4)
    without, sums, pushed = np.empty(shape), np.empty(shape), np.empty(shape)
    _rank(by_site, stands, ranked, carried)
    scale = _bins_per_minute(ranked, bins)
    _rank(by_site, stands[:-1], ranked, carried)
    _tally_all(ranked, shares, needs, scale, without)
    for k in range(len(targets)):
        sums.fill(0.0)
        pushed.fill(0.0)
        times = by_site[targets[k]]
        for i in range(zones):
            minutes, share, rank = times[i], shares[i], depth
            while rank and minutes < ranked[rank - 1, i]:
                rank -= 1
                _tally(pushed, rank, _entry(ranked[rank, i], share, needs[i], scale, bins))
            if rank < depth:
                _tally(sums, rank, _entry(minutes, share, needs[i], scale, bins))
        _push_down(without.reshape(-1), pushed.reshape(-1), sums.reshape(-1), 4 * (bins + 1))
        floors[k] = _floor(sums, weights, relative, penalty)
    return floors


@inner
def _push_down(without: Floats, pushed: Floats, sums: Floats, cells_per_rank: int) -> None:
    """The times that the new vehicle beats leave their rank and join the next."""
    for cell in range(len(sums)):
        sums[cell] += without[cell] - pushed[cell]
    from_second = sums[cells_per_rank:]
    for cell in range(len(from_second)):
        from_second[cell] += pushed[cell]
