"""The emscore command: parse, run one subcommand, and turn errors into exit codes.

Only the command that is asked for is imported, so that the list of them comes at once.
"""

import argparse
import io
import os
import sys
from collections.abc import Container, Sequence
from importlib import import_module
from importlib.metadata import version

from emscore.errors import EmsError

COMMANDS = {
    "recommend": "Find the plan that does best for callers, and the moves from today.",
    "solve": "Find a plan with one model.",
    "evaluate": "Score a plan, or today's deployment.",
    "improve": "Move vehicles so that a plan copes better when busy.",
    "fleet-size": "Find the smallest fleet that meets the standards.",
    "roster": "Choose the ambulances' shifts and sites, or rank one more shift.",
    "posts": "Make a posting table: where the free ambulances wait, by how many are free.",
    "history": "Say from a call log what was late, where and why.",
    "baseline": "Fit a model of today to a dispatch log, and prove it on days that it never saw.",
    "calibrate": "Fit delay, speed and spread to observed calls.",
    "compare": "Run several models, and score them side by side.",
    "sweep": "Solve one model for many values of a parameter.",
    "report": "Write a report for a council, as HTML or PDF.",
    "calls": "Sum up a call log: its rate, week and times.",
    "models": "List the models and their parameters.",
}
# The others each have a module of their name, with `add_flags`.
_ELSEWHERE = {"fleet-size": ("improve", "add_fleet_size_flags")}


def build_parser(wanted: Container[str] = COMMANDS) -> argparse.ArgumentParser:
    """Commands that are not `wanted` are listed, but have no flags."""
    parser = argparse.ArgumentParser(prog="emscore", description="Decide where ambulances stand.")
    parser.add_argument("--version", action="version", version=f"emscore {version('emscore')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        # No abbreviations: a flag added later must not break a script that shortened another.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in wanted:
            module, function = _ELSEWHERE.get(name, (name, "add_flags"))
            getattr(import_module(f"emscore.cli.commands.{module}"), function)(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console that lacks a letter of some name
    words = sys.argv[1:] if argv is None else argv
    return _run(build_parser([it for it in words if it in COMMANDS][:1]).parse_args(words))


def _run(arguments: argparse.Namespace) -> int:
    from emscore.cli.overwriting import check_outputs
    from emscore.cli.printing import say
    from emscore.cli.project import with_project
    from emscore.messages import marked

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
