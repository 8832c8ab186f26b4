"""Project files on the command line: as the region, as defaults, and as a place for results."""

import argparse
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from emscore.busy.evaluator import with_saved
from emscore.busy.standards_table import standards_from
from emscore.cli.flags import (
    Group,
    read_parameters,
)
from emscore.cli.printing import say
from emscore.errors import InputError
from emscore.files.places.plans import check_kinds, plan_reading
from emscore.future.apply import without_changes
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.operations import Operations
from emscore.parameters import Parameter
from emscore.project.archive import SUFFIX, load_project, save_project
from emscore.project.project import Project, free_name, settings_of
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard
from emscore.text import counted
from emscore.units import VehicleKind


def add_project_flags(group: Group) -> None:
    group.add_argument(
        "--project", type=Path, metavar="FILE", help="a saved project; its settings are defaults"
    )
    group.add_argument(
        "--scenario", metavar="NAME", help="of the project: use its plan, settings and travel times"
    )


def with_project(arguments: argparse.Namespace) -> argparse.Namespace:
    """The arguments, with the project's settings for flags that were left out.

    They also gain `opened`, the project, and `picked`, its scenario; either may be None. And
    `saved_stress` has the settings of their stress test that no flag overrides.
    """
    given = vars(arguments)
    if given.get("save_as") is not None:
        free_name(arguments.save_as, ())  # a slip must not cost a long run
        if not any(map(is_project, arguments.out)):
            raise InputError(f"--save-as names a scenario to keep. Give --out FILE{SUFFIX} too.")
    if given.get("project") is None:
        if given.get("scenario") is not None:
            raise InputError("--scenario names a scenario of a project. Give --project FILE too.")
        return argparse.Namespace(**given, opened=None, picked=None, saved_stress={})
    project = load_project(arguments.project)
    picked = None if arguments.scenario is None else project.scenario(arguments.scenario)
    settings = settings_of(picked) if picked else project.settings
    # Parameters only: a project must not be able to name files to read or write.
    models = [MODELS[given["model"]]] if given.get("model") in MODELS else MODELS.values()
    names = [it.name for model in models for it in (*model.parameters, TIME_LIMIT, SEED)]
    if given.get("today") is not None:  # that file's fleet comes before the project's
        names = [name for name in names if name != "vehicles"]
    if given.get("model") in MODELS and given["model"] == settings.get("model"):
        names.append("method")
    defaults = {
        name: settings[name]
        for name in names
        if name in given and given[name] is None and settings.get(name) is not None
        if settings[name] is not False  # a switch that is off
    }
    if said := [f"{name} {_as_text(it)}" for name, it in defaults.items() if it != ()]:
        say(f"Note: From {arguments.project.name}: {'; '.join(said)}.")
    stress = (picked.stress_settings if picked else {}) or project.stress_settings
    stress = {name: it for name, it in stress.items() if given.get(name) is None}
    return argparse.Namespace(
        **given | defaults, opened=project, picked=picked, saved_stress=stress
    )


def stress_settings(
    parameters: Iterable[Parameter[Any]], arguments: argparse.Namespace, region: Region
) -> dict[str, Any]:
    """These parameters and the standards as the flags give them, or else as the project does."""
    settings, saved = read_parameters(parameters, arguments, region), arguments.saved_stress
    if sources := arguments.standards:
        settings["standards"] = [
            standard
            for source in ([sources] if isinstance(sources, str) else sources)
            for standard in standards_from(source, region, encoding=arguments.encoding)
        ]
    flagged = {name: it for name, it in settings.items() if name not in saved}
    settings = with_saved(flagged, {name: it for name, it in saved.items() if name != "method"})
    taken = {name: it for name, it in settings.items() if name not in flagged and it is not None}
    if taken:
        said = "; ".join(f"{name} {_as_text(it)}" for name, it in taken.items())
        say(f"Note: From the operations saved in {arguments.project.name}: {said}.")
    if kinds := settings.get("kinds"):
        plans, today = getattr(arguments, "plan", None), getattr(arguments, "today", None)
        reading = plan_reading(region, arguments.encoding, arguments.decimal)
        for path in filter(None, [*(plans if isinstance(plans, list) else [plans]), today]):
            check_kinds(path, region, kinds, reading)
    return settings


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def add_to_project(
    scenarios: Sequence[Scenario], path: Path, arguments: argparse.Namespace
) -> Project:
    """To the file's project, or to a new one that starts from --project or the first of them."""
    first = scenarios[0]
    project = load_project(path) if path.expanduser().exists() else arguments.opened
    project = project or Project(
        without_changes(first.region), settings_of(first), stress_settings=first.stress_settings
    )
    for scenario in scenarios:
        project = project.with_scenario(scenario, getattr(arguments, "save_as", None))
    save_project(project, path)
    return project


def _as_text(value: Any) -> str:
    if isinstance(value, Standard | VehicleKind | Operations):
        return "as a whole" if isinstance(value, Operations) else value.name
    if isinstance(value, tuple) and value and isinstance(value[0], tuple):
        return f"({counted(len(value), 'shape' if isinstance(value[0][-1], str) else 'point')})"
    return ",".join(map(_as_text, value)) if isinstance(value, tuple | list) else str(value)
