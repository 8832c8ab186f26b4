"""What programs may rely on, as plain data. At a release: python -m tests.release.surface"""

import argparse
import inspect
import io
import json
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import fields, is_dataclass
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import emscore
from emscore import authoring
from emscore.cli.main import build_parser, main

FOLDER = Path(__file__).parent

# Beside `emscore.__all__`: what a release's manual taught, and the types of public arguments.
TAUGHT = {
    "emscore.authoring": " ".join(authoring.__all__),
    "emscore.cli.main": "main",
    "emscore.findings": "Chart Figure Series Table ZoneValues",
    "emscore.models.catalogue": "MODELS",
    "emscore.models.common": "SITE_RULES SKIP_UNREACHABLE STANDARD VEHICLES scoring_terms",
    "emscore.models.model": "AUTO Answer Card Model Request",
    "emscore.models.parameters": "Parameter",
    "emscore.models.reach": "require_routes zones_to_serve",
    "emscore.render.scene": "MapOptions",
    "emscore.roads.download": "OsmService download_streets",
    "emscore.run": "Run",
    "emscore.solvers.enumeration": "enumerate_plans",
    "emscore.solvers.nearest.problems": "least_total_time",
    "emscore.solvers.program": "Program",
    "emscore.solvers.rules": "SiteRules",
    "emscore.solvers.tabu": "TabuSettings tabu_search",
    "dashboard.server": "main",
}

_BUSY = "--example grid --calls-per-hour 1 --replications 2 --days 2"
COMMANDS = (
    "solve p-median --example grid --vehicles 3",
    "solve minimax --example minimax",
    "solve mclp --calls {log} --grid square --cell-km 2 --vehicles 2",
    "evaluate --example grid",
    "evaluate --example grid --calls-per-hour 1 --method hypercube --against today",
    f"evaluate {_BUSY} --method simulation --off-duty 22,6,1 --against today",
    "compare --example grid --models p-median,p-center --vehicles 3 --fleets 2,3",
    "sweep p-median --example grid --over vehicles=2:3 --workers 1 --no-keep",
    f"improve {_BUSY} --max-changes 1",
    f"fleet-size {_BUSY} --standard 30",
    "calibrate --calls {log} --stations {stations} --grid square --cell-km 2",
    "calls {log}",
    "models",
)
# Their keys are ids and names from the region.
_BY_ID = {"stations", "new_sites", "utilisation", "by_district", "by_group", "agreed_stations"}


def write_inputs(folder):
    """A made-up log around one station."""
    rng = np.random.default_rng(0)
    north, east = rng.uniform(-0.04, 0.04, (2, 400))
    minutes = 1 + 130 * np.hypot(north, east) * rng.lognormal(0, 0.1, 400)
    rows = [
        f"2024-03-{1 + k % 28:02} {k % 24:02}:17,{48 + y:.5f},{17 + x:.5f},{1 + k % 2},{m:.2f}"
        for k, (y, x, m) in enumerate(zip(north, east, minutes, strict=True))
    ]
    log, stations = folder / "log.csv", folder / "stations.csv"
    log.write_text("\n".join(["received,lat,lon,priority,response_minutes", *rows]))
    stations.write_text("id,lat,lon,vehicles\nA,48,17,2\n")
    return {"log": log, "stations": stations}


def parameters_of(function):
    def default(value):
        is_plain = isinstance(value, str | int | float | tuple | None)
        return repr(value) if is_plain else "required" if value is inspect.Parameter.empty else "*"

    found = inspect.signature(function).parameters.values()
    return {it.name: f"{it.kind.name} {default(it.default)}" for it in found}


def members_of(kind):
    """Each public attribute, with its parameters where it is a method."""
    names = {*dir(kind), *(it.name for it in (fields(kind) if is_dataclass(kind) else ()))}
    members = {name: getattr(kind, name, None) for name in sorted(names) if name[0] != "_"}
    return {
        name: parameters_of(it) if inspect.isfunction(it) or inspect.ismethod(it) else None
        for name, it in members.items()
    }


