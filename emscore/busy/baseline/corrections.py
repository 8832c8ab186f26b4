"""What the planner has changed since a baseline was proven."""

from collections.abc import Mapping
from typing import Any

from emscore.busy.assumptions import operations_for
from emscore.busy.parameters import OPERATION_PARAMETERS
from emscore.operations import Operations
from emscore.region import Region

_OF_THE_REGION = {
    "delay_minutes": "Minutes before a vehicle leaves",
    "speed_factor": "Speed",
    "speed_kmh": "Speed",
    "road_speeds_kmh": "Speeds by class of road",
    "turn_restrictions": "Turn restrictions",
    "source": "How vehicles travel",
}
# By the field of Operations, where a setting has another name.
_LABELS = {it.name: it.label for it in OPERATION_PARAMETERS if it.name != "off_duty"} | {
    "shifts": "Shifts",
    "queue": "When no vehicle is free",
    "sent_from_road": "When a vehicle is free again",
    "diverts": "Diversion",
    "priorities": "Priorities",
    "week_pattern": "Calls by hour",
}


def corrections(region: Region, operations: Operations | None = None) -> list[str]:
    """The labels of the values that differ from the proven ones. None without a baseline."""
    if region.baseline is None:
        return []
    values: Mapping[str, Any] = region.baseline.values
    labels = [
        label
        for name, label in _OF_THE_REGION.items()
        if name in values and getattr(region.travel, name) != values[name]
    ]
    if values.get("today") != todays_stations(region):
        labels.append("Today's vehicles")
    if operations is not None:
        has_rate = region.calls and region.calls.calls_per_hour
        proven = operations_for(
            region, calls_per_hour=has_rate or operations.calls_per_hour / operations.call_growth
        )
        labels += [
            label
            for name, label in _LABELS.items()
            if _differs(getattr(operations, name, None), getattr(proven, name, None))
        ]
    return labels


def todays_stations(region: Region) -> dict[str, int]:
    return {
        id_: int(it) for id_, it in zip(region.sites.ids, region.sites.today, strict=True) if it
    }


def _differs(value: object, proven: object) -> bool:
    """Not by a form's rounding."""
    if isinstance(value, float) and isinstance(proven, float):
        return abs(value - proven) > 0.01 * proven + 1e-6
    return value != proven
