"""Our own parsers as functions of bytes, with sound inputs to start from.

Each gives a result or raises `InputError`. Anything else is a fault.
"""

import io
import json
import re
from functools import cache, partial
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZipFile

import emscore
from emscore.files.calls.summary import summarise
from emscore.files.preview import preview_file
from emscore.files.table.input_table import Reading
from emscore.files.templates import template_bytes
from emscore.project.archive import project_bytes, read_project

_FOLDER = TemporaryDirectory()
TOPOLOGY = {
    "type": "Topology",
    "transform": {"scale": [0.01, 0.01], "translate": [17, 48]},
    "arcs": [[[0, 0], [0, 9]], [[0, 9], [9, 0], [0, -9], [-9, 0]], [[0, 0], [-9, 4], [9, 5]]],
    "objects": {
        "zones": {
            "type": "GeometryCollection",
            "geometries": [
                {"type": "Polygon", "arcs": [[0, 1]], "id": "a", "properties": {"pop": 5}},
                {"type": "MultiPolygon", "arcs": [[[2, -1]]], "id": "b", "properties": {"pop": 7}},
                {"type": "Point", "coordinates": [3, 4], "id": "c", "properties": {"pop": 1}},
            ],
        }
    },
}
DATES = [
    ("13/03/2024 2:05 PM", "13/03/2024 14:15:09.250"),
    ("Sun Mar 31 14:05:00 CEST 2024", "2024-03-31T14:15:09+02:00"),
    ("31MAR2024:14:05:00", "31-MAR-24 02.15.00.000 PM"),
    ("45382.58", "1711887300"),
    ("20240331 14h05", "14.15"),
]
PLACES = [
    "lat,lon\n48.15,17.11\n48.16,17.12\n48.17,17.1\n",
    "lat;lon\n48°06'30\"N;W 17° 06.5'\n48,2 N;17.1 W\n",
    'location\n"(48.15, 17.11)"\nPOINT Z (17.1 48.2 5)\n',
    "coords\n48.1 N 17.1 E\n",
    'wkt\n"MULTIPOLYGON (((17 48, 18 48, 17 49, 18 49, 17 48)))"\n',
    "-122.42,37.77,North\n-122.41,37.78,South\n",
    "UnitLat,UnitLon,GeoX,GeoY\n48.1,17.1,17.25,48.25\n",
]


def saved(content, name="file"):
    path = Path(_FOLDER.name, name)
    path.write_bytes(content)
    return path


def previewed(purpose, content):
    """As the dashboard does it: past the first bad rows, with the faults as a result."""
    return preview_file(purpose, {purpose: saved(content)}, Reading())


def log(content):
    return summarise(emscore.read_calls(saved(content), keep_unplaced=True)[0])


def dates(content):
    return log(b"received\ton scene\n" + content)


def matrix(content):
    return emscore.load_region(matrix=saved(content))


def plan(content):
    return emscore.read_plan(saved(content), town())


def posts(content):
    return emscore.read_posts(saved(content), town())


def kinds(content):
    return emscore.read_kinds(saved(content))


def archive(content):
    return read_project(io.BytesIO(content), "file")


def project(content, arrays=None):
    """From its JSON, since a changed byte in the zip gets no further than a checksum."""
    packed = io.BytesIO()
    with ZipFile(packed, "w") as file:
        file.writestr("project.json", content)
        for name, part in (arrays or _project()[1]).items():
            file.writestr(f"parts/{name}", part)
    return archive(packed.getvalue())


def array(content):
    """In place of a project's travel times."""
    document, arrays = _project()
    name = f"{sha256(content).hexdigest()}.npy"
    return project(document.replace(_times().encode(), name.encode()), arrays | {name: content})


@cache
def town():
    files = {it: saved(template_bytes(it), it) for it in ("zones", "sites", "hospitals", "calls")}
    return emscore.load_region(**files)


@cache
def _whole_project():
    scenario = emscore.Scenario.of(town(), emscore.Plan({"A": 1}))
    return project_bytes(emscore.Project(town(), {"vehicles": 1}).with_scenario(scenario, "Now"))


@cache
def _project():
    """Its JSON in one piece, and its arrays by name."""
    with ZipFile(io.BytesIO(_whole_project())) as file:
        parts = {Path(name).name: file.read(name) for name in file.namelist()}

    def in_place(item):
        is_json = item.get("$") == "part" and item["name"].endswith(".json")
        return json.loads(parts[item["name"]], object_hook=in_place) if is_json else item

    document = json.dumps(json.loads(parts["project.json"], object_hook=in_place))
    return document.encode(), {name: it for name, it in parts.items() if name.endswith(".npy")}


def _times():
    return re.search(r'"minutes": {"\$": "part", "name": "(\w+\.npy)', _project()[0].decode())[1]


TARGETS = {
    **{it.__name__: it for it in (log, dates, matrix, plan, posts, kinds, archive, project, array)},
    **{it: partial(previewed, it) for it in ("zones", "stations", "hospitals", "boundary")},
}


def samples():
    """Pairs of a target's name and an input that it reads."""
    for name in ("zones", "stations", "hospitals", "boundary", "matrix", "posts", "kinds"):
        yield name, template_bytes(name)
    yield "log", template_bytes("calls")
    yield "plan", template_bytes("today")
    yield "log", b"Date;Hour;ResponseSecs;CAD No\n1.3.2024;8;390;1\n14.3.2024;9;9999;2\n"
    yield "zones", 'Title\n\nid;name;pop;x;y\n;;people;°;°\n1;"a\nb";1.234,5;17,15;48,25\n'.encode()
    yield "stations", b"code,STATUS,Close Date,lat,lon\n1,OPEN,,48,17\n1,CLOSED,20190331,48.1,17\n"
    yield "matrix", b"Name,OriginID,DestinationID,Total_Time\nA - x,1,1,4\nA - y,1,2,-1\n"
    ends = [{"location": [17.1, 48.1]}]
    table = {"durations": [[60, None]], "sources": ends, "destinations": ends * 2}
    yield "matrix", json.dumps(table).encode()
    for name in ("zones", "boundary"):
        yield name, json.dumps(TOPOLOGY).encode()
    yield from (("dates", "\t".join(it).encode()) for it in DATES)
    yield from (("hospitals", it.encode()) for it in PLACES)
    yield "archive", _whole_project()
    yield "project", _project()[0]
    yield "array", _project()[1][_times()]
