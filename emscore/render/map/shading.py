"""The ways to colour the zones. A new one is a function and a line in `SHADINGS`.

The scales are adapted from Cynthia Brewer's ColorBrewer. A test simulates colour blindness to check
that the colours of each stay apart.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely

from emscore.arrays import Flags, Floats, Ints, Shapes
from emscore.errors import InputError
from emscore.findings import Sketch, ZoneValues
from emscore.region import Region
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.hospital_regions import (
    EDGE_COLOUR,
    has_hospitals,
    hospital_areas,
    measure,
    nearest_hospitals,
)
from emscore.render.map.hours import HourScenario
from emscore.render.map.marks import Layer, Style, Tooltips
from emscore.render.map.station_loads import capacity_of, loads_per_vehicle, time_busy
from emscore.scoring.dispatch import NO_SITE
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.measures import band_label
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import band_ends, band_positions
from emscore.text import amount, percent

WITHIN_STANDARD = ("#4393c3", "#92c5de", "#d1e5f0")
OVER_STANDARD = ("#fdc980", "#f58d4e", "#c9452c")
GOOD_TO_BAD = (*WITHIN_STANDARD[:2], *OVER_STANDARD)
WORKLOAD_COLOURS = ("#fde0d0", "#f9b4b4", "#ec8db4", "#c465b0", "#8c51a3")
WORKLOAD_ENDS_IN_MEANS = (0.6, 0.9, 1.1, 1.5)  # so that an even plan looks even
WORKLOAD_ENDS_IN_CAPACITIES = (0.5, 0.75, 1.0, 1.25, 1.5)  # as in the models' own chart
BUSY_ENDS = (0.25, 0.4, 0.55, 0.7)
DEMAND_COLOURS = ("#f5f3a6", "#b4dd8c", "#6fc075", "#2f9e52", "#0b7340")
DISTRICT_COLOURS = (
    *("#ccccff", "#eecc66", "#77ddcc", "#9999dd"),
    *("#bbffbb", "#cc9944", "#55aaaa", "#aaaa88"),
)


def _zone_style(label: str, fill: str, heading: str = "") -> Style:
    return Style(label=label, fill=fill, heading=heading, stroke="#ffffff", width=0.6, opacity=0.55)


NO_DEMAND = replace(_zone_style("No demand", "#ffffff"), stroke="#aab2bc")
NO_ROUTE = _zone_style("No route", "#5c5c66")
NO_FIGURE = _zone_style("No figure", "#b4b4bc")
_FREE = "every vehicle free"
EXPECTED, BUSY, HOSPITALS = "expected", "busy", "hospitals"


def by_expected(scenario: Scenario) -> Layer:
    """A plan without such figures gets the times with every vehicle free, as its legend says."""
    in_time = zones_in_time(scenario)
    return by_values(scenario.region, in_time) if in_time else by_time(scenario)


def by_time(scenario: Scenario) -> Layer:
    card = scenario.scorecard
    headings = {
        0: f"Within the {card.standard_minutes:g} min standard",
        len(WITHIN_STANDARD): "Over the standard",
    }
    colours = (*WITHIN_STANDARD, *OVER_STANDARD)
    styles = [
        _zone_style(band_label(band), colour, headings.get(k, ""))
        for k, (band, colour) in enumerate(zip(card.bands, colours, strict=True))
    ]
    bands = band_positions(scenario.dispatch.minutes, band_ends(card.standard_minutes))
    no_route = scenario.dispatch.site == NO_SITE
    layer = shaded(scenario.region, f"Response time, {_FREE}", styles, bands, no_route)
    return with_shares(scenario.region, _set_apart(layer, "Not timed"))


def by_workload(scenario: Scenario) -> Layer:
    """Against the capacity where the plan's model has one, and otherwise against the mean."""
    region, site = scenario.region, scenario.dispatch.site
    loads, mean = loads_per_vehicle(scenario)[site], scenario.scorecard.mean_load_per_vehicle
    if capacity := capacity_of(scenario):
        ends, colours = np.array(WORKLOAD_ENDS_IN_CAPACITIES), (*WITHIN_STANDARD, *OVER_STANDARD)
        # A load that is the capacity but for float noise is within it.
        styles, classes = graded(loads / capacity - 1e-9, ends, colours, _share_text)
        headings = {0: f"Within capacity ({amount(capacity)})", 3: "Over capacity"}
    else:
        ends = round_ends(np.array([0, *(mean * end for end in WORKLOAD_ENDS_IN_MEANS), np.inf]))
        styles, classes = graded(loads, ends, WORKLOAD_COLOURS)
        headings = {0: f"The mean is {amount(mean)}"}
    styles = [replace(it, heading=headings.get(k, "")) for k, it in enumerate(styles)]
    unit = region.zones.demand_unit if region.zones.load is None else "load"
    title = f"Workload: {unit} per vehicle, {_FREE}"
    return with_shares(region, _set_apart(shaded(region, title, styles, classes, site == NO_SITE)))


