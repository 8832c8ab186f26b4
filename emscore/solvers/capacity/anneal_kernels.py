"""The annealing kernel: move vehicles, let the zones answer, and keep or undo the change.

First comes the ledger, which changes a plan a little and keeps its totals up to date. Then how the
zones answer a move, by nearest dispatch or by a local reassignment. Last come the trials.
"""

import math
from typing import Any

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.region import TOLERANCE_MINUTES
from emscore.solvers.capacity.records import NONE, Records
from emscore.solvers.compiled import inner, kernel

_STATIONS_TRIED = 5
_NEAR_SHARE = 0.65  # of trials: a vehicle moves to a site close to one of its zones
_ZONE_SHARE = 0.15  # of trials, where assignment is free: a zone is forced on another station


@inner
def excess(site: Any, tally: Any, more_load: float) -> float:
    """The station's load over its capacity, times the weight that the search gives it."""
    over: float = site.load + more_load - site.count * tally.capacity
    return over * float(site.weight) if over > 0 else 0.0


@inner
def count_site(site: Any, tally: Any, sign: int) -> None:
    over = excess(site, tally, 0.0)
    tally.excess += sign * over
    tally.faults += sign * (over > 0)


@inner
def count_zone(zone: Any, tally: Any, sign: int) -> None:
    if zone.minutes == math.inf:
        tally.cost += sign * tally.no_route_cost
        tally.faults += sign
    else:
        tally.cost += sign * zone.demand * zone.minutes
    if zone.horizon < math.inf and zone.minutes + TOLERANCE_MINUTES >= zone.horizon:
        tally.unlisted += sign


@inner
def staff(site: Any, tally: Any, vehicles: int) -> None:
    """Add vehicles to a site, or take them away."""
    before, after = site.count - site.today, site.count + vehicles - site.today
    taken = max(-after, 0) - max(-before, 0)
    tally.moves_left -= taken
    tally.money_left -= taken * site.close_cost + (max(after, 0) - max(before, 0)) * site.open_cost
    tally.stations_left -= int(site.count + vehicles > 0) - int(site.count > 0)
    count_site(site, tally, -1)
    site.count += vehicles
    count_site(site, tally, 1)


@inner
def assign(zones: Records, sites: Records, tally: Any, i: int, j: int, minutes: float) -> None:
    zone = zones[i]
    old, new = sites[zone.site], sites[j]
    if zone.old_site == NONE:
        zone.old_site, zone.old_minutes = zone.site, zone.minutes
        zone.next_changed, tally.changed = tally.changed, i
    count_zone(zone, tally, -1)
    count_site(old, tally, -1)
    if zone.previous == NONE:
        old.first = zone.next
    else:
        zones[zone.previous].next = zone.next
    if zone.next != NONE:
        zones[zone.next].previous = zone.previous
    old.load = 0.0 if old.first == NONE else old.load - zone.load
    count_site(old, tally, 1)
    count_site(new, tally, -1)
    zone.site, zone.minutes, zone.previous, zone.next = j, minutes, NONE, new.first
    if new.first != NONE:
        zones[new.first].previous = i
    new.first = i
    new.load += zone.load
    count_site(new, tally, 1)
    count_zone(zone, tally, 1)


@inner
def close_trial(zones: Records, sites: Records, tally: Any, keep: bool) -> None:
    while tally.changed != NONE:
        i = tally.changed
        zone = zones[i]
        if not keep and zone.site != zone.old_site:
            assign(zones, sites, tally, i, zone.old_site, zone.old_minutes)
        zone.old_site, tally.changed = NONE, zone.next_changed


@inner
def recount(zones: Records, sites: Records, tally: Any, minutes: Floats) -> None:
    """Everything anew from each zone's site, which also clears the rounding of many trials."""
    tally.cost = tally.excess = 0.0
    tally.faults = tally.unlisted = 0
    tally.changed = tally.waiting = tally.pinned = NONE
    for j in range(len(sites)):
        sites[j].first, sites[j].load = NONE, 0.0
    for i in range(len(zones)):
        zone = zones[i]
        site = sites[zone.site]
        zone.minutes, zone.old_site = minutes[i, zone.site], NONE
        zone.previous, zone.next = NONE, site.first
        if site.first != NONE:
            zones[site.first].previous = i
        site.first = i
        site.load += zone.load
        count_zone(zone, tally, 1)
    for j in range(len(sites)):
        count_site(sites[j], tally, 1)


@inner
def _is_sent_first(minutes: float, site: Any, other_minutes: float, other: Any) -> bool:
    if minutes < other_minutes - TOLERANCE_MINUTES:
        return True
    return minutes <= other_minutes + TOLERANCE_MINUTES and site.tie_order < other.tie_order


