"""A bound for covering that is tighter than the linear program's.

That program covers a place with halves of three overlapping sites. Here overlapping sites form a
group, which a zone pays only once, and the best whole sites of each group are found exactly.
"""

import math
import time

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import reverse_cuthill_mckee

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.nearest.group_kernels import Patches, earnings
from emscore.solvers.nearest.lists import Lists

_STEPS = 3000
_STEPS_BETWEEN_LOOKS = 25
_FIRST_PACE, _LAST_PACE = 0.15, 0.008
_MEAN_OVER = 0.07  # of the climb: the prices zigzag, and their mean gives a far better bound
_DEEPEST, _MOST_NODES = 32, 20_000  # of the search in one group
_USED = 0.02  # a site that the relaxed plans open less often than this shapes no group
# Larger groups give a better bound, but their search takes exponentially longer.
_STATIONS_IN_GROUP, _USED_IN_GROUP = 5.0, 20


def group_bound(
    lists: Lists, stations: int, prices: Floats, how_often: Floats, enough: float, run: Run
) -> float:
    """No choice of `stations` sites leaves less uncovered. Every cost on the lists must be 0.

    `prices` and `how_often` are the plain bound's. With little time, it takes fewer steps.
    """
    site_count = len(how_often)
    shape = (len(prices), site_count)
    reaches = sparse.csr_array((np.ones(len(lists.site)), lists.site, lists.start), shape)
    order, group = _grouped(reaches, prices, how_often)
    patches, zones_of_patch, sites_of_patch = _patches_of(reaches[:, order], group)
    gains, chosen = np.empty((_DEEPEST, site_count)), np.empty(site_count, dtype=bool)

    def bound_at(offers: Floats) -> float:
        """`offers` are the zones' prices and, last, the wage that a station costs."""
        worth = zones_of_patch @ offers[:-1]
        earned = earnings(patches, worth, offers[-1], _MOST_NODES, gains, chosen)
        return float(offers[:-1].sum() - offers[-1] * stations - earned)

    wage = float(np.sort(prices @ reaches)[::-1][min(stations, site_count - 1)])
    offers, ceilings = np.append(prices, wage), np.append(lists.fallback, np.inf)
    # In a town a site reaches far more than it must earn, so there the prices move less.
    crowd = reaches @ (lists.fallback @ reaches) / np.maximum(np.diff(lists.start), 1)
    scales = lists.fallback * np.sqrt(wage / np.maximum(crowd, wage or 1.0))
    scales = np.append(scales, wage / max(stations, 1))
    best, mean, done, step = -math.inf, offers.copy(), 0.0, 0
    began, seconds = time.monotonic(), 0.95 * run.seconds_left
    while done < 1 and best < enough and not run.over:
        step += 1
        before, done = done, max(step / _STEPS, (time.monotonic() - began) / seconds)
        bound_at(offers)
        served = (sites_of_patch @ chosen > 0) @ zones_of_patch
        pace = _FIRST_PACE * (_LAST_PACE / _FIRST_PACE) ** done
        slope = np.append(1 - served, chosen.sum() - stations)
        offers = np.clip(offers + pace * scales * slope, 0, ceilings)
        mean += (offers - mean) * min((done - before) / _MEAN_OVER, 1)
        if step % _STEPS_BETWEEN_LOOKS == 0 or done >= 1:
            best = max(best, bound_at(mean))
    return best


def _grouped(reaches: sparse.csr_array, prices: Floats, how_often: Floats) -> tuple[Ints, Ints]:
    """The sites in order of group, with overlapping ones close together, and each one's group."""
    used = np.flatnonzero(how_often >= min(_USED, how_often.max()))
    shared = (reaches.T * prices).tocsr() @ (reaches[:, used] * how_often[used])
    among_used = (shared[used] * how_often[used, None]).tocsr()
    closest = shared.argmax(axis=1)
    closest[used] = np.arange(len(used))
    group = _joined(among_used, how_often[used])[closest]
    alone = np.flatnonzero(shared.sum(axis=1) == 0)
    group[alone] = len(used) + alone
    place = np.argsort(reverse_cuthill_mckee(among_used))
    order = np.lexsort((place[closest], group))
    return order, np.unique(group[order], return_inverse=True)[1]


def _joined(shared: sparse.csr_array, stations: Floats) -> Ints:
    """Round by round, the groups that share most for their size are joined in pairs."""
    group = np.arange(len(stations))
    while True:
        members = sparse.eye_array(len(group), format="csr")[group]
        size = np.maximum(
            stations @ members / _STATIONS_IN_GROUP, members.sum(axis=0) / _USED_IN_GROUP
        )
        pairs = sparse.triu(members.T @ shared @ members, k=1).tocoo()
        fits = np.flatnonzero(size[pairs.row] + size[pairs.col] <= 1)
        if not len(fits):
            return group
        closeness = (pairs.data / np.sqrt(size[pairs.row] * size[pairs.col]))[fits]
        leader, is_taken = np.arange(len(group)), np.zeros(len(group), dtype=bool)
        for k in fits[np.argsort(-closeness, kind="stable")[: len(fits) // 10 + 1]]:
            if not is_taken[pair := [pairs.row[k], pairs.col[k]]].any():
                leader[pair], is_taken[pair] = pair[0], True
        group = leader[group]


def _patches_of(
    reaches: sparse.csr_array, group: Ints
) -> tuple[Patches, sparse.csr_array, sparse.csr_array]:
    """For sites in order of group: the patches, with a row of zones and one of sites for each."""
    reaches = reaches.sorted_indices()
    zone, site = np.repeat(np.arange(reaches.shape[0]), np.diff(reaches.indptr)), reaches.indices
    begins = np.flatnonzero(np.diff(zone * len(group) + group[site], prepend=-1))
    # Sums of random marks tell the sets of sites apart without comparing them.
    marks = np.random.default_rng(0).integers(2**64, size=len(group), dtype=np.uint64)
    _, first, patch = np.unique(
        np.add.reduceat(marks[site], begins), return_index=True, return_inverse=True
    )
    starts = np.append(begins, len(site))
    sites = sparse.csr_array((np.ones(len(site)), site, starts), (len(begins), len(group)))[first]
    zones = sparse.csr_array(
        (np.ones(len(patch)), (patch, zone[begins])), (len(first), reaches.shape[0])
    )
    by_site, group_start = sites.tocsc(), np.append(0, np.cumsum(np.bincount(group)))
    arrays = (group_start, by_site.indptr, by_site.indices, sites.indptr, sites.indices)
    return Patches(*(it.astype(np.int64) for it in arrays)), zones, sites
