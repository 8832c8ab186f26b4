"""The emscore command: parse, run one subcommand, and turn errors into exit codes."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib.metadata import version

from emscore.cli.commands import (
    baseline,
    calibrate,
    calls,
    compare,
    evaluate,
    history,
    improve,
    models,
    posts,
    recommend,
    report,
    roster,
    solve,
    sweep,
)
from emscore.cli.overwriting import check_outputs
from emscore.cli.printing import say
from emscore.cli.project import with_project
from emscore.errors import EmsError
from emscore.messages import marked

COMMANDS = (
    recommend,
    solve,
    evaluate,
    improve,
    posts,
    roster,
    history,
    baseline,
    calibrate,
    compare,
    sweep,
    report,
    calls,
    models,
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="emscore", description="Decide where ambulances stand.")
    parser.add_argument("--version", action="version", version=f"emscore {version('emscore')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        command.add_to(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console that lacks a letter of some name
    arguments = build_parser().parse_args(argv)
    try:
        check_outputs(arguments)
        arguments.run(with_project(arguments))
        sys.stdout.flush()
    except EmsError as error:
        say(f"emscore: {marked(error)}")
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
