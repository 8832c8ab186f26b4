"""emscore roster"""

import argparse
from dataclasses import asdict
from typing import Any

from emscore.cli.commands.solve import stop_on_interrupt
from emscore.cli.flags import (
    add_parameters,
    add_plan_flag,
    add_runner_flags,
    read_parameters,
)
from emscore.cli.operations import add_operations_flags, operations_from
from emscore.cli.output import add_output_flags, deliver, write_file
from emscore.cli.region import add_region_flags, plan_from, region_from
from emscore.errors import InputError
from emscore.messages import named
from emscore.models.base.common import STANDARD
from emscore.plan import Plan
from emscore.region import Region
from emscore.render.export.sheets import rows_csv
from emscore.render.figures.typeset import findings_text
from emscore.scoring.scenario import Scenario
from emscore.study.roster.parameters import ONE_MORE_PARAMETERS, ROSTER_PARAMETERS
from emscore.text import listing

_PARAMETERS = tuple(dict.fromkeys((STANDARD, *ROSTER_PARAMETERS, *ONE_MORE_PARAMETERS)))


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    group = command.add_argument_group("parameters")
    add_parameters(group, _PARAMETERS)
    group.add_argument(
        "--one-more-shift", action="store_true", help="rank one more shift for the plan instead"
    )
    add_plan_flag(group, "the plan to begin with; default: --scenario or today's")
    add_runner_flags(add_operations_flags(command, _PARAMETERS))
    add_region_flags(command)
    add_output_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    region, is_one_more = region_from(arguments), arguments.one_more_shift
    own = (STANDARD, *(ONE_MORE_PARAMETERS if is_one_more else ROSTER_PARAMETERS))
    idle = [it.name for it in _PARAMETERS if it not in own and getattr(arguments, it.name)]
    if idle := [named(it) for it in idle if it != "time_limit"]:
        verb = "Leave out" if is_one_more else "Give"
        raise InputError(f"{verb} --one-more-shift to use {listing(idle)}.")
    settings = read_parameters(own, arguments, region) | operations_from(arguments, region)
    settings |= {"workers": arguments.workers, "cluster": arguments.cluster}
    plan = arguments.picked and arguments.picked.plan
    if arguments.plan:
        plan = plan_from(arguments.plan, region, arguments)
    (_one_more if is_one_more else _roster)(region, plan, settings, arguments)


def _roster(
    region: Region, plan: Plan | None, settings: dict[str, Any], arguments: argparse.Namespace
) -> None:
    from emscore.study.roster.roster import roster  # Numba is slow to load

    with stop_on_interrupt() as stop:
        found = roster(region, plan=plan, stop=stop, **settings)
    text = f"{region.name}: {found.title}\n{found.summary}\n\n{findings_text(found.findings)}"
    tables = [it for it in arguments.out if it.suffix.lower() == ".csv"]
    others = {"out": [it for it in arguments.out if it not in tables]}
    try:
        deliver(found, argparse.Namespace(**vars(arguments) | others), text)
    finally:
        for path in tables:  # the plan alone no longer knows where one crew's shift ends
            write_file(path, [rows_csv(found.rows, found.region)])


def _one_more(
    region: Region, plan: Plan | None, settings: dict[str, Any], arguments: argparse.Namespace
) -> None:
    """The files get the plan with the best shift."""
    from emscore.study.roster.one_more import one_more_shift

    ranking = one_more_shift(
        Scenario.of(region, plan) if plan else Scenario.today(region), **settings
    )
    ranked = [
        {"site": it.unit.site, "hours": it.unit.hours, "label": it.label}
        | {"difference": {key: asdict(change) for key, change in it.changes.items()}}
        for it in ranking.shifts
    ]
    text = f"{ranking.summary}\n\n{findings_text([ranking.table])}"
    more = {"summary": ranking.summary, "shifts": ranked}
    deliver(ranking.shifts[0].scenario, arguments, text, more)
