"""The flags that say which region, and how vehicles travel in it."""

import argparse
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from emscore.calls import CallLog
from emscore.cli.changes import FUTURE_FILES, add_change_flags, changed_by
from emscore.cli.printing import say
from emscore.cli.project import add_project_flags
from emscore.errors import InputError
from emscore.files.calls.read import read_calls
from emscore.files.examples import DEFAULT_EXAMPLE, example_log, list_examples, load_example
from emscore.files.matrix.units import MATRIX_UNITS
from emscore.files.places.plans import read_plan, read_posts
from emscore.files.places.today import with_today
from emscore.files.region.load import load_region
from emscore.files.table.columns import COLUMN_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.files.table.dates import DATE_ORDERS
from emscore.future.apply import as_logged
from emscore.messages import flag_for, named, see
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.text import listing
from emscore.travel.new_sites import with_new_sites
from emscore.travel.times import SOURCES, TURN_RULES, settings_in_use, with_travel

_FILE = {"metavar": "FILE"}
# Each is also the name of an option of load_region.
_BUILDING: dict[str, dict[str, Any]] = {
    "zones": {**_FILE, "help": "points or polygons with demand"},
    "calls": {**_FILE, "help": "a call log, with a row for each call or each unit"},
    "sites": {**_FILE, "help": "candidate sites; without it the zones are the candidates"},
    "stations": {**_FILE, "help": "today's stations"},
    "today": {**_FILE, "help": "where today's vehicles stand, as a plan file"},
    "hospitals": {**_FILE, "help": "hospitals"},
    "boundary": {**_FILE, "help": "the outline of the area"},
    "roads": {**_FILE, "help": "OpenStreetMap, GraphML or a layer of lines"},
    "matrix": {**_FILE, "help": "your own times or distances, wide or long"},
    "far_matrix": {**_FILE, "help": "to each zone's far end; --matrix then has the near ends"},
    "place": {"help": "download this place's roads from OpenStreetMap"},
    "download": {"action": "store_true", "help": "download the roads around the boundary or zones"},
    "grid": {"choices": ["square", "hex"], "help": "use grid cells as the zones"},
    "cell_km": {"type": float, "metavar": "KM", "help": "the width of a grid cell"},
    "zones_as_sites": {
        "action": argparse.BooleanOptionalAction,
        "help": "whether the zones are candidates too",
    },
    "name": {"help": "what to call the region on maps"},
    "demand_unit": {"metavar": "WORD", "help": "what demand counts, such as people or calls"},
    "group_columns": {"metavar": "A,B", "help": "columns of --zones with population groups"},
    "matrix_unit": {"choices": list(MATRIX_UNITS), "help": "default: as its column says, or min"},
}
READING: dict[str, dict[str, Any]] = {
    "crs": {"help": "of x, y columns: EPSG:32633, say, or plane for plain km"},
    "encoding": {"help": "of text files, where it cannot be told: cp1250, say"},
    "decimal": {"metavar": ".|,", "help": "the decimal mark, where it cannot be told"},
    "date_order": {"choices": list(DATE_ORDERS), "help": "of 01/02/24, where it cannot be told"},
    "time_zone": {"metavar": "NAME", "help": "for calls in UTC: Europe/Berlin, say"},
    "skip_bad_rows": {"action": "store_true", "help": "leave out bad rows, with a warning"},
    "call_types": {"action": "append", "metavar": "TYPE,TYPE", "help": "count only these calls"},
    "priorities": {"action": "append", "metavar": "P,P", "help": "count only these calls"},
    "unit_types": {"action": "append", "metavar": "TYPE,TYPE", "help": "count only these units"},
    "weekdays": {"metavar": "DAYS", "help": "count only calls on mon-fri, say, or sat,sun"},
    "hours": {"metavar": "FROM-TO", "help": "count only calls in 8-20, say, or 22-6"},
}
_BUILDING |= READING
# The option of load_region, then the field of Travel.
_TRAVEL = {
    "travel": "source",
    "speed": "speed_kmh",
    "speed_factor": "speed_factor",
    "detour": "detour",
    "delay": "delay_minutes",
    "road_speeds": "road_speeds_kmh",
    "turn_restrictions": "turn_restrictions",
    "directions": "a_directions",
}


