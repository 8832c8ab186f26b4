"""The part of `emscore evaluate` that tests a plan with busy vehicles."""

import argparse
from pathlib import Path

from emscore.busy.evaluate import stress_test
from emscore.cli.flags import (
    add_runner_flags,
)
from emscore.cli.operations import JUDGING, add_operations_flags
from emscore.cli.output import deliver, write_file
from emscore.cli.project import stress_settings
from emscore.cli.region import log_from, plan_from
from emscore.errors import InputError
from emscore.messages import flag_for, named
from emscore.models.base.common import scoring_terms
from emscore.region import Note, Region
from emscore.render.export.simulated_calls import records_csv
from emscore.scoring.scenario import Scenario
from emscore.text import listing

_SHARED = [it.name for it in scoring_terms()]
_OWN = [it for it in JUDGING if it.name not in _SHARED]


def add_stress_flags(parser: argparse.ArgumentParser) -> None:
    add_operations_flags(parser, scoring_terms())
    group = parser.add_argument_group("the stress test, for --method hypercube or simulation")
    group.add_argument(
        "--against",
        metavar="today|NAME|FILE",
        help="compare with today's plan, a scenario of the project, or a plan file",
    )
    group.add_argument(
        "--replay",
        nargs="?",
        const="",
        metavar="FILE",
        help="simulate the calls of this log, or of --calls, in place of random ones",
    )
    group.add_argument("--records", type=Path, metavar="FILE", help="write each call to a .csv")
    add_runner_flags(group)


def check_stress_flags(arguments: argparse.Namespace) -> None:
    """A flag that the method cannot use is refused, rather than passed over."""
    names = ["replay", "records", "workers", "cluster"] if arguments.method != "simulation" else []
    names += ["against"] * (arguments.method == "static")
    if unused := [flag_for(name) for name in names if getattr(arguments, name) is not None]:
        raise InputError(f"Give --method simulation, or leave out {listing(unused)}.")
    if arguments.records and arguments.records.suffix.lower() != ".csv":
        raise InputError(f"--records writes a .csv file, not {arguments.records.name!r}.")


def run_stress(scenario: Scenario, arguments: argparse.Namespace) -> None:
    from emscore.busy.simulation.records import call_records  # Numba is slow to load

    region = scenario.region
    log, notes = None, tuple[Note, ...]()
    if arguments.replay is not None:
        if not (path := arguments.replay or arguments.calls):
            raise InputError(
                "Say which log to replay: --replay FILE, or --replay beside --calls FILE."
            )
        log, notes = log_from(path, region, arguments)
    notes = tuple(note for note in notes if note not in region.notes)
    if arguments.busy is not None:
        notes += (Note(f"This method works out the time busy, so {named('busy')} is not used."),)
    tested = stress_test(
        scenario,
        method=arguments.method,
        against=_other(region, arguments),
        replay=log,
        notes=notes,
        workers=arguments.workers,
        cluster=arguments.cluster,
        **stress_settings(_OWN, arguments, region),
    )
    try:
        deliver(tested, arguments)
    finally:
        if arguments.records and tested.trial:
            write_file(arguments.records, records_csv(call_records(tested.trial)))


def _other(region: Region, arguments: argparse.Namespace) -> Scenario | None:
    name = arguments.against
    if name is None:
        return None
    if arguments.opened and name in arguments.opened.names:
        return Scenario.of(region, arguments.opened.scenario(name).plan, title=name)
    if name == "today":
        return Scenario.today(region)
    return Scenario.of(region, plan_from(name, region, arguments), title=Path(name).name)
