"""emscore sweep"""

import argparse
from dataclasses import replace
from pathlib import Path

from emscore.cli.commands.solve import add_model_flags, settings_from, stop_on_interrupt
from emscore.cli.flags import (
    add_command,
    add_json_flag,
    add_out_flag,
    add_runner_flags,
)
from emscore.cli.operations import operations_from, warn_if_all_free
from emscore.cli.output import write_file
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.cli.region import add_region_flags, region_from
from emscore.errors import InfeasibleError, InputError
from emscore.messages import marked
from emscore.models.catalogue import MODELS
from emscore.project.archive import SUFFIX
from emscore.render.export.sweeps import sweep_csv, sweep_excel, sweep_table
from emscore.render.figures.terminal import NO_RATE
from emscore.render.figures.typeset import table_text
from emscore.study.sweep.points import Sweep
from emscore.study.sweep.sweep import sweep
from emscore.study.sweep.values import read_over, sweepable
from emscore.travel.times import describe_travel

_WRITERS = {".csv": sweep_csv, ".xlsx": sweep_excel}


def add_flags(parser: argparse.ArgumentParser) -> None:
    models = parser.add_subparsers(required=True, dest="model", metavar="MODEL")
    for model in MODELS.values():
        command = add_command(models, model.name, model.card.goal)
        command.set_defaults(run=_run)
        group = command.add_argument_group("sweep")
        group.add_argument(
            "--over",
            required=True,
            action="append",
            metavar="NAME=VALUES",
            help=f"FROM:TO, FROM:TO:STEP or A,B,C, for one of {', '.join(sweepable(model))}",
        )
        add_runner_flags(group)
        keeping = group.add_mutually_exclusive_group()
        keeping.add_argument(
            "--keep", type=Path, metavar="FOLDER", help="for finished runs; default: your cache"
        )
        keeping.add_argument("--no-keep", action="store_true", help="keep and reuse no runs")
        group.add_argument("--fresh", action="store_true", help="solve kept runs again")
        meaning = f"the table (.csv, .xlsx), or a project ({SUFFIX}) to add every plan to"
        add_out_flag(group, meaning, *_WRITERS, SUFFIX)
        add_json_flag(group)
        add_model_flags(command, model)
        add_region_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    model, (over, *others) = MODELS[arguments.model], arguments.over
    if others:
        raise InputError("A sweep varies one parameter. Give --over once.")
    read_over(model, over)  # a slip must not wait for a large region to load
    region = region_from(arguments)
    settings = settings_from(arguments, model, region)
    settings["stress_settings"] = operations_from(arguments, region)
    with stop_on_interrupt("the values that are done") as stop:
        swept = sweep(
            model.name,
            region,
            over=over,
            workers=arguments.workers,
            cluster=arguments.cluster,
            keep=arguments.keep or not arguments.no_keep,
            fresh=arguments.fresh,
            progress=say,
            stop=stop,
            **settings,
        )
    try:
        _print(swept, as_json=arguments.json)
        warn_if_all_free(list(swept.scenarios.values()), arguments)
    finally:  # a reader that has had enough, such as `head`, must not cost the files
        for path in arguments.out:
            _write(swept, path, arguments)
    if swept.finished < len(swept.points):
        raise KeyboardInterrupt  # so that a script does not take it for the whole sweep
    if not swept.scenarios:
        raise InfeasibleError(f"No value has a plan. {marked(swept.points[-1].reason)}")


def _print(swept: Sweep, *, as_json: bool) -> None:
    region, table = swept.region, sweep_table(swept)
    if as_json:
        print_json(swept.as_json())
    else:
        print(f"{region.name}: {MODELS[swept.model].title}", describe_travel(region), sep="\n")
        print("", table_text(replace(table, title="")), sep="\n")
        if not swept.has_expected:
            print("", NO_RATE, sep="\n")
    of_plans = [note for it in swept.scenarios.values() for note in it.notes if note.warning]
    print_notes(dict.fromkeys((*region.notes, *region.travel_notes, *of_plans, *swept.notes)))


def _write(swept: Sweep, path: Path, arguments: argparse.Namespace) -> None:
    if not is_project(path):
        write_file(path, [_WRITERS[path.suffix.lower()](swept)])
    elif scenarios := list(swept.scenarios.values()):
        add_to_project(scenarios, path, arguments)
        say(f"Wrote {path}")
