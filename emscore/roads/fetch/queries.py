"""The calls to OSMnx. They change its process-wide settings, so only a child process makes them."""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import osmnx as ox
import requests
from osmnx._errors import InsufficientResponseError
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError, ServiceError
from emscore.roads.fetch.service import OsmService
from emscore.roads.osm.tags import FEATURE_KEYS, PATH_CLASSES, ROAD_CLASSES, ROAD_KEYS

_T = TypeVar("_T")
_LONGEST_WAIT_SECONDS = 60
# Wider than what is kept: the rules that files go through decide that.
_ROAD_FILTERS = [
    f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]',
    f'["highway"~"^({"|".join(PATH_CLASSES)})$"]'
    '[~"^(emergency|service|access|vehicle|motor_vehicle|motorcar)$"~"^(yes|designated|official|emergency.*)$"]',
]


class _BusyError(Exception):
    """Carries the HTTP status and the seconds that the server asks us to wait."""


@dataclass(frozen=True)
class OsmQueries:
    """Each answer is plain JSON data, and empty where OpenStreetMap has nothing."""

    service: OsmService
    on_busy: Callable[[str], None]

    def outline(self, place: str) -> str:
        def look_up() -> Any:
            try:
                return ox.geocode_to_gdf(place)
            except TypeError as error:
                if "Polygon" not in str(error):
                    raise
                raise InputError(
                    f"OpenStreetMap knows {place!r} only as a point or a line, with no outline. "
                    "Name the town or district around it, or draw the area."
                ) from error

        found = self._ask(look_up, self.service.nominatim_url)
        return "" if found is None else str(found.geometry.iloc[0].wkb_hex)

    def roads(self, area: BaseGeometry) -> list[Any]:
        """Rows of tags, node ids and points."""
        graph = self._ask(
            lambda: ox.graph_from_polygon(
                area,
                custom_filter=_ROAD_FILTERS,
                simplify=False,
                retain_all=True,
                truncate_by_edge=True,
            ),
            self.service.overpass_url,
        )
        if graph is None:
            return []
        tags, steps = {}, defaultdict(list)
        for start, end, data in graph.edges(data=True):
            tags[data["osmid"]] = {key: data[key] for key in ROAD_KEYS if key in data}
            # OSMnx has turned these ways round, but left the tag that says to do so.
            turned = data.get("oneway") in ("-1", "reverse", "T")
            steps[data["osmid"]].append((end, start) if turned else (start, end))
        return [
            [tags[way], nodes, [(graph.nodes[n]["x"], graph.nodes[n]["y"]) for n in nodes]]
            for way in sorted(steps)
            for nodes in _chains(steps[way])
        ]

    def features(self, area: BaseGeometry, wanted: dict[str, Any]) -> list[Any]:
        """Rows of id, tags and shape."""
        found = self._ask(lambda: ox.features_from_polygon(area, wanted), self.service.overpass_url)
        if found is None:
            return []
        tags = found.reindex(columns=FEATURE_KEYS).to_dict("records")
        return [
            [f"{kind}/{id_}", {k: v for k, v in row.items() if isinstance(v, str)}, shape.wkb_hex]
            for (kind, id_), row, shape in zip(found.index, tags, found.geometry, strict=True)
        ]

    def _ask(self, call: Callable[[], _T], url: str) -> _T | None:
        """Try until the server answers; the process that started this one keeps the deadline."""
        self._configure()
        wait = self.service.retry_seconds
        while True:
            try:
                return call()
            except InsufficientResponseError:
                return None
            except _BusyError as busy:
                status, asked_seconds = busy.args
                self.on_busy(f"The server is busy (HTTP {status})")
                time.sleep(max(wait, asked_seconds))
                wait = min(2 * wait, _LONGEST_WAIT_SECONDS)
            except requests.RequestException as error:
                raise ServiceError(
                    f"OpenStreetMap's server at {url} is out of reach. Check the connection."
                ) from error
            except (LookupError, TypeError, ValueError) as error:
                if "no graph nodes" in str(error):  # all the roads lie just outside the area
                    return None
                raise _unreadable() from error

    def _configure(self) -> None:
        settings = ox.settings
        settings.overpass_url = self.service.overpass_url
        settings.nominatim_url = self.service.nominatim_url
        settings.http_user_agent = "emscore (ambulance location planning; through OSMnx)"
        settings.doh_url_template = None  # or a failed look-up is sent on to Google
        settings.overpass_rate_limit = False  # its check sleeps a minute on a server that is down
        settings.requests_kwargs = {"hooks": {"response": _check_reply}}
        settings.all_oneway = True  # one edge for each step of a way, with its tags as they are
        settings.useful_tags_way = list(ROAD_KEYS)


def _check_reply(reply: requests.Response, **_: object) -> None:
    """See each reply before OSMnx, which takes garbage for nothing and half an answer for all."""
    if reply.is_redirect:
        return
    if reply.status_code in (429, 502, 503, 504):
        asked = reply.headers.get("Retry-After", "")
        raise _BusyError(reply.status_code, min(int(asked), 3600) if asked.isdecimal() else 0)
    if not reply.ok:
        raise ServiceError(
            f"OpenStreetMap's server refused the request (HTTP {reply.status_code})."
        )
    try:
        answer = reply.json()
    except requests.JSONDecodeError as error:
        raise _unreadable() from error
    if isinstance(answer, dict) and "error" in str(answer.get("remark", "")):
        raise ServiceError("OpenStreetMap's server gave up part way. A smaller area may work.")
    if reply.request.method == "POST":  # Overpass wraps its list; Nominatim, asked by GET, does not
        answer = answer.get("elements") if isinstance(answer, dict) else None
    if not isinstance(answer, list) or not all(isinstance(item, dict) for item in answer):
        raise _unreadable()


def _unreadable() -> ServiceError:
    return ServiceError("OpenStreetMap's server sent a reply that is not map data.")


def _chains(steps: list[tuple[int, int]]) -> Iterator[list[int]]:
    """Put the steps of one way back in order. It has several pieces if it leaves the area."""
    onward = defaultdict(list)
    for start, end in steps:
        onward[start].append(end)
    ends = {end for _, end in steps}
    for first in sorted(onward, key=lambda node: node in ends):
        while onward[first]:
            nodes = [first]
            while onward[nodes[-1]]:
                nodes.append(onward[nodes[-1]].pop())
            yield nodes
