"""A plan's summary as text for a terminal."""

from typing import Any, cast

from emscore.findings import Figure
from emscore.render.figures.calls import calls_text
from emscore.render.figures.summary import summarise
from emscore.render.figures.typeset import findings_text, list_text
from emscore.scoring.measures import MEASURES, band_label
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted, percent
from emscore.travel.times import describe_travel


def plan_text(scenario: Scenario) -> str:
    summary, expected = summarise(scenario), scenario.scorecard.expected
    head = [f"{summary.region}: {summary.title}", describe_travel(scenario.region)]
    parts = ["\n".join(head + [summary.status] * bool(scenario.result))]
    if expected and (operations := scenario.operations):
        title = (
            f"By {expected.method}: {summary.fleet}, {amount(operations.calls_per_hour)} calls/h"
        )
        title += "\n  The fleet is overloaded: the queue does not clear." * expected.overloaded
        rows = [
            (it.label, it.text, it.interval and f"95%: {it.interval}") for it in summary.expected
        ]
        headline = {it.key for it in summary.expected}
        parts.append(list_text(title, rows))
        parts.append(findings_text([it for it in scenario.findings if it.key not in headline]))
    else:
        parts.append(list_text("Scorecard", [(it.label, it.text) for it in summary.when_free]))
        parts += [list_text(*section) for section in _details(scenario).items()]
        parts += [calls_text(it, in_full=False) for it in [scenario.region.calls] if it]
    return "\n\n".join(filter(None, parts))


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
        "Demand by response time": [(band_label(it), percent(it.share)) for it in card.bands],
        "Districts": [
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
