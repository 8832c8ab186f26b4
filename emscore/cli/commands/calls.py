"""emscore calls"""

import argparse
from pathlib import Path

from emscore.cli.flags import Commands, add_command
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.region import READING
from emscore.files.calls.read import read_calls
from emscore.files.calls.summary import summarise
from emscore.files.places.locations import PLACE_ROLES
from emscore.files.table.columns import COLUMN_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.files.table.roles import CALL_ROLES
from emscore.messages import flag_for
from emscore.render.export.formats import write_file
from emscore.render.figures.calls import calls_csv, calls_text
from emscore.scoring.observed import calls_as_json

_ROLES = (*CALL_ROLES, *PLACE_ROLES)


def add_to(commands: Commands) -> None:
    command = add_command(commands, "calls", "Sum up a call log: its rate, week and times.")
    command.add_argument("file", help="with a row for each call or each unit")
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument(
        "--single-calls",
        type=Path,
        metavar="FILE",
        help="write each cleaned call, with its place and time, as CSV",
    )
    for name, options in READING.items():
        command.add_argument(flag_for(name), **options)
    group = command.add_argument_group("columns, where they cannot be guessed")
    for role in _ROLES:
        group.add_argument(flag_for(f"{role}_column"), metavar="NAME", help=COLUMN_ROLES[role])
    command.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> None:
    given = vars(arguments)
    columns = {role: given[f"{role}_column"] for role in _ROLES}
    log, notes = read_calls(arguments.file, columns=columns, **{it: given[it] for it in READING})
    summary = summarise(log)
    if arguments.json:
        content = calls_as_json(summary) | {"notes": [note.text for note in notes]}
        print_json(content)
    else:
        print(calls_text(summary))
    print_notes(notes)
    if path := arguments.single_calls:
        write_file(path, [calls_csv(log, plain=str(arguments.crs).lower() == PLANE)])
        say(f"Wrote {path}")
