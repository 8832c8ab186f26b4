"""emscore recommend"""

import argparse

from emscore.cli.commands.solve import stop_on_interrupt
from emscore.cli.flags import add_parameters, read_parameters
from emscore.cli.operations import add_operations_flags, operations_from
from emscore.cli.output import add_output_flags, deliver
from emscore.cli.region import add_region_flags, region_from
from emscore.models.recommend.recommend import MODEL
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.study.recommend.recommend import recommend

_PARAMETERS = (*MODEL.parameters, TIME_LIMIT, SEED)


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    add_parameters(command.add_argument_group("parameters"), _PARAMETERS)
    add_operations_flags(command, _PARAMETERS)
    add_region_flags(command)
    add_output_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    region = region_from(arguments)
    settings = read_parameters(_PARAMETERS, arguments, region) | operations_from(arguments, region)
    with stop_on_interrupt() as stop:
        scenario = recommend(region, stop=stop, **settings)
    deliver(scenario, arguments)
