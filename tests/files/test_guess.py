"""What a dropped file is for, from its content and its name."""

import json
import shutil

import pandas as pd
import pytest

from emscore.files.guess.names import place_in
from emscore.files.guess.purposes import guess_purposes
from emscore.files.templates import template_bytes
from tests.support import reference_file

TOWN = ("zones", "calls", "stations", "today", "sites", "hospitals", "roads", "boundary", "matrix")
POINTS = "id,lat,lon\n1,47.0,9.0\n2,47.1,9.1\n"
REFERENCE = {
    "san_francisco": {"calls.csv": "calls", "stations.csv": "stations", "roads.zip": "roads"},
    "edmonton": {
        "tracts.zip": "zones",
        "stations.csv": "stations",
        "ambulances.csv": "today",
        "hospitals.csv": "hospitals",
        "roads.osm.zip": "roads",
    },
    "auckland": {"stations.csv": "stations", "hospitals.csv": "hospitals"},
    "jakarta": {"zones.csv": "zones", "matrix.csv": "matrix", "units.csv": "today"},
    "brighton": {
        "brighton_demand.csv": "zones",
        "brighton_sites_existing.geojson": "sites",
        "brighton_travel_matrix_driving.csv": "matrix",
    },
    "virginia_beach": {
        "cardiac_arrests.csv": "calls",
        "ems_stations.geojson": "stations",
        "hospitals_virginia.geojson": "hospitals",
        "VB_Boundaries.zip": "boundary",
    },
    "spopt_sf": {
        "SF_demand_205_centroid_uniform_weight.csv": "zones",
        "SF_network_distance_candidateStore_16_censusTract_205_new.csv": "matrix",
    },
}


@pytest.fixture
def guess(tmp_path):
    def of(files, **options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return guess_purposes([tmp_path / name for name in files], **options)

    return of


def purposes(guesses):
    return [it.purpose for it in guesses]


@pytest.mark.parametrize("city", REFERENCE)
def test_reference_files_by_their_own_names_and_by_none(city, tmp_path):
    paths = [reference_file(f"{city}/{name}") for name in REFERENCE[city]]
    unnamed = [shutil.copyfile(it, tmp_path / f"f{k}{it.suffix}") for k, it in enumerate(paths)]
    for files in (paths, unnamed):
        assert purposes(guess_purposes(files)) == list(REFERENCE[city].values())


@pytest.mark.parametrize("order", [TOWN, TOWN[::-1], *([it] for it in TOWN)], ids="-".join)
def test_the_templates_under_neutral_names(guess, order):
    files = {f"{k}.csv": template_bytes(it) for k, it in enumerate(order)}
    assert purposes(guess(files)) == list(order)


def test_a_name_settles_what_the_content_leaves_open_and_no_more(guess):
    for name, purpose in {"Krankenhäuser.csv": "hospitals", "CandidateSites.csv": "sites"}.items():
        (found,) = guess({name: POINTS})
        assert (found.purpose, found.is_sure) == (purpose, True)
    assert not guess({"a.csv": POINTS})[0].is_sure
    assert purposes(guess({"stations.csv": template_bytes("calls")})) == ["calls"]
    assert purposes(guess({"hospital_roads.csv": template_bytes("roads")})) == ["roads"]
    matrices = {"far.csv": template_bytes("far_matrix"), "near.csv": template_bytes("matrix")}
    assert purposes(guess(matrices)) == ["far_matrix", "matrix"]


def test_a_second_log_is_not_passed_off_as_something_else(guess):
    (found,) = guess({"a.csv": template_bytes("calls")}, taken=["calls"])
    assert (found.purpose, found.wanted) == (None, "calls")
    assert purposes(guess({"a.csv": POINTS}, taken=TOWN)) == [None]


def test_files_of_no_use_are_left_out_and_cost_the_others_nothing(guess):
    files = {f"{k}.csv": template_bytes(it) for k, it in enumerate(("kinds", "posts", "survival"))}
    files |= {"a.png": b"\x89PNG\r\n\x1a\n\0\0", "b.csv": "", "c.zip": b"PK\x03\x04cut"}
    files |= {"d.json": json.dumps({"a": 1}), "e.csv": template_bytes("zones")}
    found = guess(files)
    assert purposes(found) == [None] * 7 + ["zones"]
    assert "cannot be unpacked" in found[5].reason


def test_each_sheet_of_a_workbook_gets_its_own_purpose(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"Notes": ["Made in May"]}).to_excel(book, sheet_name="Read me", index=False)
        for sheet, purpose in {"One": "zones", "Two": "hospitals"}.items():
            (text := tmp_path / "t.csv").write_bytes(template_bytes(purpose))
            pd.read_csv(text).to_excel(book, sheet_name=sheet, index=False)
    found = {it.part: it.purpose for it in guess_purposes([path])}
    assert found == {"One": "zones", "Two": "hospitals"}


def test_the_place_is_never_a_word_for_a_kind_of_file(guess):
    assert place_in(["tracts.zip", "calls_2024_final.csv", "Book1.xlsx", "ems_stations.csv"]) == ""
    assert place_in(["newport_calls.csv", "NewportStations.csv", "county_roads.zip"]) == "Newport"
    assert place_in(["krems-latest.osm.pbf"]) == "Krems"
    rows = "lat,lon,city\n" + "47,9,LITTLE ELM\n" * 5
    assert guess({"a.csv": rows + "47,9,Oak\n"})[0].town == "Little Elm"
    assert guess({"a.csv": rows + "47,9,Oak\n" * 5})[0].town == ""
