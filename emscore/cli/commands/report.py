"""emscore report"""

import argparse

from emscore.busy.assumptions import has_call_rate
from emscore.busy.evaluator import METHODS
from emscore.cli.commands.compare import add_comparing_flags, compared
from emscore.cli.flags import (
    add_out_flag,
)
from emscore.cli.printing import say
from emscore.cli.region import region_from, region_words
from emscore.render.report.write import REPORT_FORMATS, report
from emscore.study.compare.comparison import DEFAULT_MODELS


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    group = command.add_argument_group("report")
    add_out_flag(group, "write .html or .pdf", *REPORT_FORMATS, required=True)
    group.add_argument(
        "--recommend",
        metavar="NAME",
        help="the model, scenario or plan file to put forward; default: --scenario, or the one "
        "with the best expected figures, or without those the first plan given or the first model",
    )
    group.add_argument("--title", help="the report's heading")
    group.add_argument("--remarks", default="", metavar="TEXT", help="to open the summary")
    group.add_argument(
        "--method",
        choices=METHODS,
        default="static",
        help="static (the default) takes the expected figures, and gives no verdict without a rate "
        "of calls; the others take those of a stress test",
    )
    default_models = f"default: {','.join(DEFAULT_MODELS)}, unless plans are given"
    add_comparing_flags(command, default_models, standards="store")


def _run(arguments: argparse.Namespace) -> None:
    region = region_from(arguments)
    saved = arguments.opened.report_settings if arguments.opened else {}
    if (method := saved.get("method", arguments.method)) != arguments.method:
        say(f"Note: The project's report was judged by --method {method}, and this one is not.")
    has_plans = arguments.picked or arguments.join or arguments.plan or arguments.posts
    models, is_tested = () if has_plans else DEFAULT_MODELS, arguments.method != "static"
    comparison, fleets = compared(arguments, region, models, expected=not is_tested)
    has_rate = has_call_rate(region) or any(
        map(comparison.stress_settings.get, ("calls_per_hour", "operations"))
    )
    is_ranked = has_rate if is_tested else comparison.has_expected
    is_named = arguments.picked or len(comparison.plans) == 1 or not is_ranked
    report(
        comparison,
        arguments.out,
        plan=arguments.recommend
        or (comparison.joined[0].title if has_plans and is_named else None),
        title=arguments.title or saved.get("title"),
        remarks=arguments.remarks or saved.get("remarks", ""),
        method=arguments.method,
        fleets=fleets,
        region_words=region_words(arguments),
        **comparison.stress_settings,
    )
    for path in arguments.out:
        say(f"Wrote {path}")
