"""What a file can be for, in a planner's words, and what one more would make possible."""

from collections.abc import Collection
from typing import NamedTuple


class Purpose(NamedTuple):
    label: str
    meaning: str
    gain: str  # what it makes possible


PURPOSES = {
    "calls": Purpose(
        "Call log",
        "A dispatch export with a row for each call or each unit. Only totals are kept.",
        "today's real response times, why calls were late, and a model proven against them",
    ),
    "stations": Purpose(
        "Today's stations",
        "Where the stations are.",
        "every plan held against today, with the moves to get there",
    ),
    "roads": Purpose(
        "Roads",
        "An OpenStreetMap file (.osm, zipped or gzipped, or .osm.pbf), GraphML, or a layer of "
        "lines.",
        "driving times along the streets, in place of straight lines",
    ),
    "zones": Purpose(
        "Zones or demand",
        "Points or polygons with a demand column, such as people or calls. With a grid, this "
        "demand is shared out among the cells.",
        "figures for your own districts and population groups",
    ),
    "hospitals": Purpose(
        "Hospitals",
        "Where patients are taken. Without it, those in OpenStreetMap are used.",
        "the real drive to hospital in the time that each job takes",
    ),
    "today": Purpose(
        "Today's vehicles",
        "A row for each vehicle with its station, or each station with its number of vehicles. "
        "Without it, a station has as many as its own file says, or else one.",
        "today's real fleet at each station, with its kinds and hours",
    ),
    "sites": Purpose(
        "Candidate sites",
        "Where a station could be. Without it, any zone will do.",
        "plans that keep to the places you could really use",
    ),
    "boundary": Purpose(
        "Boundary", "The outline of the area, as polygons.", "a region cut to the area you serve"
    ),
    "matrix": Purpose(
        "Travel matrix",
        "Your own times or distances: zones in rows and sites in columns, or one row per pair.",
        "your own travel times",
    ),
    "far_matrix": Purpose(
        "Matrix of far ends",
        "Like the travel matrix, but to each zone's farthest point. The travel matrix then holds "
        "the nearest points, and response times use the middle.",
        "plans that allow for calls at a zone's far end",
    ),
}


def worth_adding(have: Collection[str]) -> list[str]:
    """The most useful first. `have` includes roads that are to be downloaded."""
    needless = {
        "roads": "matrix" in have,
        "matrix": "roads" in have or ("calls" in have and "zones" not in have),
        "far_matrix": "matrix" not in have,
        "boundary": "matrix" in have,
        "today": not {"stations", "sites", "matrix"} & set(have),
    }
    return [it for it in PURPOSES if it not in have and not needless.get(it)]
