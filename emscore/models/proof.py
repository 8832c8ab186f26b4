"""What a result's status and bound mean, in a planner's words."""

from emscore.models.catalogue import MODELS
from emscore.plan import Result
from emscore.region import Region
from emscore.text import amount, percent


def objective_text(result: Result, region: Region) -> str:
    model = MODELS[result.model]
    unit = model.objective_unit.format(demand=region.zones.demand_unit)
    text = f"{model.objective_label}: {amount(result.objective)} {unit}".rstrip()
    each = result.objective / (float(region.zones.demand.sum()) or 1)
    if model.objective_unit == "{demand}":
        return f"{text} ({percent(each)} of all)"
    if model.objective_unit == "{demand} × minutes":
        return f"{text} ({each:.1f} min on average)"
    return text


def objective_explained(result: Result, region: Region) -> str:
    return f"{objective_text(result, region)}. {MODELS[result.model].objective_meaning}".rstrip()


def proof_text(result: Result) -> str:
    if result.status == "optimal":
        return "Proven best: no plan within these rules does better on this model's goal."
    if result.gap is None or result.bound is None:
        return "The best plan found. There is no proof of how close to the best it is."
    gap = f"{result.gap:.2%}" if result.gap >= 1e-4 else "0.01%"
    return (
        f"Not proven best: another plan could be up to {gap} better, "
        f"but none can pass {amount(result.bound)}."
    )
