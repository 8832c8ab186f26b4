"""What every export says its plan rests on: the settings and the notes."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from emscore.busy.findings import operations_table
from emscore.findings import Figure, findings_as_json
from emscore.messages import flag, for_readers, worded_throughout
from emscore.models.recommend.advice import ADVICE
from emscore.region import Note
from emscore.render.figures.summary import summarise
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted
from emscore.travel.times import describe_travel


def readers_notes(scenario: Scenario) -> list[Note]:
    return [replace(note, text=for_readers(note.text)) for note in scenario.all_notes]


def settings_rows(scenario: Scenario) -> list[tuple[str, str]]:
    """Label and text, for people to read."""
    region, result = scenario.region, scenario.result
    zones = region.zones
    estimated = " (an estimate)" if zones.estimated else ""
    demand = f"{amount(scenario.scorecard.demand)} {zones.demand_unit}{estimated}"
    rows = [
        ("Region", region.name),
        ("Demand", f"{demand} in {counted(len(zones), 'zone')}"),
        ("Candidate sites", f"{len(region.sites):,}"),
        ("Standard", f"{scenario.scorecard.standard_minutes:g} min"),
        ("Travel", describe_travel(region)),
    ]
    if region.travel.source == "roads" and region.travel.road_speeds_kmh:
        rows.append(("Road speeds set (km/h)", value_text(region.travel.road_speeds_kmh)))
    rows.append(("Plan", summarise(scenario).status))
    rows += [
        (it.label, it.value if isinstance(it.value, str) and it.key == ADVICE else it.text)
        for it in scenario.findings
        if isinstance(it, Figure)
    ]
    if result is not None:
        solver = {"method": result.method, "seed": result.seed, "objective": result.objective}
        rows += [
            (name.replace("_", " ").capitalize(), value_text(value))
            for name, value in {**result.parameters, **solver}.items()
            if name != "standard" or value != scenario.scorecard.standard_minutes
        ]
    return rows


def settings_json(scenario: Scenario) -> dict[str, Any]:
    """What `--json` prints and more, as strict JSON values, for programs to read."""
    region = scenario.region
    described = {
        "title": scenario.title,
        **scenario.as_json(),
        **findings_as_json(map(operations_table, filter(None, [scenario.operations])), ()),
        "travel_description": describe_travel(region),
        "credits": region.credits,
    }
    text = json.dumps(worded_throughout(described, flag), default=_plain)
    return dict(json.loads(text, parse_constant=lambda _: None))


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def value_text(value: object) -> str:
    if isinstance(value, Mapping):
        value = [f"{key}: {value_text(item)}" for key, item in value.items()]
    if isinstance(value, tuple) and value and isinstance(value[0], tuple):
        return counted(len(value), "shape" if isinstance(value[0][-1], str) else "point")
    if isinstance(value, list | tuple):
        return ", ".join(map(value_text, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.10g}"
    return "not set" if value is None else str(value)
