"""The price of every move of one vehicle, kept up to date, and three searches over those moves.

Moving vehicle v to site b changes the cost by loss[v] - gain[b] - extra[v, b], as in Resende and
Werneck, "A fast swap-based local search procedure for location problems". A move updates these for
the few zones that it touches, so pricing one takes three look-ups. Each search stops when its tally
of work reaches `until`.
"""

from typing import NamedTuple

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.solvers.compiled import kernel, whole
from emscore.solvers.nearest.lists import Columns, Lists

MOVES, STATIONS, WORK = range(3)


class Limits(NamedTuple):
    lower: Ints
    upper: Ints
    today: Ints
    max_moves: int
    max_stations: int


class Prices(NamedTuple):
    counts: Ints
    stands: Ints  # by vehicle: its site
    vehicle_at: Ints  # by site: its vehicle, where it has just one
    first: Ints  # by zone: the site of its nearest vehicle, or -1
    second: Ints
    first_cost: Floats
    second_cost: Floats
    gain: Floats
    loss: Floats
    extra: Floats
    touched: Ints  # room for a list of zones
    tally: Ints  # MOVES, STATIONS and WORK, which counts steps so that effort is repeatable


@kernel
def account(lists: Lists, prices: Prices, zone_count: int, sign: float) -> None:
    """Add the touched zones' part of the prices, or with a sign of -1 take it out."""
    start, sites, costs = lists.start, lists.site, lists.cost
    gain, extra = prices.gain, prices.extra
    work = 0
    for k in range(zone_count):
        zone = prices.touched[k]
        first, second = prices.first_cost[zone], prices.second_cost[zone]
        entry, end = start[zone], start[zone + 1]
        vehicle = len(prices.stands)  # a spare row, for zones that no vehicle serves
        if prices.first[zone] >= 0:
            vehicle = prices.vehicle_at[prices.first[zone]]
        prices.loss[vehicle] += sign * (second - first)
        while entry < end and costs[entry] < first:
            gain[sites[entry]] += sign * (first - costs[entry])
            extra[vehicle, sites[entry]] += sign * (second - first)
            entry += 1
        while entry < end and costs[entry] < second:
            extra[vehicle, sites[entry]] += sign * (second - costs[entry])
            entry += 1
        work += entry - start[zone] + 8
    prices.tally[WORK] += work


@kernel
def locate(lists: Lists, prices: Prices, zone_count: int) -> float:
    """Find the touched zones' two nearest vehicles. Returns the change in cost."""
    sites, counts = lists.site, prices.counts
    change, work = 0.0, 0
    for k in range(zone_count):
        zone = prices.touched[k]
        first = second = -1
        first_cost = second_cost = lists.fallback[zone]
        for entry in range(lists.start[zone], lists.start[zone + 1]):
            work += 1
            if counts[sites[entry]]:
                if first >= 0 or counts[sites[entry]] > 1:
                    second, second_cost = sites[entry], lists.cost[entry]
                if first < 0:
                    first, first_cost = sites[entry], lists.cost[entry]
                if second >= 0:
                    break
        change += first_cost - prices.first_cost[zone]
        prices.first[zone], prices.first_cost[zone] = first, first_cost
        prices.second[zone], prices.second_cost[zone] = second, second_cost
    prices.tally[WORK] += work // 2
    return change


@kernel
def allowed(limits: Limits, prices: Prices, source: int, target: int) -> bool:
    leaving, arriving = prices.counts[source], prices.counts[target]
    if source == target or leaving <= limits.lower[source] or arriving >= limits.upper[target]:
        return False
    uses_a_move = leaving <= limits.today[source] and arriving >= limits.today[target]
    if uses_a_move and prices.tally[MOVES] >= limits.max_moves:
        return False
    return bool(leaving == 1 or arriving > 0 or prices.tally[STATIONS] < limits.max_stations)


@kernel
def move(
    lists: Lists, columns: Columns, limits: Limits, prices: Prices, vehicle: int, target: int
) -> float:
    """Returns the change in cost."""
    counts, source, touched = prices.counts, prices.stands[vehicle], whole(0)
    for entry in range(columns.start[source], columns.start[source + 1]):
        zone = columns.zone[entry]
        if prices.first[zone] == source or prices.second[zone] == source:
            prices.touched[touched] = zone
            touched += 1
    for entry in range(columns.start[target], columns.start[target + 1]):
        zone = columns.zone[entry]
        listed = prices.first[zone] == source or prices.second[zone] == source
        if not listed and columns.cost[entry] < prices.second_cost[zone]:
            prices.touched[touched] = zone
            touched += 1
    account(lists, prices, touched, -1.0)
    prices.tally[WORK] += 2 * (columns.start[target + 1] - columns.start[target]) + 200
    prices.tally[MOVES] += int(counts[source] <= limits.today[source])
    prices.tally[MOVES] -= int(counts[target] < limits.today[target])
    prices.tally[STATIONS] += int(counts[target] == 0) - int(counts[source] == 1)
    counts[source] -= 1
    counts[target] += 1
    prices.stands[vehicle], prices.vehicle_at[target] = target, vehicle
    if counts[source]:
        for other in range(len(prices.stands)):
            if prices.stands[other] == source:
                prices.vehicle_at[source] = other
    change = locate(lists, prices, touched)
    account(lists, prices, touched, 1.0)
    return change