def by_time_busy(scenario: Scenario) -> Layer:
    """A plan without expected figures gets its workload, as its legend says."""
    if (busy := time_busy(scenario)) is None:
        return by_workload(scenario)
    region, site = scenario.region, scenario.dispatch.site
    styles, classes = graded(busy[site], np.array(BUSY_ENDS), WORKLOAD_COLOURS, _share_text)
    title = "Time busy at the nearest station"
    return with_shares(region, shaded(region, title, styles, classes, site == NO_SITE))


def by_hospital(scenario: Scenario) -> Layer:
    """The regions in their true shapes, which may cut through zones."""
    region, base_map = scenario.region, base_map_of(scenario.region)
    names, areas, nearest, by = _hospital_land(scenario)
    demand = region.zones.demand
    shares = np.bincount(nearest + 1, demand, len(areas) + 1)[1:] / demand.sum()
    drawn = np.flatnonzero(~shapely.is_empty(areas))
    names, areas = [names[k] for k in drawn.tolist()], base_map.smoothed(areas[drawn])
    texts = [percent(share) for share in shares[drawn]]
    look = Style(label="Same nearest hospital", stroke=EDGE_COLOUR, width=1.2)
    if is_listed := len(drawn) <= len(DISTRICT_COLOURS):
        colour_of = np.arange(len(drawn))
        entries = zip(names, DISTRICT_COLOURS, texts, strict=False)
        styles = [replace(look, label=name, fill=fill, detail=it) for name, fill, it in entries]
    else:
        touching = shapely.STRtree(areas).query(areas, "dwithin", 4 * base_map.detail_km)
        colour_of = _distinct_colours(touching, len(areas))
        styles = [replace(look, fill=fill) for fill in DISTRICT_COLOURS[: colour_of.max() + 1]]
    share_title = f"Share of {region.zones.demand_unit}"
    return Layer(
        name="zones",
        kind="areas",
        shapes=areas,
        styles=tuple(styles),
        style_of=colour_of,
        title=f"Nearest hospital by {by}",
        detail_title=share_title * is_listed,
        captions=[f"To {name}" for name in names],
        tooltips=Tooltips([f"Nearest to {name}" for name in names], {share_title: texts}),
    )


def _hospital_land(scenario: Scenario) -> tuple[Sequence[str], Shapes, Ints, str]:
    """The names, their land, each zone's hospital and the measure: the model's, if it has one."""
    region = scenario.region
    if region.hospitals is None or not has_hospitals(region):
        raise InputError("The region has no hospitals with coordinates, so no hospital regions.")
    for it in scenario.findings:
        if isinstance(it, Sketch) and it.key == "a_voronoi":
            areas = np.asarray(shapely.build_area(it.shapes))
            points = shapely.points(positions_km(region.zones))
            return it.labels, areas, shapely.STRtree(areas).nearest(points), "A-distance"
    names = list(region.hospitals.distinct_labels.values())
    return names, hospital_areas(region), nearest_hospitals(region), measure(region)


