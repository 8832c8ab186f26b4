"""Kernels of the Lagrangian bound: what each site earns from the zones' prices."""

import math

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.solvers.capacity.records import Records
from emscore.solvers.compiled import inner, kernel

# The rows of the scratch table, which has a column for each zone that a site would gain from.
ZONE, GAIN, LOAD, KEY, TRIED, TAKEN = range(6)
_MOST_STEPS = 4000


@inner
def pack(items: Floats, count: int, room: float) -> float:
    """At least the most that a knapsack can gain: exactly that, unless the search runs long.

    The items come best first. The best packing found is marked in their TAKEN row.
    """
    best, gain, k, steps, ceiling = -1.0, 0.0, 0, 0, -1.0
    while steps < _MOST_STEPS + 4 * count:
        end, left, more = k, room, 0.0
        while end < count and items[LOAD, end] <= left:
            left, more, end = left - items[LOAD, end], more + items[GAIN, end], end + 1
        hope = gain + more + (left / items[KEY, end] if end < count else 0.0)
        ceiling, steps = max(ceiling, hope), steps + 1 + end - k
        if hope > best:
            for n in range(k, min(end + 1, count)):
                items[TRIED, n] = n < end
            gain, room, k = gain + more, left, end + 1
            if k < count:
                continue
            if gain > best:
                best = gain
                for n in range(count):
                    items[TAKEN, n] = items[TRIED, n]
        k = min(k, count) - 1
        while k >= 0 and not items[TRIED, k]:
            k -= 1
        if k < 0:
            return best
        items[TRIED, k] = 0
        gain, room, k = gain - items[GAIN, k], room + items[LOAD, k], k + 1
    return ceiling


@inner
def _sort(items: Floats, count: int) -> None:
    """Shell's sort by KEY, which compiles in a fraction of the time of NumPy's."""
    gap = count
    while gap > 1:
        gap = gap // 3 + 1 if gap > 2 else 1
        for n in range(gap, count):
            k = n
            while k >= gap and items[KEY, k - gap] > items[KEY, k]:
                for row in range(KEY + 1):
                    items[row, k - gap], items[row, k] = items[row, k], items[row, k - gap]
                k -= gap


@inner
def _gather(
    zones: Records, sites: Records, links: Records, prices: Floats, items: Floats, j: int
) -> tuple[int, float, float]:
    """List the zones that pay site j more than they cost. Returns their count, gain and load."""
    count, total, load = 0, 0.0, 0.0
    for k in range(sites[j].links_from, sites[j].links_to):
        i = links[k].to
        gain = prices[i] - zones[i].demand * links[k].minutes
        if gain > 0:
            items[ZONE, count], items[GAIN, count], items[TAKEN, count] = i, gain, 1
            items[LOAD, count], items[KEY, count] = zones[i].load, zones[i].load / gain
            count, total, load = count + 1, total + gain, load + zones[i].load
    return count, total, load


@inner
def _choose(sites: Records, worth: Floats, most: Ints, wage: float, counts: Ints) -> int:
    """Each site's best number of vehicles when one costs `wage`. Returns their sum."""
    total = 0
    for j in range(len(sites)):
        best = sites[j].lower
        for k in range(best + 1, most[j] + 1):
            if worth[j, k] - worth[j, best] > wage * (k - best):
                best = k
        counts[j] = best
        total += best
    return total


@kernel
def price_sites(
    zones: Records,
    sites: Records,
    links: Records,
    prices: Floats,
    tolls: Floats,
    capacity: float,
    fleet: int,
    negligible: float,
    items: Floats,
    worth: Floats,
    counts: Ints,
    served: Floats,
    loss_if_open: Floats,
) -> tuple[float, float]:
    """No plan earns more than the first result; the second is what the last vehicle earns.

    `tolls` are charged on moves, stations and money. Fills in the relaxed plan's `counts`, how
    often it has `served` each zone, and what opening each site would lose. A gain below
    `negligible` is granted without a knapsack, which can only raise the result.
    """
    most, eager = np.empty(len(sites), np.int64), np.empty(len(sites), np.int64)
    low = high = 0.0
    for j in range(len(sites)):
        site = sites[j]
        count, total, load = _gather(zones, sites, links, prices, items, j)
        gain, k, in_order = 0.0, 0, False
        while True:
            taken, added = max(site.today - k, 0), max(k - site.today, 0)
            money = taken * site.close_cost + added * site.open_cost
            worth[j, k] = gain - tolls[0] * taken - tolls[1] * min(k, 1) - tolls[2] * money
            high = max(high, worth[j, k] - worth[j, 0])
            if k == site.upper or (gain == total and k >= max(site.today, site.lower, 1)):
                break
            k += 1
            if load <= k * capacity or total - gain <= negligible:
                gain = total
            else:
                if not in_order:
                    _sort(items, count)
                gain, in_order = min(pack(items, count, k * capacity), total), True
        most[j] = k
    high = 2 * high + tolls[1]
    for _ in range(45):
        wage = (low + high) / 2
        if _choose(sites, worth, most, wage, counts) > fleet:
            low = wage
        else:
            high = wage
    spare = fleet - _choose(sites, worth, most, high, counts)
    _choose(sites, worth, most, low, eager)
    earned = high * fleet
    for j in range(len(sites)):
        best, if_open = worth[j, counts[j]] - high * counts[j], -math.inf
        for k in range(max(sites[j].lower, 1), most[j] + 1):
            if_open = max(if_open, worth[j, k] - high * k)
        earned, loss_if_open[j] = earned + best, best - if_open
        more = min(spare, eager[j] - counts[j])
        counts[j], spare = counts[j] + more, spare - more
        if counts[j]:
            count, _, load = _gather(zones, sites, links, prices, items, j)
            if load > counts[j] * capacity:
                _sort(items, count)
                pack(items, count, counts[j] * capacity)
            for n in range(count):
                served[int(items[ZONE, n])] += items[TAKEN, n]
    return earned, high