def described(path):
    module, name = path.split(":")
    value = getattr(import_module(module), name)
    if inspect.isclass(value) and issubclass(value, Exception):
        return {"bases": [it.__name__ for it in value.__mro__]}
    found = {"parameters": parameters_of(value)} if callable(value) else {}
    return found | ({"members": members_of(value)} if inspect.isclass(value) else {})


def returned(folder):
    """The attributes of what the public functions hand back, whatever its class is called."""
    files = write_inputs(folder)
    region = emscore.load_region(
        calls=files["log"], stations=files["stations"], grid="square", cell_km=2
    )
    today, quick = emscore.Scenario.today(region), {"replications": 2, "days": 7}
    tested, log = (
        emscore.stress_test(today, against=today, **quick),
        emscore.read_calls(files["log"]),
    )
    values = {
        "zones": region.zones,
        "sites": region.sites,
        "travel": region.travel,
        "call summary": region.calls,
        "call log": log[0],
        "note": tested.notes[0],
        "terms": today.terms,
        "station score": today.scorecard.by_station[0],
        "time band": today.scorecard.bands[0],
        "stress test": tested,
        "operations": tested.operations,
        "busy score": emscore.evaluate(region, today.plan, method="hypercube"),
        "verdict": tested.score.verdicts[0],
        "change": tested.changes["mean_minutes"],
        "advice": emscore.improve_plan(region, today.plan, max_changes=0, **quick),
        "calibration": emscore.calibrate(region, log[0]),
        "sweep point": emscore.sweep(
            "p-median", region, over={"vehicles": [1]}, workers=1, keep=False
        ).points[0],
    }
    return {name: [it for it in dir(value) if it[0] != "_"] for name, value in values.items()}


def flags_of(parser, command="emscore"):
    """By command, then by flag: what it takes, its default and its choices."""
    found = {command: {}}
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, inner in action.choices.items():
                found |= flags_of(inner, f"{command} {name}")
            continue
        for flag in action.option_strings or [action.dest]:
            takes = f"{type(action).__name__} {action.nargs} {action.default!r} {action.required}"
            found[command][flag] = [takes, *(action.choices or ())]
    return found


def shared_flags(by_command):
    """The same, with each flag once: by the commands that have it, joined with commas."""
    commands = {}
    for command, flags in by_command.items():
        for flag, takes in flags.items():
            commands.setdefault((flag, *takes), []).append(command)
    groups = {}
    for (flag, *takes), names in commands.items():
        groups.setdefault(",".join(names), {})[flag] = takes
    return groups


def printed(command, files):
    with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()) as errors:
        code = main([*(word.format(**files) for word in command.split()), "--json"])
    assert code == 0, errors.getvalue()
    return json.loads(output.getvalue())


def keys_of(value, path=""):
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, f"{path}[]")}
    if not isinstance(value, dict):
        return set()
    keys = set()
    for key, item in value.items():
        by_id = path.rpartition(".")[2] in _BY_ID or len(value) > 60
        inner = f"{path}.{'*' if by_id else key}"
        keys |= {inner, *keys_of(item, inner)}
    return keys


def defaults_of(listed):
    return {
        f"{model['name']} {it['name']}": it["default"]
        for model in listed["models"]
        for it in model["parameters"]
    }


def surface(folder):
    paths = [f"emscore:{name}" for name in emscore.__all__]
    paths += [f"{module}:{name}" for module, names in TAUGHT.items() for name in names.split()]
    files = write_inputs(folder)
    return {
        "python": {path: described(path) for path in paths},
        "returned": returned(folder),
        "flags": shared_flags(flags_of(build_parser())),
        "defaults": defaults_of(printed("models", files)),
        "json": {it: sorted(keys_of(printed(it, files))) for it in COMMANDS},
    }


if __name__ == "__main__":
    target = FOLDER / version("emscore")
    target.mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        for part, content in surface(Path(scratch)).items():
            lines = (f"{json.dumps(key)}: {json.dumps(it)}" for key, it in content.items())
            (target / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
