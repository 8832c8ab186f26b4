"""What is drawn over the zones. A new layer is a function and a line in `OVERLAYS`."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle

import numpy as np
import shapely

from emscore.arrays import Ints, Shapes
from emscore.region import Region
from emscore.render.map.arrows import moves
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.hospital_regions import has_hospitals, hospital_regions
from emscore.render.map.hours import HourScenario
from emscore.render.map.marks import INK, Layer, Style, Tooltips
from emscore.render.map.place_names import has_place_names, place_names
from emscore.render.map.reach import reach_shapes
from emscore.render.map.sketches import LOOKS, sketch_layer
from emscore.render.map.tooltips import station_tooltips
from emscore.scoring.scenario import Scenario
from emscore.unit_words import has_kinds, units_by_site
from emscore.units import AMBULANCE

ROAD_STYLES = (  # by rank
    Style(label="Street to main road", stroke="#33404f", width=0.5, opacity=0.3),
    Style(label="Street to main road", stroke="#33404f", width=0.9, opacity=0.5),
    Style(label="Street to main road", stroke="#33404f", width=1.6, opacity=0.7),
)
KIND_COLOURS = (INK, "#007a5e", "#8e2fb0", "#8a5a00", "#0b63c5", "#b8002e")  # under white figures
REACH_COLOUR = "#5217c4"


def roads(region: Region) -> Layer:
    shapes, ranks = base_map_of(region).shared["roads"], np.arange(len(ROAD_STYLES))
    return Layer(name="roads", kind="lines", shapes=shapes, styles=ROAD_STYLES, style_of=ranks)


def reach(scenario: Scenario) -> Layer:
    shapes, within = reach_shapes(scenario), f"within {scenario.scorecard.standard_minutes:g} min"
    if scenario.region.travel.source == "roads":
        style = Style(label=f"Road {within}", stroke=REACH_COLOUR, width=0.6, opacity=0.75)
        return _lines("reach", np.array([base_map_of(scenario.region).joined(shapes)]), style)
    style = Style(label=f"Reach {within}", stroke=REACH_COLOUR, width=1.2, opacity=0.75)
    return _lines("reach", shapely.boundary(shapes), style)


def station_districts(scenario: Scenario) -> Layer:
    style = Style(label="Station district", stroke=INK, width=1.3)
    outlines = _outlines(scenario.region, scenario.dispatch.site, np.flatnonzero(scenario.counts))
    return _lines("station_districts", outlines, style)


def districts(region: Region) -> Layer:
    names, district_of = np.unique(region.zones.districts or (), return_inverse=True)
    style = Style(label="District", stroke="#4d4d4d", width=1.3, dash=(4, 3))
    return _lines("districts", _outlines(region, district_of, np.arange(len(names))), style)


def boundary(region: Region) -> Layer:
    style = Style(label="Boundary", stroke="#7d8899", width=1.6)
    return _lines("boundary", base_map_of(region).shared["boundary"], style)


def sites(region: Region) -> Layer:
    size = 6 if len(region.sites) <= 500 else 3.5
    free = Style(label="Candidate site", fill="#ffffff", stroke=INK, width=size / 7, size=size)
    barred = Style(label="Site ruled out", fill="#8b939e", size=size)
    return Layer(
        name="sites",
        kind="markers",
        shapes=shapely.points(positions_km(region.sites)),
        styles=(free, barred) if region.sites.forbidden.any() else (free,),
        style_of=region.sites.forbidden.astype(np.int64),
        tooltips=Tooltips(region.sites.labels, {"Candidate site": region.sites.ids}),
    )


def today(region: Region) -> Layer:
    staffed = np.flatnonzero(region.sites.today)
    size = _station_size(len(staffed)) * 0.64
    return Layer(
        name="today",
        kind="markers",
        shapes=shapely.points(positions_km(region.sites)[staffed]),
        styles=(
            Style(label="Station today", fill="#ffffff", stroke=INK, width=size / 5, size=size),
        ),
        tooltips=Tooltips(
            [region.sites.labels[j] for j in staffed],
            {"Vehicles today": [str(count) for count in region.sites.today[staffed]]},
        ),
    )


def today_and_kept(scenario: Scenario) -> Layer:
    """A station that the plan keeps becomes a ring, wide enough to show around its marker."""
    layer = today(scenario.region)
    scenario = scenario.week if isinstance(scenario, HourScenario) else scenario
    size = _station_size(scenario.scorecard.station_count) + 5
    styles = (
        replace(layer.styles[0], label="Today’s, not in the plan"),
        Style(label="Today’s, kept in the plan", stroke=INK, width=2, size=size),
    )
    kept = scenario.counts[scenario.region.sites.today > 0] > 0
    used, style_of = np.unique(kept.astype(int), return_inverse=True)
    return replace(layer, styles=tuple(styles[k] for k in used), style_of=style_of)


def hospitals(region: Region) -> Layer:
    assert region.hospitals is not None
    size = 16 if len(region.hospitals) <= 30 else 12
    style = Style(
        label="Hospital", fill="#ffffff", stroke="#a3124f", size=size, square=True, text="H"
    )
    return Layer(
        name="hospitals",
        kind="markers",
        shapes=shapely.points(positions_km(region.hospitals)),
        styles=(style,),
        captions=region.hospitals.labels,
        tooltips=Tooltips(region.hospitals.labels),
        gives_way=True,
    )


def stations(scenario: Scenario) -> Layer:
    sites, staffed = scenario.region.sites, np.flatnonzero(scenario.counts)
    size = _station_size(len(staffed))
    style = Style(
        label="Station and its vehicles", fill=INK, stroke="#ffffff", width=size / 14, size=size
    )
    styles, style_of = _by_kind(scenario, style, [sites.ids[j] for j in staffed])
    return Layer(
        name="stations",
        kind="markers",
        shapes=shapely.points(positions_km(sites)[staffed]),
        styles=styles,
        style_of=style_of,
        texts=[str(count) for count in scenario.counts[staffed]],
        captions=[sites.labels[j] for j in staffed],
        tooltips=station_tooltips(scenario),
    )


def _by_kind(
    scenario: Scenario, plain: Style, ids: list[str]
) -> tuple[tuple[Style, ...], Ints | None]:
    """A colour for each kind, the same at every hour, and a square where several kinds stand."""
    whole = scenario.week.plan if isinstance(scenario, HourScenario) else scenario.plan
    if not has_kinds(whole):
        return (plain,), None
    names = {it.kind.casefold(): it.kind for it in whole.units}
    order = sorted(names, key=lambda it: (it != AMBULANCE, it))
    styles = [
        replace(plain, label=f"Station: {names[it]}", fill=fill)
        for it, fill in zip(order, cycle(KIND_COLOURS))
    ]
    styles.append(replace(plain, label="Station: several kinds", square=True))
    units = units_by_site(scenario.plan)
    kinds = [{order.index(it.kind.casefold()) for it in units[site]} for site in ids]
    chosen = [min(it) if len(it) == 1 else len(order) for it in kinds]
    used, style_of = np.unique(chosen, return_inverse=True)
    return tuple(styles[k] for k in used), style_of


def posts(scenario: Scenario) -> Layer:
    """The posts of a posting table at which the plan has no unit."""
    sites, least_free = scenario.region.sites, dict[str, int]()
    for it in scenario.plan.posts:
        if it.site not in scenario.plan.stations:
            least_free.setdefault(it.site, it.free)
    shown, size = sites.positions(least_free), 0.8 * _station_size(len(scenario.plan.stations))
    style = Style(label="Post for move-up", fill="#ffffff", stroke=INK, size=size, text="P")
    return Layer(
        name="posts",
        kind="markers",
        shapes=shapely.points(positions_km(sites)[shown]),
        styles=(style,),
        tooltips=Tooltips(
            [sites.labels[j] for j in shown],
            {"Filled from": [f"{it} free" for it in least_free.values()]},
        ),
    )


def off_duty(week: Scenario, staffed: Container[str]) -> Layer:
    """The week's stations, but for those that are `staffed` at the hour on show."""
    sites, stations = week.region.sites, week.plan.stations
    resting = sites.positions(it for it in stations if it not in staffed)
    size = _station_size(len(stations))
    style = Style(label="Station with no unit on duty", fill="#8b939e", stroke="#ffffff", size=size)
    return Layer(
        name="off_duty",
        kind="markers",
        shapes=shapely.points(positions_km(sites)[resting]),
        styles=(replace(style, text="0"),),
        tooltips=Tooltips([sites.labels[j] for j in resting]),
    )