@inner
def attract(
    zones: Records, sites: Records, tally: Any, links: Records, minutes: Floats, j: int
) -> None:
    """The new station j takes the zones that it is nearest to."""
    site, everyone = sites[j], tally.unlisted > 0  # some zone's station is beyond its list
    first, last = (0, len(zones)) if everyone else (site.links_from, site.links_to)
    for k in range(first, last):
        i, time = (k, minutes[k, j]) if everyone else (links[k].to, links[k].minutes)
        zone = zones[i]
        if time <= zone.minutes + TOLERANCE_MINUTES and _is_sent_first(
            time, site, zone.minutes, sites[zone.site]
        ):
            assign(zones, sites, tally, i, j, time)


@inner
def release(
    zones: Records, sites: Records, tally: Any, near: Records, minutes: Floats, stands: Ints, j: int
) -> None:
    """The zones of the closed station j go to their nearest. `stands` has each vehicle's site."""
    while sites[j].first != NONE:
        i = sites[j].first
        best, least = stands[0], math.inf
        for k in range(near.shape[1]):
            link = near[i, k]
            if link.minutes > least + TOLERANCE_MINUTES:
                break
            site = sites[link.to]
            if site.count and _is_sent_first(link.minutes, site, least, sites[best]):
                best, least = link.to, link.minutes
        if least + TOLERANCE_MINUTES >= zones[i].horizon:
            for k in range(len(stands)):
                if _is_sent_first(minutes[i, stands[k]], sites[stands[k]], least, sites[best]):
                    best, least = stands[k], minutes[i, stands[k]]
        assign(zones, sites, tally, i, best, least)


@inner
def enqueue(zone: Any, tally: Any, i: int) -> None:
    if not zone.waiting:
        zone.waiting, zone.next_waiting, tally.waiting = 1, tally.waiting, i


@inner
def wake(zones: Records, sites: Records, tally: Any, links: Records, j: int) -> None:
    """Queue the zones that may want to leave station j, if it is too full, or else to join it."""
    site = sites[j]
    if excess(site, tally, 0.0) > 0:
        i = site.first
        while i != NONE:
            enqueue(zones[i], tally, i)
            i = zones[i].next
    elif site.count:
        for k in range(site.links_from, site.links_to):
            if links[k].minutes < zones[links[k].to].minutes:
                enqueue(zones[links[k].to], tally, links[k].to)


@inner
def settle(
    zones: Records,
    sites: Records,
    tally: Any,
    near: Records,
    links: Records,
    minutes: Floats,
    penalty: float,
) -> None:
    """Shift or exchange the queued zones while that lowers cost plus `penalty` times excess."""
    while tally.waiting != NONE:
        i = tally.waiting
        zone = zones[i]
        zone.waiting, tally.waiting = 0, zone.next_waiting
        if i == tally.pinned or zone.minutes == math.inf:
            continue
        a = zone.site
        home = sites[a]
        over = excess(home, tally, 0.0)
        best, target, partner, tried = -1e-13 * tally.no_route_cost, NONE, NONE, 0
        for n in range(near.shape[1]):
            link = near[i, n]
            longer = zone.demand * (link.minutes - zone.minutes)
            if tried == _STATIONS_TRIED or not longer < penalty * over:
                break
            other = sites[link.to]
            if other.count == 0 or link.to == a:
                continue
            tried += 1
            base = longer - penalty * (over + excess(other, tally, 0.0))
            spill = excess(other, tally, zone.load)
            change = base + penalty * (excess(home, tally, -zone.load) + spill)
            if change < best:
                best, target, partner = change, link.to, NONE
            k = other.first if spill > 0 else NONE
            while k != NONE:
                net = zones[k].load - zone.load
                change = base + penalty * (excess(home, tally, net) + excess(other, tally, -net))
                if change < best and k != tally.pinned and zones[k].minutes < math.inf:
                    change += zones[k].demand * (minutes[k, a] - zones[k].minutes)
                    if change < best:
                        best, target, partner = change, link.to, k
                k = zones[k].next
        if target != NONE:
            assign(zones, sites, tally, i, target, minutes[i, target])
            if partner != NONE:
                assign(zones, sites, tally, partner, a, minutes[partner, a])
            wake(zones, sites, tally, links, a)
            if partner != NONE or excess(sites[target], tally, 0.0) > 0:
                wake(zones, sites, tally, links, target)


@inner
def _draw(count: int) -> int:
    return int(np.random.random() * count)


@inner
def _target(zones: Records, sites: Records, near: Records, j: int, spread: int) -> int:
    """A site close to a random zone of station j."""
    chosen, i, seen = _draw(len(zones)), sites[j].first, 0
    while i != NONE:
        seen += 1
        if np.random.random() * seen < 1:
            chosen = i
        i = zones[i].next
    return int(near[chosen, int(np.random.random() ** 3 * min(spread, near.shape[1]))].to)