def by_station(scenario: Scenario) -> Layer:
    region, site = scenario.region, scenario.dispatch.site
    colour_of = _distinct_colours(site[base_map_of(region).neighbours], len(region.sites))[site]
    used = DISTRICT_COLOURS[: colour_of.max() + 1]
    styles = [_zone_style("Same nearest station", colour) for colour in used]
    return shaded(region, "Station districts", styles, colour_of, site == NO_SITE)


def by_coverage(scenario: Scenario) -> Layer:
    region, standard = scenario.region, scenario.scorecard.standard_minutes
    styles = [
        _zone_style("Two or more", WITHIN_STANDARD[0]),
        _zone_style("One", "#b5d7e8"),
        _zone_style("None", OVER_STANDARD[1]),
    ]
    classes = 2 - np.minimum(scenario.in_reach, 2)
    no_route = scenario.dispatch.site == NO_SITE
    return with_shares(
        region,
        shaded(region, f"Vehicles within {standard:g} min, {_FREE}", styles, classes, no_route),
    )


def by_demand(region: Region, usual: Floats | None = None) -> Layer:
    """Per km² where zones have real areas, since a large zone would otherwise look busy.

    The colours' scale follows the `usual` demand, if that is given.
    """
    zones = region.zones
    values, usual, per = zones.demand, zones.demand if usual is None else usual, "zone"
    if zones.shapes is not None and (areas := shapely.area(base_map_of(region).cells)).all():
        values, usual, per = values / areas, usual / areas, "km²"
    steps = np.linspace(0, 1, len(DEMAND_COLOURS) + 1)
    ends = round_ends(np.quantile(usual[usual > 0], steps))
    title = f"Demand{' (estimated)' if zones.estimated else ''}: {zones.demand_unit} per {per}"
    return with_shares(region, shaded(region, title, *graded(values, ends, DEMAND_COLOURS)))


def by_plans_demand(scenario: Scenario) -> Layer:
    usual = scenario.usual_demand if isinstance(scenario, HourScenario) else None
    return by_demand(scenario.region, usual)


def by_values(region: Region, finding: ZoneValues) -> Layer:
    """A model's own figure, from blue for good to red for bad."""
    values = finding.values
    known = np.isfinite(values)
    counting = values[known & (region.zones.demand > 0)]
    if not len(counting):
        counting = np.zeros(1)
    if finding.ends is None:
        ends = round_ends(np.quantile(counting, np.linspace(0, 1, len(GOOD_TO_BAD) + 1)))
    else:
        ends = np.array(finding.ends)
    colours = GOOD_TO_BAD if finding.better == "lower" else GOOD_TO_BAD[::-1]
    text = amount if finding.kind == "amount" else _share_text
    styles, classes = graded(np.where(known, values, counting.min()), ends, colours, text)
    return with_shares(region, shaded(region, finding.title, styles, classes, ~known, NO_FIGURE))


def unshaded(region: Region) -> Layer:
    style = Style(label="Zone", fill="#ffffff", stroke="#c5ccd4", width=0.6)
    shapes = base_map_of(region).shared["zones"]
    return Layer(name="zones", kind="areas", shapes=shapes, styles=(style,))


SHADINGS: dict[str, tuple[str, Callable[[Scenario], Layer]]] = {
    EXPECTED: ("Calls expected in time", by_expected),
    "time": ("Response time", by_time),
    "coverage": ("Coverage", by_coverage),
    "workload": ("Workload per vehicle", by_workload),
    BUSY: ("Time busy", by_time_busy),
    "districts": ("Station districts", by_station),
    HOSPITALS: ("Hospital regions", by_hospital),
    "demand": ("Demand", by_plans_demand),
    "none": ("No shading", lambda scenario: unshaded(scenario.region)),
}

