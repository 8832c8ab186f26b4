"""The requests to Nominatim and Overpass. Only a child process makes them.

OSMnx fetches the buildings and facilities, whose polygons it assembles. It has no way to ask for
turn restrictions or for a name's other matches, so those queries are written here.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise, product
from typing import Any, TypeVar

import numpy as np
import requests
import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from emscore.roads.fetch.places import place_rows
from emscore.roads.fetch.replies import BusyError, check_reply, failed, unreadable
from emscore.roads.fetch.road_rows import ROAD_SELECTORS, road_rows
from emscore.roads.fetch.service import OsmService
from emscore.roads.osm.tags import FEATURE_KEYS

_T = TypeVar("_T")
_AGENT = "emscore (ambulance location planning)"
_LONGEST_WAIT_SECONDS = 60
_OVERPASS_SETTINGS = "[out:json][timeout:180]"
_REPLY_SECONDS = 240  # longer than the server's own limit, so that its reason arrives
_MOST_CORNERS = 200  # a query repeats its polygon up to 15 times, and may be 1 MiB long
_TILE_DEGREES = 0.5  # of latitude


@dataclass(frozen=True)
class OsmQueries:
    """Each answer is plain JSON data, and empty where OpenStreetMap has nothing."""

    service: OsmService
    on_busy: Callable[[str], None]

    def places(self, name: str) -> list[Any]:
        """What goes by this name, the best known first."""
        url = self.service.nominatim_url
        asked = {"q": name, "format": "json", "limit": "20"}
        asked |= {"polygon_geojson": "1", "addressdetails": "1", "accept-language": "en"}
        return self._ask(lambda: place_rows(_send("GET", url, "search", params=asked)), url)

    def roads(self, area: BaseGeometry) -> dict[str, Any]:
        """The ways that touch the area, with their barriers and relations."""
        url, elements = self.service.overpass_url, []
        for tile in _tiles(_plain_cover(area)):
            corners = " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in tile.exterior.coords)
            wanted = "".join(f'{selector}(poly:"{corners}");' for selector in ROAD_SELECTORS)
            query = {"data": f"{_OVERPASS_SETTINGS};({wanted});(._;>;);out;"}
            reply = self._ask(partial(_send, "POST", url, "interpreter", data=query), url)
            elements += reply["elements"]
        return self._ask(lambda: road_rows(elements, area), url)

    def features(self, area: BaseGeometry, wanted: dict[str, Any]) -> list[Any]:
        """Rows of id, tags and shape."""
        return self._ask(lambda: self._features(area, wanted), self.service.overpass_url)

    def _features(self, area: BaseGeometry, wanted: dict[str, Any]) -> list[Any]:
        import osmnx as ox  # slow to import, and a look-up of a name does without
        from osmnx._errors import InsufficientResponseError

        settings = ox.settings
        settings.overpass_url = self.service.overpass_url
        settings.overpass_settings = _OVERPASS_SETTINGS
        settings.requests_timeout = _REPLY_SECONDS
        settings.http_user_agent = _AGENT
        settings.doh_url_template = None  # or a failed look-up is sent on to Google
        settings.overpass_rate_limit = False  # its check sleeps a minute on a server that is down
        settings.requests_kwargs = {"hooks": {"response": check_reply}}
        try:
            found = ox.features_from_polygon(_plain_cover(area), wanted)
        except InsufficientResponseError:
            return []
        found = found.iloc[np.sort(found.sindex.query(area, predicate="intersects"))]
        tags = found.reindex(columns=FEATURE_KEYS).to_dict("records")
        return [
            [f"{kind}/{id_}", {k: v for k, v in row.items() if isinstance(v, str)}, shape.wkb_hex]
            for (kind, id_), row, shape in zip(found.index, tags, found.geometry, strict=True)
        ]

    def _ask(self, call: Callable[[], _T], url: str) -> _T:
        """Try until the server answers; the process that started this one keeps the deadline."""
        wait = self.service.retry_seconds
        while True:
            try:
                return call()
            except BusyError as busy:
                status, asked_seconds = busy.args
                if status == 429:  # Overpass's operators ask for 30 s
                    wait = max(wait, 2 * self.service.retry_seconds)
                self.on_busy(f"The server is busy (HTTP {status})")
                time.sleep(max(wait, asked_seconds))
                wait = min(2 * wait, _LONGEST_WAIT_SECONDS)
            except requests.RequestException as error:
                raise failed(error, url) from error
            except (AttributeError, LookupError, TypeError, ValueError, ShapelyError) as error:
                raise unreadable() from error


def _send(method: str, url: str, endpoint: str, **content: Any) -> Any:
    return requests.request(
        method,
        f"{url.rstrip('/')}/{endpoint}",
        headers={"User-Agent": _AGENT},
        hooks={"response": check_reply},
        timeout=_REPLY_SECONDS,
        **content,
    ).json()


def _plain_cover(area: BaseGeometry) -> BaseGeometry:
    """One polygon with few corners that holds the whole area."""
    cover = shapely.Polygon(area.exterior) if area.geom_type == "Polygon" else area.convex_hull
    exact, degrees = cover, 1e-4
    while len(cover.exterior.coords) > _MOST_CORNERS:
        wider = exact.simplify(degrees).buffer(3 * degrees, quad_segs=2)
        cover, degrees = shapely.Polygon(wider.exterior).simplify(degrees), 2 * degrees
    return cover


def _tiles(area: BaseGeometry) -> list[BaseGeometry]:
    """Pieces small enough for the server to finish in its time."""
    west, south, east, north = area.bounds
    sides = np.array([(east - west) * np.cos(np.radians(south)), north - south])
    columns, rows = np.ceil(sides / _TILE_DEGREES).astype(int)
    lons, lats = np.linspace(west, east, columns + 1), np.linspace(south, north, rows + 1)
    boxes = [shapely.box(w, s, e, n) for (w, e), (s, n) in product(pairwise(lons), pairwise(lats))]
    return [it for it in shapely.get_parts(shapely.intersection(area, boxes)) if it.area]
