"""Which vehicles go where to turn today's deployment into a plan."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from emscore.arrays import Floats, Ints
from emscore.findings import Table
from emscore.plan import Plan, todays_plan
from emscore.region import Region
from emscore.text import counted, listing
from emscore.travel.straight import straight_km
from emscore.units import ALL_WEEK, Unit, groups_of


@dataclass(frozen=True)
class Move:
    """Sites by position. Added vehicles have no `source`, and withdrawn ones no `target`."""

    source: int | None
    target: int | None
    vehicles: int
    km: float | None = None  # in a straight line, where the sites have coordinates
    group: Unit | None = None  # their kind and hours, in a fleet whose units differ


def moves_from_today(region: Region, plan: Plan | Ints) -> list[Move]:
    """Vehicles that leave are paired with places to fill, by the least total distance.

    Where the plan has today's kinds and hours, a unit only takes the place of its like.
    """
    if not isinstance(plan, Plan):
        return _moves(region, plan - region.sites.today)
    before, after = groups_of(todays_plan(region).units), groups_of(plan.units)
    if len(after) == 1 or not (before and before.keys() <= after.keys()):
        return moves_from_today(region, plan.counts(region.sites))
    moves = []
    for group, units in after.items():
        now, then = (Plan(units=it).counts(region.sites) for it in (units, before.get(group, ())))
        moves += [replace(it, group=group) for it in _moves(region, now - then)]
    return moves


def _moves(region: Region, change: Ints) -> list[Move]:
    sites = np.arange(len(change))
    leaving, arriving = (np.repeat(sites, np.maximum(it, 0)) for it in (-change, change))
    apart = _distances(region, leaving, arriving)
    rows, columns = linear_sum_assignment(apart)
    has_km = region.sites.xy_km is not None
    pairs = Counter(
        (int(leaving[row]), int(arriving[column]), float(apart[row, column]) if has_km else None)
        for row, column in zip(rows, columns, strict=True)
    )
    added, withdrawn = np.delete(arriving, columns), np.delete(leaving, rows)
    return [
        *(Move(source, target, count, km) for (source, target, km), count in pairs.items()),
        *(Move(None, site, count) for site, count in Counter(added.tolist()).items()),
        *(Move(site, None, count) for site, count in Counter(withdrawn.tolist()).items()),
    ]


def moves_table(region: Region, plan: Plan | Ints) -> Table:
    def name(site: int | None) -> str | None:
        return None if site is None else region.sites.distinct_labels[region.sites.ids[site]]

    def change(move: Move) -> str:
        verb = "Add" if move.source is None else "Withdraw" if move.target is None else "Move"
        return f"{verb}: {_group_text(move.group)}" if move.group else verb

    rows = [
        (
            change(move),
            name(move.source),
            name(move.target),
            move.vehicles,
            None if move.km is None else round(move.km, 1),
        )
        for move in moves_from_today(region, plan)
    ]
    paired = "Vehicles are paired with their new stations so that they move least in all."
    return Table(
        key="moves",
        title="Moves from today",
        columns=("Change", "From", "To", "Vehicles", "Straight line (km)"),
        rows=rows,
        word_columns=(0, 1, 2),
        caption=paired if rows else "Every vehicle stays where it is.",
    )


def _group_text(group: Unit) -> str:
    if group.hours == ALL_WEEK:
        return group.kind
    hours, minutes = divmod(round(60 * group.hours[-1][0]) % (24 * 60), 60)
    return f"{group.kind} from {hours:02d}:{minutes:02d}, {group.weekly_hours:g} h a week"


def _distances(region: Region, sources: Ints, targets: Ints) -> Floats:
    """Without coordinates, two sites are as far apart as their times to the zone best for both."""
    if not len(sources) or not len(targets):
        return np.zeros((len(sources), len(targets)))
    if (xy_km := region.sites.xy_km) is not None:
        return straight_km(xy_km[sources], xy_km[targets], region.crs)
    to_targets = region.minutes[:, targets]
    apart = np.array([(region.minutes[:, [j]] + to_targets).min(axis=0) for j in sources])
    routed = np.isfinite(apart)
    return np.where(routed, apart, apart.sum(where=routed) + 1)


def moves_text(region: Region, plan: Plan | Ints) -> str:
    totals = {"moved": 0, "added": 0, "withdrawn": 0}
    for move in moves_from_today(region, plan):
        kind = "added" if move.source is None else "withdrawn" if move.target is None else "moved"
        totals[kind] += move.vehicles
    changes = [f"{counted(count, 'vehicle')} {kind}" for kind, count in totals.items() if count]
    return f"From today: {listing(changes)}." if changes else "Every vehicle stays where it is."
