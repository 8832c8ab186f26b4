"""emscore report"""

import argparse
from typing import Any

from emscore.busy.evaluator import METHODS
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.cli.commands.compare import (
    add_comparing_flags,
    compared,
    path_ending,
    shared_parameters,
)
from emscore.cli.flags import Commands, add_command, add_parameter
from emscore.cli.printing import say
from emscore.cli.project import stress_settings
from emscore.cli.region import region_from, region_words
from emscore.models.base.parameters import Parameter
from emscore.render.report.write import REPORT_FORMATS, report
from emscore.standards import PRESETS
from emscore.study.compare.comparison import DEFAULT_MODELS


def add_to(commands: Commands) -> None:
    command = add_command(commands, "report", "Write a report for a council, as HTML or PDF.")
    group = command.add_argument_group("report")
    group.add_argument(
        "--out",
        action="append",
        required=True,
        type=path_ending(*REPORT_FORMATS),
        metavar="FILE",
        help="write .html or .pdf; may be repeated",
    )
    group.add_argument(
        "--recommend",
        metavar="NAME",
        help="the model, scenario or plan file to put forward; default: the first plan given, or "
        "else the first model",
    )
    group.add_argument("--title", help="the report's heading")
    group.add_argument("--remarks", default="", metavar="TEXT", help="to open the summary")
    group.add_argument(
        "--standards", metavar="NAME|FILE", help=f"a table, or one of {', '.join(PRESETS)}"
    )
    group.add_argument("--method", choices=METHODS, default="static", help="to judge them by")
    add_comparing_flags(command, f"default: {','.join(DEFAULT_MODELS)}, unless plans are given")
    group = command.add_argument_group("busy vehicles, for judging the standards")
    for parameter in _operations():
        add_parameter(group, parameter)
    command.set_defaults(run=_run)


def _operations() -> list[Parameter[Any]]:
    """Those that the models lack; the others reach the report through the plans' terms."""
    taken = {it.name for it in shared_parameters()}
    return [it for it in (*OPERATION_PARAMETERS, *RUN_PARAMETERS) if it.name not in taken]


def _run(arguments: argparse.Namespace) -> None:
    region = region_from(arguments)
    judging = stress_settings((*OPERATION_PARAMETERS, *RUN_PARAMETERS), arguments, region)
    saved = arguments.opened.report_settings if arguments.opened else {}
    has_plans = arguments.picked or arguments.join or arguments.plan
    comparison, fleets = compared(arguments, region, () if has_plans else DEFAULT_MODELS)
    report(
        comparison,
        arguments.out,
        plan=arguments.recommend or (comparison.joined[0].title if has_plans else None),
        title=arguments.title or saved.get("title"),
        remarks=arguments.remarks or saved.get("remarks", ""),
        method=arguments.method,
        fleets=fleets,
        region_words=region_words(arguments),
        **judging,
    )
    for path in arguments.out:
        say(f"Wrote {path}")
