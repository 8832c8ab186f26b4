"""Previews, rows left out, templates and edited sites."""

import json

import numpy as np
import pandas as pd
import pytest
import xlwt

from dashboard.wording import page_words
from emscore import InputError, load_region, site_table, with_sites
from emscore.files.preview import preview_file
from emscore.files.table.options import reading_from
from emscore.files.templates import template_bytes

FAULTY = """id,demand,lat,lon
a,1,48.10,17.1
b,-2,48.11,17.1
c,,48.12,17.1
d,4,0,0
a,5,48.14,17.1
f,6,17.1,48.15
g,7,48.16,17.1
h,8,48.17,17.1
"""


@pytest.fixture
def templates(write):
    return lambda *kinds: {kind: write(template_bytes(kind), f"{kind}.csv") for kind in kinds}


def test_every_problem_is_named_with_its_rows(write):
    preview = preview_file("zones", {"zones": write(FAULTY)}, reading_from())
    assert sorted(problem.rows for problem in preview.problems) == [(2, 6), (3,), (4,), (5,), (7,)]
    assert all(problem.can_skip for problem in preview.problems)
    assert (preview.row_count, len(preview.shapes), preview.roles["demand"]) == (8, 3, "demand")


def test_bad_rows_are_left_out_only_on_request_and_with_their_reasons(write):
    with pytest.raises(InputError, match="line 5"):
        load_region(zones=write(FAULTY))
    region = load_region(zones=write(FAULTY), skip_bad_rows=True)
    assert (region.zones.ids, region.zones.demand.tolist()) == (("a", "g", "h"), [1, 7, 8])
    left_out = [
        it.text for it in region.notes if it.warning and it.text.startswith("Left out 1 row")
    ]
    reasons = ["0, 0", "swapped", "missing", "negative", "more than once"]
    assert all(reason in text for reason, text in zip(reasons, left_out, strict=True))


@pytest.mark.parametrize(
    ("demand", "words"), [("x;y;3", "not a number"), ("1.234;2;3", "could mean")]
)
def test_a_wrong_column_or_a_doubt_is_never_skipped(write, demand, words):
    rows = "".join(f"{value};{k};1\n" for k, value in enumerate(demand.split(";")))
    with pytest.raises(InputError, match=words):
        load_region(zones=write(f"demand;x;y\n{rows}"), crs="plane", skip_bad_rows=True)


def test_rows_keep_their_numbers_as_ids_when_one_is_left_out(write):
    zones = write("demand,x,y\n1,0,1\n-1,0,1\n1,0,2\n")
    assert load_region(zones=zones, crs="plane", skip_bad_rows=True).zones.ids == ("1", "3")


def test_a_choice_can_apply_to_one_file(write):
    sites = write("id,lat,lon\ns,17.1,48.1\n", "sites.csv")
    columns = {"sites.lat": "lon", "sites.lon": "lat"}
    region = load_region(zones=write("id,lat,lon\nz,48.1,17.1\n"), sites=sites, columns=columns)
    assert region.minutes.item() == pytest.approx(0, abs=1e-6)


def test_matrix_ids_that_match_no_zone_are_named_with_their_lines(write, templates):
    files = templates("zones") | {"matrix": write("zone,A\n001,1\n009,2\n002,3\n003,4\n", "m.csv")}
    assert "'009' (line 3)" in preview_file("matrix", files, reading_from()).notes[0].text


def test_a_fault_in_the_roads_gives_its_line_in_the_file(write, templates):
    line = '"LINESTRING (17.1 48.1, 17.11 48.15)"'
    roads = write(
        f"Roads\n\ntwo_way,class,wkt\nyes,primary,{line}\nmaybe,primary,{line}\n", "r.csv"
    )
    with pytest.raises(InputError, match="line 5: two_way is 'maybe'"):
        load_region(**templates("zones"), roads=roads)


def test_the_layers_of_a_topology_are_offered_and_read(write):
    def layer(*points):
        spots = [{"type": "Point", "coordinates": it, "id": str(it)} for it in points]
        return {"type": "GeometryCollection", "geometries": spots}

    layers = {"old": layer([17, 48]), "new #2": layer([17, 48], [17.1, 48])}
    path = write(json.dumps({"type": "Topology", "arcs": [], "objects": layers}), "a.topojson")
    undecided = preview_file("sites", {"sites": path}, reading_from())
    assert undecided.parts == ["old", "new #2"]
    assert page_words(undecided.problems[0].text).endswith("under “Sheet or layer”.")
    chosen = preview_file("sites", {"sites": f"{path}#new #2"}, reading_from())
    assert (chosen.part, chosen.row_count, chosen.problems) == ("new #2", 2, [])


def test_an_old_excel_workbook(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Areas")
    for down, row in enumerate(
        [["id", "demand", "lat", "lon"], ["007", 5, 48.1, 17.1], [8, 2.5, 48.2, 17]]
    ):
        for across, value in enumerate(row):
            sheet.write(down + 1, across, value)
    book.save(tmp_path / "a.xls")
    zones = load_region(zones=tmp_path / "a.xls").zones
    assert (zones.ids, zones.demand.tolist()) == (("007", "8"), [5, 2.5])


def test_the_templates_make_a_region_without_a_problem(templates):
    kinds = (
        "zones",
        "calls",
        "sites",
        "stations",
        "hospitals",
        "roads",
        "boundary",
        "matrix",
        "far_matrix",
    )
    files = templates(*kinds)
    assert [it for kind in kinds for it in preview_file(kind, files, reading_from()).problems] == []
    region = load_region(**files)
    assert (region.zones.demand.tolist(), region.sites.today.tolist()) == ([1, 1, 1], [2, 0])
    assert [note for note in region.notes if note.warning] == []


def test_edited_sites_give_the_times_of_a_file_with_those_sites(write, templates):
    region = load_region(**templates("zones", "sites"))
    assert (with_sites(region, site_table(region)).minutes == region.minutes).all()
    added = pd.DataFrame([{"name": "East", "vehicles": 2, "lat": 48.14, "lon": 17.14}, {}])
    edited = with_sites(region, pd.concat([site_table(region)[:1], added]))
    sites = write("id,lat,lon\nA,48.148,17.115\nE,48.14,17.14\n", "other.csv")
    assert edited.minutes == pytest.approx(load_region(**templates("zones"), sites=sites).minutes)
    assert (edited.sites.ids, edited.sites.today.tolist()) == (("A", "new 1"), [0, 2])
    assert edited.sites.required.tolist() == [True, False]
    assert edited.sites.max_vehicles.tolist() == [3, np.inf]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"id": "A"}, "rows 1 and 2.*more than once"),
        ({"required": True, "forbidden": True}, "row 2: the site is required"),
        ({"lat": np.nan}, "row 2: there are no coordinates"),
        ({"lat": 17.09, "lon": 48.18}, "row 2 lies far from the region"),
        ({"id": "C"}, "no times for 'C'"),
        ({"lat": 48.17}, "cannot be moved"),
    ],
)
def test_edits_that_are_refused(templates, change, words):
    region = load_region(**templates("zones", "sites", "matrix"))
    table = site_table(region)
    assert with_sites(region, table[1:]).minutes.ravel().tolist() == [7, 10.5, 2]
    for column, value in change.items():
        table.loc[1, column] = value
    with pytest.raises(InputError, match=words):
        with_sites(region, table)
