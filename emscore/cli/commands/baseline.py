"""emscore baseline"""

import argparse
from dataclasses import asdict, replace
from pathlib import Path

from emscore.busy.parameters import SEED
from emscore.cli.flags import (
    add_json_flag,
    add_out_flag,
    add_parameters,
    read_parameters,
)
from emscore.cli.printing import print_json, print_notes, say
from emscore.cli.region import add_region_flags, log_from, log_path, region_beside_log
from emscore.findings import findings_as_json
from emscore.fitted import Baseline
from emscore.messages import flag, worded
from emscore.models.base.common import STANDARD
from emscore.project.archive import SUFFIX, load_project, save_project
from emscore.project.project import Project, settings_of
from emscore.region import Region
from emscore.render.figures.typeset import findings_text
from emscore.scoring.scenario import Scenario


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    command.add_argument("--fit-from", metavar="DATE", help="leave out calls before this day")
    command.add_argument(
        "--hold-out-from",
        metavar="DATE",
        help="prove the fit from this day on; default: the last quarter of the days",
    )
    add_parameters(command, (STANDARD, SEED))
    add_out_flag(command, f"keep the baseline as a project, {SUFFIX}", SUFFIX)
    add_json_flag(command)
    add_region_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    from emscore.busy.baseline.fit import baseline  # SciPy and Numba are slow to load

    path = log_path(arguments)
    region = region_beside_log(arguments)
    log, notes = log_from(path, region, arguments)
    region = baseline(
        region,
        log,
        today=Scenario.today(region).plan if arguments.today else None,
        fit_from=arguments.fit_from,
        hold_out_from=arguments.hold_out_from,
        **read_parameters((STANDARD, SEED), arguments, region),
    )
    proven, notes = region.baseline, tuple(dict.fromkeys((*region.notes, *notes)))
    assert proven is not None
    try:
        if arguments.json:
            print_json(_as_json(region, proven) | {"notes": [it.text for it in notes]})
        else:
            print(_as_text(region, proven))
        print_notes(notes)
    finally:  # a reader that has had enough, such as `head`, must not cost the project
        for out in arguments.out:
            _keep(Scenario.today(region, standard=proven.standard_minutes), out, arguments.opened)


def _as_json(region: Region, proven: Baseline) -> dict[str, object]:
    return {
        "region": region.name,
        "log": proven.log_name,
        "outcome": proven.outcome,
        "verdict": proven.verdict,
        "doubts": list(proven.doubts),
        "held_out": proven.held_out,
        "standard_minutes": proven.standard_minutes,
        "observed": asdict(proven.observed),
        "predicted": asdict(proven.predicted),
        "stations": dict(Scenario.today(region).plan.stations),
        "travel": asdict(region.travel),
        "findings": findings_as_json((*proven.fitted, *proven.proof), region.zones.ids),
    }


def _as_text(region: Region, proven: Baseline) -> str:
    doubts = "".join(f"\n  - {worded(it, flag)}" for it in proven.doubts)
    parts = (
        worded(proven.verdict, flag),
        doubts and f"Where not to trust it{doubts}",
        f"{region.name}, fitted to {proven.log_name}\n{findings_text(proven.fitted)}",
        f"The proof: {proven.held_out}\n{findings_text(proven.proof)}",
    )
    return "\n\n".join(filter(None, parts))


def _keep(today: Scenario, path: Path, opened: Project | None) -> None:
    """Earlier scenarios stay as they were judged. Earlier operations would override the fit."""
    project = load_project(path) if path.expanduser().exists() else opened or Project(today.region)
    project = replace(
        project.with_scenario(today),
        region=today.region,
        settings={**project.settings, **settings_of(today), "calls_per_hour": None},
        stress_settings={
            name: it for name, it in project.stress_settings.items() if name == "standards"
        },
    )
    save_project(project, path)
    say(f"Wrote the baseline to {path}, with the scenario {project.names[-1]!r}")
