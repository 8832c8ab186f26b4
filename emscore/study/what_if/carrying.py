"""What a plan keeps when its stations change: its units' kinds and hours, and its posts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from emscore.plan import Plan
from emscore.units import Post, Unit, VehicleKind, kinds_of


def with_units(plan: Plan, units: Iterable[Unit], kinds: Sequence[VehicleKind] | None) -> Plan:
    """The posting table follows a station that moves, and closes up over one that closes."""
    after = Plan(units=units)
    lost = Counter(plan.stations) - Counter(after.stations)
    gained = Counter(after.stations) - Counter(plan.stations)
    closed = {site for site in lost if site not in after.stations}
    is_move = len(lost) == len(gained) == 1 and lost.total() == gained.total()
    levels: defaultdict[int, list[tuple[str, int]]] = defaultdict(list)
    for it in plan.posts:
        if it.site not in closed:
            levels[it.free].append((it.site, it.vehicles))
        elif is_move:
            levels[it.free].append((next(iter(gained)), it.vehicles))
    # Without a site, a row places fewer. The row that was made for that number comes first.
    rows = {sum(n for _, n in levels[free]): levels[free] for free in sorted(levels, reverse=True)}
    most = sum(it.transports for it in kinds_of(after.units, kinds))
    posts = [Post(free, *it) for free, row in rows.items() if free <= most for it in row]
    return Plan(None, plan.new_sites, units=after.units, posts=posts)


def placed_like(plan: Plan, other: Plan, kinds: Sequence[VehicleKind] | None) -> Plan:
    """The plan's units at the other's stations, unless the other has hours, kinds or posts."""
    if not other.is_plain:
        return other
    moved = with_units(plan, Plan(other.stations, units=plan.units).units, kinds)
    return Plan(None, other.new_sites, units=moved.units, posts=moved.posts)


def posts_text(before: Plan, after: Plan) -> str:
    """To follow what an edit says."""
    if not before.posts or before.units == after.units:
        return ""
    if not after.posts:
        return " The posting table no longer holds, and is dropped."
    how = "kept as it was" if after.posts == before.posts else "adjusted to match"
    return f" The posting table is {how}; one made anew may do better."
