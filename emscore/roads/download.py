"""Street data downloaded from OpenStreetMap, within a deadline."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError, ServiceError
from emscore.messages import marked
from emscore.processes import NoAnswerError, call_apart
from emscore.region import Note
from emscore.roads.fetch.places import PlaceMatch, choose_place, split_code
from emscore.roads.fetch.road_rows import road_elements
from emscore.roads.fetch.service import OsmService
from emscore.roads.fetch.steps import gather, look_up
from emscore.roads.osm.features import Feature
from emscore.roads.osm.ways import osm_streets
from emscore.roads.streets import StreetData
from emscore.run import Run

__all__ = ["OsmService", "download_streets"]


def download_streets(
    area: str | BaseGeometry,
    *,
    buildings: bool,
    run: Run | None = None,
    service: OsmService | None = None,
) -> StreetData:
    """Roads, hospitals and stations in and around a named place or a lon/lat polygon.

    Roads and facilities come from up to 3 km beyond the outline, and buildings from within it.
    Each part is cached as it arrives, so a second try fetches only what is missing. If the roads
    arrive and the rest does not, the result says what is missing in a warning.

    Args:
        area: A place name, such as "Vaduz, Liechtenstein", or a Shapely polygon or multipolygon
            in longitude and latitude. A note says which place was taken, and gives a code for each
            other match. End the name with one to take that match: "Springfield#R126326".
        buildings: Whether to download the buildings too, from which demand can be estimated.
        run: The stop switch, the progress line and a deadline, which holds if it is earlier than
            the service's. Default: none of these.
        service: The servers, the cache and the limits. Default: `OsmService()`.

    Returns:
        The streets in longitude and latitude, with the area's outline as their `boundary`.

    Raises:
        InputError: The name is blank, is unknown or has no outline. Or the area is no polygon in
            degrees, is over `service.most_km2`, reaches the date line or has only roads that an
            ambulance cannot use.
        ServiceError: No roads arrived: a server was out of reach, refused, sent none or was not
            done by the deadline.
        StoppedError: `run.stop` was set.
    """
    run, service = run or Run(), service or OsmService()
    if isinstance(area, str) and not area.strip():
        raise InputError("The place name is blank. Type a town or district, with its country.")
    run.step("Contacting OpenStreetMap")
    area = " ".join(area.split()) if isinstance(area, str) else shapely.force_2d(area)
    parts, failure = _collect(partial(gather, buildings=buildings), area, service, run)
    if "roads" not in parts:
        found = f" {marked(parts['place'].text)}" if "place" in parts else ""
        raise ServiceError(f"{failure} Try again later, or load the roads from a file.{found}")

    asked = {"facilities": "hospitals and stations"} | (
        {"buildings": "buildings"} if buildings else {}
    )
    notes = [
        Note(f"The {what} were not downloaded. {failure}", warning=True)
        for part, what in asked.items()
        if part not in parts
    ]
    run.step("Joining the roads")
    features = {
        id_: Feature(id_, tags, shapely.from_wkb(shape))
        for part in asked
        for id_, tags, shape in parts.get(part, ())
    }
    return osm_streets(
        road_elements(parts["roads"]),
        list(features.values()),
        name=split_code(area)[0] if isinstance(area, str) else "The area",
        boundary=shapely.from_wkb(parts["outline"]),
        notes=[parts["place"], *notes] if "place" in parts else notes,
    )


def find_places(name: str, *, run: Run, service: OsmService | None = None) -> list[PlaceMatch]:
    """The matches that have an outline, led by the one that a download would take."""
    parts, failure = _collect(look_up, " ".join(name.split()), service or OsmService(), run)
    if "answer" not in parts:
        raise ServiceError(failure)
    choice = choose_place(name, parts["answer"])
    return [choice.match, *choice.others]


def _collect(
    work: Callable[..., Any], area: str | BaseGeometry, service: OsmService, run: Run
) -> tuple[dict[str, Any], str]:
    """The parts that arrived, and why the others did not."""
    parts: dict[str, Any] = {}
    run = run.within(service.deadline_seconds)
    allowed_seconds, busy = run.seconds_left, ""
    cache_dir = Path(service.cache_dir).expanduser().resolve()
    # The child has another working folder, and could not load a subclass from the user's script.
    service = replace(OsmService(**asdict(service)), cache_dir=cache_dir)

    def take(kind: str, value: Any) -> None:
        nonlocal busy
        if kind == "step":
            busy = ""
            run.step(value)
        elif kind == "busy":
            busy = f" {value}."
            run.step(f"{value}; waiting to ask again")
        else:
            parts[kind] = value

    try:
        # OSMnx keeps replies in its working folder. They save work on a retry, and then they go.
        with TemporaryDirectory(prefix="emscore-") as folder:
            parts["answer"] = call_apart(work, area, service, run=run, report=take, folder=folder)
    except ServiceError as error:
        return parts, marked(error)
    except NoAnswerError:
        if not run.over:
            return parts, "The download broke off, perhaps for lack of memory."
        run.step("The download ran out of time")  # raises instead if the planner stopped it
        return parts, f"OpenStreetMap gave no answer within {allowed_seconds:,.0f} s.{busy}"
    return parts, ""
