"""Zones, sites and hospitals from tables. Their points stay in the table's coordinates."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.places.locations import shapes_of
from emscore.files.places.population_groups import read_groups
from emscore.files.places.status import out_of_use
from emscore.files.table.columns import find_column, guesses, key
from emscore.files.table.ids import nearly_alike, read_ids, read_names
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, words
from emscore.files.table.values import (
    amounts,
    counts,
    flags,
    holds_flags,
    holds_numbers,
    vehicle_counts,
)
from emscore.geometry.shapes import inner_points
from emscore.messages import see
from emscore.region import TODAY, Hospitals, Sites, Zones
from emscore.text import listing

NOT_TODAY = "will have no vehicle today, but can still be chosen for a plan"
NO_DISTRICT = "No district"
_COUNTED = "(tot(al)?)?(pop|population|people|persons|residents|inhabitants|calls|incidents|demand)"
_OF_ALL = (
    r"\b(tot|total|all|ages|usual|resident|census|acs|mid|est|estimated?|e|sum|count|num|number|of"
    r"|n|ems|annual|(19|20)\d\d)\b"
)
_UNITS = {"people": ("pop", "people", "persons", "resid", "inhab"), "calls": ("call", "incident")}


@dataclass(frozen=True, eq=False)
class Demand:
    """What each row of a table asks for."""

    amounts: Floats
    unit: str
    load: Floats | None = None
    districts: tuple[str, ...] | None = None
    groups: Mapping[str, Floats] = field(default_factory=dict)


def read_demand(table: InputTable, counted_as: str) -> Demand:
    """Without a demand column each row counts 1, and the unit is `counted_as`."""
    column, load, district = (find_column(table, role) for role in ("demand", "load", "district"))
    if column is None and not table.is_declined("demand"):
        column = _long_named_demand(table)
    demand = demand_in(table, column) if column else np.ones(len(table))
    return Demand(
        amounts=demand,
        unit=unit_of(column) if column else counted_as,
        load=amounts(table, load, "load") if load else None,
        districts=_districts(table, district) if district else None,
        groups=read_groups(table, demand, has_demand=column is not None),
    )


def demand_in(table: InputTable, column: str) -> Floats:
    demand = amounts(table, column, "demand")
    if not demand.any():
        raise InputError(
            f"{table.name} has no demand at all: column {column!r} is 0 throughout. "
            f"Choose another column {see('demand_column')}."
        )
    return demand


def unit_of(column: str) -> str:
    found = (unit for unit, words in _UNITS.items() if any(word in key(column) for word in words))
    return next(found, "demand")


def _long_named_demand(table: InputTable) -> str | None:
    """The one column that counts everybody, as 'E_TOTPOP' does and 'POP_65UP' does not."""
    spare = [it for it in table.columns if it not in table.found.values() and key(it) != "id"]
    # Those most like a demand come first, since a long list is cut.
    spare.sort(key=lambda it: (not re.search(_COUNTED, key(it)), says(it, r"\w*id|code|shape")))
    numeric = [it for it in spare[:300] if holds_numbers(table, it)]
    of_all = [
        it for it in numeric if re.fullmatch(_COUNTED, re.sub(_OF_ALL, "", words(it)).strip())
    ]
    if len(of_all) == 1 and "%" not in of_all[0]:
        return table.use("demand", of_all[0])
    offered = listing(map(repr, numeric), most=60)
    offer = f" To use one of {offered}, choose it {see('demand_column')}." * bool(numeric)
    table.warn(f"no column was recognised as the demand, so each row counts 1.{offer}")
    return None


def _districts(table: InputTable, column: str) -> tuple[str, ...] | None:
    names = table.text(column)
    blank = (names == "").to_numpy(dtype=bool)
    if blank.any():
        table.note(f"there is no district on {table.where(blank)}.")
    if alike := nearly_alike(names.unique()):
        table.warn(
            f"the districts {alike} are spelled nearly alike, and count as "
            "different ones. Spell them the same if they are not."
        )
    return None if blank.all() else tuple(names.where(~blank, NO_DISTRICT).tolist())


def points_of(table: InputTable) -> Floats | None:
    if table.shapes is None:
        return None
    refuse_lines(table)
    return inner_points(table.shapes)


def refuse_lines(table: InputTable) -> None:
    lines = shapely.get_dimensions(table.shapes) == 1
    table.refuse(lines, "this is a line, and a point or a polygon is needed here.")


def read_zones(table: InputTable, wanted_ids: Collection[str] = ()) -> Zones:
    demand = read_demand(table, "zones")
    areas = np.array([False]) if table.shapes is None else shapely.get_dimensions(table.shapes) == 2
    if areas.any() and not areas.all():
        table.note(
            f"not all zones are polygons ({table.where(~areas)}), so all are shown as points."
        )
    return Zones(
        names=read_names(table, "zone_name"),
        ids=read_ids(table, "zone_id", wanted_ids),
        xy_km=points_of(table),
        shapes=table.shapes if areas.all() else None,
        demand=demand.amounts,
        demand_unit=demand.unit,
        load=demand.load,
        districts=demand.districts,
        groups=demand.groups,
    )


def read_sites(
    table: InputTable,
    wanted_ids: Collection[str] = (),
    *,
    id_role: str = "site_id",
    vehicles: int = 0,
) -> Sites:
    """`vehicles` stand at each site unless the table has a column for them."""
    today, required, forbidden, limit = (
        find_column(table, role) for role in ("vehicles", "required", "forbidden", "max_vehicles")
    )
    # A column called 'existing' gives the vehicles, unless another does.
    existing = find_column(
        table, "existing_station", lambda table, name: name != today and holds_flags(table, name)
    )
    unread = [name for name in guesses(table, "existing_station") if name not in (today, existing)]
    if unread and not existing and not table.is_declined("existing_station"):
        table.warn(f"{unread[0]!r} is not yes or no throughout, so it marks no existing station.")
    names = read_names(table, "site_name")
    sites = Sites.vacant(read_ids(table, id_role, wanted_ids), names=names, xy_km=points_of(table))
    sites = replace(
        sites,
        today=vehicle_counts(table, today, empty=vehicles) if today else sites.today + vehicles,
        required=flags(table, required) if required else sites.required,
        forbidden=flags(table, forbidden) if forbidden else sites.forbidden,
    )
    sites = replace(
        sites, existing=sites.is_existing | (flags(table, existing) if existing else False)
    )
    if (shut := out_of_use(table, NOT_TODAY)).any():
        sites = replace(sites, today=sites.today * ~shut, existing=sites.is_existing & ~shut)
    if limit:
        sites = replace(sites, max_vehicles=counts(table, limit, "vehicle limit", empty=np.inf))
    if column := find_column(table, "open_cost"):
        sites = replace(sites, open_cost=amounts(table, column, "opening cost", empty=np.nan))
    if column := find_column(table, "close_cost"):
        sites = replace(sites, close_cost=amounts(table, column, "closing cost", empty=np.nan))
    clash = sites.required & (sites.forbidden | (sites.max_vehicles == 0))
    table.refuse(clash, "the site is required, but may hold no vehicle.", fix="Change one rule.")
    if (over := sites.today > sites.max_vehicles).any():
        text = f"{table.name}: today's vehicles pass the site's limit on {table.where(over)}."
        table.reading.note(text, warning=True, topic=TODAY)
    return sites


def read_hospitals(table: InputTable) -> Hospitals:
    shapes_of(table)
    shut = out_of_use(table, "will be left out, as taking no patients", needs_emergency=True)
    if shut.all():
        raise InputError(
            f"{table.name}: by its column {table.found['status']!r}, no hospital takes patients. "
            f"Check the file, or choose none {see('status_column')}."
        )
    names = read_names(table, "hospital_name")
    ids, xy_km = read_ids(table, "hospital_id"), points_of(table)
    kept = np.flatnonzero(~shut)
    return Hospitals(
        ids=tuple(ids[k] for k in kept),
        names=names and tuple(names[k] for k in kept),
        xy_km=None if xy_km is None else xy_km[kept],
    )
