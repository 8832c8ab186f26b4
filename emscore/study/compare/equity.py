"""How districts and population groups fare, under one plan or several."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from emscore.findings import Entry, Table
from emscore.scoring.comparison import Comparison
from emscore.scoring.measures import ALL_FREE, MEASURES
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Service
from emscore.study.compare.tables import entries
from emscore.text import amount, percent

EQUITY_MEASURES = ("covered_share", "mean_minutes", "p90_minutes", "max_minutes")
WHOLE = "Whole region"
_GROUPS = "A group's figures count each zone by how many of the group live there."


def parts(plan: Scenario) -> dict[str, Mapping[str, Service]]:
    """The ways in which the region is divided: by district, by group, both or neither."""
    card = plan.scorecard
    both = {"District": card.by_district, "Population group": card.by_group}
    return {kind: services for kind, services in both.items() if services}


def plan_equity(plan: Scenario) -> list[Table]:
    """Each district and group against the whole region."""
    card, measures = plan.scorecard, [MEASURES[key] for key in EQUITY_MEASURES]

    def row(name: str, service: Service) -> tuple[Entry, ...]:
        figures = (entries(it, [card, service], from_first=True)[1] for it in measures)
        unmarked = (replace(it, best=False) for it in figures)
        return (Entry(name), Entry(amount(service.demand)), *unmarked)

    return [
        Table(
            title=f"By {kind.lower()}",
            columns=(kind, "Size", *(it.label_at(card.standard_minutes) for it in measures)),
            word_columns=(0,),
            rows=(row(WHOLE, card), *(row(name, it) for name, it in services.items())),
            caption=f"{ALL_FREE}. {_spread_text(services)} Beside each figure is its difference "
            f"from the whole region.{f' {_GROUPS}' * (kind != 'District')}",
        )
        for kind, services in parts(plan).items()
    ]


def equity_tables(comparison: Comparison, key: str = "covered_share") -> list[Table]:
    """One measure, for each district and group under each plan."""
    plans, measure, tables = comparison.scenarios, MEASURES[key], []
    from_today = bool(comparison.today)
    for kind, services in parts(plans[0]).items():
        by_plan = [parts(it)[kind] for it in plans]
        rows = [
            (Entry(name), *entries(measure, [it[name] for it in by_plan], from_first=from_today))
            for name in services
        ]
        if len(services) > 1:
            gaps = [_with_gap(key, list(it.values())) for it in by_plan]
            narrowest = entries(replace(measure, better="lower"), gaps, from_first=from_today)
            points = (replace(it, text=it.text.replace("%", " pts")) for it in narrowest)
            rows.append((Entry("Gap between best and worst"), *points))
        tables.append(
            Table(
                title=f"{measure.label_at(comparison.terms.standard)}, by {kind.lower()}",
                columns=(kind, *(it.title for it in plans)),
                rows=tuple(rows),
                word_columns=(0,),
                caption=f"{ALL_FREE}." + f" {_GROUPS}" * (kind != "District"),
            )
        )
    return tables


def _with_gap(key: str, services: Sequence[Service]) -> Service:
    """A service whose figure is the range of theirs; None if one of them has no figure."""
    values = [getattr(it, key) for it in services]
    gap: Any = None if None in values else max(values) - min(values)
    return replace(services[0], **{key: gap})


def _spread_text(services: Mapping[str, Service]) -> str:
    ranked = sorted(services, key=lambda name: services[name].covered_share)
    low, high = (percent(services[name].covered_share) for name in (ranked[0], ranked[-1]))
    if low == high:
        return f"Coverage is {low}{' for each' * (len(ranked) > 1)}."
    return f"Coverage runs from {low} ({ranked[0]}) to {high} ({ranked[-1]})."
