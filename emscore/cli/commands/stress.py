"""The part of `emscore evaluate` that tests a plan with busy vehicles."""

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from emscore.busy.findings import figure_interval
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.standards_table import standards_from
from emscore.calls import CallLog
from emscore.cli.flags import add_parameter, add_runner_flags, read_parameters
from emscore.cli.output import deliver
from emscore.cli.printing import say
from emscore.cli.region import READING, plan_from
from emscore.disk import replacing, unwritable
from emscore.errors import InputError
from emscore.files.calls.read import read_calls
from emscore.files.table.columns import COLUMN_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.findings import Figure, Table
from emscore.messages import flag_for, named
from emscore.models.base.common import scoring_terms
from emscore.region import Note, Region
from emscore.render.export.simulated_calls import records_csv
from emscore.scoring.scenario import Scenario
from emscore.standards import PRESETS
from emscore.text import amount, counted, listing
from emscore.travel.times import describe_travel

if TYPE_CHECKING:
    from emscore.busy.stress import StressTest

_SHARED = [it.name for it in scoring_terms()]
_OWN = [it for it in (*OPERATION_PARAMETERS, *RUN_PARAMETERS) if it.name not in _SHARED]


def add_stress_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("busy vehicles, for --method hypercube or simulation")
    group.add_argument(
        "--standards",
        action="append",
        metavar="NAME|FILE",
        help=f"a table of standards, or a preset: {', '.join(PRESETS)}; may be repeated",
    )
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
    for parameter in _OWN:
        add_parameter(group, parameter)


def check_stress_flags(arguments: argparse.Namespace) -> None:
    """A flag that the method cannot use is refused, rather than passed over."""
    names = ["replay", "records", "workers", "cluster"] if arguments.method != "simulation" else []
    if arguments.method == "static":  # a project may have filled in the seed
        names += ["standards", "against", *(it.name for it in _OWN if it.name != "seed")]
    if unused := [flag_for(name) for name in names if getattr(arguments, name) is not None]:
        raise InputError(f"Give --method simulation, or leave out {listing(unused)}.")
    if arguments.records and arguments.records.suffix.lower() != ".csv":
        raise InputError(f"--records writes a .csv file, not {arguments.records.name!r}.")


def run_stress(scenario: Scenario, arguments: argparse.Namespace) -> None:
    from emscore.busy.simulation.records import call_records  # Numba is slow to load
    from emscore.busy.stress import stress_test

    region, sources = scenario.region, arguments.standards or ()
    standards = [
        it
        for source in sources
        for it in standards_from(source, region, encoding=arguments.encoding)
    ]
    log, notes = _log(region, arguments)
    if arguments.busy is not None:
        notes += (Note(f"This method works out the time busy, so {named('busy')} is not used."),)
    tested = stress_test(
        scenario,
        method=arguments.method,
        standards=standards or None,
        against=_other(region, arguments),
        replay=log,
        workers=arguments.workers,
        cluster=arguments.cluster,
        **read_parameters(_OWN, arguments, region),
    )
    tested = replace(tested, score=replace(tested.score, notes=(*tested.score.notes, *notes)))
    try:
        deliver(tested, arguments, _summary(tested))
    finally:
        if arguments.records and tested.trial:
            _write(arguments.records, records_csv(call_records(tested.trial)))


def _log(region: Region, arguments: argparse.Namespace) -> tuple[CallLog | None, tuple[Note, ...]]:
    if arguments.replay is None:
        return None, ()
    if not (path := arguments.replay or arguments.calls):
        raise InputError("Say which log to replay: --replay FILE, or --replay beside --calls FILE.")
    given = vars(arguments)
    columns = {role: it for role in COLUMN_ROLES if (it := given[f"{role}_column"]) is not None}
    reading = {name: given[name] for name in READING if given[name] is not None}
    if region.crs is None:
        reading["crs"] = PLANE
    log, notes = read_calls(path, columns=columns, **reading)
    return log, tuple(note for note in notes if note not in region.notes)


def _other(region: Region, arguments: argparse.Namespace) -> Scenario | None:
    name = arguments.against
    if name is None:
        return None
    if arguments.opened and name in arguments.opened.names:
        return Scenario.of(region, arguments.opened.scenario(name).plan, title=name)
    if name == "today":
        return Scenario.today(region)
    return Scenario.of(region, plan_from(name, region, arguments), title=Path(name).name)


def _write(path: Path, pieces: Iterable[bytes]) -> None:
    try:
        with replacing(path) as file:
            file.writelines(pieces)
    except OSError as error:
        raise unwritable(path, error) from None
    say(f"Wrote {path}")


def _summary(tested: "StressTest") -> str:
    score = tested.score
    fleet = counted(tested.plan.vehicles, "vehicle")
    lines = [f"{tested.region.name}: {tested.title}", describe_travel(tested.region)]
    lines += ["", f"By {score.method}: {fleet}, {amount(tested.operations.calls_per_hour)} calls/h"]
    if score.overloaded:
        lines.append("  The fleet is overloaded: the queue does not clear.")
    intervals = {key: f"95%: {figure_interval(score, key)}" for key in score.intervals}
    figures = [it for it in tested.findings if isinstance(it, Figure)]
    lines += aligned([(it.label, it.text, intervals.get(it.key, "")) for it in figures])
    for table in (it for it in tested.findings if isinstance(it, Table)):
        lines += ["", table.title, *aligned([table.columns, *table.rows])]
        lines += [f"  {table.caption}"] if table.caption else []
    return "\n".join(lines)


def aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, map(str, row), widths)).rstrip() for row in rows]
