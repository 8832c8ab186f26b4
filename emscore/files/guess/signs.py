"""What a table's shapes, columns and values say about its purpose."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import shapely

from emscore.arrays import Shapes
from emscore.errors import InputError
from emscore.files.calls.log_columns import call_columns
from emscore.files.guess.names import PURPOSE_WORDS
from emscore.files.places.locations import located
from emscore.files.table.columns import guesses, key
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, unit_in
from emscore.files.table.roles import EVENTS
from emscore.files.table.values import first_values, holds_numbers

POSSIBLE, LIKELY, CLEAR, CERTAIN = 1.0, 2.0, 3.0, 6.0
_MOST_COLUMNS = 40  # whose values are looked at
_MOST_STATIONS = 150  # more points than these, with nothing else to tell, are rather demand
_SITE_RULES = ("required", "forbidden", "open_cost", "close_cost", "existing_station")
_KINDS_OF_PLACE = {
    "hospitals": PURPOSE_WORDS["hospitals"] + "|medical cent(er|re)|infirmary",
    "stations": PURPOSE_WORDS["stations"] + "|ambulance|rescue|ems|squad",
    "sites": PURPOSE_WORDS["sites"],
}
_OTHER_TABLES = {"survival", "speedfactor", "free", "factor", "share"}  # of the service's own files


class Sign(NamedTuple):
    purpose: str
    weight: float
    reason: str  # what the file has, as in "a column 'population'"


def signs_in(head: InputTable, rows: int) -> list[Sign]:
    """From the first of a table's `rows`. A purpose that gets no sign is ruled out."""
    shapes = head.shapes
    with suppress(InputError):  # such as a coordinate system that the user has yet to give
        if shapes is None:
            shapes = located(head, drop_unplaced=True).shapes
    if shapes is not None and (drawn := shapes[~shapely.is_missing(shapes)]).size:
        dimension = Counter(shapely.get_dimensions(drawn).tolist()).most_common(1)[0][0]
        if dimension:
            return list(_of_areas(head, rows) if dimension == 2 else _of_lines(drawn))
    has_places = shapes is not None or any(guesses(head, it) for it in ("lat", "x"))
    signs = _of_points(head, rows) if has_places else _without_places(head)
    return [*_of_a_log(head, rows), *signs]


def town_in(head: InputTable) -> str:
    """The town that nearly every row is in, where a column gives it."""
    for column in (it for it in head.columns if key(it) in ("city", "town", "municipality")):
        towns = Counter(it.title() for it in first_values(head, column, len(head)))
        for town, count in towns.most_common(1):
            if count >= 0.8 * len(head) and not holds_numbers(head, column):
                return town
    return ""


def _column(head: InputTable, *roles: str) -> str:
    """As a reason; empty if none has any of these roles."""
    return next((f"a column {it!r}" for role in roles for it in guesses(head, role)), "")


def _of_lines(shapes: Shapes) -> Iterator[Sign]:
    is_outline = bool(shapely.is_closed(shapes).all())
    yield Sign("roads", POSSIBLE if is_outline else CERTAIN, "lines")
    if is_outline:
        yield Sign("boundary", CLEAR, "a closed line")


def _of_areas(head: InputTable, rows: int) -> Iterator[Sign]:
    if rows == 1:
        yield Sign("boundary", CERTAIN, "one area")
    elif demand := _column(head, "demand"):
        yield Sign("zones", CERTAIN, f"areas with {demand}")
    yield Sign("boundary", LIKELY if rows < 5 else POSSIBLE, "areas")
    yield Sign("zones", POSSIBLE if rows < 5 else LIKELY, "areas")
    for purpose in _KINDS_OF_PLACE:  # the outlines of buildings or plots
        yield Sign(purpose, POSSIBLE / 2, "areas")


