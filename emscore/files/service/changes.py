"""Changes from a planner's files, and a region with them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from emscore.changes import CHANGES, Changes, NewHospital, NewZone, SlowerHandover
from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located, shapes_of
from emscore.files.places.read import points_of, refuse_lines
from emscore.files.service.growth_table import growth_in
from emscore.files.table.columns import find_column, lacks_column
from emscore.files.table.coordinates import PLANE
from emscore.files.table.ids import folded, read_names
from emscore.files.table.input_table import InputTable
from emscore.files.table.options import offering_only, reading_from
from emscore.files.table.values import amounts
from emscore.future.apply import in_future
from emscore.future.closures import check_roads
from emscore.messages import see
from emscore.region import Note, Region


def with_changes(
    region: Region,
    changes: Changes | None = None,
    *,
    growth: float | str | Path | None = None,
    add_zones: str | Path | None = None,
    close_roads: str | Path | None = None,
    close_hospitals: str | Iterable[str] = (),
    add_hospitals: str | Path | None = None,
    slower_handover: float | str | Mapping[str, float] | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Region:
    """A region as it would be in a future. Every plan in it is judged under these changes.

    Go on giving today's rate of calls and today's time at the hospital: the changes apply to them.

    Args:
        region: It is not changed. Any changes that it has already stay.
        changes: As a value. They combine with those of the other arguments.
        growth: A factor for every zone, such as 1.2, or a table with `factor` and either `zone`,
            `district` or polygons.
        add_zones: A file of new neighbourhoods: points or polygons with demand.
        close_roads: A layer whose lines and areas close the roads that they cross.
        close_hospitals: Ids or names, as a list or joined with commas.
        add_hospitals: A file of hospitals that open.
        slower_handover: Minutes more at every hospital, or by hospital, as a mapping or as text
            such as "H1=20,H2=5".
        crs: Of coordinates that are not longitude and latitude, where a file does not say.
        encoding: Of text files, where it cannot be told.
        decimal: The decimal mark, where it cannot be told.

    Returns:
        The region with its `changes`, its new response times, and notes on what is cut off.

    Raises:
        InputError: A file cannot be read, an id is unknown, or the region lacks what a change
            needs, such as roads.
    """
    reading = reading_from(None, crs if region.crs else PLANE, encoding, decimal)
    every = region.changes + (changes or Changes())
    with offering_only(
        "crs", "encoding", "decimal", "roads", "travel", instead="Name the column so in the file."
    ):
        if growth is not None:
            every += Changes(growth=growth_in(growth, region.unchanged or region, reading))
        if add_zones is not None:
            every += _zones(located(read_table(add_zones, "new zones", reading)), every)
        if close_roads is not None:
            check_roads(region)
            every += _closures(located(read_table(close_roads, "closures", reading)))
        if add_hospitals is not None:
            every += _hospitals(located(read_table(add_hospitals, "hospitals", reading)), every)
    names = [close_hospitals] if isinstance(close_hospitals, str) else close_hospitals
    every += Changes(
        closed_hospitals=tuple(it for text in names for it in _hospital_ids(region, str(text))),
        slower_handovers=_handovers(region, slower_handover),
    )
    future = in_future(region, every)
    read = (Note(it.text, it.warning, CHANGES) for it in reading.notes)
    return replace(future, notes=(*future.notes, *read)) if reading.notes else future


def _closures(table: InputTable) -> Changes:
    if table.shapes is None:
        raise InputError(
            f"{table.name} has no lines or areas. Give a GIS layer, or a table with WKT."
        )
    problem = "a point closes no road. Draw a line across the road, or an area."
    table.refuse(shapely.get_dimensions(table.shapes) == 0, problem)
    return Changes(closed_roads=tuple(table.shapes))


def _zones(table: InputTable, others: Changes) -> Changes:
    shapes = shapes_of(table)
    refuse_lines(table)
    if (column := find_column(table, "demand")) is None:
        raise lacks_column(table, "demand")
    demand = amounts(table, column, "demand")
    table.refuse(demand == 0, "a new neighbourhood needs demand.", column, "Give more than 0.")
    names = _names(table, "zone", "New neighbourhood", len(others.new_zones))
    return Changes(new_zones=tuple(map(NewZone, names, shapes, demand.tolist())))


def _hospitals(table: InputTable, others: Changes) -> Changes:
    shapes_of(table)
    names = _names(table, "hospital", "New hospital", len(others.new_hospitals))
    places = np.asarray(points_of(table)).tolist()
    return Changes(new_hospitals=tuple(map(NewHospital, names, places)))


def _names(table: InputTable, noun: str, usual: str, before: int) -> list[str]:
    given = read_names(table, f"{noun}_id") or read_names(table, f"{noun}_name")
    return [it or f"{usual} {k}" for k, it in enumerate(given or [""] * len(table), before + 1)]


def _hospital_ids(region: Region, text: str) -> list[str]:
    """An id comes before a name, and a name with a comma in it is taken whole."""
    hospitals, text = (region.unchanged or region).hospitals, text.strip()
    ids, labels = (hospitals.ids, hospitals.labels) if hospitals else ((), ())
    named = [id_ for id_, label in zip(ids, labels, strict=True) if folded(label) == folded(text)]
    if text not in ids and len(named) == 1:
        return named
    if text in ids or "," not in text:
        return [text] * bool(text)
    return [it for part in text.split(",") for it in _hospital_ids(region, part)]


def _handovers(
    region: Region, given: float | str | Mapping[str, float] | None
) -> tuple[SlowerHandover, ...]:
    if given is None:
        return ()
    pairs: Iterable[tuple[str, float | str]]
    if isinstance(given, Mapping):
        pairs = given.items()
    else:
        pairs = [it.rpartition("=")[::2] for it in str(given).split(",")]
    try:
        minutes = [(name, float(it)) for name, it in pairs]
        if isinstance(given, str) and sum(not name for name, _ in minutes) > 1:
            raise ValueError  # 7,5 would be taken for 7 and 5
    except ValueError:
        raise InputError(
            f"Give a slower handover {see('slower_handover')} in minutes, as 7.5, or by hospital, "
            f"as H1=20,H2=5, not {given!r}."
        ) from None
    return tuple(
        SlowerHandover(it, id_ or None)
        for name, it in minutes
        for id_ in _hospital_ids(region, str(name)) or [""]
        if it
    )
