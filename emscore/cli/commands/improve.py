"""emscore improve and emscore fleet-size"""

import argparse
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from emscore.busy.evaluator import REPLAYED
from emscore.cli.flags import (
    add_parameters,
    add_plan_flag,
    add_posts_flag,
    add_standards_flag,
)
from emscore.cli.output import add_output_flags, deliver
from emscore.cli.project import stress_settings
from emscore.cli.region import add_region_flags, plan_from, posted, region_from
from emscore.findings import Finding
from emscore.parameters import Parameter
from emscore.region import Note, Region
from emscore.render.figures.typeset import findings_text
from emscore.scoring.scenario import Scenario
from emscore.study.recommend.advice import (
    IMPROVE_PARAMETERS,
    SEARCH_PARAMETERS,
    SHARED_PARAMETERS,
    Advice,
)


def add_flags(command: argparse.ArgumentParser) -> None:
    add_plan_flag(command, "default: --scenario or today's plan")
    add_posts_flag(command)
    _add_search_flags(command, IMPROVE_PARAMETERS)
    command.set_defaults(run=_improve)


def add_fleet_size_flags(command: argparse.ArgumentParser) -> None:
    _add_search_flags(command, SEARCH_PARAMETERS)
    command.set_defaults(run=_size)


def _add_search_flags(command: argparse.ArgumentParser, own: Sequence[Parameter[Any]]) -> None:
    add_standards_flag(command)
    add_parameters(command.add_argument_group("the search"), own)
    add_parameters(command.add_argument_group("busy vehicles"), SHARED_PARAMETERS)
    add_region_flags(command)
    add_output_flags(command)
    command.set_defaults(declared=(*own, *SHARED_PARAMETERS))


@dataclass(frozen=True, eq=False, kw_only=True)
class _AdvisedScenario(Scenario):
    """So that the JSON, the map and the workbook show the search's tables and notes."""

    advice: Advice

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self.advice.notes, *super().notes)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.advice.findings

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | self.advice.as_json()


def _improve(arguments: argparse.Namespace) -> None:
    from emscore.study.recommend.improve import improve_plan  # Numba is slow to load

    region = region_from(arguments)
    if arguments.plan:
        plan = plan_from(arguments.plan, region, arguments)
    else:
        plan = (arguments.picked or Scenario.today(region)).plan
    plan = posted(plan, region, arguments)
    _deliver(improve_plan(region, plan, **_settings(region, arguments)), arguments)


def _size(arguments: argparse.Namespace) -> None:
    from emscore.study.recommend.fleet_size import smallest_fleet

    region = region_from(arguments)
    _deliver(smallest_fleet(region, **_settings(region, arguments)), arguments)


def _settings(region: Region, arguments: argparse.Namespace) -> dict[str, Any]:
    settings = stress_settings(arguments.declared, arguments, region)
    return {name: it for name, it in settings.items() if name != REPLAYED}  # a search draws calls


def _deliver(advice: Advice, arguments: argparse.Namespace) -> None:
    text = f"{advice.region.name}: {advice.title}\n{advice.summary}\n\n"
    scenario = _AdvisedScenario(**vars(advice.scenario()), advice=advice)
    deliver(scenario, arguments, text + findings_text(advice.findings))