def add_region_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("region")
    group.add_argument("--example", choices=[example.name for example in list_examples()])
    add_project_flags(group)
    for name, options in _BUILDING.items():
        group.add_argument(flag_for(name), default=None, **options)

    group = parser.add_argument_group("travel")
    group.add_argument("--travel", choices=SOURCES, help="source of times")
    group.add_argument("--speed", type=float, metavar="KMH", help="for distances; default: 60")
    group.add_argument("--speed-factor", type=float, metavar="N", help="for roads and times")
    group.add_argument("--detour", type=float, metavar="N", help="for straight lines; default: 1")
    group.add_argument("--delay", type=float, metavar="MIN", help="before leaving; default: 0")
    group.add_argument("--road-speeds", type=_speeds, metavar="CLASS=KMH,...", help="by road class")
    group.add_argument("--turn-restrictions", choices=TURN_RULES, help="on roads; default: obey")
    group.add_argument(
        "--directions",
        dest="travel_directions",
        metavar="N,N",
        help="travel by A-distance: degrees anticlockwise from east, rectilinear, 45-degree, or "
        "streets to fit them to the roads",
    )

    add_change_flags(parser)
    add_column_flags(parser, COLUMN_ROLES)


def add_column_flags(parser: argparse.ArgumentParser, roles: Iterable[str]) -> None:
    group = parser.add_argument_group("columns, where they cannot be guessed")
    for role in roles:
        group.add_argument(flag_for(f"{role}_column"), metavar="NAME", help=COLUMN_ROLES[role])


def columns_from(arguments: argparse.Namespace) -> dict[str, str]:
    """By role, the columns that were named."""
    names = {role: getattr(arguments, f"{role}_column", None) for role in COLUMN_ROLES}
    return {role: name for role, name in names.items() if name is not None}


def plan_from(path: str | Path, region: Region, arguments: argparse.Namespace) -> Plan:
    return read_plan(path, region, encoding=arguments.encoding, decimal=arguments.decimal)


def posted(plan: Plan, region: Region, arguments: argparse.Namespace) -> Plan:
    """With the posting table of --posts, if that is given, in place of any of its own."""
    if arguments.posts is None:
        return plan
    reading = {"encoding": arguments.encoding, "decimal": arguments.decimal}
    posts = read_posts(arguments.posts, with_new_sites(region, plan.new_sites), **reading)
    if posts[-1].free > plan.vehicles:
        say(
            f"Warning: {arguments.posts.name} goes up to {posts[-1].free:,} free vehicles, and the "
            f"plan has {plan.vehicles:,}. Check that the table is for this fleet."
        )
    return replace(plan, posts=posts)


def log_from(
    path: str | Path, region: Region, arguments: argparse.Namespace
) -> tuple[CallLog, tuple[Note, ...]]:
    """A call log beside the region, read with the same flags."""
    given = vars(arguments)
    reading = {name: given[name] for name in READING if given[name] is not None}
    if region.crs is None:
        reading["crs"] = PLANE
    log, notes = read_calls(path, columns=columns_from(arguments), **reading)
    return log, notes + other_filters(log, arguments)


def other_filters(log: CallLog, arguments: argparse.Namespace) -> tuple[Note, ...]:
    """A warning, if a project's region was made from other calls than the flags choose."""
    calls = arguments.opened and arguments.opened.region.calls
    if not calls or not calls.filters or calls.filters == log.filters:
        return ()
    chosen = f"these: {log.filters}" if log.filters else "all calls"
    text = f"The project counts only some calls ({calls.filters}), but the flags choose {chosen}."
    return (Note(text, warning=True),)


def log_path(arguments: argparse.Namespace) -> str | Path:
    """That of --calls, or else the example's own."""
    if arguments.calls:
        return str(arguments.calls)
    if arguments.opened and (calls := arguments.opened.region.calls):
        filters = f", with its filters ({calls.filters})" * bool(calls.filters)
        raise InputError(
            f"A project keeps no single calls. Give {calls.name} again{filters}: --calls FILE."
        )
    if not (path := example_log(arguments.example)):
        raise InputError(
            f"Give the call log: --calls FILE. For a made-up one: --example {DEFAULT_EXAMPLE}."
        )
    say(f"Note: The example's log, {path.name}, is made up. None of its calls ever happened.")
    return path


