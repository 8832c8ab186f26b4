"""A stand-in for Nominatim and Overpass on 127.0.0.1, which has the roads of Testville.

    with osm_server() as server:
        server.replies["roads"] = [429, "ok"]
        download_streets("Testville", buildings=True, service=server.service(cache_dir))

For another process, add `server.environment(cache_dir)` to its environment.
"""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Event, Thread
from urllib.parse import parse_qs, urlparse

import shapely

from emscore.roads.fetch.service import OsmService
from tests import osm_town

PLACE = "Testville"
ABROAD = shapely.box(20, 0, 20.1, 0.1)
# By name: the id, address, kind and shape of each match, the best known first.
_MATCHES = {
    PLACE: [(1, "Testville, Testland", "town", osm_town.OUTLINE)],
    "Town pump": [(2, "Town pump, Testland", "amenity", osm_town.OUTLINE.centroid)],
    "Twinton": [
        (3, "Twinton, *Far* County, Farland", "city", ABROAD),
        (4, "Twinton, Testland", "village", osm_town.OUTLINE),
    ],
    "Dotham": [
        (5, "Dotham, Farland", "town", ABROAD.centroid),
        (6, "Dotham, Testland", "farm", osm_town.OUTLINE),
    ],
    "Testland": [(7, "Testland", "country", osm_town.OUTLINE.buffer(1))],
}


class OsmServer(ThreadingHTTPServer):
    """`replies` maps "place", "roads", "facilities" or "buildings" to the replies to give in turn.

    A reply is "ok", "slow", "empty", "partial", "hang", an HTTP status or raw bytes. The last one
    repeats.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies = {}
        self.asked = []
        self.queries = []
        self.streets = osm_town.streets()
        self.hanging = Event()
        self.closing = Event()

    def service(self, cache_dir, **settings):
        urls = {"overpass_url": self.url, "nominatim_url": self.url}
        return OsmService(**{**urls, "cache_dir": cache_dir, "retry_seconds": 0.01, **settings})

    def environment(self, cache_dir):
        return {
            "EMSCORE_OVERPASS_URL": self.url,
            "EMSCORE_NOMINATIM_URL": self.url,
            "EMSCORE_CACHE_DIR": str(cache_dir),
            "no_proxy": "127.0.0.1",
        }


@contextmanager
def osm_server():
    with OsmServer() as server:
        Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        name = parse_qs(urlparse(self.path).query).get("q", [""])[0]
        self._reply("place", [_place(*match) for match in _MATCHES.get(name, ())])

    def do_POST(self):
        query = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())["data"][0]
        self.server.queries.append(query)
        if "highway" in query:
            self._reply("roads", self.server.streets)
        elif "building" in query:
            self._reply("buildings", osm_town.buildings())
        else:
            self._reply("facilities", osm_town.facilities())

    def _reply(self, part, items):
        self.server.asked.append(part)
        replies = self.server.replies.get(part, ["ok"])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        if reply == "hang":
            self.server.hanging.set()
            self.server.closing.wait()
            return
        if reply == "slow":
            self.server.closing.wait(2)
        if isinstance(reply, int):
            self.send_error(reply)
            return
        answer = [] if reply == "empty" else items
        if part != "place":
            answer = {"elements": answer}
        if reply == "partial":
            answer["remark"] = "runtime error: Query timed out"
        self.send_response(200)
        self.end_headers()
        self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(answer).encode())

    def log_message(self, *_):
        pass


def _place(id_, address, kind, shape):
    return {
        "osm_type": "relation" if shape.area else "node",
        "osm_id": id_,
        "display_name": address,
        "addresstype": kind,
        "importance": 1 / id_,
        "geojson": shapely.geometry.mapping(shape),
    }
