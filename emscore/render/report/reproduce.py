"""The commands and settings that make a report's plans again."""

import shlex
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from typing import Any

from emscore.busy.standards_table import COLUMNS, as_rows
from emscore.findings import Table
from emscore.models.base.common import scoring_terms
from emscore.models.catalogue import MODELS
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.render.report.document import Block, Command
from emscore.scoring.scenario import Scenario
from emscore.standards import plain_standard
from emscore.study.compare.verdicts import Judgement
from emscore.travel.times import settings_in_use

PROJECT_WORDS = ("--project", "PROJECT.emsproj")
# Where a flag is not the name of its field of Travel.
_TRAVEL_FLAGS = {
    "delay_minutes": "delay",
    "speed_kmh": "speed",
    "road_speeds_kmh": "road_speeds",
    "a_directions": "directions",
}


def reproduction(
    plans: Sequence[Scenario], judgement: Judgement, region_words: Sequence[str]
) -> Iterator[Block]:
    """`region_words` name the region on a command line."""
    yield (
        f"Made with emscore {version('emscore')}. Each command makes one plan again, with its "
        "figures. A search that was cut short by its time limit may end elsewhere."
    )
    if tuple(region_words) == PROJECT_WORDS:
        yield f"{PROJECT_WORDS[1]} stands for this region, saved as a project file."
    for plan in plans:
        yield Command(plan.title, command_for(plan, region_words))
    judging = {"method": judgement.method, **judgement.settings}
    standards = [it.standard for it in judgement.verdicts[0]]
    if has_own := standards != [plain_standard(plans[0].terms.standard)]:
        judging["standards"] = "STANDARDS.csv"
    words = (_word(name, it) for name, it in judging.items())
    yield Command("The standards were judged with", shlex.join(words))
    if has_own:
        typed = [[*it.values()] for it in as_rows(standards)]
        yield Table(title="STANDARDS.csv", columns=COLUMNS, rows=typed)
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


def command_for(plan: Scenario, region_words: Sequence[str]) -> str:
    where = [*region_words, *_travel_words(plan.region)]
    if result := plan.result:
        model = MODELS[result.model]
        words = ["solve", model.name, *where, f"--seed={result.seed}"]
        for name in ("method", "time_limit"):
            if plan.settings.get(name) not in (None, "auto"):
                words.append(_word(name, plan.settings[name]))
        values, parameters = result.parameters, model.parameters
    else:
        words = ["evaluate", *where, *(() if _is_today(plan) else ("--plan", "PLAN.csv"))]
        values, parameters = vars(plan.terms), scoring_terms()
    for parameter in parameters:
        words += _parameter_words(parameter, values.get(parameter.name))
    return shlex.join(["emscore", *words])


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