def region_beside_log(arguments: argparse.Namespace) -> Region:
    """An example or a project has its own data, so there the reading flags are the log's alone."""
    for_log = ["calls", *READING, *(f"{role}_column" for role in COLUMN_ROLES)]
    unused = dict.fromkeys(for_log if arguments.example or arguments.project else ())
    return as_logged(region_from(argparse.Namespace(**vars(arguments) | unused)))


def region_from(arguments: argparse.Namespace) -> Region:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    building = {name: given[name] for name in _BUILDING if name in given}
    travel = {name: given[name] for name in _TRAVEL if name in given and name != "directions"}
    if "travel_directions" in given:
        travel = {"travel": "a-distance", **travel, "directions": given["travel_directions"]}
    columns, is_stored = columns_from(arguments), arguments.example or arguments.project
    if "blocks" in given or "surface" in given:  # then these flags are for that file
        columns.pop("preference", None)
        if is_stored:
            building = {name: it for name, it in building.items() if name not in READING}
    if is_stored and any(
        map(given.get, ("plan", "standards", "today", "kinds", "posts", "survival"))
    ):
        building = {it: building[it] for it in building if it not in ("encoding", "decimal")}
    if is_stored and any(map(given.get, FUTURE_FILES)):
        building = {it: building[it] for it in building if it not in ("crs", "encoding", "decimal")}
    if arguments.example and arguments.project:
        raise InputError("Give either --example or --project.")
    if is_stored:
        today = building.pop("today", None)
        if building or columns:
            flags = listing(
                [*map(flag_for, building), *(flag_for(f"{it}_column") for it in columns)]
            )
            what, flag = (
                ("A project", "--project") if arguments.project else ("An example", "--example")
            )
            raise InputError(f"{what} brings its own data. Leave out {flags}, or {flag}.")
        stored = arguments.picked or arguments.opened
        region = stored.region if stored else load_example(arguments.example)
        if travel:
            changes = {_TRAVEL[name]: value for name, value in travel.items()}
            region = with_travel(region, replace(region.travel, **changes))
        if today is not None:
            region = with_today(
                region, today, encoding=arguments.encoding, decimal=arguments.decimal
            )
    elif building:
        region = load_region(**building, **travel, columns=columns)
    else:
        raise InputError(
            "Say which region: --example NAME, --project FILE, or files such as --zones FILE."
        )
    in_use = settings_in_use(region, region.travel.source)
    if "directions" in vars(arguments):  # the model uses them, whatever the travel
        in_use += ("a_directions",)
    if idle := [named(name) for name in travel if _TRAVEL[name] not in ("source", *in_use)]:
        source = f"{region.travel.source} {see('travel')}"
        if region.travel.source == "roads" and named("turn_restrictions") in idle:
            source += ", and these have no turn restrictions"
        text = f"{listing(idle)} had no effect: travel is by {source}."
        region = replace(region, notes=(*region.notes, Note(text, warning=True)))
    return changed_by(region, arguments)


def region_words(arguments: argparse.Namespace) -> list[str]:
    """The flags that named this region, without those for travel."""
    columns = [f"{role}_column" for role in COLUMN_ROLES]
    words = []
    for name in ("example", "project", *_BUILDING, *columns):
        value = getattr(arguments, name)
        if isinstance(value, bool):
            words.append(flag_for(name if value else f"no_{name}"))
        elif value is not None:
            for item in value if isinstance(value, list) else [value]:
                words += [flag_for(name), str(item)]
    return words


def _speeds(text: str) -> dict[str, float]:
    try:
        pairs = [pair.split("=") for pair in text.split(",")]
        return {name.strip(): float(kmh) for name, kmh in pairs}
    except ValueError:
        raise argparse.ArgumentTypeError("write them as primary=60,residential=30") from None