@inner
def _restand(stands: Ints, vehicle: int, moved: int, a: int, b: int) -> None:
    """Record that `moved` vehicles, this one among them, went from site a to site b."""
    stands[vehicle] = b
    for k in range(len(stands) if moved > 1 else 0):
        if stands[k] == a and moved > 1:
            stands[k], moved = b, moved - 1


@inner
def _remember(zones: Records, sites: Records, tally: Any, stands: Ints, best: Ints) -> None:
    """Keep the cheapest plan within the capacity, or until there is one the closest to it."""
    busiest = 0.0
    if tally.faults:
        if tally.best_busiest == 0 or tally.cost >= tally.no_route_cost:
            return
        for k in range(len(stands)):
            busiest = max(busiest, sites[stands[k]].load / sites[stands[k]].count)
    if busiest < tally.best_busiest or (
        busiest == tally.best_busiest and tally.cost < tally.best_cost * (1 - 1e-12)
    ):
        tally.best_busiest, tally.best_cost = busiest, tally.cost
        for i in range(len(zones)):
            best[i] = zones[i].site
        for k in range(len(stands)):
            best[len(zones) + k] = stands[k]


@kernel
def run_trials(
    zones: Records,
    sites: Records,
    tally: Any,
    near: Records,
    links: Records,
    minutes: Floats,
    stands: Ints,
    promising: Ints,
    best: Ints,
    free: bool,
    trials: int,
    temperature: float,
    penalty: float,
    usual_minutes: float,
    seed: int,
) -> None:
    """`best` receives each zone's site, then each vehicle's. Zones are `free` to pass a station."""
    np.random.seed(seed)
    recount(zones, sites, tally, minutes)
    spread = 4 + 2 * len(sites) // len(stands)
    for trial in range(trials):
        before = tally.cost + penalty * tally.excess
        allowed = before - temperature * math.log(1 - np.random.random())
        vehicle, kind = _draw(len(stands)), np.random.random()
        a, moved = stands[vehicle], 0
        b = a
        if free and trial == 0:
            for i in range(len(zones)):
                enqueue(zones[i], tally, i)
        elif free and kind > 1 - _ZONE_SHARE:
            i, skipped = _draw(len(zones)), _draw(2)
            a = b = zones[i].site
            for k in range(near.shape[1]):
                if sites[near[i, k].to].count and near[i, k].to != a and skipped >= 0:
                    b, skipped = near[i, k].to, skipped - 1
            assign(zones, sites, tally, i, b, minutes[i, b])
            tally.pinned = i
        else:
            if kind < _NEAR_SHARE:
                b = _target(zones, sites, near, a, spread)
            elif np.random.random() < 0.5:
                b = promising[_draw(len(promising))]
            else:
                b = _target(zones, sites, near, stands[_draw(len(stands))], spread)
            moved = sites[a].count if np.random.random() < 0.3 else 1
            if a == b or sites[a].count - moved < sites[a].lower:
                continue
            if sites[b].count + moved > sites[b].upper:
                continue
            staff(sites[a], tally, -moved)
            staff(sites[b], tally, moved)
            if tally.moves_left < 0 or tally.stations_left < 0 or tally.money_left < 0:
                staff(sites[b], tally, -moved)
                staff(sites[a], tally, moved)
                continue
            _restand(stands, vehicle, moved, a, b)
            if sites[b].count == moved:
                attract(zones, sites, tally, links, minutes, b)
            if sites[a].count == 0:
                release(zones, sites, tally, near, minutes, stands, a)
        # A low penalty first lets load ripple through full stations; the real one then repairs.
        soft = min(penalty, usual_minutes * 30 ** np.random.random() / 2)
        for stage in range(2 if free else 0):
            i, last = tally.changed, NONE
            while i != NONE:
                if zones[i].site != last and excess(sites[zones[i].site], tally, 0.0) > 0:
                    last = zones[i].site
                    wake(zones, sites, tally, links, last)
                i = zones[i].next_changed
            wake(zones, sites, tally, links, a)
            wake(zones, sites, tally, links, b)
            settle(zones, sites, tally, near, links, minutes, penalty if stage else soft)
            if not tally.faults or (trial and tally.cost + soft * tally.excess > allowed):
                break
        tally.pinned = NONE
        keep = tally.cost + penalty * tally.excess <= allowed
        close_trial(zones, sites, tally, keep)
        if keep:
            _remember(zones, sites, tally, stands, best)
        elif moved:
            staff(sites[b], tally, -moved)
            staff(sites[a], tally, moved)
            _restand(stands, vehicle, moved, b, a)
