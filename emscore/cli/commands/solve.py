"""emscore solve"""

import argparse
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from threading import Event
from typing import Any

from emscore.cli.flags import (
    add_command,
    add_parameters,
    read_parameters,
)
from emscore.cli.operations import add_operations_flags, add_simulation_seed, operations_from
from emscore.cli.output import add_output_flags, deliver_expected
from emscore.cli.printing import say
from emscore.cli.region import add_region_flags, region_from
from emscore.models.base.common import VEHICLES
from emscore.models.base.model import Model
from emscore.models.catalogue import MODELS
from emscore.models.minimax.parameters import DIRECTIONS
from emscore.models.solve import SEED, TIME_LIMIT, solve
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.study.compare.comparison import model_title


def add_flags(parser: argparse.ArgumentParser) -> None:
    models = parser.add_subparsers(required=True, dest="model", metavar="MODEL")
    for model in MODELS.values():
        command = add_command(models, model.name, model.card.goal)
        command.set_defaults(run=_run)
        add_model_flags(command, model)
        add_region_flags(command)
        add_output_flags(command)


def add_model_flags(command: argparse.ArgumentParser, model: Model) -> None:
    group = command.add_argument_group("parameters")
    add_parameters(
        group, [it for it in (*model.parameters, TIME_LIMIT, SEED) if it is not DIRECTIONS]
    )
    if DIRECTIONS in model.parameters:  # the travel flag serves for both
        command.set_defaults(directions=None)
    if VEHICLES not in model.parameters:  # so that one command line can serve every model
        group.add_argument(VEHICLES.flag, help=argparse.SUPPRESS)
    group.add_argument("--method", choices=model.methods, help="default: auto")
    add_simulation_seed(add_operations_flags(command, (*model.parameters, SEED)))


def settings_from(arguments: argparse.Namespace, model: Model, region: Region) -> dict[str, Any]:
    declared = (*model.parameters, VEHICLES, TIME_LIMIT, SEED)
    given = read_parameters(declared, arguments, region)
    if DIRECTIONS in declared and arguments.travel_directions is not None:
        given[DIRECTIONS.name] = DIRECTIONS.default
    given["method"] = arguments.method or "auto"
    return given


def _run(arguments: argparse.Namespace) -> None:
    model, region = MODELS[arguments.model], region_from(arguments)
    given, operations = settings_from(arguments, model, region), operations_from(arguments, region)
    with stop_on_interrupt() as stop:
        result = solve(model.name, region, stop=stop, stress_settings=operations, **given)
    scenario = Scenario.of(region, result, title=model_title(model.name))
    deliver_expected(replace(scenario, settings=given), operations, arguments)


@contextmanager
def stop_on_interrupt(kept: str = "the best plan so far") -> Iterator[Event]:
    """The first Ctrl-C keeps what there is; the second quits."""
    stop = Event()

    def on_interrupt(*_: object) -> None:
        say(f"Stopping with {kept}. Ctrl-C again quits.")
        stop.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, before)
