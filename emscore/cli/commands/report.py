"""emscore report"""

import argparse

from emscore.busy.evaluator import METHODS
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.cli.commands.compare import add_comparing_flags, compared, shared_parameters
from emscore.cli.flags import (
    Commands,
    add_command,
    add_out_flag,
    add_parameters,
    add_standards_flag,
)
from emscore.cli.printing import say
from emscore.cli.project import stress_settings
from emscore.cli.region import region_from, region_words
from emscore.render.report.write import REPORT_FORMATS, report
from emscore.study.compare.comparison import DEFAULT_MODELS

_JUDGING = (*OPERATION_PARAMETERS, *RUN_PARAMETERS)


def add_to(commands: Commands) -> None:
    command = add_command(commands, "report", "Write a report for a council, as HTML or PDF.")
    command.set_defaults(run=_run)
    group = command.add_argument_group("report")
    add_out_flag(group, "write .html or .pdf", *REPORT_FORMATS, required=True)
    group.add_argument(
        "--recommend",
        metavar="NAME",
        help="the model, scenario or plan file to put forward; default: the first plan given, or "
        "else the first model",
    )
    group.add_argument("--title", help="the report's heading")
    group.add_argument("--remarks", default="", metavar="TEXT", help="to open the summary")
    add_standards_flag(group, "store")
    group.add_argument("--method", choices=METHODS, default="static", help="to judge them by")
    add_comparing_flags(command, f"default: {','.join(DEFAULT_MODELS)}, unless plans are given")
    group = command.add_argument_group("busy vehicles, for judging the standards")
    taken = {it.name for it in shared_parameters()}  # these reach it through the plans' terms
    add_parameters(group, [it for it in _JUDGING if it.name not in taken])


def _run(arguments: argparse.Namespace) -> None:
    region = region_from(arguments)
    judging = stress_settings(_JUDGING, arguments, region)
    saved = arguments.opened.report_settings if arguments.opened else {}
    if (method := saved.get("method", arguments.method)) != arguments.method:
        say(f"Note: The project's report was judged by --method {method}, and this one is not.")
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
