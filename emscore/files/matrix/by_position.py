"""Ids for a router's table, which lists its places in the order that they were sent."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.formats.router_table import DESTINATION, SOURCE
from emscore.files.table.ids import read_ids
from emscore.files.table.input_table import InputTable
from emscore.messages import see
from emscore.text import amount, counted

_KM_PER_DEGREE = 111.0
_SNAPPED_KM = 1.0  # a router moves each point to its nearest road


def with_ids(table: InputTable, zones: InputTable | None, sites: InputTable | None) -> InputTable:
    """With the columns `site` and `zone`, by the order of the rows in those files."""
    if not {SOURCE, DESTINATION} <= set(table.columns):
        return table
    positions = [pd.factorize(table.cells[it])[0] for it in (SOURCE, DESTINATION)]
    sizes = [int(it.max()) + 1 for it in positions]
    if zones is None and sites is None:
        table.note("it has no ids, so its sources are sites 1, 2 and so on; likewise the zones.")
        return replace(
            table, cells=table.cells.rename(columns={SOURCE: "site", DESTINATION: "zone"})
        )
    site_side, site_start, zone_start = _layout(table, sizes, zones, sites)
    if sites is None and site_side == 0 and _are_the_same(table, sizes):
        sites = zones
    cells = table.cells.drop(columns=[SOURCE, DESTINATION])
    keep = np.ones(len(table), dtype=bool)
    for noun, places, side, start in (
        ("site", sites, site_side, site_start),
        ("zone", zones, 1 - site_side, zone_start),
    ):
        numbers = tuple(map(str, range(1, sizes[side] + 1)))
        ids = np.array(numbers if places is None else _ids(places), dtype=object)
        at = positions[side] - start
        keep &= (at >= 0) & (at < len(ids))
        cells[noun] = ids[np.clip(at, 0, len(ids) - 1)]
    table.note(
        f"it has no ids, so its {'destinations' if site_side else 'sources'} were read as the "
        "sites and the others as the zones, in the order of their files.",
        warning=table.ends is None,
    )
    return replace(table, cells=cells[keep])


def _ids(places: InputTable) -> tuple[str, ...]:
    return read_ids(places, f"{places.purpose.removesuffix('s')}_id")


def _are_the_same(table: InputTable, sizes: list[int]) -> bool:
    return sizes[0] == sizes[1] and table.ends is not None and np.allclose(*table.ends)


def _layout(
    table: InputTable, sizes: list[int], zones: InputTable | None, sites: InputTable | None
) -> tuple[int, int, int]:
    """The side that holds the sites, and where the sites and the zones start on theirs."""
    layouts = [
        (side, 0, 0)
        for side in (0, 1)
        if (sites is None or len(sites) == sizes[side])
        and (zones is None or len(zones) == sizes[1 - side])
    ]
    if zones and sites and table.ends and sizes == [len(zones) + len(sites)] * 2:  # all to all
        layouts = [(0, 0, len(sites)), (0, len(zones), 0)]
    if not layouts:
        listed = (counted(len(it), noun) for it, noun in ((sites, "site"), (zones, "zone")) if it)
        raise InputError(
            f"{table.name} has no ids, and its {sizes[0]:,} sources and {sizes[1]:,} destinations "
            f"cannot be the {' and '.join(listed)} of the other files. Ask the router for the "
            f"sites as sources and the zones as destinations {see('sites', 'zones')}."
        )
    if table.ends is None:
        return layouts[0]
    ends = table.ends
    km = [
        max(_km_off(sites, ends[side][site:]), _km_off(zones, ends[1 - side][zone:]))
        for side, site, zone in layouts
    ]
    if min(km) > _SNAPPED_KM:
        table.warn(
            f"some of its places lie {amount(min(km))} km or more from those in the same rows of "
            "the other files. Check that the order is the same."
        )
    return layouts[int(np.argmin(km))]


def _km_off(places: InputTable | None, lon_lat: Floats) -> float:
    """What a tenth of the rows pass, since a few may lie far from any road."""
    if places is None or places.shapes is None:
        return 0.0
    degrees = shapely.distance(places.shapes, shapely.points(lon_lat[: len(places)]))
    return float(_KM_PER_DEGREE * np.quantile(np.nan_to_num(degrees), 0.9))
