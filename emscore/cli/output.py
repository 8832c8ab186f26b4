"""What a command prints and writes."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.project import add_to_project, is_project
from emscore.errors import InputError
from emscore.findings import Figure
from emscore.models.proof import objective_text, proof_text
from emscore.project.archive import SUFFIX
from emscore.render.export.formats import export, export_format
from emscore.render.figures.calls import calls_text
from emscore.render.map.scene import MapOptions, default_layers, shadings
from emscore.scoring.measures import MEASURES, band_label
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted, percent
from emscore.travel.times import describe_travel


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
        print(text or summary(scenario))
    print_notes(scenario.notes)


def _write_files(scenario: Scenario, arguments: argparse.Namespace) -> None:
    shading = arguments.shading or next(iter(shadings(scenario)), "time")
    for path in arguments.out:
        if is_project(path):
            name = add_to_project(scenario.plain, path, arguments)
            say(f"Added the scenario {name!r} to {path}")
        else:
            export(scenario, path, MapOptions(shading, default_layers(scenario)))
            say(f"Wrote {path}")


def _front_row(site: Mapping[str, Any]) -> tuple[str, str]:
    figures = f"route {amount(site['objective'])}, preference {amount(site['preference'])}"
    return f"{site['label']} {site['site']}", figures + " (chosen)" * site["chosen"]


def summary(scenario: Scenario) -> str:
    region, card, result = scenario.region, scenario.scorecard, scenario.result
    lines = [f"{region.name}: {scenario.title}", describe_travel(region)]
    if result:
        lines += [objective_text(result, region), proof_text(result)]
    figures = [(measure.label, measure.text(card)) for measure in MEASURES.values()]
    bands = [(band_label(band), percent(band.share)) for band in card.bands]
    labels = dict(zip(region.sites.ids, region.sites.labels, strict=True))
    stations = [
        (
            s.site if labels[s.site] == s.site else f"{s.site} ({labels[s.site]})",
            f"{counted(s.vehicles, 'vehicle')}, load {amount(s.load_per_vehicle)} each",
        )
        for s in card.by_station
    ]
    districts = [
        (name, f"{percent(s.covered_share)} covered, mean {MEASURES['mean_minutes'].text(s)}")
        for name, s in card.by_district.items()
    ]
    sections = {
        f"Scorecard, against {card.standard_minutes:g} minutes": figures,
        "This model": [(it.label, it.text) for it in scenario.findings if isinstance(it, Figure)],
        "Sites worth considering": [_front_row(it) for it in (result.front if result else ())],
        "Demand by response time": bands,
        "Districts": districts,
        "Stations": stations,
    }
    for heading, rows in sections.items():
        if rows:
            width = max(len(label) for label, _ in rows)
            lines += ["", heading, *(f"  {label:<{width}}  {value}" for label, value in rows)]
    if region.calls:
        lines += ["", calls_text(region.calls, in_full=False)]
    return "\n".join(lines)
