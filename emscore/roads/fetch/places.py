"""The places that go by a name, and which of them is meant."""

import re
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import shapely
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.messages import see
from emscore.region import Note

_CODE = re.compile(r"(.+?)\s*#([NWR]\d+)", re.IGNORECASE)
_MOST_LISTED = 8


@dataclass(frozen=True)
class PlaceMatch:
    code: str  # such as "R123", for OpenStreetMap's relation 123
    address: str  # ends with the country
    kind: str  # such as "town"; may be empty
    wkb_hex: str

    @cached_property
    def outline(self) -> BaseGeometry:
        """A point or a line, where OpenStreetMap has no more."""
        return shapely.from_wkb(self.wkb_hex)

    @cached_property
    def km2(self) -> float:
        if not self.outline.area:
            return 0.0
        area = shapely.orient_polygons(self.outline)
        return Geod(ellps="WGS84").geometry_area_perimeter(area)[0] / 1e6

    @property
    def label(self) -> str:
        digits = 0 if self.km2 >= 10 else 1 if self.km2 >= 0.1 else 3
        size = f"{self.km2:,.{digits}f} km²" if self.km2 else "no outline"
        return f"{self.address} ({', '.join(filter(None, (self.kind, size)))})"


@dataclass(frozen=True)
class PlaceChoice:
    match: PlaceMatch
    others: list[PlaceMatch]  # those with an outline
    note: Note


def split_code(place: str) -> tuple[str, str]:
    """The name, and the code of the match that is wanted, which may be empty."""
    found = _CODE.fullmatch(place.strip())
    return (found[1], found[2].upper()) if found else (place, "")


def place_rows(results: list[dict[str, Any]]) -> list[dict[str, str]]:
    """Nominatim's results as the fields of `PlaceMatch`, the best known first."""
    matches = {}
    for position, result in enumerate(sorted(results, key=lambda it: -(it.get("importance") or 0))):
        code = f"{result.get('osm_type', 'r')[0].upper()}{result.get('osm_id', position)}"
        address, country = str(result["display_name"]), result.get("address", {}).get("country", "")
        matches[code] = PlaceMatch(
            code=code,
            address=address if country in address else f"{address}, {country}",
            kind=str(result.get("addresstype") or result.get("type", "")).replace("_", " "),
            wkb_hex=shapely.geometry.shape(result["geojson"]).wkb_hex,
        )
    return [asdict(it) for it in matches.values()]


def choose_place(place: str, matches: list[PlaceMatch]) -> PlaceChoice:
    """The match that the code names, or else the best known of those with an outline."""
    name, code = split_code(place)
    if not matches:
        raise InputError(
            f"OpenStreetMap knows no place called {name!r}. "
            "Check the spelling, add the country, or draw the area."
        )
    areas, best = [it for it in matches if it.km2], matches[0]
    if not areas:
        raise InputError(
            f"OpenStreetMap knows {name!r} only as a point or a line, with no outline: "
            f"{best.address}. Name the town or district around it, or draw the area."
        )
    # A town that is mapped as a point is better served by its district than by a namesake.
    around = [it for it in areas if it is best or it.outline.intersects(best.outline)]
    wanted = [it for it in areas if it.code == code] if code else around or areas
    if not wanted:
        raise InputError(f"No match for {name!r} has the code #{code}. {_offer(name, areas)}")
    match, others = wanted[0], [it for it in areas if it is not wanted[0]]
    text = f"{name!r} is taken to be {match.label}."
    if not (code or around):
        text += f" That may be a namesake: the best match is {best.label}."
    if others and not code:
        text += f" {_offer(name, others)}"
    return PlaceChoice(match, others, Note(text, warning=not code and bool(others or not around)))


def _offer(name: str, matches: list[PlaceMatch]) -> str:
    listed = "; ".join(f"#{it.code} for {it.label}" for it in matches[:_MOST_LISTED])
    more = f"; and {len(matches) - _MOST_LISTED} more" * (len(matches) > _MOST_LISTED)
    return (
        f"For another match, end the name with its code, as in '{name}#{matches[0].code}' "
        f"{see('place')}: {listed}{more}."
    )
