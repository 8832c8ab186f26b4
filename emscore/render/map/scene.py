"""A scenario as layers of shapes. Screen and print both draw this, so that they agree."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely

from emscore.errors import InputError
from emscore.findings import Finding, ZoneValues
from emscore.region import Region
from emscore.render.map.base_map import BaseMap, base_map_of
from emscore.render.map.future import change_layers
from emscore.render.map.hospital_regions import has_hospitals
from emscore.render.map.hours import HourScenario, at_hour, hour_name, on_duty, region_at
from emscore.render.map.marks import Layer
from emscore.render.map.overlays import OVERLAYS, off_duty, posts
from emscore.render.map.shading import (
    BUSY,
    EXPECTED,
    HOSPITALS,
    HOURLY_SHADINGS,
    SHADINGS,
    by_demand,
    by_values,
    unshaded,
)
from emscore.render.map.sketches import LOOKS
from emscore.render.map.station_loads import time_busy
from emscore.render.map.tooltips import zone_tooltips
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.lives_and_cost import survival_by_zone
from emscore.scoring.scenario import Scenario
from emscore.text import listing
from emscore.units import WEEK_HOURS

DEFAULT_LAYERS = frozenset({"stations", "today", "hospitals", "roads", "boundary", "place_names"})


@dataclass(frozen=True)
class MapOptions:
    """How an exported map looks.

    Attributes:
        shading: What colours the zones: "expected" for the calls in time and "busy" for the time
            busy, with vehicles out on calls; "time" (the default), "coverage" or "workload" with
            every vehicle free; "districts", "hospitals", "demand", "none", or the key of one of the
            scenario's `zone_values`.
        layers: What is drawn over them. By default "stations", "today", "hospitals", "roads",
            "boundary" and "place_names". There are also "moves", "sites", "reach", "districts",
            "station_districts", "hospital_regions", and the keys of a model's sketches. One that
            the scenario has no data for is left out.
        tile_url: A background map's address, with {z}, {x} and {y}. Only the HTML map shows it,
            and then needs the network. By default there is none.
        tile_credit: Who is to be credited for those tiles.
        hour: Of the week, from 0 for Monday 00:00 to 167. The map then has the units on duty as
            it begins, all free, and that hour's demand. By default it is of the whole week.

    Raises:
        InputError: A layer is unknown, the hour is out of range, or the address has a blank still
            to be filled in. An unknown shading is refused when the map is drawn.
    """

    shading: str = "time"
    layers: frozenset[str] = DEFAULT_LAYERS
    tile_url: str | None = None
    tile_credit: str = ""
    hour: int | None = None

    def __post_init__(self) -> None:
        if self.hour is not None:
            if self.hour not in range(WEEK_HOURS):
                raise InputError(f"The hour of the week is from 0 to 167, not {self.hour!r}.")
            object.__setattr__(self, "hour", int(self.hour))
        if unknown := sorted(set(self.layers) - set(OVERLAYS)):
            raise InputError(
                f"There is no layer {listing(map(repr, unknown))}. "
                f"The layers are {listing(OVERLAYS, most=len(OVERLAYS))}."
            )
        blanks = set(re.findall(r"\{(.*?)\}", self.tile_url or ""))
        if unknown := sorted(blanks - {"z", "x", "y", "-y", "s", "r"}):
            raise InputError(
                f"The tile address still has {{{unknown[0]}}} in it. Put its value there, and "
                "leave only {z}, {x} and {y}."
            )
        object.__setattr__(self, "layers", frozenset(self.layers))


@dataclass(frozen=True, eq=False)
class Scene:
    base_map: BaseMap
    layers: tuple[Layer, ...]  # from the bottom up

    @property
    def bounds_km(self) -> list[float]:
        framed = [shape for layer in self.layers if layer.framed for shape in layer.shapes]
        return list(shapely.total_bounds([shapely.box(*self.base_map.bounds_km), *framed]))


def shadings(scenario: Scenario) -> dict[str, str]:
    """Key to label, for the shadings that this scenario can show: its default first."""
    usual = {key: label for key, (label, _) in SHADINGS.items()}
    expected = {EXPECTED: usual.pop(EXPECTED)}
    own = {it.key: it.title for it in scenario.zone_values}
    survival = {it.key: it.title for it in [survival_by_zone(scenario)] if it}
    labels = (expected if zones_in_time(scenario) else {}) | own | survival | usual
    if time_busy(scenario) is None:
        del labels[BUSY]
    if not has_hospitals(scenario.region):
        del labels[HOSPITALS]
    elif has_worst_route(scenario):  # they show where that route turns
        labels = {HOSPITALS: labels[HOSPITALS]} | labels
    return labels if scenario.region.has_map else {}


def has_worst_route(scenario: Scenario) -> bool:
    return any(it.key == "worst_route" for it in scenario.findings)


def layers(scenario: Scenario) -> dict[str, str]:
    """Key to label, for the layers that this scenario can show."""
    region = scenario.region
    absent = set(LOOKS) - {it.key for it in scenario.findings}
    return {
        key: it.label
        for key, it in OVERLAYS.items()
        if region.has_map and it.offered(region) and key not in absent
    }


def default_layers(scenario: Scenario) -> frozenset[str]:
    """A layer that shares its key with one of the model's findings is shown too."""
    own = {it.key for it in scenario.findings if it.key in OVERLAYS}
    if "worst_route" in own and "a_voronoi" not in own:  # they show where that route turns
        own.add("hospital_regions")
    return DEFAULT_LAYERS | own


