"""The commands and settings that make a report's plans again."""

import shlex
from collections.abc import Iterator, Mapping, Sequence
from importlib.metadata import version
from typing import Any

from emscore.busy.assumptions import has_call_rate
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS, SEED
from emscore.busy.standards_table import COLUMNS, as_rows
from emscore.findings import Table
from emscore.models.base.common import scoring_terms
from emscore.models.catalogue import MODELS
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.render.report.document import Block, Command
from emscore.scoring.scenario import Scenario
from emscore.standards import PRESETS, plain_standard, preset_for
from emscore.travel.times import settings_in_use

PROJECT_WORDS = ("--project", "PROJECT.emsproj")
_STANDARDS_FILE = "STANDARDS.csv"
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
    if (operations := plans[0].operations) and _standards_word(plans[0]) == _STANDARDS_FILE:
        typed = [[*it.values()] for it in as_rows(operations.standards)]
        yield Table(title=_STANDARDS_FILE, columns=COLUMNS, rows=typed)
    for plan in plans:
        if not plan.result and not _is_today(plan):
            rows = [
                (site, count, *plan.plan.new_sites.get(site, (None, None)))
                for site, count in plan.plan.stations.items()
            ]
            places = ("x", "y") if plan.region.crs is None else ("lon", "lat")
            shown = 4 if plan.plan.new_sites else 2
            texts = [["" if it is None else str(it) for it in row[:shown]] for row in rows]
            columns = ("site", "vehicles", *places)[:shown]
            yield Table(title=f"PLAN.csv for {plan.title}", columns=columns, rows=texts)


def command_for(plan: Scenario, region_words: Sequence[str] = PROJECT_WORDS) -> str:
    """The command line that makes the plan and its figures again, the expected ones included.

    PLAN.csv stands for a plan that no model made, and STANDARDS.csv for standards of one's own.
    """
    where, judging = [*region_words, *_travel_words(plan.region)], _judging(plan)
    method = plan.stress_settings["method"] if plan.operations else None
    replayed = plan.stress_settings.get(REPLAYED)
    # Only `evaluate` has the queueing model and replays.
    special = [f"--method={method}"] if method == "hypercube" or replayed else []
    special += [f"--replay={replayed}"] if replayed else []
    commands = []
    if result := plan.result:
        model = MODELS[result.model]
        asked = dict(judging) if model.simulates or not special else {}
        words = ["solve", model.name, *where, f"--seed={result.seed}"]
        for name in ("method", "time_limit"):
            if plan.settings.get(name) not in (None, "auto"):
                words.append(_word(name, plan.settings[name]))
        if asked and (seed := asked.pop(SEED.name, None) or 0) != result.seed:
            words.append(_word("simulation_seed", seed))
        words += _setting_words(plan, model.parameters, result.parameters, asked)
        commands.append(words + ["--out", "PLAN.csv"] * bool(special))
    if special or not result:
        given = () if _is_today(plan) and not result else ("--plan", "PLAN.csv")
        words = _setting_words(plan, scoring_terms(), vars(plan.terms), judging)
        commands.append(["evaluate", *where, *given, *special, *words])
    return " && ".join(shlex.join(["emscore", *it]) for it in commands)


def _judging(plan: Scenario) -> dict[str, Any]:
    """By flag, what the expected figures were asked, with the defaults that differ by command."""
    operations, saved = plan.operations, plan.stress_settings
    if operations is None or "operations" in saved:
        return {}
    asked = {it.name: saved.get(it.name) for it in _JUDGING if it.name in saved}
    if not (asked.get("calls_per_hour") or has_call_rate(plan.region)):  # it was guessed
        asked["calls_per_hour"] = operations.calls_per_hour
    return asked | {
        "free_again": saved.get("free_again") or "station",
        "call_places": "spread" if operations.spreads_calls else "point",
        "standards": _standards_word(plan),
    }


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


def _is_today(plan: Scenario) -> bool:
    return bool((plan.counts == plan.region.sites.today).all())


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
    return [f"{parameter.flag}={'FILE' if parameter.kind == 'shapes' else _text(value)}"]


def _word(name: str, value: object) -> str:
    return f"--{name.replace('_', '-')}={_text(value)}"


def _text(value: object) -> str:
    if isinstance(value, dict):
        return ",".join(f"{name}={_text(it)}" for name, it in value.items())
    if isinstance(value, tuple | list):
        return ",".join(map(_text, value))
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)
