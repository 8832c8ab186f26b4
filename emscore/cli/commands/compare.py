"""emscore compare"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

from emscore.cli.changes import futures_from
from emscore.cli.commands.solve import stop_on_interrupt
from emscore.cli.flags import (
    add_json_flag,
    add_out_flag,
    add_parameters,
    add_posts_flag,
    read_parameters,
)
from emscore.cli.operations import (
    add_operations_flags,
    add_simulation_seed,
    operations_from,
    warn_if_all_free,
)
from emscore.cli.output import write_file
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.cli.region import add_region_flags, plan_from, posted, region_from, region_words
from emscore.errors import InputError
from emscore.findings import findings_as_json
from emscore.messages import marked
from emscore.models.catalogue import MODELS
from emscore.models.minimax.parameters import DIRECTIONS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.parameters import Parameter
from emscore.project.archive import SUFFIX
from emscore.region import Region
from emscore.render.export.sheets import comparison_csv
from emscore.render.figures.terminal import NO_RATE
from emscore.render.figures.typeset import table_text
from emscore.render.report.write import REPORT_FORMATS, report
from emscore.run import Run
from emscore.scoring.agreement import agreement_table
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.scenario import Scenario
from emscore.study.compare.comparison import DEFAULT_MODELS, checked, compare, terms_for
from emscore.study.compare.curves import fleet_curves
from emscore.study.compare.equity import equity_tables
from emscore.study.compare.tables import score_table, solver_table
from emscore.study.compare.verdicts import verdict_table
from emscore.study.futures.grid import across_futures


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_comparing_flags(command, f"default: {','.join(DEFAULT_MODELS)}")
    meaning = f"the report (.html, .pdf), the scorecard (.csv), or a project ({SUFFIX}) to add to"
    add_out_flag(command, meaning, *REPORT_FORMATS, ".csv", SUFFIX)
    add_json_flag(command)


def add_comparing_flags(
    command: argparse.ArgumentParser, default_models: str, standards: str = "append"
) -> None:
    group = command.add_argument_group("plans")
    group.add_argument("--models", metavar="A,B", help=f"the models to run; {default_models}")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    group.add_argument("--plan", **repeated, type=Path, metavar="FILE", help="a plan to join them")
    add_posts_flag(group, "the first plan given, or else of today's,")
    group.add_argument("--join", **repeated, metavar="NAME", help="a scenario of --project, too")
    meaning = "a scenario of --project: judge every plan under its changes too, in a grid"
    group.add_argument("--future", **repeated, metavar="NAME", help=meaning)
    group.add_argument("--no-today", action="store_true", help="leave out today's deployment")
    group.add_argument("--fleets", metavar="N,N", help="fleet sizes, for coverage against envy")
    group = command.add_argument_group("parameters, each for the models that have it")
    add_parameters(group, shared_parameters())
    add_simulation_seed(add_operations_flags(command, shared_parameters(), standards=standards))
    add_region_flags(command)


def shared_parameters() -> list[Parameter[Any]]:
    every = [it for model in reversed(MODELS.values()) for it in model.parameters]
    by_name = {it.name: it for it in every if it is not DIRECTIONS}  # a travel flag has its name
    return [*by_name.values(), TIME_LIMIT, SEED]


def compared(
    arguments: argparse.Namespace,
    region: Region,
    default_models: tuple[str, ...],
    *,
    expected: bool = True,
) -> tuple[Comparison, FleetCurves | None]:
    if arguments.join and not arguments.opened:
        raise InputError("--join names a scenario of a project. Give --project FILE too.")
    futures = futures_from(arguments, region)
    given = read_parameters(shared_parameters(), arguments, region)
    limits = {it.name: given.pop(it.name) for it in (TIME_LIMIT, SEED) if it.name in given}
    terms = vars(terms_for(region, checked(region, given)))
    scenarios = [
        *filter(None, [arguments.picked]),
        *(arguments.opened.scenario(name) for name in arguments.join),
        *(
            Scenario.of(region, plan_from(it, region, arguments), title=it.name, **terms)
            for it in arguments.plan
        ),
    ]
    if arguments.posts:
        home = scenarios[0] if scenarios else Scenario.today(region)
        plan, title = (
            posted(home.plan, region, arguments),
            f"{home.title} with {arguments.posts.name}",
        )
        scenarios[:1] = [Scenario.of(region, plan, title=title, **terms)]
    operations = operations_from(arguments, region)
    models = default_models if arguments.models is None else arguments.models
    with stop_on_interrupt() as stop:
        given |= {"scenarios": scenarios, "today": not arguments.no_today, **limits}
        given["expected"] = expected
        comparison = compare(region, models, stop=stop, stress_settings=operations, **given)
        if futures and not stop.is_set():
            comparison = across_futures(comparison, futures)
        sizes = arguments.fleets and arguments.fleets.split(",")
        fleets = fleet_curves(comparison, sizes, Run(stop=stop)) if sizes else None
    for name, reason in comparison.failures.items():
        say(f"Warning: {name} has no plan. {marked(reason)}")
    print_notes((*comparison.all_notes, *(fleets.notes if fleets else ())))
    if expected:
        print_notes(comparison.futures.notes if comparison.futures else ())
    warn_if_all_free(comparison.scenarios, arguments)
    return comparison, fleets


def _run(arguments: argparse.Namespace) -> None:
    comparison, fleets = compared(arguments, region_from(arguments), DEFAULT_MODELS)
    try:
        if arguments.json:
            extra = findings_as_json([fleets.table] if fleets else [], ())
            print_json(comparison.as_json() | extra)
        else:
            print(_summary(comparison, fleets))
    finally:
        for path in arguments.out:
            if path.suffix.lower() == ".csv":
                write_file(path, [comparison_csv(comparison)])
            elif not is_project(path):
                report(comparison, path, fleets=fleets, region_words=region_words(arguments))
                say(f"Wrote {path}")
            elif comparison.solved:
                add_to_project(comparison.solved, path, arguments)
                say(f"Wrote {path}")


def _summary(comparison: Comparison, fleets: FleetCurves | None) -> str:
    names = ["Today"] * bool(comparison.today)
    names += [it.result.model for it in comparison.solved if it.result]
    names += [it.title for it in comparison.joined]
    by_plan = [score_table(comparison), *equity_tables(comparison)]
    if comparison.has_expected:
        by_plan.insert(1, replace(verdict_table(comparison.scenarios), title="Standards"))
    parts = [comparison.region.name, comparison.trade_off, NO_RATE * (not comparison.has_expected)]
    parts += [table_text(replace(it, columns=(it.columns[0], *names))) for it in by_plan]
    if len(comparison.solved) > 1:
        parts.append(table_text(agreement_table(comparison.solved)))
    if grid := comparison.futures:
        parts += [table_text(grid.table), grid.text]
    if fleets:
        parts.append(table_text(fleets.table))
    if (solver := solver_table(comparison.plans)).rows:
        parts.append(table_text(solver))
    return "\n\n".join(filter(None, parts))
