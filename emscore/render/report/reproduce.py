"""The commands and settings that make a report's plans again."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from importlib.metadata import version
from typing import Any

from emscore.busy.assumptions import has_call_rate
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS, SEED
from emscore.busy.standards_table import as_rows
from emscore.findings import Table
from emscore.models.base.common import scoring_terms
from emscore.models.catalogue import MODELS
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.render.report.document import Block, Command
from emscore.render.report.futures import change_files, change_settings
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import SERVICE_TERMS
from emscore.standards import PRESETS, plain_standard, preset_for
from emscore.travel.times import settings_in_use
from emscore.unit_rows import unit_rows
from emscore.units import VehicleKind

PROJECT_WORDS = ("--project", "PROJECT.emsproj")
_STANDARDS_FILE = "STANDARDS.csv"
_PLAN_FILE, _POSTS_FILE = "PLAN.csv", "POSTS.csv"
_FILES = {"shapes": "FILE", "kinds": "KINDS.csv", "curve": "SURVIVAL.csv"}  # by kind of parameter
_JUDGING = (*OPERATION_PARAMETERS, *RUN_PARAMETERS)
# Where a flag is not the name of its field of Travel.
_TRAVEL_FLAGS = {
    "delay_minutes": "delay",
    "speed_kmh": "speed",
    "road_speeds_kmh": "road_speeds",
    "a_directions": "directions",
}


def reproduction(plans: Sequence[Scenario], region_words: Sequence[str]) -> Iterator[Block]:
    """`region_words` name the region on a command line."""
    yield (
        f"Made with emscore {version('emscore')}. Each command makes one plan again, with its "
        "figures. A search that was cut short by its time limit may end elsewhere."
    )
    if tuple(region_words) == PROJECT_WORDS:
        yield f"{PROJECT_WORDS[1]} stands for this region, saved as a project file."
    if any("operations" in it.stress_settings for it in plans):
        yield "The operations were given as a whole, so the commands leave them out."
    for plan in plans:
        yield Command(plan.title, command_for(plan, region_words))
    listed: list[Table] = []
    for plan in plans:
        for name, table in files_for(plan).items():
            title = f"{name} for {plan.title}" if name in (_PLAN_FILE, _POSTS_FILE) else name
            if (block := replace(table, title=title)) not in listed:
                listed.append(block)
                yield block


def files_for(scenario: Scenario) -> dict[str, Table]:
    """By name, the tables that its command reads. Their cells are text, to be typed as they are."""
    plan, terms = scenario.plan, scenario.terms
    rows: dict[str, Sequence[Mapping[str, object]]] = {}
    if scenario.operations and _standards_word(scenario) == _STANDARDS_FILE:
        rows[_STANDARDS_FILE] = as_rows(scenario.operations.standards)
    if terms.kinds:
        rows[_FILES["kinds"]] = [_kind_row(it) for it in terms.kinds]
    if isinstance(terms.survival, tuple):
        rows[_FILES["curve"]] = [{"minutes": t, "survival": it} for t, it in terms.survival]
    if not scenario.result and not _stands_as_today(scenario):
        by_site = [{"site": site, "vehicles": count} for site, count in plan.stations.items()]
        axes = ("x", "y") if scenario.region.crs is None else ("lon", "lat")
        own: Sequence[Mapping[str, Any]] = by_site
        rows[_PLAN_FILE] = [
            {**it, **dict(zip(axes, plan.new_sites.get(it["site"], ("", "")), strict=True))}
            if plan.new_sites
            else it
            for it in (own if replace(plan, posts=()).is_plain else unit_rows(plan.units))
        ]
    rows |= {f"{flag.upper()}.csv": its for flag, its in change_files(scenario.region).items()}
    if plan.posts:
        rows[_POSTS_FILE] = [asdict(it) for it in plan.posts]
    return {
        name: Table(title=name, columns=(*its[0],), rows=[[*map(_text, it.values())] for it in its])
        for name, its in rows.items()
    }


def _kind_row(kind: VehicleKind) -> dict[str, object]:
    row = {"kind" if key == "name" else key: it for key, it in asdict(kind).items()}
    row["transports"] = "yes" if kind.transports else "no"
    row["priorities"] = "; ".join(kind.priorities)
    return {key: "" if it is None else it for key, it in row.items()}


def command_for(plan: Scenario, region_words: Sequence[str] = PROJECT_WORDS) -> str:
    """The command line that makes the plan and its figures again, the expected ones included.

    The files that it names in capitals are those of `files_for`.
    """
    where, judging = [*region_words, *_travel_words(plan.region)], _judging(plan)
    where += [_word(flag, f"{flag.upper()}.csv") for flag in change_files(plan.region)]
    where += [_word(*it) for it in change_settings(plan.region)]
    method = plan.stress_settings["method"] if plan.operations else None
    replayed = plan.stress_settings.get(REPLAYED)
    # Only `evaluate` has the queueing model and replays.
    special = [f"--method={method}"] if method == "hypercube" or replayed else []
    special += [f"--replay={replayed}"] if replayed else []
    commands = []
    if result := plan.result:
        model = MODELS[result.model]
        asked = model.planned_for(judging) if special else dict(judging)
        words = ["solve", model.name, *where, f"--seed={result.seed}"]
        for name in ("method", "time_limit"):
            if plan.settings.get(name) not in (None, "auto"):
                words.append(_word(name, plan.settings[name]))
        if method and asked and (seed := asked.pop(SEED.name, None) or 0) != result.seed:
            words.append(_word("simulation_seed", seed))
        words += _setting_words(plan, model.parameters, result.parameters, asked)
        commands.append(words + ["--out", _PLAN_FILE] * bool(special))
    if special or not result:
        given = [] if _stands_as_today(plan) and not result else ["--plan", _PLAN_FILE]
        given += ["--posts", _POSTS_FILE] * bool(plan.plan.posts)
        words = _setting_words(plan, scoring_terms(), vars(plan.terms), judging)
        commands.append(["evaluate", *where, *given, *special, *words])
    return " && ".join(shlex.join(["emscore", *it]) for it in commands)


def _judging(plan: Scenario) -> dict[str, Any]:
    """By flag, what the expected figures were asked, with the defaults that differ by command."""
    operations, saved = plan.operations, plan.stress_settings
    service = {name: getattr(plan.terms, name) for name in SERVICE_TERMS}
    if operations is None or "operations" in saved:
        return service
    asked = {it.name: saved.get(it.name) for it in _JUDGING if it.name in saved}
    if not (asked.get("calls_per_hour") or has_call_rate(plan.region)):  # it was guessed
        asked["calls_per_hour"] = round(operations.calls_per_hour / operations.call_growth, 12)
    return (
        asked
        | service
        | {
            "free_again": saved.get("free_again") or "station",
            "call_places": "spread" if operations.spreads_calls else "point",
            "standards": _standards_word(plan),
        }
    )


def _standards_word(plan: Scenario) -> str | None:
    standards = plan.operations.standards if plan.operations else ()
    if standards == (plain_standard(plan.terms.standard),):
        return None
    return next((it for it in PRESETS if preset_for(plan.region, it) == standards), _STANDARDS_FILE)


def _setting_words(
    plan: Scenario,
    parameters: Sequence[Parameter[Any]],
    values: Mapping[str, Any],
    judging: Mapping[str, Any],
) -> list[str]:
    # One flag sets both the rate of calls and the busy fraction that the plan was made with.
    workload = (it for it in ("calls_per_hour", "service_minutes") if it in judging)
    busy = plan.scorecard.busy_fraction
    if any(judging[it] != values.get(it) for it in workload) and busy < 1:
        values = {**values, "busy": busy}
    declared = {it.name: it for it in (*parameters, *(it for it in _JUDGING if it.name in judging))}
    values = {**values, **judging}
    words = [
        word for name, it in declared.items() for word in _parameter_words(it, values.get(name))
    ]
    return words + [_word("standards", it) for it in [judging.get("standards")] if it]


def _stands_as_today(scenario: Scenario) -> bool:
    return replace(scenario.plain, plan=replace(scenario.plan, posts=())).is_today


def _travel_words(region: Region) -> list[str]:
    travel = region.travel
    settings = {name: getattr(travel, name) for name in settings_in_use(region, travel.source)}
    words = [_word(_TRAVEL_FLAGS.get(name, name), it) for name, it in settings.items() if it != {}]
    return [f"--travel={travel.source}", *words]


def _parameter_words(parameter: Parameter[Any], value: Any) -> list[str]:
    if value is None or value is False or value == ():
        return []
    if parameter.kind == "switch":
        return [parameter.flag]
    if parameter.kind == "sites":
        return [f"{parameter.flag}={site}" for site in value]
    is_file = parameter.kind in _FILES and not isinstance(value, str)
    return [f"{parameter.flag}={_FILES[parameter.kind] if is_file else _text(value)}"]


def _word(name: str, value: object) -> str:
    return f"--{name.replace('_', '-')}={_text(value)}"


def _text(value: object) -> str:
    if isinstance(value, dict):
        return ",".join(f"{name}={_text(it)}" for name, it in value.items())
    if isinstance(value, tuple | list):
        return ",".join(map(_text, value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