@kernel
def descend(
    lists: Lists, columns: Columns, limits: Limits, prices: Prices, noise: float, until: int
) -> bool:
    """Give each vehicle in turn its best move. True once no move gains more than the noise."""
    gain, loss, extra, fleet = prices.gain, prices.loss, prices.extra, len(prices.stands)
    vehicle = unmoved = whole(0)
    while unmoved < fleet:
        best, most = whole(-1), loss[vehicle] + noise
        for site in range(len(gain)):
            saving = gain[site] + extra[vehicle, site]
            if saving > most and allowed(limits, prices, prices.stands[vehicle], site):
                best, most = site, saving
        prices.tally[WORK] += len(gain) // 2
        unmoved += 1
        if best >= 0:
            move(lists, columns, limits, prices, vehicle, best)
            unmoved = 0
            if prices.tally[WORK] >= until:
                return False
        vehicle = (vehicle + 1) % fleet
    return True


@kernel
def anneal(
    lists: Lists,
    columns: Columns,
    limits: Limits,
    prices: Prices,
    temperature: float,
    seed: int,
    best_counts: Ints,
    best_cost: float,
    until: int,
) -> float:
    """Try random moves, most of them short. Returns the best cost, whose plan is `best_counts`."""
    np.random.seed(seed)
    gain, loss, extra, tally = prices.gain, prices.loss, prices.extra, prices.tally
    start, sites, costs = lists.start, lists.site, lists.cost
    cost = prices.first_cost.sum()
    while tally[WORK] < until:
        zone = int(np.random.random() * len(prices.first))
        vehicle = int(np.random.random() * len(prices.stands))
        if prices.first[zone] >= 0 and np.random.random() < 0.8:
            vehicle = prices.vehicle_at[prices.first[zone]]
        # One threshold for all of the zone's near sites, of which one that passes is drawn.
        needed = loss[vehicle] + temperature * np.log(np.random.random() + 1e-300)
        entry, target, passing = start[zone], whole(-1), 0
        while entry < start[zone + 1] and costs[entry] <= prices.second_cost[zone]:
            site = whole(sites[entry])
            if gain[site] + extra[vehicle, site] > needed and site != prices.stands[vehicle]:
                passing += 1
                if np.random.random() * passing < 1:
                    target = site
            entry += 1
        tally[WORK] += entry - start[zone] + 40
        if target >= 0 and allowed(limits, prices, prices.stands[vehicle], target):
            cost += move(lists, columns, limits, prices, vehicle, target)
            if cost < best_cost * (1 - 1e-12):
                best_cost = cost
                for site in range(len(best_counts)):
                    best_counts[site] = prices.counts[site]
    return best_cost


@kernel
def seek_cover(
    lists: Lists, columns: Columns, limits: Limits, prices: Prices, seed: int, until: int
) -> bool:
    """Cover one missed zone at the least harm, and raise the penalty of those still missed.

    This is the weighting search of Zhang and others, "Vertex weighting-based tabu search for
    p-center problem". The penalties are `lists.fallback`, which end highest at the hard zones.
    """
    np.random.seed(seed)
    gain, loss, extra = prices.gain, prices.loss, prices.extra
    last_vehicle = last_source = whole(-1)
    while True:
        missed = whole(0)
        for zone in range(len(prices.first)):
            if prices.first[zone] < 0:
                prices.touched[missed] = zone
                missed += 1
        if missed == 0 or prices.tally[WORK] >= until:
            return missed == 0
        account(lists, prices, missed, -1.0)
        for k in range(missed):
            zone = prices.touched[k]
            lists.fallback[zone] += 1
            prices.first_cost[zone] = prices.second_cost[zone] = lists.fallback[zone]
        account(lists, prices, missed, 1.0)
        zone = prices.touched[int(np.random.random() * missed)]
        mover = target = whole(-1)
        least, ties = np.inf, 0
        for vehicle in range(len(prices.stands)):
            for entry in range(lists.start[zone], lists.start[zone + 1]):
                site = whole(lists.site[entry])
                change = loss[vehicle] - gain[site] - extra[vehicle, site]
                if change > least or vehicle == last_vehicle or site == last_source:
                    continue
                if allowed(limits, prices, prices.stands[vehicle], site):
                    ties = ties + 1 if change == least else 1
                    if np.random.random() * ties < 1:
                        mover, target, least = vehicle, site, change
        reach = lists.start[zone + 1] - lists.start[zone]
        prices.tally[WORK] += reach * len(prices.stands) + len(prices.first)
        last_vehicle, last_source = mover, -1
        if mover >= 0:
            last_source = prices.stands[mover]
            move(lists, columns, limits, prices, mover, target)
