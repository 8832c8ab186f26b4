"""A region's sites as a table to edit, and the region that the edited table gives."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.limits import check_pairs
from emscore.files.places.locations import located
from emscore.files.places.read import read_sites
from emscore.files.table.coordinates import PLANE, distance_problem
from emscore.files.table.input_table import InputTable, Reading, clean
from emscore.files.table.options import offering_only
from emscore.geometry.projection import to_lon_lat
from emscore.geometry.shapes import on_plane
from emscore.region import Matrix, Region, Sites
from emscore.text import counted, listing
from emscore.travel.times import with_travel

_NAME = "The table of sites"
_UNMOVED_KM = 1e-5  # there and back through a projection


def site_table(region: Region) -> pd.DataFrame:
    """A region's sites as a table, to edit and pass to `with_sites`.

    Args:
        region: The region. Editing the table does not change it.

    Returns:
        A row for each site, with the columns of a sites file: `id`, `name`, `vehicles` (today),
        `required`, `forbidden`, `max_vehicles`, the place, `open_cost`, `close_cost` and
        `existing_station`. The place is `lat` and `lon` in degrees, or `x` and `y` in km for plain
        coordinates, and is absent where the sites have none. A limit or cost that a site does not
        set is NaN.
    """
    sites = region.sites.filled()
    columns = {
        "id": sites.ids,
        "name": sites.names,
        "vehicles": sites.today,
        "required": sites.required,
        "forbidden": sites.forbidden,
        "max_vehicles": np.where(np.isinf(sites.max_vehicles), np.nan, sites.max_vehicles),
    }
    if sites.xy_km is not None:
        east, north = to_lon_lat(sites.xy_km, region.crs).T
        columns |= {"lat": north, "lon": east} if region.crs else {"x": east, "y": north}
    columns |= {"open_cost": sites.open_cost, "close_cost": sites.close_cost}
    return pd.DataFrame(columns | {"existing_station": sites.existing})


def with_sites(region: Region, edited: pd.DataFrame) -> Region:
    """A region with other sites, checked as a sites file is, and with new response times.

    Args:
        region: The region to start from, which is not changed. Its travel settings are kept.
        edited: All of the sites, as `site_table` gives them. A row without an id gets one, such as
            "new 1", and an empty row is ignored. Messages count the rows from 1. Without the
            column `existing_station`, the stations stay those that they were.

    Returns:
        The new region, with a note of how many sites were added and deleted.

    Raises:
        InputError: If there is no `id` column or no site, an id is repeated, a value cannot be
            used, or a site lies over 500 km from the region or has latitude and longitude swapped.
            In a region with a matrix, also if a site is added or moved: it would have no times.
    """
    reading = Reading(crs=None if region.crs else PLANE)
    with offering_only(instead="Here, do so in the table: keep its columns' names and units."):
        table = located(_table(edited, reading, taken=set(region.sites.ids)))
        if table.shapes is not None and region.crs:
            _check_distances(table, region)
            table = replace(table, shapes=on_plane(table.shapes, region.crs))
        sites = read_sites(table)
    check_pairs(len(region.zones), len(sites))
    sites = replace(sites, xy_km=_steadied(sites, region.sites))
    if "existing_station" not in table.found:
        stations = region.sites.only(region.sites.is_existing).ids
        sites = replace(sites, existing=sites.is_existing | np.isin(sites.ids, stations))
    added = len(set(sites.ids) - set(region.sites.ids))
    deleted = len(set(region.sites.ids) - set(sites.ids))
    reading.note(f"The sites were edited: {counted(added, 'site')} added and {deleted:,} deleted.")
    matrix = region.matrix and _matrix_for(sites, region.sites, region.matrix)
    changed = replace(region, sites=sites, matrix=matrix, notes=(*region.notes, *reading.notes))
    return with_travel(changed, region.travel)


def _table(edited: pd.DataFrame, reading: Reading, taken: set[str]) -> InputTable:
    cells = edited.set_axis(np.arange(1, len(edited) + 1))
    text = cells.astype(object).map(clean)
    filled = ~text.isin(["", "False"]).all(axis="columns")
    if "id" not in cells or not filled.any():
        raise InputError(f"{_NAME} needs an id column, and at least one site.")
    taken |= set(text["id"])
    fresh = (id_ for k in range(1, len(taken) + len(cells) + 1) if (id_ := f"new {k}") not in taken)
    cells = cells[filled].assign(id=[id_ or next(fresh) for id_ in text["id"][filled]])
    return InputTable(name=_NAME, cells=cells, reading=reading)


def _check_distances(table: InputTable, region: Region) -> None:
    """Row by row for the new places, since one slip among many sites would pass as a whole."""
    assert table.shapes is not None
    known = [places.xy_km for places in (region.zones, region.sites) if places.xy_km is not None]
    if not known:
        return
    anchor = shapely.points(to_lon_lat(np.vstack(known), region.crs))
    extent = shapely.box(*shapely.total_bounds(anchor))
    for k in np.flatnonzero(~shapely.intersects(table.shapes, extent)):
        name = f"The site in row {table.rows[k]}"
        problem, certain = distance_problem(name, table.shapes[k : k + 1], "the region", anchor)
        if certain:
            raise InputError(f"{name} lies far from the region. Check its latitude and longitude.")
        if problem:
            table.reading.warn(f"{name} lies far from the region.")


def _steadied(sites: Sites, before: Sites) -> Floats | None:
    """A site that was not moved keeps its exact place, and so its exact times."""
    if sites.xy_km is None or before.xy_km is None:
        return sites.xy_km
    position = {id_: j for j, id_ in enumerate(before.ids)}
    old = before.xy_km[[position.get(id_, 0) for id_ in sites.ids]]
    unmoved = np.linalg.norm(sites.xy_km - old, axis=1) < _UNMOVED_KM
    return np.where(unmoved[:, None], old, sites.xy_km)


def _matrix_for(sites: Sites, before: Sites, matrix: Matrix) -> Matrix:
    if new := [repr(id_) for id_ in sites.ids if id_ not in set(before.ids)]:
        raise InputError(
            f"The travel matrix has no times for {listing(new)}. Add the site to the matrix and "
            "build the region again."
        )
    kept = before.positions(sites.ids)
    if sites.xy_km is not None and before.xy_km is not None:
        moved = np.flatnonzero((sites.xy_km != before.xy_km[kept]).any(axis=1))
        if len(moved):
            raise InputError(
                f"The travel matrix holds the times from where {sites.ids[moved[0]]!r} was, so it "
                "cannot be moved here. Change the files and build the region again."
            )
    widths = None if matrix.half_width is None else matrix.half_width[:, kept]
    return replace(matrix, values=matrix.values[:, kept], half_width=widths)
