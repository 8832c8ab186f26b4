"""Columns of coordinates with long names, or with none."""

import re
from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.places.compass import has_compass_points
from emscore.files.table.columns import key
from emscore.files.table.coordinates import fits_other_files
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, words
from emscore.files.table.values import first_values, holds_numbers
from emscore.messages import see
from emscore.text import listing

# By role, the word that marks it. A few are often glued to others, as in INTPTLAT and GEOX.
_GLUED = "(?:geo|map|gps|point|utm|cent|centroid|coord|loc|pos|grid|bng)"
_MARKS = {
    "lat": r"latitude|latitud|lat\b|\blat",
    "lon": r"longitude|longitud|l(?:ong|on|ng)\b|\bl(?:ong|on|ng)",
    "y": r"northings?|\bnorth\b|\by\b|\by(?=coord|pos|utm|wgs)",
    "x": r"eastings?|\beast\b|\bx\b|\bx(?=coord|pos|utm|wgs)",
}
_OF_A_UNIT = (
    "units?|vehicles?|veh|ambulances?|apparatus|resources?|crew|responder|stations?|base|post"
    "|permanence|depot|avl|origin|start|from|departure|dispatch(ed)?|hospital|destination|home"
    "|residence"
)
_OF_A_CALL = "incidents?|inc|calls?|scene|events?|intervention|emergency"
_OF_AN_EXTENT = "min|max|bbox|north ?(east|west)|south ?(east|west)"
_MOST_COLUMNS = 1000


@dataclass(frozen=True)
class CoordinatePair:
    east: str
    north: str
    in_degrees: bool  # by its names

    def __str__(self) -> str:
        return f"{self.north!r} with {self.east!r}"

    def is_of(self, what: str) -> bool:
        return says(self.north, what)


def named_pairs(table: InputTable) -> list[CoordinatePair]:
    """Two columns whose names differ only as latitude and longitude do, or y and x."""
    by_rest: dict[tuple[str, str], str] = {}
    for column in table.columns[:_MOST_COLUMNS]:
        if marked := _marked(column):
            by_rest.setdefault(marked, column)
    pairs = [
        CoordinatePair(by_rest[east, rest], column, east == "lon")
        for (role, rest), column in by_rest.items()
        for north, east in (("lat", "lon"), ("y", "x"))
        if role == north and (east, rest) in by_rest
    ]
    return [
        it
        for it in pairs
        if not it.is_of(_OF_AN_EXTENT)
        and any(
            holds_numbers(table, side, 5000) or has_compass_points(table, side)
            for side in (it.north, it.east)
        )
    ]


def _marked(column: str) -> tuple[str, str] | None:
    """The role that a name marks, and the rest of the name."""
    text = re.sub(rf"\b({_GLUED})([xy])\b", r"\1 \2", words(column))
    for role, mark in _MARKS.items():
        rest, found = re.subn(mark, "", text, count=1)
        if found:
            return role, " ".join(re.sub(r"\b[xy]\b", "", rest).split())
    return None


def likeliest_pair(table: InputTable, pairs: list[CoordinatePair]) -> CoordinatePair | None:
    """Of pairs with long names. Several in doubt are refused."""
    if table.purpose == "calls" and pairs:
        of_calls = [it for it in pairs if not it.is_of(_OF_A_UNIT)]
        if not of_calls:
            raise InputError(
                f"{table.name}: {listing(pairs)} may be where a unit or a patient came from or "
                f"went, and not where the call was. To use them, choose them {_see(pairs[0])}."
            )
        pairs = [it for it in of_calls if it.is_of(_OF_A_CALL)] or of_calls
    pairs = [it for it in pairs if it.in_degrees] or pairs
    filled = [len(first_values(table, it.north, 5000)) for it in pairs]
    pairs = [it for it, count in zip(pairs, filled, strict=True) if count > 0.9 * max(filled)]
    if len(pairs) > 1:
        raise InputError(
            f"{table.name} has several pairs of coordinates: {listing(pairs)}. Choose one "
            f"{_see(pairs[0])}."
        )
    return pairs[0] if pairs else None


def report_other_pairs(table: InputTable, used: CoordinatePair | str) -> None:
    """After a guess. `used` is a pair, or says where else the places came from."""
    own = used if isinstance(used, CoordinatePair) else None
    others = [it for it in named_pairs(table) if not own or it.north != own.north]
    if whose := [it for it in others if it.is_of(f"{_OF_A_UNIT}|{_OF_A_CALL}")]:
        table.note(
            f"the places are those of {used}, and not of {listing(whose)}. To change that, choose "
            f"the columns {_see(whose[0])}.",
            warning=table.purpose == "calls" and not (own and own.is_of(_OF_A_CALL)),
        )
    filled = len(first_values(table, own.north, 5000)) if own else np.inf
    for it in others:
        if it not in whose and len(first_values(table, it.north, 5000)) > 1.1 * filled:
            table.warn(f"{it} places more rows than {used}. To use it, choose it {_see(it)}.")


def _see(pair: CoordinatePair) -> str:
    return see("lat_column", "lon_column") if pair.in_degrees else see("x_column", "y_column")


def unnamed_degrees(table: InputTable) -> list[str]:
    """The columns without a name that hold nothing but what could be degrees."""

    def holds_degrees(column: str) -> bool:
        values = [it.replace(",", ".") for it in first_values(table, column)]
        if not all(re.fullmatch(r"[-+]?\d{1,3}(\.\d+)?", it) for it in values):
            return False
        return any("." in it for it in values) and all(abs(float(it)) <= 180 for it in values)

    unnamed = [it for it in table.columns[:_MOST_COLUMNS] if re.fullmatch(r"column\d+", key(it))]
    found = [it for it in unnamed if holds_degrees(it)]
    precise = [it for it in found if re.search(r"[.,]\d{3}", " ".join(first_values(table, it)))]
    return precise if len(found) > 2 else found


def is_longitude_first(table: InputTable, first: Floats, second: Floats) -> bool | None:
    """None where either could be the latitude, and no other file of the region settles it."""
    known = np.isfinite(first) & np.isfinite(second) & (first != second)
    if not known.any():
        return None
    middle = np.array([np.median(first[known]), np.median(second[known])])
    if (abs(middle[0]) > 90) != (abs(middle[1]) > 90):
        return bool(abs(middle[0]) > 90)
    as_given, turned = (fits_other_files(table.reading, it) for it in (middle, middle[::-1]))
    return None if as_given == turned else as_given
