"""Flags made from parameter declarations."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

from emscore.files.places.preferences import read_preferences
from emscore.files.service.keywords import with_tables_read
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.standards import PRESETS
from emscore.text import listing

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Group: TypeAlias = "argparse._ActionsContainer"  # a command, or some of its flags


def add_command(commands: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    summary = summary.replace("%", "%%")
    # No abbreviations: a flag added later must not break a script that shortened another.
    return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)


def add_parameters(group: Group, parameters: Iterable[Parameter[Any]]) -> None:
    for parameter in parameters:
        _add_parameter(group, parameter)


def _add_parameter(parser: Group, parameter: Parameter[Any]) -> None:
    """The value stays text, or None if not given; `Parameter.read` checks it."""
    options: dict[str, Any] = {"default": None, "help": describe(parameter).replace("%", "%%")}
    if parameter.kind == "switch":
        options["action"] = "store_true"
    elif parameter.kind == "sites":
        options |= {"action": "append", "metavar": "ID,ID"}
    else:
        forms = {"shapes": "FILE", "choice": "|".join(parameter.choices), "numbers": "N,N"}
        forms |= {"kinds": "FILE", "curve": "|".join([*parameter.choices, "FILE"])}
        options["metavar"] = forms.get(parameter.kind, "N")
    parser.add_argument(parameter.flag, **options)


def add_json_flag(group: Group) -> None:
    group.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def add_out_flag(group: Group, meaning: str, *suffixes: str, required: bool = False) -> None:
    """The ending is checked before the work, so that a slip does not cost a long run."""

    def path(text: str) -> Path:
        if Path(text).suffix.lower() not in suffixes:
            raise argparse.ArgumentTypeError(
                f"Cannot write {text!r}. The endings that work are {listing(suffixes)}."
            )
        return Path(text)

    group.add_argument(
        "--out",
        action="append",
        default=None if required else [],
        required=required,
        type=path,
        metavar="FILE",
        help=f"{meaning}; may be repeated",
    )


def add_plan_flag(group: Group, meaning: str) -> None:
    group.add_argument("--plan", type=Path, metavar="FILE", help=meaning)


def add_posts_flag(group: Group, plan: str = "the plan") -> None:
    meaning = f"free, site and vehicles: where the free ambulances of {plan} wait"
    group.add_argument("--posts", type=Path, metavar="FILE", help=meaning)


def add_standards_flag(group: Group, action: str = "append") -> None:
    meaning = f"a table, or one of {', '.join(PRESETS)}; default: 90%% within --standard"
    meaning += "; may be repeated" * (action == "append")
    group.add_argument("--standards", action=action, metavar="NAME|FILE", help=meaning)


def add_runner_flags(group: Group) -> None:
    group.add_argument(
        "--workers", type=int, metavar="N", help="local processes; default: one a core, up to 8"
    )
    group.add_argument(
        "--cluster", metavar="ADDRESS", help="a Dask scheduler to use in their place, as HOST:PORT"
    )


def read_parameters(
    parameters: Iterable[Parameter[Any]], arguments: argparse.Namespace, region: Region
) -> dict[str, Any]:
    """Those that were given, checked."""

    def read(parameter: Parameter[Any], value: object) -> Any:
        if parameter.kind in ("kinds", "curve"):
            reading = {name: getattr(arguments, name) for name in ("encoding", "decimal")}
            value = with_tables_read({parameter.name: value}, **reading)[parameter.name]
        if parameter.kind != "shapes" or not isinstance(value, str):
            return parameter.read(value, region)
        options = {name: getattr(arguments, name) for name in ("crs", "encoding", "decimal")}
        column = arguments.preference_column
        return read_preferences(value, region, parameter.name, column=column, **options)

    return {
        parameter.name: read(parameter, value)
        for parameter in parameters
        if (value := getattr(arguments, parameter.name)) is not None
    }


def describe(parameter: Parameter[Any]) -> str:
    unit = f" ({parameter.unit})" if parameter.unit else ""
    default = parameter.default
    shown = isinstance(default, str | int | float) and not isinstance(default, bool)
    return f"{parameter.label}{unit}. {parameter.help}" + (f" Default: {default}." if shown else "")
