"""The model itself: from a region to the front, and the site chosen from it."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.errors import InfeasibleError, InputError
from emscore.geometry.a_distance import ADistance
from emscore.geometry.cells import polygons_only
from emscore.geometry.shapes import outline
from emscore.messages import see
from emscore.models.base.common import scoring_terms
from emscore.models.base.model import AUTO, Answer, Card, Model, Request
from emscore.models.minimax import parameters
from emscore.models.minimax.drives import drives
from emscore.models.minimax.findings import ChosenSite
from emscore.models.minimax.front import SAME, RatedSite, best_sites, non_dominated
from emscore.models.minimax.preference import Preference, preference_of
from emscore.models.minimax.sketches import sketches
from emscore.region import Hospitals, Note, Region
from emscore.solvers.one_site import Routes
from emscore.text import listing
from emscore.travel.directions import a_distance, degrees_text
from emscore.travel.new_sites import check_new_sites


def _solve(request: Request) -> Answer:
    region, notes = request.region, list[Note]()
    check_new_sites(region)
    hospitals = region.hospitals
    if not hospitals or hospitals.xy_km is None:
        raise InputError(
            "This model follows each route on to the nearest hospital, and the region has none. "
            f"Add a file of hospitals {see('hospitals')}."
        )
    area, metric = _area(region, notes), _metric(request, notes)
    to_scene, to_hospital = drives(request, notes)
    preference = preference_of(request, area, metric, notes)
    request.run.progress("Dividing the area among the hospitals")
    routes = Routes.over(area, hospitals.xy_km, metric, to_scene.weight, to_hospital.weight)
    notes += _region_notes(region, hospitals, routes)
    request.run.progress("Finding the best site for each preference")
    front, chosen, complete = _front(request, routes, area, preference)
    if not complete:
        text = "Time ran out before every preference was tried, so sites may be missing."
        notes.append(Note(text, warning=True))
    outcome = ChosenSite(region, hospitals, routes, to_scene, to_hospital, front, chosen)
    drawn = sketches(outcome, preference, request[parameters.LEVELS], area)
    return Answer(
        counts=request.start,
        new_sites=outcome.new_site(),
        objective=chosen.worst,
        bound=(chosen if complete else front[0]).worst,
        method="exact",
        notes=tuple(notes),
        findings=(*outcome.findings(), *drawn),
        front=outcome.records(),
    )


def _front(
    request: Request, routes: Routes, area: BaseGeometry, preference: Preference
) -> tuple[list[RatedSite], RatedSite, bool]:
    least, steps = request[parameters.MIN_PREFERENCE], preference.steps(request[parameters.LEVELS])
    sites, complete = best_sites(routes, area, preference, steps, request.run)
    if steps and least and all(abs(it.preference - least) > SAME for it in non_dominated(sites)):
        more, complete = best_sites(routes, area, preference, [least], request.run)
        sites += more
    front = non_dominated(sites)
    if accepted := [site for site in front if site.preference >= least - SAME]:
        return front, accepted[0], complete
    found = "found" if complete else "found in the time allowed"
    raise InfeasibleError(
        f"No place in the area has a preference of {least:g}: the highest {found} is "
        f"{front[-1].preference:g}. Lower the least preference accepted {see('min_preference')}."
    )


def _area(region: Region, notes: list[Note]) -> BaseGeometry:
    zones, area = region.zones, region.boundary
    if area is None:
        how = "the land that the zones cover" if zones.shapes is not None else "drawn around them"
        notes.append(Note(f"There is no boundary, so the area is the zones' outline: {how}."))
        area = outline(shapely.points(zones.xy_km) if zones.shapes is None else zones.shapes)
    if not area.is_valid:
        notes.append(Note("Repaired the boundary, which crosses itself.", warning=True))
    return polygons_only(np.array([area]))[0]


def _metric(request: Request, notes: list[Note]) -> ADistance:
    region, wanted = request.region, request[parameters.DIRECTIONS]
    metric, found = a_distance(region, None if wanted == parameters.AS_TRAVEL else wanted)
    notes += [note for note in found if note not in region.travel_notes]
    if region.travel.source != "a-distance" or a_distance(region)[0] != metric:
        text = (
            f"The site is chosen by distances along {degrees_text(metric)}. The scorecard's "
            "minutes and the hospital regions follow the region's own travel times."
        )
        notes.append(Note(text))
    return metric


def _region_notes(region: Region, hospitals: Hospitals, routes: Routes) -> list[Note]:
    notes = []
    if idle := [hospitals.labels[i] for i in np.flatnonzero(shapely.is_empty(routes.cells))]:
        notes.append(Note(f"No place in the area has as its nearest hospital: {listing(idle)}."))
    if region.sites.required.any() or region.sites.forbidden.any():
        text = "The station may stand anywhere, so required and forbidden sites play no part."
        notes.append(Note(text, warning=True))
    return notes


MODEL = Model(
    name="minimax",
    title="One station anywhere",
    card=Card(
        goal="Places one station anywhere in the area, so that the longest route from station to "
        "scene to hospital is as short as it can be.",
        use_when="You seek land for one station, and some land suits better than other land.",
        trade_off="Every place counts alike, lived in or not. Distances follow a few directions, "
        "not the roads, and today's stations play no part.",
        source="Hsia, Ishii and Yeh, Ambulance Service Facility Location Problem",
    ),
    objective_label="Worst route",
    objective_unit="weighted km",
    objective_meaning="It is the drive to the scene and the drive on to hospital, each times "
    "its weight, for the worst place.",
    parameters=(*parameters.ROUTES, *parameters.PREFERENCES, *scoring_terms()),
    methods=AUTO | {"exact": "Exact geometry, with proof"},
    max_per_site=1,
    anywhere=True,
    solve=_solve,
)
