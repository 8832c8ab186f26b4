"""The flags that make the region a future."""

import argparse
from typing import Any

from emscore.changes import Changes
from emscore.errors import InputError
from emscore.files.service.changes import with_changes
from emscore.messages import flag_for
from emscore.region import Region

# Each is also the name of an option of with_changes.
FUTURE: dict[str, dict[str, Any]] = {
    "growth": {
        "metavar": "FILE|N",
        "help": "zone (or district, or polygons) and factor; or one factor for all, such as 1.2",
    },
    "add_zones": {"metavar": "FILE", "help": "new neighbourhoods, with their demand"},
    "close_roads": {"metavar": "FILE", "help": "lines or areas that close the roads they cross"},
    "close_hospitals": {"action": "append", "metavar": "ID,ID", "help": "hospitals that close"},
    "add_hospitals": {"metavar": "FILE", "help": "hospitals that open"},
    "slower_handover": {"metavar": "MIN|ID=MIN,...", "help": "minutes more at the hospital"},
}
FUTURE_FILES = ("growth", "add_zones", "close_roads", "add_hospitals")


def add_change_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("changes, for a future; other flags stay those of today")
    for name, options in FUTURE.items():
        group.add_argument(flag_for(name), default=None, **options)


def changed_by(region: Region, arguments: argparse.Namespace) -> Region:
    given = {name: it for name in FUTURE if (it := getattr(arguments, name)) is not None}
    reading = {name: getattr(arguments, name) for name in ("crs", "encoding", "decimal")}
    return with_changes(region, **given, **reading) if given else region


def futures_from(arguments: argparse.Namespace, region: Region) -> dict[str, Changes]:
    """Those of --future, beside any that the region has."""
    if arguments.future and not arguments.opened:
        raise InputError("--future names a scenario of a project. Give --project FILE too.")
    futures = {name: arguments.opened.scenario(name).region.changes for name in arguments.future}
    for name in (name for name, changes in futures.items() if not changes):
        raise InputError(f"The scenario {name!r} has no changes, so it is no future.")
    is_apart = futures and region.changes and region.changes not in futures.values()
    return {"This future": region.changes, **futures} if is_apart else futures
