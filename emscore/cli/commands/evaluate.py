"""emscore evaluate"""

import argparse

from emscore.busy.evaluator import METHODS
from emscore.cli.commands.stress import add_stress_flags, check_stress_flags, run_stress
from emscore.cli.flags import (
    Commands,
    add_command,
    add_parameters,
    add_plan_flag,
    add_posts_flag,
    read_parameters,
)
from emscore.cli.operations import operations_from
from emscore.cli.output import add_output_flags, deliver_expected
from emscore.cli.region import add_region_flags, plan_from, posted, region_from
from emscore.models.base.common import scoring_terms
from emscore.scoring.scenario import Scenario


def add_to(commands: Commands) -> None:
    command = add_command(commands, "evaluate", "Score a plan, or today's deployment.")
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
    if arguments.method == "static":
        deliver_expected(scenario, operations_from(arguments, region), arguments)
    else:
        run_stress(scenario, arguments)
