"""emscore history"""

import argparse
from dataclasses import replace

import numpy as np

from emscore.busy.parameters import MOST_URGENT, SEED
from emscore.busy.standards_table import standards_from
from emscore.calls import CallLog
from emscore.cli.changes import FUTURE
from emscore.cli.flags import (
    add_json_flag,
    add_out_flag,
    add_parameters,
    add_standards_flag,
)
from emscore.cli.output import write_file
from emscore.cli.printing import print_json, print_notes
from emscore.cli.region import (
    READING,
    add_region_flags,
    columns_from,
    log_path,
    other_filters,
    region_beside_log,
    region_from,
)
from emscore.files.calls.read import UNPLACED, read_calls
from emscore.files.places.locations import PLACE_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.files.table.roles import CALL_ROLES
from emscore.future.apply import as_logged
from emscore.messages import flag, worded
from emscore.models.base.common import STANDARD
from emscore.region import Note, Region
from emscore.render.figures.typeset import findings_text
from emscore.render.report.history import HISTORY_FORMATS, history_bytes
from emscore.study.history.history import History, history
from emscore.study.history.zones import region_of_calls

_PARAMETERS = (
    replace(STANDARD, help="A call is in time if it is reached this soon after it came in."),
    MOST_URGENT,
    replace(SEED, help="It has no effect, since nothing here is random."),
)
_AREAS = ("zones", "sites", "stations", "today", "boundary", "roads", "matrix", "place", "download")
_LOG_ROLES = (*CALL_ROLES, *PLACE_ROLES)


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_parameters(command, _PARAMETERS)
    add_standards_flag(command)
    add_out_flag(command, f"write {', '.join(HISTORY_FORMATS)}", *HISTORY_FORMATS)
    add_json_flag(command)
    add_region_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    given = vars(arguments)
    path = log_path(arguments)
    reading = {name: given[name] for name in READING if given[name] is not None}
    columns, region = columns_from(arguments), None
    if arguments.example or arguments.project:  # then the reading flags are the log's alone
        region = region_beside_log(arguments)
        reading |= {"crs": PLANE} if region.crs is None and region.has_map else {}
    elif any(map(given.get, _AREAS)):  # the other columns are those of the region's files
        columns = {role: name for role, name in columns.items() if role in _LOG_ROLES}
    log, notes = read_calls(path, columns=columns, keep_unplaced=True, **reading)
    notes += other_filters(log, arguments)
    if region is None:
        region, region_notes = _region_for(log, arguments)
        notes += region_notes
    standards = [
        standard
        for source in arguments.standards or ()
        for standard in standards_from(source, region, encoding=arguments.encoding)
    ]
    saved = arguments.saved_stress
    past = history(
        log,
        region,
        standard=arguments.standard,
        standards=standards or saved.get("standards"),
        most_urgent=arguments.most_urgent or saved.get("most_urgent"),
    )
    past = replace(past, notes=tuple(dict.fromkeys((*past.notes, *notes))))
    about = log.name + f" ({log.filters})" * bool(log.filters)
    try:
        if arguments.json:
            print_json(past.as_json())
        else:
            print(_text(about, past))
        print_notes(past.notes)
    finally:  # a reader that has had enough, such as `head`, must not cost the files
        about += ". It is made up: none of these calls happened." * (not arguments.calls)
        for out in arguments.out:
            write_file(out, [history_bytes(past, about, out.suffix)])


def _region_for(log: CallLog, arguments: argparse.Namespace) -> tuple[Region, tuple[Note, ...]]:
    """A region reads the log for itself, so it is made only where a flag asks for one."""
    given = vars(arguments)
    is_asked = any(map(given.get, (*_AREAS, "grid", "cell_km", *FUTURE)))
    if np.isnan(log.lon_lat).all():
        unused = Note("The region's files are not used, since no call has a place.", warning=True)
        return region_of_calls(log), (unused,) * is_asked
    if not is_asked and str(arguments.crs).lower() != PLANE:
        return region_of_calls(log), ()
    region = as_logged(region_from(arguments))
    notes = (*region.notes, *region.travel_notes)
    return region, tuple(it for it in notes if it.topic != UNPLACED)


def _text(about: str, past: History) -> str:
    sections = {heading: findings_text(its) for heading, its in past.sections.items()}
    sections["What is missing"] = "\n".join(f"  {worded(it, flag)}" for it in past.missing)
    title = f"What happened in {about}"
    return "\n\n".join([title, *(f"{it.upper()}\n{text}" for it, text in sections.items() if text)])