@dataclass(frozen=True)
class Overlay:
    """`of_plan` draws it when there is a plan, and `of_region` when there is none or no need."""

    label: str
    of_plan: Callable[[Scenario], Layer | None] | None = None
    of_region: Callable[[Region], Layer] | None = None
    offered: Callable[[Region], object] = lambda region: True

    def draw(self, region: Region, scenario: Scenario | None) -> Layer | None:
        if self.of_plan and scenario:
            return self.of_plan(scenario)
        return self.of_region(region) if self.of_region else None


def _moves(scenario: Scenario) -> Layer | None:
    return moves(scenario.week if isinstance(scenario, HourScenario) else scenario)


# From the top of the map down.
OVERLAYS = {
    "stations": Overlay("Stations", of_plan=stations),
    "today": Overlay("Today’s stations", today_and_kept, today, lambda it: it.sites.today.any()),
    "hospitals": Overlay("Hospitals", of_region=hospitals, offered=has_hospitals),
    **{key: Overlay(look.label, partial(sketch_layer, key)) for key, look in LOOKS.items()},
    "moves": Overlay("Moves from today", of_plan=_moves, offered=lambda it: it.sites.today.any()),
    "sites": Overlay("Candidate sites", of_region=sites),
    "station_districts": Overlay("Station district outlines", of_plan=station_districts),
    "hospital_regions": Overlay("Hospital region outlines", None, hospital_regions, has_hospitals),
    "place_names": Overlay("Place names", of_region=place_names, offered=has_place_names),
    "districts": Overlay(
        "District outlines", of_region=districts, offered=lambda it: it.zones.districts
    ),
    "boundary": Overlay("Boundary", of_region=boundary, offered=lambda it: it.boundary),
    "reach": Overlay(
        "Reach within the standard", reach, offered=lambda it: it.travel.source != "matrix"
    ),
    "roads": Overlay("Roads", of_region=roads, offered=lambda it: it.roads),
}


def _station_size(count: int) -> float:
    return 22 if count <= 30 else 17 if count <= 100 else 13


def _lines(name: str, shapes: Shapes, style: Style) -> Layer:
    return Layer(name=name, kind="lines", shapes=shapes, styles=(style,))


def _outlines(region: Region, group_of_zone: Ints, groups: Ints) -> Shapes:
    base_map = base_map_of(region)
    return base_map.smoothed(shapely.boundary(base_map.areas(group_of_zone, groups)))
