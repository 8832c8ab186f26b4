"""A plan's units in a planner's words."""

from collections import Counter
from collections.abc import Iterable

from emscore.plan import Plan
from emscore.text import amount, counted, listing
from emscore.units import AMBULANCE, Unit, VehicleKind


def has_kinds(plan: Plan) -> bool:
    return any(it.kind.casefold() != AMBULANCE for it in plan.units)


def units_by_site(plan: Plan) -> dict[str, list[Unit]]:
    found: dict[str, list[Unit]] = {}
    for unit in plan.units:
        found.setdefault(unit.site, []).append(unit)
    return found


def kinds_text(units: Iterable[Unit]) -> str:
    """Such as "2 × ambulance, 1 × car"."""
    return ", ".join(f"{n} × {kind}" for kind, n in Counter(it.kind for it in units).items())


def kind_text(kind: VehicleKind) -> str:
    parts = [
        "transports" if kind.transports else "first responder",
        "usual speed" if kind.speed_factor == 1 else f"{kind.speed_factor:g} × the usual speed",
        f"priority {listing(kind.priorities)}" if kind.priorities else "all calls",
    ]
    if kind.service_minutes:
        parts.append(f"busy {amount(kind.service_minutes)} min a call")
    if kind.hourly_cost is not None:
        parts.append(f"{amount(kind.hourly_cost)} an hour")
    return ", ".join(parts)


def hours_text(plan: Plan) -> str:
    """To follow its number of vehicles, where that does not tell its size."""
    return f", {amount(plan.unit_hours)} unit hours a week" * plan.has_hours


def size_beside(plan: Plan, other: Plan, when: str) -> str:
    """Such as " (today: 6)". Empty where the other is as large, or has no vehicles."""
    hours = amount(other.unit_hours)
    if not other.vehicles or (other.vehicles, hours) == (plan.vehicles, amount(plan.unit_hours)):
        return ""
    if plan.has_hours or other.has_hours:
        return f" ({when}: {counted(other.vehicles, 'vehicle')}, {hours} hours)"
    return f" ({when}: {other.vehicles})"
