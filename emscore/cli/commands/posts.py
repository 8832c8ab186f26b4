"""emscore posts"""

import argparse
from dataclasses import replace
from pathlib import Path

from emscore.cli.commands.solve import stop_on_interrupt
from emscore.cli.flags import (
    add_json_flag,
    add_out_flag,
    add_parameters,
    add_plan_flag,
    add_posts_flag,
    add_runner_flags,
    read_parameters,
)
from emscore.cli.operations import add_operations_flags, operations_from
from emscore.cli.output import write_file
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.cli.region import add_region_flags, plan_from, posted, region_from
from emscore.models.base.common import STANDARD
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.project.archive import SUFFIX
from emscore.render.export.sheets import posts_csv
from emscore.render.figures.typeset import table_text
from emscore.render.report.move_up import CARD_FORMATS, card_bytes, posts_table
from emscore.scoring.scenario import Scenario
from emscore.study.posts.move_up import MoveUp
from emscore.study.posts.posts import POSTS_AT, posts

_PARAMETERS = (POSTS_AT, STANDARD, TIME_LIMIT, SEED)


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_plan_flag(command, "default: --scenario or today's plan")
    add_posts_flag(command, "the plan, to judge and not to make,")
    search = command.add_argument_group("the search")
    add_parameters(search, _PARAMETERS)
    add_runner_flags(search)
    add_operations_flags(command, _PARAMETERS)
    add_region_flags(command)
    output = command.add_argument_group("output")
    meaning = f"the table as .csv, the dispatchers' card as .pdf or .html, or a project, {SUFFIX}"
    add_out_flag(output, meaning, ".csv", *CARD_FORMATS, SUFFIX)
    add_json_flag(output)


def _run(arguments: argparse.Namespace) -> None:
    region = region_from(arguments)
    if arguments.plan:
        plan = plan_from(arguments.plan, region, arguments)
    else:
        plan = (arguments.picked or Scenario.today(region)).plan
    plan = posted(replace(plan, posts=()), region, arguments)
    settings = read_parameters(_PARAMETERS, arguments, region) | operations_from(arguments, region)
    settings |= {"workers": arguments.workers, "cluster": arguments.cluster}
    with stop_on_interrupt() as stop:
        found = posts(region, plan, stop=stop, **settings)
    try:
        if arguments.json:
            print_json(found.as_json())
        else:
            tables = map(table_text, (posts_table(found.scenario), found.table))
            print(found.summary, *tables, sep="\n\n")
        print_notes((*found.notes, *found.scenario.all_notes))
    finally:  # a reader that has had enough, such as `head`, must not cost the files
        for path in arguments.out:
            _write(found, path, arguments)


def _write(found: MoveUp, path: Path, arguments: argparse.Namespace) -> None:
    scenario, suffix = found.scenario, path.suffix.lower()
    if is_project(path):
        name = add_to_project([scenario], path, arguments).names[-1]
        say(f"Added the scenario {name!r} to {path}")
    elif suffix in CARD_FORMATS:
        write_file(path, [card_bytes(scenario, suffix)])
    else:
        write_file(path, [posts_csv(scenario.plan, scenario.region)])
