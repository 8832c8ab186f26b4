"""Today's vehicles from a plan file, in place of those that a region has."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.files.places.plans import checked_plan, plan_reading, plan_table, site_column
from emscore.files.places.status import out_of_use
from emscore.files.table.columns import report_columns
from emscore.files.table.input_table import InputTable, Reading
from emscore.files.table.options import offering_only
from emscore.region import TODAY, Note, Region, Sites
from emscore.text import counted, listing
from emscore.travel.new_sites import with_new_sites

_IN_THE_FILE = (
    "For today's vehicles, do so in the file: name its columns 'site' and 'vehicles', or give each "
    "vehicle a row with its 'site'."
)


def with_today(
    region: Region, path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> Region:
    """A region with today's vehicles read from a file, in place of those that it had.

    Args:
        region: The region to start from, which is not changed.
        path: A plan file, as for `read_plan`: `site` and `vehicles`, or a row for each vehicle. A
            site that it does not list has no vehicle. Units keep their kinds and hours.
        encoding: Of a text file that is not UTF-8 or UTF-16, such as "cp1250". Default: a guess.
        decimal: "." or ",", for numbers that could be read with either. Default: as the file shows.

    Returns:
        The new region, with a note of what was read. A station that is left empty is still an
        existing station. The models' default fleet is the file's, also in an example.

    Raises:
        InputError: If `read_plan` would refuse the file, if it has no vehicle, or if it gives a
            site more vehicles than that holds.
    """
    return with_today_read(region, path, plan_reading(region, encoding, decimal), {})


@offering_only("encoding", "decimal", instead=_IN_THE_FILE)
def with_today_read(
    region: Region, path: str | Path, reading: Reading, site_of_station: Mapping[str, str]
) -> Region:
    """`site_of_station` gives the id that each station of the stations file has as a site."""
    table = plan_table(path, "today", region.sites, reading)
    table = table.only(~out_of_use(table, "can be no part of today's fleet"))
    plan = checked_plan(_with_site_ids(table, region.sites, site_of_station), region.sites)
    if not plan.vehicles:
        raise InputError(f"{table.name} has no vehicles. Check that it is the right file.")
    region = with_new_sites(region, plan.new_sites)
    sites = region.sites
    today = plan.counts(sites)
    _check_room(table, sites, today)
    report_columns(reading)
    stations = counted(int(np.count_nonzero(today)), "station")
    table.note(f"today's fleet is {counted(plan.vehicles, 'vehicle')} at {stations}.")
    if sites.is_existing.any() and (new := (today > 0) & ~sites.is_existing).any():
        named = listing(sites.labels[j] for j in np.flatnonzero(new))
        table.warn(f"it has vehicles where no station was known: {named}. Check the ids.")
    suggested = {k: it for k, it in region.suggested.items() if k not in ("vehicles", "off_duty")}
    if plan.has_hours:
        duty = np.sum([it.duty_by_hour for it in plan.units], axis=0).round()
        table.note(f"from {duty.min():.0f} to {duty.max():.0f} are on duty in an hour of the week.")
    return replace(
        region,
        sites=replace(sites, today=today, existing=sites.is_existing | (today > 0)),
        notes=(
            *(it for it in region.notes if it.topic != TODAY),
            *(Note(it.text, it.warning, TODAY) for it in reading.notes),
        ),
        suggested=suggested,
        today_units=plan.units,
    )


def _with_site_ids(
    table: InputTable, sites: Sites, site_of_station: Mapping[str, str]
) -> InputTable:
    """A file that goes by the stations' own ids must not land on candidates with the same ones."""
    stations = [id_ for id_, flag in zip(sites.ids, sites.is_existing, strict=True) if flag]
    site_of = {id_.removeprefix("station "): id_ for id_ in stations}
    site_of |= {id_: id_ for id_ in stations} | dict(site_of_station)
    column = site_column(table, sites)
    ids = table.text(column)
    renamed = [f"{it!r} is {site_of[it]!r}" for it in ids.unique() if site_of.get(it, it) != it]
    if not renamed or not ids.isin(site_of).all():
        return table
    table.note(f"its ids are read as those of the stations, so {listing(renamed)}.")
    return replace(table, cells=table.cells.assign(**{column: ids.map(site_of)}))


def _check_room(table: InputTable, sites: Sites, today: Ints) -> None:
    crowded = [
        f"{today[j]:,} at {sites.labels[j]} (room for {sites.max_vehicles[j]:g})"
        for j in np.flatnonzero(today > sites.max_vehicles)
    ]
    if crowded:
        raise InputError(
            f"{table.name} has more vehicles than a site holds: {listing(crowded)}. Correct the "
            "file, or raise the site's vehicle limit."
        )
