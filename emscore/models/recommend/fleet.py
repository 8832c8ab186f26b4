"""Which units Recommend places: today's, with those added or withdrawn that the planner asks."""

from emscore.errors import InputError
from emscore.messages import see
from emscore.models.base.model import Request
from emscore.operations import Operations
from emscore.parameters import Parameter
from emscore.plan import todays_plan
from emscore.units import AMBULANCE, Unit, kinds_of

RESPONDERS = Parameter[int | None](
    name="responders",
    kind="whole",
    label="First responders",
    help="How many of the vehicles are of a kind that takes no patients, such as a rapid-response "
    "car. It needs such a kind of vehicle. Left empty, as many as today.",
    at_least=0,
    group="A mixed fleet",
)


def fleet_for(request: Request, operations: Operations) -> list[Unit]:
    """Units with the fewest hours are withdrawn first. Added ones work all week."""
    today, size = todays_plan(request.region).units, request.rules.fleet_size
    kinds = kinds_of(today, operations.kinds)
    carrying = [unit for unit, kind in zip(today, kinds, strict=True) if kind.transports]
    responding = [unit for unit, kind in zip(today, kinds, strict=True) if not kind.transports]
    if (wanted := request[RESPONDERS]) is None:
        wanted = min(len(responding), size - bool(carrying))
    elif wanted >= size:
        raise InputError(
            f"With {wanted} first responders {see('responders')} among {size} vehicles, none is "
            f"left to take patients. Ask for fewer, or for more vehicles {see('vehicles')}."
        )
    cars = [it.kind for it in responding] + [
        it.name for it in operations.kinds if not it.transports
    ]
    if wanted and not cars:
        raise InputError(
            f"First responders {see('responders')} need a kind of vehicle that does not transport "
            f"{see('kinds')}."
        )
    usual = max(carrying, key=lambda it: it.weekly_hours).kind if carrying else AMBULANCE
    return _resized(carrying, size - wanted, usual) + _resized(responding, wanted, [*cars, ""][0])


def _resized(units: list[Unit], size: int, kind: str) -> list[Unit]:
    kept = sorted(units, key=lambda it: -it.weekly_hours)[:size]
    return kept + [Unit("", kind)] * (size - len(kept))
