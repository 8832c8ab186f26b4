"""Putting a fitted baseline to use, and what has been corrected in it since."""

from dataclasses import fields, replace

from dashboard.state.form import Form
from dashboard.state.workspace import DELAY_SOURCE, Workspace
from emscore.busy.assumptions import operations_for
from emscore.busy.baseline.corrections import corrections
from emscore.busy.evaluator import REPLAYED
from emscore.busy.parameters import MOST_URGENT, OPERATION_PARAMETERS
from emscore.models.base.common import VEHICLES
from emscore.project.project import free_name
from emscore.region import Region, Travel
from emscore.scoring.terms import Terms

_SUFFIX = " (baseline)"
_OPERATIONS = [it.name for it in OPERATION_PARAMETERS]
# The inputs that the fit answers. It is told the order of the priorities, which therefore stays.
_FITTED = {
    *(it.name for it in fields(Travel)),
    *(DELAY_SOURCE, f"stress:{REPLAYED}"),
    *(page + it for page in ("", "stress:") for it in _OPERATIONS if it != MOST_URGENT.name),
}


def open_baseline(work: Workspace, fitted: Region) -> None:
    """As one more region, with all the settings and texts that would not override the fit."""
    dropped = {*_FITTED}
    if fitted.sites.today.sum() != work.region.sites.today.sum():
        dropped.add(VEHICLES.name)  # the fleet follows today's
    inputs, settings = work.changed_inputs(), work.sidebar_inputs().settings
    log, loaded = work.log, work.loaded_plans.get(work.region_key)
    name = fitted.name.partition(_SUFFIX)[0] + _SUFFIX
    name = free_name(name, (it.name for it in work.saved.regions.values()))

    work.add_region(replace(fitted, name=name))
    work.keep_log(log)
    if loaded:
        work.loaded_plans[work.region_key] = loaded
    for key, value in inputs.items():
        if key not in dropped and not key.startswith("road:"):
            Form(work.region_key).put(key, value)
    kept = {key: it for key, it in settings.items() if key not in dropped}
    work.inputs = work.inputs_for(kept, fitted.travel)


def corrected(work: Workspace) -> list[str]:
    """The labels of the values that the pages now use in place of the proven ones."""
    region = replace(work.region, travel=work.sidebar_inputs().travel)
    settings = work.operations(Terms(standard=work.standard))
    operations = operations_for(region, **{name: settings.get(name) for name in _OPERATIONS})
    return corrections(region, operations)
