"""Which parameter is swept, and over which values."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, TypeAlias

from emscore.errors import InputError
from emscore.messages import Message, named
from emscore.models.base.common import first_fleet
from emscore.models.base.model import Model
from emscore.parameters import Parameter
from emscore.region import Region
from emscore.scoring.terms import DEFAULT_BUSY_FRACTION, DEFAULT_SERVICE_MINUTES, Terms
from emscore.text import listing

Over: TypeAlias = str | Mapping[str, str | Iterable[float]]
MOST_POINTS = 500
_FORMS = "vehicles=4:10, standard=6:12:0.5 (from, to, step) or reliability=0.8,0.9,0.95"


def sweepable(model: Model) -> dict[str, Parameter[Any]]:
    return {it.name: it for it in model.parameters if it.kind in ("whole", "number")}


def read_over(model: Model, over: Over) -> tuple[Parameter[Any], tuple[float, ...]]:
    """The values come back in rising order, each once. They may be out of the parameter's range."""
    if isinstance(over, str):
        over = dict([over.split("=", 1)]) if "=" in over else {}
    if not isinstance(over, Mapping) or len(over) != 1:
        raise InputError(f"{named('over')} takes one parameter and its values, such as {_FORMS}.")
    [(name, given)] = over.items()
    known = sweepable(model)
    if not (parameter := known.get(str(name).strip().replace("-", "_"))):
        raise InputError(
            f"{model.name} has no number called {name!r} to sweep over. "
            f"It has {listing(known, most=99)}."
        )
    if isinstance(given, str):
        given = _span(parameter, given) if ":" in given else map(_number, given.split(","))
    elif not isinstance(given, Iterable):
        given = [given]
    numbers = [_number(it) for it in islice(given, MOST_POINTS + 1)]
    if not 0 < len(numbers) <= MOST_POINTS:
        raise InputError(
            f"A sweep takes from 1 to {MOST_POINTS} values. Change the range or the step."
        )
    whole = parameter.kind == "whole"
    if whole and (broken := [f"{it:g}" for it in numbers if not it.is_integer()]):
        raise InputError(f"{parameter.label} takes whole numbers, not {listing(broken, most=3)}.")
    return parameter, tuple(sorted({int(it) if whole else it for it in numbers}))


def refusal(parameter: Parameter[Any], value: float, region: Region) -> str | None:
    """Why the parameter cannot have the value, if it cannot."""
    try:
        parameter.read(value, region)
    except InputError as error:
        return Message(error)
    return None


def _number(value: Any) -> float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{value!r} is not a number. Write the sweep as {_FORMS}.")
    return float(f"{number:.14g}")  # so that 0.1 + 0.2 is the run that was kept as 0.3


def _span(parameter: Parameter[Any], text: str) -> Iterable[float]:
    """Both ends count. In decimals, so that steps of 0.1 land on the end."""
    start, end, *steps = (Decimal(str(_number(part))) for part in text.split(":"))
    usual = 1 if parameter.kind == "whole" else parameter.step
    step = steps[0] if steps else Decimal(str(usual or (end - start) / 10 or 1))
    if len(steps) > 1 or end < start or step <= 0:
        raise InputError(
            f"A range runs from a lower value to a higher one, in steps above 0; {text} does not."
        )
    return (float(start + k * step) for k in range(int((end - start) / step) + 1))


def suggested_span(
    parameter: Parameter[Any], region: Region, settings: Mapping[str, Any]
) -> tuple[float, float, float]:
    """From, to and step: a few values either side of the present one, within the range."""
    fleet = settings.get("vehicles") or first_fleet(region)
    where_unset = {
        "busy": DEFAULT_BUSY_FRACTION,
        "calls_per_hour": fleet * DEFAULT_BUSY_FRACTION,
        "capacity": 1.3 * float(region.zones.workload.sum()) / fleet,
        "decay_from": Terms.of(region, settings).standard / 2,
        "max_moves": 3,
        "max_stations": max(fleet - 3, 1),
        "service_minutes": DEFAULT_SERVICE_MINUTES,
        "vehicles": fleet,
    }
    choices = (settings.get(parameter.name), parameter.default_for(region))
    middle = next((it for it in choices if it is not None), where_unset.get(parameter.name, 1))
    step = parameter.step or 1
    if parameter.kind == "number" and not parameter.step and middle > 0:
        step = float(f"{middle / 15:.1g}")
    nearby = (round((round(middle / step) + k) * step, 10) for k in range(-3, 4))
    values = [parameter.read(it, region) for it in nearby if not refusal(parameter, it, region)]
    return min(values, default=middle), max(values, default=middle), step