HOURLY_SHADINGS = ("time", "coverage", "workload", "districts", HOSPITALS, "demand", "none")


def shaded(
    region: Region,
    title: str,
    styles: Sequence[Style],
    classes: Ints,
    no_route: Flags | None = None,
    apart: Style = NO_ROUTE,
) -> Layer:
    """The zones, each in its class's style. Those with no demand or no route are set apart."""
    styles, classes, idle = list(styles), classes.copy(), region.zones.demand == 0
    cut_off = ~idle & (False if no_route is None else no_route)
    for style, chosen in ((apart, cut_off), (NO_DEMAND, idle)):
        if chosen.any():
            classes[chosen] = len(styles)
            styles.append(style)
    shapes = base_map_of(region).shared["zones"]
    return Layer(
        name="zones",
        kind="areas",
        shapes=shapes,
        styles=tuple(styles),
        style_of=classes,
        title=title,
    )


def graded(
    values: Floats, ends: Floats, colours: Sequence[str], text: Callable[[float], str] = amount
) -> tuple[list[Style], Ints]:
    """Classes that meet at `ends`. Maps that are given the same ends share a colour scale."""
    if not len(ends):
        label = f"about {text(float(values.max()))}"
        return [_zone_style(label, colours[len(colours) // 2])], np.zeros(len(values), np.int64)
    texts = [text(end) for end in ends]
    middle = (f"{low} to {high}" for low, high in pairwise(texts))
    labels = [f"up to {texts[0]}", *middle, f"over {texts[-1]}"]
    picks = np.linspace(0, len(colours) - 1, len(labels)).round().astype(int)
    styles = [_zone_style(label, colours[k]) for label, k in zip(labels, picks, strict=True)]
    return styles, np.searchsorted(ends, values).astype(np.int64)


def round_ends(steps: Floats) -> Floats:
    """The steps between the least and the greatest, in as few digits as keep them apart."""
    for digits in (2, 3):
        ends = np.unique([float(f"{step:.{digits}g}") for step in steps[1:-1]])
        ends = ends[(ends >= steps[0]) & (ends < steps[-1])]
        if len(ends) == len(steps) - 2:
            break
    return ends


def with_shares(region: Region, layer: Layer) -> Layer:
    demand = region.zones.demand
    shares = np.bincount(layer.style_positions, demand, len(layer.styles)) / demand.sum()
    styles = tuple(
        style if style.label == NO_DEMAND.label else replace(style, detail=percent(share))
        for style, share in zip(layer.styles, shares, strict=True)
    )
    return replace(layer, styles=styles, detail_title=f"Share of {region.zones.demand_unit}")


def _share_text(share: float) -> str:
    return f"{100 * share:.4g}%"


def _set_apart(layer: Layer, heading: str = "Not counted") -> Layer:
    """So that zones with no route or no demand do not stand under the scale's last heading."""
    styles = list(layer.styles)
    if apart := [k for k, it in enumerate(styles) if it in (NO_ROUTE, NO_DEMAND)]:
        styles[apart[0]] = replace(styles[apart[0]], heading=heading)
    return replace(layer, styles=tuple(styles))


def _distinct_colours(touching: Ints, site_count: int) -> Ints:
    """By site, a colour that its neighbours lack: the most hemmed-in sites choose first."""
    pairs = np.unique(touching[:, (touching != NO_SITE).all(axis=0)], axis=1)
    colours = np.full(site_count, -1)
    for site in np.argsort(-np.bincount(pairs[0], minlength=site_count), kind="stable"):
        beside = colours[pairs[1, pairs[0] == site]]
        if not len(beside):
            break
        clashes, uses = (
            np.bincount(taken[taken >= 0], minlength=len(DISTRICT_COLOURS))
            for taken in (beside, colours)
        )
        # Spread over the first six; the last two are dull, so they are the last resort.
        uses[-2:] += site_count
        colours[site] = np.lexsort((uses, clashes))[0]
    return np.where(colours < 0, 0, colours)
