"""Times that take seconds to work out, kept for as long as they hold."""

from collections.abc import Callable
from dataclasses import replace
from threading import RLock
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from emscore.region import Region, Zones

T = TypeVar("T")
_TRAVELS_KEPT = 2  # a planner goes back and forth between a scenario and the sidebar
_KEPT: WeakKeyDictionary[Zones, tuple[RLock, list[tuple[object, dict[str, Any]]]]]
_KEPT = WeakKeyDictionary()


def remembered(region: Region, name: str, make: Callable[[], T]) -> T:
    """It outlasts a change of plan, sites or delay. It must not refer to the region's zones."""
    basis = (region.roads, region.hospitals, region.matrix, replace(region.travel, delay_minutes=0))
    lock, by_basis = _KEPT.setdefault(region.zones, (RLock(), []))
    with lock:
        if (known := next((it for was, it in by_basis if was == basis), None)) is None:
            by_basis[:] = [(basis, known := {}), *by_basis][:_TRAVELS_KEPT]
        if name not in known:
            known[name] = make()
        found: T = known[name]
    return found
