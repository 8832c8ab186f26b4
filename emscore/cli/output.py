"""What a command prints and writes."""

import argparse
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from emscore.cli.flags import (
    add_json_flag,
    add_out_flag,
)
from emscore.cli.operations import judged, today_beside, warn_if_all_free
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.disk import saving
from emscore.project.archive import SUFFIX
from emscore.render.export.formats import FORMATS, export
from emscore.render.figures.terminal import plan_text
from emscore.render.map.scene import MapOptions, default_layers, shadings
from emscore.scoring.scenario import Scenario


def add_output_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    meaning = f"write {', '.join(FORMATS)}, or add the plan to a project, {SUFFIX}"
    add_out_flag(group, meaning, *FORMATS, SUFFIX)
    group.add_argument("--save-as", metavar="NAME", help="the scenario's name in that project")
    group.add_argument("--shading", help="how maps colour the zones: expected, time, workload, ...")
    add_json_flag(group)


def write_file(path: Path, pieces: Iterable[bytes]) -> None:
    with saving(path) as file:
        file.writelines(pieces)
    say(f"Wrote {path}")


def deliver(
    scenario: Scenario,
    arguments: argparse.Namespace,
    text: str | None = None,
    more_json: Mapping[str, Any] | None = None,
) -> None:
    """Print first: a file that cannot be written must not cost the result."""
    try:
        if arguments.json:
            print_json({**scenario.as_json(), **(more_json or {})})
        else:
            print(text or plan_text(scenario))
        print_notes(scenario.all_notes)
        warn_if_all_free([scenario], arguments)
    finally:  # nor must a reader that has had enough, such as `head`, cost the files
        _write_files(scenario, arguments)


def deliver_expected(
    scenario: Scenario, settings: Mapping[str, Any], arguments: argparse.Namespace
) -> None:
    """With its expected figures under these operations, and in text beside today's."""
    scenario = judged(scenario, settings)
    text = None if arguments.json else plan_text(scenario, today_beside(scenario, settings))
    deliver(scenario, arguments, text)


def _write_files(scenario: Scenario, arguments: argparse.Namespace) -> None:
    shading = arguments.shading or next(iter(shadings(scenario)), "time")
    for path in arguments.out:
        if is_project(path):
            name = add_to_project([scenario], path, arguments).names[-1]
            say(f"Added the scenario {name!r} to {path}")
        else:
            export(scenario, path, MapOptions(shading, default_layers(scenario)))
            say(f"Wrote {path}")
            if scenario.plan.posts and path.suffix.lower() == ".csv":
                say(f"Note: {path.name} lacks the posting table. A workbook would hold both.")
