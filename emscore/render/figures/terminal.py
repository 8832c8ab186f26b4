"""A plan's summary as text for a terminal."""

from typing import Any, cast

from emscore.busy.stress import StressTest
from emscore.findings import Figure
from emscore.future.words import describe_changes
from emscore.messages import flag, named, worded
from emscore.models.recommend.advice import ADVICE
from emscore.render.figures.calls import calls_text
from emscore.render.figures.summary import ALL_FREE, WHEN_BUSY, HeadlineFigure, summarise
from emscore.render.figures.typeset import findings_text, list_text
from emscore.scoring.in_time import is_worse
from emscore.scoring.lives_and_cost import LIVES_AND_COST
from emscore.scoring.measures import MEASURES, band_label
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted, percent
from emscore.travel.times import describe_travel

NO_RATE = worded(
    f"For what callers would get with vehicles out on calls, give {named('calls_per_hour=N')} or a "
    "call log.",
    flag,
)


def plan_text(scenario: Scenario, today: Scenario | None = None) -> str:
    """The expected figures are held against today's, where that is given."""
    summary, expected = summarise(scenario, today), scenario.scorecard.expected
    head = [f"{summary.region}: {summary.title}", describe_travel(scenario.region)]
    head += describe_changes(scenario.region)
    parts = ["\n".join(head + [summary.status] * bool(scenario.result and not summary.advice))]
    is_test = isinstance(scenario, StressTest)
    if summary.advice:
        parts.append(summary.advice)
    elif is_worse(scenario, today):
        parts.append("This plan is expected to do worse for callers than today's deployment.")
    if expected and (operations := scenario.operations):
        how = f"By {expected.method}" if is_test else WHEN_BUSY
        title = f"{how}: {summary.fleet}, {amount(operations.calls_per_hour)} calls/h"
        rows = [
            (it.label, it.text, it.interval and f"95%: {it.interval}", _against_today(it))
            for it in summary.expected
        ]
        lines = [list_text(title + f"\n  {summary.overloaded}" * expected.overloaded, rows)]
        parts.append("\n  ".join(lines + [summary.verdicts] * (not is_test)))
    else:
        parts.append(NO_RATE)
    if summary.added:
        added = [(it.label, it.text, _against_today(it)) for it in summary.added]
        parts.append("\n  ".join(filter(None, [list_text(LIVES_AND_COST, added), summary.caveat])))
    if is_test:
        headline = {it.key for it in summary.expected}
        parts.append(findings_text([it for it in scenario.findings if it.key not in headline]))
    elif summary.advice:
        parts.append(findings_text([it for it in scenario.findings if it.key != ADVICE]))
        parts.append(list_text(ALL_FREE, [(it.label, it.text) for it in summary.brief]))
        parts.append(list_text("Stations", _details(scenario)["Stations"]))
    else:
        parts.append(list_text(ALL_FREE, [(it.label, it.text) for it in summary.when_free]))
        parts += [list_text(*section) for section in _details(scenario).items()]
        parts += [calls_text(it, in_full=False) for it in [scenario.region.calls] if it]
    return "\n\n".join(filter(None, parts))


def _against_today(figure: HeadlineFigure) -> str:
    return figure.before and f"today {figure.before}" + f" ({figure.change})" * bool(figure.change)


def _details(scenario: Scenario) -> dict[str, list[tuple[str, str]]]:
    card, sites = scenario.scorecard, scenario.region.sites
    labels = dict(zip(sites.ids, sites.labels, strict=True))
    return {
        "This model": [(it.label, it.text) for it in scenario.findings if isinstance(it, Figure)],
        "Sites worth considering": [
            (
                f"{it['label']} {it['site']}",
                f"route {amount(it['objective'])}, preference {amount(it['preference'])}"
                + " (chosen)" * it["chosen"],
            )
            for it in cast(Any, scenario.result.front if scenario.result else ())
        ],
        "Demand by response time, all free": [
            (band_label(it), percent(it.share)) for it in card.bands
        ],
        "Districts, all free": [
            (name, f"{percent(it.covered_share)} covered, mean {MEASURES['mean_minutes'].text(it)}")
            for name, it in card.by_district.items()
        ],
        "Stations": [
            (
                it.site + f" ({labels[it.site]})" * (labels[it.site] != it.site),
                f"{counted(it.vehicles, 'vehicle')}, load {amount(it.load_per_vehicle)} each",
            )
            for it in card.by_station
        ],
    }
