"""The future that a report's plan was judged in, and any grid of plans against futures."""

from collections.abc import Iterator, Mapping, Sequence

import shapely

from emscore.changes import Changes
from emscore.future.demand import growth_factors
from emscore.future.words import describe_changes
from emscore.messages import for_readers
from emscore.region import Region
from emscore.render.report.document import Block, Bullets
from emscore.scoring.comparison import FutureGrid

FUTURES_TITLE = "If the world changes"


def future_in_brief(region: Region) -> str:
    said = " ".join(describe_changes(region))
    return said and f"Every figure here is for a future, not for today's world. {said}"


def grid_blocks(grid: FutureGrid) -> Iterator[Block]:
    yield grid.text
    yield grid.table
    yield Bullets(tuple("Warning: " * it.warning + for_readers(it.text) for it in grid.notes))


def change_files(region: Region) -> dict[str, Sequence[Mapping[str, object]]]:
    """By flag, the rows of the files that make this future again."""
    changes, today = region.changes, region.unchanged or region
    axes = ("x", "y") if region.crs is None else ("lon", "lat")
    rows: dict[str, Sequence[Mapping[str, object]]] = {
        "growth": _growth_rows(today, changes),
        "add_zones": [
            {"id": it.name, "demand": it.demand, "wkt": it.shape} for it in changes.new_zones
        ],
        "close_roads": [
            {"closure": k, "wkt": _short(it)} for k, it in enumerate(changes.closed_roads, 1)
        ],
        "add_hospitals": [
            {"id": it.name, **dict(zip(axes, it.place, strict=True))}
            for it in changes.new_hospitals
        ],
    }
    return {flag: its for flag, its in rows.items() if its}


def change_settings(region: Region) -> Iterator[tuple[str, object]]:
    """By flag, the changes that need no file."""
    changes = region.changes
    if changes.growth and _is_even(changes):
        yield "growth", float(growth_factors(region.unchanged or region, changes)[0])
    yield from (("close_hospitals", it) for it in changes.closed_hospitals)
    minutes: dict[str, float] = {}
    for it in changes.slower_handovers:
        where = "" if it.hospital is None else f"{it.hospital}="
        minutes[where] = minutes.get(where, 0) + it.minutes
    if minutes:
        yield "slower_handover", ",".join(f"{where}{it:g}" for where, it in minutes.items())


def _is_even(changes: Changes) -> bool:
    return not any(it.zones or it.district or it.area for it in changes.growth)


def _growth_rows(today: Region, changes: Changes) -> list[Mapping[str, object]]:
    if _is_even(changes):
        return []
    if len({it.district for it in changes.growth} - {None}) == len(changes.growth):
        return [{"district": it.district, "factor": it.factor} for it in changes.growth]
    factors = zip(today.zones.ids, growth_factors(today, changes).tolist(), strict=True)
    return [{"zone": id_, "factor": round(it, 9)} for id_, it in factors if it != 1]


def _short(wkt: str) -> str:
    return str(shapely.to_wkt(shapely.from_wkt(wkt), rounding_precision=7))
