"""A command never writes over a file that it reads."""

import argparse
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from emscore.cli.changes import FUTURE_FILES
from emscore.errors import InputError
from emscore.files.formats.source import split_part

# A project is not among them, since writing to one adds a scenario.
_READ = (
    *("file", "zones", "calls", "sites", "stations", "hospitals", "boundary", "roads"),
    *("matrix", "far_matrix", "plan", "standards", "blocks", "surface", "log", "replay"),
    *("against", "today", "kinds", "posts", "survival"),
    *FUTURE_FILES,
)
_WRITTEN = ("out", "single_calls", "records")


def check_outputs(arguments: argparse.Namespace) -> None:
    def paths(names: Iterable[str]) -> list[str | Path]:
        given = [getattr(arguments, name, None) for name in names]
        items = [item for it in given for item in (it if isinstance(it, list) else [it])]
        return [it for it in items if isinstance(it, str | Path)]

    for written in paths(_WRITTEN):
        for read in paths(_READ):
            with suppress(OSError):  # one of them is not there
                if Path(written).expanduser().samefile(split_part(read)[0]):
                    raise InputError(
                        f"{written} is itself a file that this command reads, and would be lost. "
                        "Write to another name."
                    )
