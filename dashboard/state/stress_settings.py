"""The operations, standards and runs as keywords of `stress_test`, whichever page is open."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any, TypeAlias

from dashboard.state.form import Form
from dashboard.state.starting_values import is_rate_ours, starting_rate
from emscore.busy.evaluator import REPLAYED, realistic
from emscore.busy.parameters import KINDS, OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.standards_table import as_rows, standards_in
from emscore.region import Region
from emscore.scoring.terms import SERVICE_TERMS
from emscore.standards import PRESETS, Standard, plain_standard, preset_for
from emscore.units import VehicleKind

_REALISTIC = realistic({})
PARAMETERS = tuple(
    replace(it, default=_REALISTIC[it.name]) if it.name in _REALISTIC else it
    for it in (*OPERATION_PARAMETERS, *RUN_PARAMETERS)
)
SHARED = ("calls_per_hour", "service_minutes")  # with the models, so kept in the region's own scope
PLAIN, OWN = "plain", "file"  # beside the presets, where the standards come from
SHARES = {"75%": 0.75, "80%": 0.8, "85%": 0.85, PLAIN: 0.9, "95%": 0.95}
SOURCE, OWN_ROWS, EDITS = "standards", "own_standards", "edited_standards"
Rows: TypeAlias = list[dict[str, str]]


def stress_form(region_key: str) -> Form:
    return Form(f"{region_key}:stress")


def stress_settings(inputs: Mapping[str, Any], region: Region, minutes: float) -> dict[str, Any]:
    """From the `inputs` that were changed, by name. `minutes` is the response standard."""
    names = ("method", REPLAYED, *(it.name for it in PARAMETERS))
    settings = {name: inputs[name] for name in names if inputs.get(name) not in (None, "")}
    settings |= service_terms(inputs, region)
    if is_rate_ours(region):
        settings.setdefault("calls_per_hour", starting_rate(region)[0])
    plain = as_rows([plain_standard(minutes)])
    if (rows := standards_rows(inputs, region, minutes)[1]) not in ([], plain):
        settings["standards"] = standards_of(rows)
    return realistic(settings)


def service_terms(inputs: Mapping[str, Any], region: Region) -> dict[str, Any]:
    """Those of the kinds, prices and survival that are set."""
    given = {name: inputs[name] for name in SERVICE_TERMS if inputs.get(name) not in (None, "")}
    if KINDS.name in given:
        given[KINDS.name] = [VehicleKind(**it) for it in json.loads(given[KINDS.name])]
    return {it.name: it.read(given[it.name], region) for it in PARAMETERS if it.name in given}


def kinds_as_text(kinds: Sequence[VehicleKind]) -> str:
    """An input is saved only if it is plain."""
    return json.dumps([asdict(it) for it in kinds])


def shared_with_models(settings: Mapping[str, Any], region: Region) -> dict[str, Any]:
    """Those of `stress_test`'s keywords that `solve` takes too. A guess stays a guess."""
    shared = {name: settings[name] for name in SHARED if name in settings}
    if is_rate_ours(region) and shared.get("calls_per_hour") == starting_rate(region)[0]:
        shared["calls_per_hour"] = None
    return shared


def _share_within(source: str, minutes: float) -> tuple[Standard, ...]:
    return (replace(plain_standard(minutes), share=SHARES.get(source, SHARES[PLAIN])),)


def standards_rows(inputs: Mapping[str, Any], region: Region, minutes: float) -> tuple[Rows, Rows]:
    """The rows of the chosen source, and the same with the edits that were made to them."""
    source = inputs.get(SOURCE, PLAIN)
    if source == OWN:
        first = json.loads(inputs.get(OWN_ROWS, "[]"))
    else:
        first = as_rows(
            preset_for(region, source) if source in PRESETS else _share_within(source, minutes)
        )
    return first, json.loads(inputs.get(EDITS, "{}")).get(json.dumps(first), first)


def standards_of(rows: Sequence[Mapping[str, object]]) -> tuple[Standard, ...]:
    return tuple(standards_in({f"Standards, row {k}": row for k, row in enumerate(rows, 1)}))


def put_standards(
    form: Form, standards: Sequence[Standard] | None, region: Region, minutes: float
) -> None:
    offered = {key: _share_within(key, minutes) for key in SHARES}
    offered |= {key: preset_for(region, key) for key in PRESETS}
    alike = (key for key, it in offered.items() if it == tuple(standards or ()))
    form.put(SOURCE, source := next(alike, OWN) if standards else PLAIN)
    form.put(EDITS, "{}")
    if standards and source == OWN:
        form.put(OWN_ROWS, json.dumps(as_rows(standards)))
