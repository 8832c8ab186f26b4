"""What a result's status and bound mean, in a planner's words."""

from emscore.models.catalogue import MODELS
from emscore.plan import Result
from emscore.region import Region
from emscore.text import amount


def objective_text(result: Result, region: Region) -> str:
    model = MODELS[result.model]
    unit = model.objective_unit.format(demand=region.zones.demand_unit)
    return f"{model.objective_label}: {amount(result.objective)} {unit}".rstrip()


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