def _of_a_log(head: InputTable, rows: int) -> Iterator[Sign]:
    try:
        found = call_columns(head)
    except InputError:  # two columns suit one role
        found = {role: it[0] for role in ("received", *EVENTS) if (it := guesses(head, role))}
    when = found.get("received") or found.get("call_date")
    if found.keys() & {"dispatched", "on_scene"} or (when and "response" in found):
        yield Sign("calls", CERTAIN, "the times of responses")
    elif when and len(set(first_values(head, when))) > 1:
        # A list of places may have the day on which each was entered.
        is_stamp = says(when, "created|updated?|edit(ed)?|modified|opened|built") and rows < 1000
        yield Sign("calls", POSSIBLE if is_stamp else CLEAR + 1, f"dates in {when!r}")


def _of_points(head: InputTable, rows: int) -> Iterator[Sign]:
    if demand := _column(head, "demand"):
        yield Sign("zones", CLEAR + 1, f"points with {demand}")
    if rule := _column(head, *_SITE_RULES):
        yield Sign("sites", CLEAR + 1, f"points with {rule}")
    elif fleet := _column(head, "vehicles"):
        yield Sign("stations", CLEAR, f"points with {fleet}")
    if kind := _column(head, "priority", "call_type") if rows > _MOST_STATIONS else "":
        yield Sign("calls", LIKELY, f"many points with {kind}")
    yield from _of_their_names(head)
    if rows <= _MOST_STATIONS:
        order, reason = ("stations", "sites", "hospitals", "zones", "calls"), "a few points"
    else:
        order, reason = ("zones", "calls", "sites", "stations", "hospitals"), "many points"
    for rank, purpose in enumerate(order):
        yield Sign(purpose, POSSIBLE - rank / 10, reason)
    yield Sign("today", POSSIBLE / 4, reason)


def _of_their_names(head: InputTable) -> Iterator[Sign]:
    """Places that are called 'General Hospital', or are under a heading such as 'Station no'."""
    columns = head.columns[:_MOST_COLUMNS]
    texts = [first_values(head, it) for it in columns if not holds_numbers(head, it)]
    for purpose, pattern in _KINDS_OF_PLACE.items():
        alike = max(
            ([it for it in text if says(it, pattern)] for text in texts), key=len, default=[]
        )
        if 2 * len(alike) >= min(len(head), 200):
            yield Sign(purpose, CLEAR, f"names such as {alike[0][:40]!r}")
        elif heading := next((it for it in columns if says(it, pattern)), None):
            yield Sign(purpose, LIKELY, f"points with a column {heading!r}")
    if beds := next((it for it in columns if says(it, "beds|trauma")), None):
        yield Sign("hospitals", CLEAR, f"points with a column {beds!r}")


def _without_places(head: InputTable) -> Iterator[Sign]:
    if _OTHER_TABLES & set(map(key, head.columns)):
        return
    others = head.columns[1:_MOST_COLUMNS]
    numeric = [it for it in others if holds_numbers(head, it)]
    demand, site = _column(head, "demand"), _column(head, "matrix_site")
    fleet = _column(head, "vehicles", "unit")
    is_measure = _column(head, "matrix_value") or any(map(unit_in, head.columns))
    matrix = 0.0, ""
    if head.ends is not None or (is_measure and len(head.columns) >= 3):
        matrix = CERTAIN - 1, "times or distances for pairs of places"
    elif demand:
        yield Sign("zones", CLEAR + 1, demand)
    elif rule := _column(head, *_SITE_RULES):
        yield Sign("sites", CLEAR, rule)
    elif fleet or site:
        yield Sign("today", CLEAR + 1 if fleet else LIKELY, f"{fleet or site} and no coordinates")
        yield Sign("stations", POSSIBLE, fleet or site)
    elif numeric and len(numeric) >= 0.8 * len(others):
        matrix = CLEAR if len(numeric) > 3 else LIKELY, "a block of numbers"
    # Its coordinates may be under names that the user will have to point out.
    for purpose in ("zones", "sites", "stations", "hospitals", "calls", "today", "matrix"):
        yield Sign(purpose, 0.0, "")
    if matrix[0]:
        yield Sign("matrix", *matrix)
        yield Sign("far_matrix", matrix[0] - 0.5, matrix[1])
