"""From a click on the map to an edit: which station or site was meant."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from emscore.errors import InputError
from emscore.study.what_if.edits import EditedPlan, Place
from emscore.study.what_if.rules import planner_rules
from emscore.units import AMBULANCE


def station_at(edited: EditedPlan, place: Place) -> str:
    return edited.nearest(place, edited.now.counts > 0)[0]


def picked_up(edited: EditedPlan, place: Place) -> str:
    """The station that the first click of a move means."""
    if (site := station_at(edited, place)) in edited.locked:
        raise InputError(f"{edited.label(site)} is locked. Unlock it first.")
    return site


def put_down(
    edited: EditedPlan,
    place: Place,
    settings: Mapping[str, Any],
    *,
    source: str | None = None,
    exact: bool = False,
    kind: str = AMBULANCE,
) -> EditedPlan:
    """Add a vehicle, or move the station `source`, to the nearest usable site or the very spot."""
    if exact:
        edited, site = edited.with_site_at(place)
    rules, snapped = planner_rules(edited.region, settings), ""
    if not exact:
        arriving = edited.now.plan.stations.get(source, 1) if source else 1
        usable = (edited.now.counts + arriving <= rules.upper) & ~edited.is_locked
        if source:
            usable[edited.region.sites.positions([source])] = False
        site, km = edited.nearest(place, usable)
        snapped = f" It is the nearest usable site, {km:.1f} km from your click."
    edited = edited.move(source, site, rules) if source else edited.add(site, rules, kind)
    return replace(edited, said=edited.said + snapped)
