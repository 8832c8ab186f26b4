"""Plans, and today's deployment, from tables of site ids."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from emscore.errors import InputError
from emscore.files.formats.find_table import is_total
from emscore.files.formats.read import read_table
from emscore.files.places.locations import PLACE_ROLES, located
from emscore.files.places.plan_parts import plan_part
from emscore.files.places.posts import post_columns, posts_in
from emscore.files.places.units import has_duty, unguarded, unit_columns, units_in
from emscore.files.table.columns import (
    chosen_column,
    find_column,
    guesses,
    is_known_name,
    key,
    lacks_column,
)
from emscore.files.table.coordinates import PLANE
from emscore.files.table.ids import as_whole, best_match, filled_ids, folded
from emscore.files.table.input_table import InputTable, Reading, clean, written
from emscore.files.table.options import offering_only
from emscore.files.table.values import flags_of, holds_numbers, vehicle_counts
from emscore.messages import see
from emscore.plan import NEW_SITE_PREFIX, Plan
from emscore.region import TODAY, Region, Sites
from emscore.text import listing
from emscore.units import AMBULANCE, Post, VehicleKind

_NOT_COUNTS = (*PLACE_ROLES, "station_id", "site_name", "district")
_VEHICLE_IDS = ("unit", "unitid", "vehicleid", "ambulanceid", "callsign")
_IN_THE_FILE = (
    "For a plan, do so in the file: name its columns 'site' and 'vehicles', and give a new site "
    "'lat' and 'lon' in degrees."
)


@offering_only("encoding", "decimal", instead=_IN_THE_FILE)
def read_plan(
    path: str | Path, region: Region, *, encoding: str | None = None, decimal: str | None = None
) -> Plan:
    """Read a plan from a file, and check its sites against a region.

    A site is given by its id, or by its name if no other site has that name. One whose id starts
    with `new_` need not be in the region: its row gives `lat` and `lon` in degrees, or `x` and `y`
    in km where the region has plain coordinates. The sites' rules and limits are not checked here.

    Args:
        path: A table with the columns `site` and `vehicles`, a plan exported as CSV, Excel,
            GeoJSON or GeoPackage, or a result saved as JSON. Without `vehicles`, each row is one
            vehicle, which may have a `unit` (its call sign), a `kind`, and `days`, `from` and `to`.
            The rows of one unit are then its shifts. End it in `#name` to pick a sheet or layer.
        region: The region whose sites the plan refers to.
        encoding: Of a text file that is not UTF-8 or UTF-16, such as "cp1250". Default: a guess.
        decimal: "." or ",", for numbers that could be read with either. Default: as the file shows.

    Returns:
        The units, the places of any new sites, and the posting table of an export that has one.

    Raises:
        InputError: If the file cannot be read, names a site that the region lacks, gives one site
            two counts, or has a count that is not a whole number from 0 up. Also if it has a row
            for each site and no `vehicles`, but other numbers that could be the counts, and no
            column such as `unit` that shows each row to be a vehicle. Also if days or times cannot
            be read, or one unit has two sites, two kinds or shifts that overlap.
    """
    reading = plan_reading(region, encoding, decimal)
    plan = checked_plan(plan_table(path, "stations", region.sites, reading), region.sites)
    if (posts := plan_part(path, "posts", reading)) is None:
        return plan
    return replace(plan, posts=_posts(posts, _with_new(region.sites, plan.new_sites)))


@offering_only("encoding", "decimal", instead="For a posting table, do so in the file.")
def read_posts(
    path: str | Path, region: Region, *, encoding: str | None = None, decimal: str | None = None
) -> tuple[Post, ...]:
    """Read a posting table, for `dataclasses.replace(plan, posts=...)`.

    Args:
        path: A table of `free`, `site` and `vehicles`: when so many ambulances are free, so many
            wait at that site. Without `vehicles`, each row is one. Or an exported plan with posts.
        region: The region whose sites the table refers to, by id or by name.
        encoding: Of a text file that is not UTF-8 or UTF-16, such as "cp1250". Default: a guess.
        decimal: "." or ",", for numbers that could be read with either. Default: as the file shows.

    Returns:
        The posts, from the fewest free.

    Raises:
        InputError: The file cannot be read, a site is unknown, or the vehicles for some number
            free do not add up to it. The message names the rows.
    """
    reading = plan_reading(region, encoding, decimal)
    table = plan_part(path, "posts", reading) or read_table(path, "posts", reading)
    return _posts(table, region.sites)


def _posts(table: InputTable, sites: Sites) -> tuple[Post, ...]:
    return posts_in(table, known_ids(table, post_columns(table)["site"], sites))


def check_kinds(
    path: str | Path, region: Region, kinds: Collection[VehicleKind], reading: Reading
) -> None:
    """Refuse the rows of a plan file whose kind is none of these."""
    table = plan_table(path, "stations", region.sites, reading)
    if column := unit_columns(table).get("kind"):
        known = {"", AMBULANCE, *(folded(it.name) for it in kinds)}
        unknown = [folded(unguarded(table, it)) not in known for it in table.text(column)]
        fix = f"The kinds {see('kinds')} are {listing(repr(it.name) for it in kinds)}."
        table.refuse(np.array(unknown), "there is no such kind of vehicle.", column, fix)


def plan_reading(region: Region, encoding: str | None, decimal: str | None) -> Reading:
    return Reading(encoding=encoding, decimal=decimal, crs=None if region.crs else PLANE)


def plan_table(path: str | Path, purpose: str, sites: Sites, reading: Reading) -> InputTable:
    """Of a file with several parts, the units say more than the stations."""
    if units := plan_part(path, "units", reading):
        return replace(units, reading=reading.for_file(purpose)).without_skipped()
    return read_table(path, purpose, reading, keep_total=any(map(is_total, sites.ids)))


def check_counts(table: InputTable, sites: Sites | None = None) -> None:
    """Refuse counts that are not whole, and a column of numbers that may be unread counts."""
    column = site_column(table, sites)
    if vehicles := find_column(table, "vehicles"):
        vehicle_counts(table, vehicles, empty=None)
        return
    lists_vehicles = any(
        key(name) in _VEHICLE_IDS and table.text(name).is_unique for name in table.columns
    )
    lists_vehicles = lists_vehicles or has_duty(unit_columns(table))
    if lists_vehicles or table.is_declined("vehicles") or not table.text(column).is_unique:
        return
    labels = {name for role in _NOT_COUNTS for name in guesses(table, role)}
    unread = [name for name in table.columns if name != column and name not in labels]
    # A column of ones gives the same plan whether or not it is the count.
    numeric = [it for it in unread if holds_numbers(table, it) and (table.text(it) != "1").any()]
    if numeric:
        raise InputError(
            f"{table.name} has no column called 'vehicles', but has numbers in "
            f"{listing(map(repr, numeric))}. Name the columns 'site' and 'vehicles'."
        )


def checked_plan(table: InputTable, sites: Sites) -> Plan:
    """The plan in a plan file, with any new sites."""
    check_counts(table, sites)
    new_sites = _new_sites(table, sites)
    return replace(plan_in(table, _with_new(sites, new_sites)), new_sites=new_sites)


def _with_new(sites: Sites, ids: Collection[str]) -> Sites:
    return Sites.vacant((*sites.ids, *ids), names=(*sites.labels, *ids)) if ids else sites


def _new_sites(table: InputTable, sites: Sites) -> dict[str, tuple[float, float]]:
    column = site_column(table, sites)
    ids = table.text(column)
    new = flags_of(ids.str.startswith(NEW_SITE_PREFIX) & ~ids.isin(sites.ids))
    if not new.any():
        return {}
    if (shapes := located(table.only(new)).shapes) is None:
        fix = "Add the columns lat and lon (or x and y)."
        raise table.fault(new, "a new site needs its coordinates.", column, fix)
    points = shapely.get_coordinates(shapely.centroid(shapes)).tolist()
    return {id_: (east, north) for id_, (east, north) in zip(ids[new], points, strict=True)}


def plan_in(table: InputTable, sites: Sites) -> Plan:
    vehicles = find_column(table, "vehicles")
    column = site_column(table, sites)
    if column in sites.ids and not is_known_name(column):
        raise InputError(
            f"{table.name} starts with the site {column!r}, not with a column name. "
            "Add a first row that says 'site'."
        )
    ids = known_ids(table, column, sites)
    described = unit_columns(table)
    if vehicles is None:
        if not has_duty(described):
            text = "no column gives the number of vehicles, so each row is one vehicle."
            table.reading.note(f"{table.name}: {text}", topic=TODAY)
        units = units_in(table, ids, [1] * len(ids))
        return Plan(units=units)
    if has_duty(described) or "kind" in described:
        return Plan(
            units=units_in(table, ids, vehicle_counts(table, vehicles, empty=None).tolist())
        )
    seen = Counter(ids)
    repeated = np.array([seen[id_] > 1 for id_ in ids])
    table.refuse(repeated, "the site is listed more than once.", column, "Give it one row.")
    return Plan(dict(zip(ids, vehicle_counts(table, vehicles, empty=None).tolist(), strict=True)))


def site_column(table: InputTable, sites: Sites | None = None) -> str:
    """The column that says which site each row is about."""
    # In a list of vehicles, 'station' is the site and 'id' is the vehicle.
    named = [name for name in guesses(table, "matrix_site") if not key(name).endswith("name")]
    if (described := unit_columns(table)).keys() >= {"from", "to"}:
        named = [name for name in named if name != described["from"]]
    column = chosen_column(table, "station_id") or next(iter(named), None)
    column = column or find_column(table, "station_id")
    if column is None and not table.is_declined("station_id"):
        free = [name for name in table.columns if name not in guesses(table, "vehicles")]
        column = free[0] if len(free) == 1 else best_match(table, free, sites.ids if sites else ())
        column = column or next(iter(guesses(table, "site_name")), None)
    if column is None:
        raise lacks_column(table, "station_id")
    return table.use("station_id", column)


def known_ids(table: InputTable, column: str, sites: Sites) -> list[str]:
    known = {as_whole(id_): id_ for id_ in sites.ids} | {clean(id_): id_ for id_ in sites.ids}
    known |= {id_: id_ for id_ in sites.ids}
    names = Counter(sites.labels)
    by_name = {
        name: id_ for id_, name in zip(sites.ids, sites.labels, strict=True) if names[name] == 1
    }
    typed = Counter(map(folded, sites.labels))
    by_typed_name = {folded(name): id_ for name, id_ in by_name.items() if typed[folded(name)] == 1}
    filled_ids(table, column)
    ids = []
    for text in map(written, table.cells[column]):
        # A CSV export puts an apostrophe before text that a spreadsheet would take for a formula.
        forms = [text[1:], text] if table.separator and text.startswith("'") else [text]
        forms += [clean(form) for form in forms]
        exact = next((each[f] for each in (known, by_name) for f in forms if f in each), "")
        # A program that takes ids for numbers writes 7 as 7.0.
        plain = folded(forms[-1])
        ids.append(exact or by_typed_name.get(plain) or known.get(plain.removesuffix(".0"), ""))
    some = listing(map(repr, sites.ids), most=5)
    fix = f"Its site ids are {some}; they are compared as text, so leading zeros count."
    table.refuse(np.array([not id_ for id_ in ids]), "the region has no such site.", column, fix)
    return ids
