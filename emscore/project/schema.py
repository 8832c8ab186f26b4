"""What may be stored, under which names, and how older files are brought up to date.

Saved files must open in every later release. A new type needs a line in TYPES, and a new field
needs a default, which older files then get. Anything else (a field renamed, removed or given
another meaning) needs a higher VERSION and an entry in UPGRADES.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from emscore import calls, changes, findings, fitted, operations, plan, region, standards, units
from emscore.messages import see
from emscore.project.project import Project, WhatIfStep
from emscore.scoring.comparison import Comparison, FleetCurves, FutureGrid
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms

VERSION = 2

# The names are in people's files: a class may move or be renamed, but its name here stays.
TYPES: Mapping[str, type] = {
    "baseline": fitted.Baseline,
    "call_summary": calls.CallSummary,  # never CallLog: a project holds no single calls
    "changes": changes.Changes,
    "chart": findings.Chart,
    "comparison": Comparison,
    "entry": findings.Entry,
    "expected": ExpectedFigures,
    "figure": findings.Figure,
    "fitted_times": fitted.FittedTimes,
    "fleet_curves": FleetCurves,
    "future_grid": FutureGrid,
    "growth": changes.Growth,
    "hospitals": region.Hospitals,
    "matrix": region.Matrix,
    "new_hospital": changes.NewHospital,
    "new_zone": changes.NewZone,
    "note": region.Note,
    "operations": operations.Operations,
    "places": region.Places,
    "plan": plan.Plan,
    "post": units.Post,
    "project": Project,
    "region": region.Region,
    "response_figures": fitted.ResponseFigures,
    "result": plan.Result,
    "roads": region.Roads,
    "scenario": Scenario,
    "series": findings.Series,
    "shift": operations.Shift,
    "sites": region.Sites,
    "sketch": findings.Sketch,
    "slower_handover": changes.SlowerHandover,
    "stage_times": calls.StageTimes,
    "standard": standards.Standard,
    "table": findings.Table,
    "terms": Terms,
    "travel": region.Travel,
    "unit": units.Unit,
    "vehicle_kind": units.VehicleKind,
    "verdict": standards.Verdict,
    "what_if_step": WhatIfStep,
    "zone_values": findings.ZoneValues,
    "zones": region.Zones,
}
# Large, and the same for many scenarios, so each is stored once as a part of its own.
SHARED = frozenset({"hospitals", "matrix", "places", "region", "roads", "sites", "zones"})
# Worked out again on opening, so that old scenarios gain new measures. A scorecard's expected
# figures are stored beside it, since they take long and a replayed log is never saved.
DERIVED = frozenset({("scenario", "scorecard")})

# Takes a record's type name and fields as one version has them, and gives the next version's.
Upgrade: TypeAlias = Callable[[str, dict[str, Any]], tuple[str, dict[str, Any]]]
_FLAG = r"--([a-z][a-z-]*[a-z])(?: ([\w:]+))?"


def _flags_to_settings(name: str, fields: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """Version 1 spelled out flags in its notes."""

    def mention(found: re.Match[str]) -> str:
        flags = re.findall(_FLAG, found[0])
        return see(*(f"{flag.replace('-', '_')}={value}" for flag, value in flags))

    if name == "note" and isinstance(text := fields.get("text"), str):
        fields = fields | {"text": re.sub(rf"\({_FLAG}((,| or) {_FLAG})*\)", mention, text)}
    return name, fields


UPGRADES: Mapping[int, Upgrade] = {1: _flags_to_settings}  # by the version that it starts from


class NewerError(ValueError):
    """What is stored needs a later release. The text names what this one does not know."""


def upgraded(name: str, fields: dict[str, Any], version: int) -> tuple[str, dict[str, Any]]:
    for step in range(version, VERSION):
        name, fields = UPGRADES[step](name, fields)
    return name, fields
