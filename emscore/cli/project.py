"""Project files on the command line: as the region, as defaults, and as a place for results."""

import argparse
from pathlib import Path
from typing import Any

from emscore.cli.printing import say
from emscore.errors import InputError
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.project.archive import SUFFIX, load_project, save_project
from emscore.project.project import Project, free_name, settings_of
from emscore.scoring.scenario import Scenario
from emscore.text import counted


def add_project_flags(group: "argparse._ActionsContainer") -> None:
    group.add_argument(
        "--project", type=Path, metavar="FILE", help="a saved project; its settings are defaults"
    )
    group.add_argument(
        "--scenario", metavar="NAME", help="of the project: use its plan, settings and travel times"
    )


def with_project(arguments: argparse.Namespace) -> argparse.Namespace:
    """The arguments, with the project's settings for flags that were left out.

    They also gain `opened`, the project, and `picked`, its scenario; either may be None.
    """
    given = vars(arguments)
    if given.get("save_as") is not None:
        free_name(arguments.save_as, ())  # a slip must not cost a long run
        if not any(map(is_project, arguments.out)):
            raise InputError(f"--save-as names a scenario to keep. Give --out FILE{SUFFIX} too.")
    if given.get("project") is None:
        if given.get("scenario") is not None:
            raise InputError("--scenario names a scenario of a project. Give --project FILE too.")
        return argparse.Namespace(**given, opened=None, picked=None)
    project = load_project(arguments.project)
    picked = None if arguments.scenario is None else project.scenario(arguments.scenario)
    settings = settings_of(picked) if picked else project.settings
    # Parameters only: a project must not be able to name files to read or write.
    models = [MODELS[given["model"]]] if given.get("model") in MODELS else MODELS.values()
    names = [it.name for model in models for it in (*model.parameters, TIME_LIMIT, SEED)]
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
    return argparse.Namespace(**given | defaults, opened=project, picked=picked)


def is_project(path: Path) -> bool:
    return path.suffix.lower() == SUFFIX


def project_at(path: Path, scenario: Scenario, arguments: argparse.Namespace) -> Project:
    """The file's project, or a start for one from --project or the scenario."""
    if path.expanduser().exists():
        return load_project(path)
    return arguments.opened or Project(scenario.region, settings_of(scenario))


def add_to_project(scenario: Scenario, path: Path, arguments: argparse.Namespace) -> str:
    """Gives the name that it got."""
    project = project_at(path, scenario, arguments).with_scenario(scenario, arguments.save_as)
    save_project(project, path)
    return project.names[-1]


def _as_text(value: Any) -> str:
    if isinstance(value, tuple) and isinstance(value[0], tuple):
        return f"({counted(len(value), 'shape')})"
    return ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value)
