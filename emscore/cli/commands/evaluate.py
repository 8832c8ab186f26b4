"""emscore evaluate"""

import argparse

from emscore.busy.evaluator import METHODS
from emscore.cli.commands.stress import add_stress_flags, check_stress_flags, run_stress
from emscore.cli.flags import (
    add_parameters,
    add_plan_flag,
    add_posts_flag,
    read_parameters,
)
from emscore.cli.operations import judged, operations_from
from emscore.cli.output import add_output_flags, deliver, deliver_expected
from emscore.cli.region import add_region_flags, plan_from, posted, region_from
from emscore.errors import InputError
from emscore.findings import findings_as_json
from emscore.models.base.common import scoring_terms
from emscore.render.figures.terminal import plan_text
from emscore.render.figures.typeset import table_text
from emscore.scoring.scenario import Scenario
from emscore.study.futures.outlook import outlook


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_plan_flag(
        command, "by site or by unit, or an exported plan; default: --scenario or today's"
    )
    add_posts_flag(command)
    command.add_argument(
        "--method",
        choices=list(METHODS),
        default="static",
        help="static (the default) gives the figures with every vehicle free, and the expected "
        "ones where a rate of calls is known; the others are a full stress test",
    )
    command.add_argument(
        "--yearly-growth",
        type=float,
        metavar="PERCENT",
        help="find the year in which so many more calls each year would break a standard",
    )
    add_parameters(command, scoring_terms())
    add_stress_flags(command)
    add_region_flags(command)
    add_output_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    check_stress_flags(arguments)
    region = region_from(arguments)
    terms = read_parameters(scoring_terms(), arguments, region)
    if arguments.plan is None and (picked := arguments.picked):
        scenario = Scenario.of(region, picked.plan, title=picked.title, **terms)
    elif arguments.plan is None:
        scenario = Scenario.today(region, **terms)
    else:
        plan = plan_from(arguments.plan, region, arguments)
        scenario = Scenario.of(region, plan, title=arguments.plan.name, **terms)
    if arguments.posts:
        plan = posted(scenario.plan, region, arguments)
        scenario = Scenario.of(
            region, plan, title=f"{scenario.title} with {arguments.posts.name}", **terms
        )
    if arguments.yearly_growth is not None:
        _deliver_outlook(scenario, arguments)
    elif arguments.method == "static":
        deliver_expected(scenario, operations_from(arguments, region), arguments)
    else:
        run_stress(scenario, arguments)


def _deliver_outlook(scenario: Scenario, arguments: argparse.Namespace) -> None:
    if arguments.method != "static":
        raise InputError("--yearly-growth takes the expected figures. Leave out --method.")
    scenario = judged(scenario, operations_from(arguments, scenario.region))
    ahead = outlook(scenario, arguments.yearly_growth)
    text = "\n\n".join([plan_text(scenario), table_text(ahead.table), ahead.text])
    years = findings_as_json([ahead.table], ())
    more = {"outlook": {"failing_year": ahead.failing_year, "text": ahead.text, **years}}
    deliver(scenario, arguments, text, more)
