"""The one place where changes are applied: to a region, and to the operations in it."""

from dataclasses import replace

import numpy as np
import shapely

from emscore.changes import CHANGES, Changes
from emscore.errors import InputError
from emscore.future.closures import check_roads, closed_stretches
from emscore.future.demand import changed_zones, share_grown
from emscore.future.shapes import check_near, on_region
from emscore.future.words import describe_changes
from emscore.messages import see
from emscore.operations import Operations
from emscore.region import Hospitals, Matrix, Note, Region
from emscore.text import counted, listing
from emscore.travel.times import with_travel
from emscore.travel.turns import with_closed


def without_changes(region: Region) -> Region:
    """The region as it is today, with the sites and the travel settings that it has now.

    Args:
        region: One that `with_changes` gave. Any other comes back as it is.
    """
    today = region.unchanged
    if today is None:
        return region
    if today.sites is region.sites and today.travel == region.travel:
        return today
    back = replace(
        region,
        zones=today.zones,
        roads=today.roads,
        hospitals=today.hospitals,
        matrix=region.matrix and _with_rows(region.matrix, len(today.zones)),
        notes=tuple(it for it in region.notes if it.topic != CHANGES),
        changes=Changes(),
        unchanged=None,
    )
    return with_travel(back, region.travel)


def in_future(region: Region, changes: Changes) -> Region:
    """With these changes in place of any that it has."""
    if changes == region.changes:
        return region
    today = without_changes(region)
    if not changes:
        return today
    zones, roads, notes = changed_zones(today, changes), today.roads, _idle_growth(today, changes)
    if changes.closed_roads:
        stretches, shapes = closed_stretches(today, changes)
        roads = with_closed(check_roads(today), stretches)
        if idle := len(changes.closed_roads) - len(set(shapes)):
            notes.append(f"{counted(idle, 'closure')} {see('close_roads')} crossed no road.")
    hospitals = _hospitals(today, changes)
    if zones is today.zones and (roads is not today.roads or hospitals is not today.hospitals):
        zones = replace(zones)  # times are remembered with the zones, and today's are to stay
    future = replace(
        today,
        zones=zones,
        roads=roads,
        hospitals=hospitals,
        matrix=today.matrix and _with_rows(today.matrix, len(zones)),
        changes=changes,
        unchanged=today,
    )
    if changes.closed_roads or changes.new_zones:
        future = with_travel(future, future.travel)
    said = Note(f"This is a future. {' '.join(describe_changes(future))}", topic=CHANGES)
    warnings = (Note(it, warning=True, topic=CHANGES) for it in notes)
    return replace(future, notes=(said, *warnings, *today.notes))


def operations_in(region: Region, operations: Operations) -> Operations:
    """In the region's future, whichever they were for. So applying it twice does no harm."""
    slower = region.changes.slower_handovers
    extra = sum(it.minutes for it in slower if it.hospital is None)
    own: dict[str, float] = {}
    for it in slower:
        if it.hospital is not None:
            own[it.hospital] = own.get(it.hospital, 0) + it.minutes
    notes = [it for it in operations.notes if it.topic != CHANGES]
    at_hospitals = slower or region.changes.closed_hospitals or region.changes.new_hospitals
    if at_hospitals and operations.service_minutes is not None:
        text = (
            f"The busy time per call is given whole {see('service_minutes')}, so the changes at "
            "the hospitals had no effect."
        )
        notes.append(Note(text, warning=True, topic=CHANGES))
    growth, values = region.call_growth, {}
    if growth != operations.call_growth:
        values["calls_per_hour"] = operations.calls_per_hour / operations.call_growth * growth
    if extra != operations.extra_handover_minutes:
        usual = max(operations.handover_minutes - operations.extra_handover_minutes, 0)
        values["handover_minutes"] = usual + extra
    origins = {
        name: (origin, values[name] if name in values and was == vars(operations)[name] else was)
        for name, (origin, was) in operations.origins.items()
    }
    return replace(
        operations,
        calls_per_hour=values.get("calls_per_hour", operations.calls_per_hour),
        handover_minutes=values.get("handover_minutes", operations.handover_minutes),
        call_growth=growth,
        extra_handover_minutes=extra,
        extra_handover_at=own,
        origins=origins,
        notes=tuple(notes),
    )


def as_logged(region: Region) -> Region:
    """Beside a log, closures and hospitals are taken as they were while it was kept."""
    changes = region.changes
    if changes.growth or changes.new_zones or changes.slower_handovers:
        raise InputError(
            "A log has its own calls and handovers, so growth, new zones and a slower handover "
            "cannot apply here. Give them to evaluate, recommend or compare."
        )
    if not changes:
        return region
    said = Note(" ".join(["This held while the log was kept.", *describe_changes(region)]))
    notes = (
        said,
        *(replace(it, topic="") if it.topic == CHANGES else it for it in region.notes[1:]),
    )
    return replace(region, changes=Changes(), unchanged=None, notes=notes)


def _idle_growth(region: Region, changes: Changes) -> list[str]:
    areas = (it for it in changes.growth if it.area)
    idle = sum(not share_grown(region, it) @ region.zones.demand for it in areas)
    text = f"{counted(idle, 'area')} of growth {see('growth')} held no demand to grow."
    return [f"{text} Add a new neighbourhood there {see('add_zones')}."] * bool(idle)


def _hospitals(region: Region, changes: Changes) -> Hospitals | None:
    named = [it.hospital for it in changes.slower_handovers if it.hospital is not None]
    if not (changes.closed_hospitals or changes.new_hospitals or named):
        return region.hospitals
    today = region.hospitals
    if not today or today.xy_km is None:
        raise InputError(
            "The region has no hospitals, so none can close, open or be slower than the others. "
            f"Add today's first {see('hospitals')}."
        )
    if region.travel.source == "matrix":
        raise InputError(
            "The matrix has no times to the hospitals, so a change at one would not show. Choose "
            f"another travel source {see('travel')}."
        )
    every = today
    if new := changes.new_hospitals:
        points = on_region([shapely.Point(it.place).wkt for it in new], region, "A new hospital")
        xy_km, names = shapely.get_coordinates(points), tuple(it.name for it in new)
        for point, name in zip(xy_km, names, strict=True):
            check_near(region, point, name)
        every = Hospitals(
            ids=today.ids + names,
            names=today.names and today.names + names,
            xy_km=np.vstack([today.xy_km, xy_km]),
        )
    every.positions(named)
    if not changes.closed_hospitals:
        return every
    kept = np.setdiff1d(np.arange(len(every)), every.positions(changes.closed_hospitals))
    if not len(kept):
        raise InputError(
            f"Closing {listing(changes.closed_hospitals)} leaves no hospital. Add the one that "
            f"would take the patients {see('add_hospitals')}."
        )
    assert every.xy_km is not None
    return Hospitals(
        ids=tuple(every.ids[k] for k in kept),
        names=every.names and tuple(every.names[k] for k in kept),
        xy_km=every.xy_km[kept],
    )


def _with_rows(matrix: Matrix, count: int) -> Matrix:
    """A new neighbourhood has no route in it, should travel go back to the matrix."""
    if count == len(matrix.values):
        return matrix
    rows = ((0, max(count - len(matrix.values), 0)), (0, 0))
    widths = None if matrix.half_width is None else np.pad(matrix.half_width, rows)[:count]
    values = np.pad(matrix.values, rows, constant_values=np.inf)[:count]
    return replace(matrix, values=values, half_width=widths)
