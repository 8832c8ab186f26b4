"""emscore calls"""

import argparse
from pathlib import Path

from emscore.cli.flags import (
    add_json_flag,
)
from emscore.cli.output import write_file
from emscore.cli.printing import print_json, print_notes
from emscore.cli.region import READING, add_column_flags, columns_from
from emscore.files.calls.read import read_calls
from emscore.files.calls.summary import summarise
from emscore.files.places.locations import PLACE_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.files.table.roles import CALL_ROLES
from emscore.messages import flag_for
from emscore.render.figures.calls import calls_csv, calls_text
from emscore.scoring.observed import calls_as_json


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    command.add_argument("file", help="with a row for each call or each unit")
    add_json_flag(command)
    command.add_argument(
        "--single-calls",
        type=Path,
        metavar="FILE",
        help="write each cleaned call, with its place and time, as CSV",
    )
    for name, options in READING.items():
        command.add_argument(flag_for(name), **options)
    add_column_flags(command, (*CALL_ROLES, *PLACE_ROLES))


def _run(arguments: argparse.Namespace) -> None:
    reading = {name: getattr(arguments, name) for name in READING}
    log, notes = read_calls(arguments.file, columns=columns_from(arguments), **reading)
    summary = summarise(log)
    if arguments.json:
        content = calls_as_json(summary) | {"notes": [note.text for note in notes]}
        print_json(content)
    else:
        print(calls_text(summary))
    print_notes(notes)
    if path := arguments.single_calls:
        write_file(path, [calls_csv(log, plain=str(arguments.crs).lower() == PLANE)])
