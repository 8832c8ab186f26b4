"""The fuzzer's starting points, and small inputs that once took much time or memory, or crashed."""

import json
import struct

import numpy as np
import pytest
import shapely

from emscore import InputError
from emscore.geometry.nesting import is_too_deep
from tests.fuzz.targets import TARGETS, samples

MANY = 20_000
ZIGZAG = [[17 + k / 1e5, 48 + k % 2 / 1e3] for k in range(MANY)]
REUSED = {"a": {"type": "LineString", "arcs": [0] * MANY}}
REFUSED = {
    "over and over": (
        "zones",
        json.dumps({"type": "Topology", "arcs": [ZIGZAG], "objects": REUSED}),
    ),
    "too few of their columns": ("zones", "id,lat,lon\n" + "," * MANY + "x\n" + "a\n" * MANY),
    "is no table": ("zones", json.dumps([{f"k{k}": 1} for k in range(MANY)])),
    "too deep": ("zones", f"wkt\n{'GEOMETRYCOLLECTION(' * 10**5}POINT(1 1){')' * 10**5}"),
    "curved": ("zones", 'wkt\nPOINT(1 1)\n"CIRCULARSTRING(0 0,1 1,2 0)"\n'),
    "no column was recognised": ("zones", f'id,location\na,"1{" " * 10**6}x"\n'),
    "not a date": ("dates", f"2024-03-13{' ' * 10**6}x:00\t\n"),
    "no rows": ("zones", f"//{' ' * 10**6}x"),
    "over a million": ("plan", "site,vehicles\nA,1000000\nB,1000000\n"),
    "damaged": ("array", "\x93NUMPY\x01\x00\x04\x00(3,\n"),
}


def problems(target, content):
    try:
        return [it.text for it in getattr(TARGETS[target](content), "problems", ())]
    except InputError as error:
        return [str(error)]


def test_every_target_starts_from_an_input_that_it_reads():
    assert {target for target, _ in samples()} == set(TARGETS)
    assert [it for sample in samples() for it in problems(*sample)] == []


@pytest.mark.parametrize("words", REFUSED)
def test_a_hostile_input_is_refused(words):
    target, text = REFUSED[words]
    assert words in problems(target, text.encode("latin-1"))[0]


@pytest.mark.parametrize(
    "options", [{}, {"byte_order": 0}, {"flavor": "iso"}, {"include_srid": True}]
)
def test_the_depth_of_wkb_is_seen_behind_other_shapes(options):
    ring = np.random.default_rng(0).random((50, 3))
    others = [
        shapely.Point(1, 2, 3),
        shapely.LineString(ring),
        shapely.MultiPolygon([(ring, [ring])]),
    ]
    shape = shapely.Point(1, 2, 3)
    for depth in range(1, 120):
        shape = shapely.set_srid(shapely.GeometryCollection([*others, shape]), 4326)
        if depth in (1, 90, 119):
            assert is_too_deep(shapely.to_wkb(shape, **options)) == (depth > 100)
    assert is_too_deep(struct.pack("<BII", 1, 7, 1) * 10**5)
