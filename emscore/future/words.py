"""Changes in a planner's words."""

from collections.abc import Iterator

import numpy as np
import shapely

from emscore.changes import Changes, Growth
from emscore.future.closures import closed_stretches
from emscore.region import Region
from emscore.text import amount, counted, listing

_MOST_LISTED = 4


def describe_changes(future: Region) -> list[str]:
    """A sentence for each of a region's changes, and one for what they do to the calls."""
    today = future.unchanged or future
    closed = future.roads.closed if future.roads else None
    said = list(sentences(today, future.changes, closed))
    if future.call_growth != 1:
        said.append(f"In all, calls {_by(future.call_growth, 'rise', 'fall')}.")
    return said


def sentences(today: Region, changes: Changes, closed: np.ndarray | None = None) -> Iterator[str]:
    """`closed` spares working out the closed stretches again."""
    if len(changes.growth) > _MOST_LISTED:
        factors = [it.factor for it in changes.growth]
        yield f"Demand is multiplied by {min(factors):g} to {max(factors):g}, by place."
    else:
        for it in changes.growth:
            yield f"Demand {_by(it.factor, 'grows', 'falls')} {_where(today, it)}."
    if zones := changes.new_zones:
        size = f"{amount(sum(it.demand for it in zones))} {today.zones.demand_unit}"
        verb = "is" if len(zones) == 1 else "are"
        yield f"{listing(it.name for it in zones)} {verb} built, with {size}."
    if changes.closed_roads:
        rows = closed_stretches(today, changes)[0] if closed is None else closed
        has_area = (shapely.get_dimensions(shapely.from_wkt(changes.closed_roads)) == 2).any()
        count = len(set(rows[:, 0]))
        roads = f"{counted(count, 'stretch', 'stretches')} of road {'is' if count == 1 else 'are'}"
        yield f"{roads} {'flooded or closed' if has_area else 'closed'}."
    labels = today.hospitals.distinct_labels if today.hospitals else {}
    if ids := changes.closed_hospitals:
        yield f"{_hospitals([labels.get(it, it) for it in ids])} close{'s' * (len(ids) == 1)}."
    if new := changes.new_hospitals:
        yield f"{_hospitals([it.name for it in new])} open{'s' * (len(new) == 1)}."
    for slower in changes.slower_handovers:
        id_ = slower.hospital
        where = "every hospital" if id_ is None else _hospitals([labels.get(id_, id_)])
        yield f"Handover takes {slower.minutes:g} min longer at {where}."


def _hospitals(labels: list[str]) -> str:
    return listing(f"Hospital {it}" if len(it) < 4 or it.isdecimal() else it for it in labels)


def _by(factor: float, up: str, down: str) -> str:
    percent = 100 * abs(factor - 1)
    return f"{up if factor >= 1 else down} by {amount(round(percent, 1 if percent > 1 else 3))}%"


def _where(today: Region, growth: Growth) -> str:
    if growth.zones:
        labels = today.zones.distinct_labels
        if len(growth.zones) > _MOST_LISTED:
            return f"in {counted(len(growth.zones), 'zone')}"
        names = (f"zone {it}" if labels[it] == it else labels[it] for it in growth.zones)
        return f"in {listing(names)}"
    if growth.district is not None:
        return f"in {growth.district}"
    return "in a drawn area" if growth.area else "everywhere"
