"""The Stress test page's inputs as keywords of `stress_test`, whichever page is open."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

from dashboard.state.form import Form
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.standards_table import as_rows, standards_in
from emscore.region import Region
from emscore.standards import PRESETS, Standard, plain_standard, preset_for

PARAMETERS = (*OPERATION_PARAMETERS, *RUN_PARAMETERS)
PLAIN, OWN = "plain", "file"  # beside the presets, where the standards come from
SOURCE, OWN_ROWS, EDITS = "standards", "own_standards", "edited_standards"
Rows: TypeAlias = list[dict[str, str]]


def stress_form(region_key: str) -> Form:
    return Form(f"{region_key}:stress")


def stress_settings(inputs: Mapping[str, Any], region: Region, minutes: float) -> dict[str, Any]:
    """From the `inputs` that were changed, by name. `minutes` is the response standard."""
    names = ("method", REPLAYED, *(it.name for it in PARAMETERS))
    settings = {name: inputs[name] for name in names if inputs.get(name) not in (None, "")}
    plain = as_rows([plain_standard(minutes)])
    if (rows := standards_rows(inputs, region, minutes)[1]) not in ([], plain):
        settings["standards"] = standards_of(rows)
    return settings


def standards_rows(inputs: Mapping[str, Any], region: Region, minutes: float) -> tuple[Rows, Rows]:
    """The rows of the chosen source, and the same with the edits that were made to them."""
    source = inputs.get(SOURCE, PLAIN)
    if source == OWN:
        first = json.loads(inputs.get(OWN_ROWS, "[]"))
    else:
        first = as_rows(
            preset_for(region, source) if source in PRESETS else [plain_standard(minutes)]
        )
    return first, json.loads(inputs.get(EDITS, "{}")).get(json.dumps(first), first)


def standards_of(rows: Sequence[Mapping[str, object]]) -> tuple[Standard, ...]:
    return tuple(standards_in({f"Standards, row {k}": row for k, row in enumerate(rows, 1)}))


def put_standards(form: Form, standards: Sequence[Standard] | None, region: Region) -> None:
    presets = (key for key in PRESETS if preset_for(region, key) == tuple(standards or ()))
    form.put(SOURCE, source := next(presets, OWN) if standards else PLAIN)
    form.put(EDITS, "{}")
    if standards and source == OWN:
        form.put(OWN_ROWS, json.dumps(as_rows(standards)))