def as_drawn(scenario: Scenario, options: MapOptions) -> tuple[Scenario, MapOptions]:
    """At the options' hour, if they have one. A shading of the whole week's gives way."""
    if options.hour is None:
        return scenario, options
    is_weekly = options.shading in {EXPECTED, BUSY, *shadings(scenario)} - {*HOURLY_SHADINGS}
    shading = "time" if is_weekly else options.shading
    return at_hour(scenario, options.hour), replace(options, shading=shading, hour=None)


def plan_scene(scenario: Scenario, options: MapOptions) -> Scene:
    if options.hour is not None and not on_duty(scenario.plan, options.hour):
        scene = region_scene(region_at(scenario, options.hour), options)
        return replace(scene, layers=(*scene.layers, off_duty(scenario, {})))
    scenario, options = as_drawn(scenario, options)
    region = scenario.region
    base_map = base_map_of(region)
    zones = zone_layer(scenario, options.shading)
    zones = replace(zones, tooltips=zones.tooltips or zone_tooltips(region, scenario))
    overlays = _overlays(region, scenario, options.layers)
    if "stations" in options.layers and len((waiting := posts(scenario)).shapes):
        overlays.insert(-1, waiting)
    if isinstance(scenario, HourScenario) and "stations" in options.layers:
        resting = off_duty(scenario.week, scenario.plan.stations)
        overlays[-1:-1] = [resting] * bool(len(resting.shapes))
    return Scene(base_map, (zones, *overlays))


def region_scene(region: Region, options: MapOptions) -> Scene:
    """A region that has no plan yet: its demand, and the layers that need no plan."""
    zones = unshaded(region) if options.shading == "none" else by_demand(region)
    zones = replace(zones, tooltips=zone_tooltips(region, None))
    return Scene(base_map_of(region), (zones, *_overlays(region, None, options.layers)))


def late_scene(region: Region, findings: Sequence[Finding], key: str, options: MapOptions) -> Scene:
    """A log's history, coloured by one of its figures. The log's calls stand for the demand."""
    told = {it.key: it for it in findings if isinstance(it, ZoneValues)}
    calls = told.pop("judged_calls").values
    logged = replace(region, zones=replace(region.zones, demand=calls, demand_unit="calls"))
    zones = by_values(logged, told[key])
    zones = replace(zones, tooltips=zone_tooltips(logged, None, *told.values()))
    return Scene(base_map_of(region), (zones, *_overlays(region, None, options.layers)))


def zone_layer(scenario: Scenario, shading: str) -> Layer:
    for values in filter(None, [*scenario.zone_values, survival_by_zone(scenario)]):
        if values.key == shading:
            return by_values(scenario.region, values)
    if shading not in SHADINGS:
        offered = listing(shadings(scenario), most=99)
        raise InputError(f"There is no shading {shading!r}. This plan's shadings are {offered}.")
    _, shade = SHADINGS[shading]
    layer = shade(scenario)
    if isinstance(scenario, HourScenario) and layer.title:
        return replace(layer, title=f"{hour_name(scenario.hour)}. {layer.title}")
    return layer


def _overlays(region: Region, scenario: Scenario | None, chosen: frozenset[str]) -> list[Layer]:
    drawn = [
        overlay.draw(region, scenario)
        for key, overlay in reversed(OVERLAYS.items())
        if key in chosen and overlay.offered(region)
    ]
    # Under the markers of stations and hospitals, which come last.
    first = next((k for k, it in enumerate(drawn) if it and it.kind == "markers"), len(drawn))
    drawn[first:first] = change_layers(region)
    return [layer for layer in drawn if layer and not shapely.is_empty(layer.shapes).all()]
