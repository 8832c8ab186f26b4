"""emscore calibrate"""

import argparse
from dataclasses import asdict

from emscore.busy.parameters import HOLD_OUT_SHARE, SEED
from emscore.cli.flags import (
    add_json_flag,
    add_parameters,
    add_plan_flag,
    read_parameters,
)
from emscore.cli.printing import print_json, print_notes
from emscore.cli.region import READING, add_region_flags, log_from, plan_from, region_from
from emscore.errors import InputError
from emscore.files.table.columns import COLUMN_ROLES
from emscore.findings import findings_as_json
from emscore.render.figures.typeset import findings_text
from emscore.travel.times import settings_in_use


def add_flags(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run)
    command.add_argument("--log", metavar="FILE", help="the observed calls; default: --calls")
    add_plan_flag(command, "where vehicles stood then; default: as today")
    command.add_argument("--fit-from", metavar="DATE", help="leave out calls before this day")
    command.add_argument("--hold-out-from", metavar="DATE", help="try the fit from this day on")
    add_parameters(command, (HOLD_OUT_SHARE, SEED))
    add_json_flag(command)
    add_region_flags(command)


def _run(arguments: argparse.Namespace) -> None:
    from emscore.busy.calibration.calibrate import calibrate  # SciPy's optimisers are slow to load

    if not (path := arguments.log or arguments.calls):
        raise InputError("Give the observed calls: --calls FILE, or --log FILE beside any region.")
    if arguments.hold_out_from and arguments.hold_out_share:
        raise InputError("Give either --hold-out-from or --hold-out-share.")
    given = vars(arguments)
    for_log = [*READING, *(f"{role}_column" for role in COLUMN_ROLES)]
    is_stored = arguments.example or arguments.project  # then the reading flags are the log's alone
    region = region_from(argparse.Namespace(**given | dict.fromkeys(for_log if is_stored else ())))
    log, notes = log_from(path, region, arguments)
    plan = arguments.picked and arguments.picked.plan
    fit = calibrate(
        region,
        log,
        plan=plan_from(arguments.plan, region, arguments) if arguments.plan else plan,
        fit_from=arguments.fit_from,
        hold_out_from=arguments.hold_out_from,
        **read_parameters((HOLD_OUT_SHARE, SEED), arguments, region),
    )
    travel, notes = fit.region.travel, tuple(dict.fromkeys((*fit.notes, *region.notes, *notes)))
    speed = f"--speed {travel.speed_kmh:g}"
    if "speed_factor" in settings_in_use(region, travel.source):
        speed = f"--speed-factor {travel.speed_factor:g}"
    flags = (
        f"--delay {travel.delay_minutes:g} {speed} --delay-spread {fit.delay_spread:g} "
        f"--travel-spread {fit.travel_spread:g}"
    )
    if arguments.json:
        content = {"region": region.name, "travel": asdict(travel), "flags": flags}
        content |= findings_as_json(fit.findings, ()) | {"notes": [it.text for it in notes]}
        print_json(content)
    else:
        print(f"{region.name}, fitted to {log.name}", findings_text(fit.findings), sep="\n")
        print(f"\nTo use the fit in a stress test, add: {flags}")
    print_notes(notes)
