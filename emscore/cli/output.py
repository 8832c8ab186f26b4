"""What a command prints and writes."""

import argparse
from pathlib import Path

from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.errors import InputError
from emscore.project.archive import SUFFIX
from emscore.render.export.formats import export, export_format
from emscore.render.figures.terminal import plan_text
from emscore.render.map.scene import MapOptions, default_layers, shadings
from emscore.scoring.scenario import Scenario


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--out",
        action="append",
        default=[],
        type=_export_path,
        metavar="FILE",
        help="write .html, .png, .pdf, .geojson, .gpkg, .csv or .xlsx, or add the plan to a "
        f"project, {SUFFIX}; may be repeated",
    )
    group.add_argument("--save-as", metavar="NAME", help="the scenario's name in that project")
    group.add_argument("--shading", help="how maps colour the zones: time, workload, ...")
    group.add_argument("--json", action="store_true", help="print one JSON object and nothing else")


def _export_path(text: str) -> Path:
    """Checked before the work, so that a slip in a file's ending does not cost a long run."""
    try:
        if not is_project(Path(text)):
            export_format(Path(text).suffix)
    except InputError as error:
        raise argparse.ArgumentTypeError(f"{error} A project ends in {SUFFIX}.") from None
    return Path(text)


def deliver(scenario: Scenario, arguments: argparse.Namespace, text: str | None = None) -> None:
    """Print first: a file that cannot be written must not cost the result."""
    try:
        _print(scenario, arguments, text)
    finally:  # nor must a reader that has had enough, such as `head`, cost the files
        _write_files(scenario, arguments)


def _print(scenario: Scenario, arguments: argparse.Namespace, text: str | None) -> None:
    if arguments.json:
        print_json(scenario.as_json())
    else:
        print(text or plan_text(scenario))
    print_notes(scenario.notes)


def _write_files(scenario: Scenario, arguments: argparse.Namespace) -> None:
    shading = arguments.shading or next(iter(shadings(scenario)), "time")
    for path in arguments.out:
        if is_project(path):
            name = add_to_project(scenario, path, arguments)
            say(f"Added the scenario {name!r} to {path}")
        else:
            export(scenario, path, MapOptions(shading, default_layers(scenario)))
            say(f"Wrote {path}")
