"""The flags that say how the service runs, and the expected figures that follow from them."""

import argparse
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from emscore.busy.parameters import FREE_AGAIN, OPERATION_PARAMETERS, RUN_PARAMETERS, SEED
from emscore.cli.flags import Group, add_parameters, add_standards_flag
from emscore.cli.printing import print_notes, say
from emscore.cli.project import stress_settings
from emscore.messages import named, see
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.scoring.lives_and_cost import added_measures
from emscore.scoring.scenario import Scenario
from emscore.study.compare.judging import checked_operations, under
from emscore.text import listing

JUDGING = (*OPERATION_PARAMETERS, *RUN_PARAMETERS)
_SIMULATION_SEED = replace(
    SEED,
    name="simulation_seed",
    label="Seed of the simulated calls",
    help="Left out, it is --seed.",
    default=None,
)
_FREE_AGAIN = replace(
    FREE_AGAIN,
    help=f"{FREE_AGAIN.help} Default: road, but station with --method hypercube or simulation.",
    default=None,
)


def add_operations_flags(
    command: argparse.ArgumentParser, taken: Iterable[Parameter[Any]], *, standards: str = "append"
) -> Group:
    """`taken` are the command's own parameters: a flag of the same name serves for both."""
    group = command.add_argument_group("operations, for the figures with busy vehicles")
    add_standards_flag(group, standards)
    names = {it.name for it in taken}
    add_parameters(
        group, [_FREE_AGAIN if it is FREE_AGAIN else it for it in JUDGING if it.name not in names]
    )
    return group


def add_simulation_seed(group: Group) -> None:
    add_parameters(group, [_SIMULATION_SEED])


def operations_from(arguments: argparse.Namespace, region: Region) -> dict[str, Any]:
    """Keywords of `with_expected`, from the flags or else the project."""
    settings = stress_settings(JUDGING, arguments, region)
    if (seed := getattr(arguments, _SIMULATION_SEED.name, None)) is not None:
        settings[SEED.name] = _SIMULATION_SEED.read(seed, region)
    return checked_operations(region, settings)


def judged(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    scenario, warnings = under(scenario, settings)
    print_notes(warnings)
    return scenario


def today_beside(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario | None:
    """Today's deployment on the same calls, where another plan has figures to compare."""
    region = scenario.region
    is_other = region.sites.today.any() and not scenario.is_today
    if not (is_other and (scenario.scorecard.expected or added_measures([scenario]))):
        return None
    return under(Scenario.today(region, **vars(scenario.terms)), settings)[0]


def warn_if_all_free(plans: Sequence[Scenario], arguments: argparse.Namespace) -> None:
    """Expected figures bring their own warnings."""
    if not plans or any(it.scorecard.expected for it in plans):
        return
    own = {name for it in plans if it.result for name in it.result.parameters}
    own |= {SEED.name, *vars(plans[0].terms)}
    names = ("standards", *(it.name for it in JUDGING if it.name not in own))
    if idle := [named(name) for name in names if getattr(arguments, name) is not None]:
        say(f"Warning: {listing(idle)} had no effect without a rate {see('calls_per_hour')}.")
    if arguments.delay is None and not plans[0].region.travel.delay_minutes:
        say(
            "Warning: Vehicles are taken to leave the moment that a call comes in, which flatters "
            f"every plan. Give the minutes before they leave {see('delay')}."
        )
