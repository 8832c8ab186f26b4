import re
from datetime import time, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest

from emscore.errors import InputError
from emscore.files.limits import check_pairs
from emscore.files.region.load import load_region

WIDE = "zone,N,S\n01,1,2\n02,3,4\n03,5,6\n"
LONG = "site,zone,minutes\nS,03,6\nN,01,1\nS,01,2\nN,02,3\nS,02,4\nN,03,5\n"
ZONES = "id,demand\n01,10\n02,20\n03,30\n"
SITES = "id\nN\nS\n"
SAME = {
    "wide": WIDE,
    "long": LONG,
    "no corner": WIDE.replace("zone", ""),
    "turned": "site,03,01,02\nS,6,2,4\nN,5,1,3\n",
    "other case": WIDE.replace("N,S", "n,s"),
    "remarks": "zone,name,N,S,Remarks\n01,A,1,2,new\n02,B,3,4,\n03,C,5,6,old\n",
    "names say nothing": LONG.replace("site,zone,minutes", "a,b,c"),
    "names mislead": LONG.replace("site,zone,minutes", "destination,origin,time"),
    "a pair twice alike": LONG + "N,01,1\n",
}


@pytest.fixture
def load(write):
    def with_files(matrix, zones=ZONES, sites=SITES, **options):
        return load_region(
            matrix=write(matrix, "matrix.csv"),
            zones=zones and write(zones),
            sites=sites and write(sites, "sites.csv"),
            **options,
        )

    return with_files


def notes_of(region):
    return " ".join(note.text for note in region.notes)


@pytest.mark.parametrize("form", SAME)
def test_a_matrix_is_lined_up_by_id(load, form):
    assert load(SAME[form]).minutes.tolist() == [[1, 2], [3, 4], [5, 6]]


@pytest.mark.parametrize(
    ("text", "sites"),
    [(WIDE, ("N", "S")), ("zone,7,08\n1,1,2\n", ("7", "08")), (",A\nz,5\n", ("A",))],
)
def test_a_matrix_alone_gives_sites_and_zones_of_demand_one(load, text, sites):
    region = load(text, None, None)
    assert region.sites.ids == sites
    assert region.zones.demand.tolist() == [1] * (text.count("\n") - 1)
    assert not region.has_map


def test_a_long_matrix_gives_demand_only_when_asked(load):
    text = "zone,site,minutes,demand\na,N,1,5\na,S,2,5\nb,N,3,7\nb,S,4,7\n"
    chosen = {"demand": "demand"}
    assert load(text, None, None).zones.demand.tolist() == [1, 1]
    assert load(text, None, None, columns=chosen).zones.demand.tolist() == [5, 7]
    with pytest.raises(InputError, match=r"line 5.*demand differs"):
        load(text.replace("4,7", "4,8"), None, None, columns=chosen)


@pytest.mark.parametrize(
    ("unit", "minutes"), [("min", 6), ("s", 0.1), ("km", 12), ("m", 0.012), ("mi", 19.312128)]
)
def test_units(load, unit, minutes):
    region = load(WIDE, matrix_unit=unit, speed=30, delay=1)
    assert region.minutes[2, 1] == pytest.approx(minutes + 1)


def test_a_unit_that_the_column_contradicts_is_reported(load):
    text = LONG.replace("minutes", "travel_seconds")
    assert "the column is called 'travel_seconds'" in notes_of(load(text, matrix_unit="km"))
    assert "(matrix_unit)" in notes_of(load(text))
    assert "(matrix_unit)" not in notes_of(load(text, matrix_unit="s"))


def test_a_unit_that_the_name_of_a_wide_file_contradicts_is_reported(write):
    path = write(WIDE, "road_km.csv")
    assert "the file is called 'road_km.csv'" in notes_of(load_region(matrix=path))
    assert "(matrix_unit)" not in notes_of(load_region(matrix=path, matrix_unit="km"))
    assert "(matrix_unit)" not in notes_of(load_region(matrix=write(WIDE, "Anna's times.csv")))


@pytest.mark.parametrize("text", [WIDE.replace("3,4", "3,"), LONG.replace("S,02,4\n", "")])
def test_a_missing_pair_has_no_route_and_is_reported(load, text):
    region = load(text)
    assert region.minutes[1].tolist() == [3, np.inf]
    assert "no value for 1 pair of site and zone, such as 'S' to '02'" in notes_of(region)


def test_an_id_that_matches_no_zone_is_reported(load):
    assert "1 id in it matched no zone: '04'" in notes_of(load(WIDE + "04,7,8\n"))


def test_the_id_column_is_the_one_that_the_matrix_uses(load):
    region = load(WIDE, zones="id,tract,demand\nx,03,30\ny,02,20\nz,01,10\n")
    assert region.zones.ids == ("03", "02", "01")
    assert region.minutes[:, 0].tolist() == [5, 3, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("\n0", "\n"), "nothing for 3 zones.*matched no zone.*leading zeros"),
        (WIDE.replace(",S", ",W"), "nothing for 1 site: 'S'"),
        (WIDE.replace("3,4", "3,-3"), "line 3, column 'S'.*negative"),
        (WIDE.replace("3,4", "3,far"), "line 3, column 'S'.*not a number"),
        (WIDE.replace("02", "01"), "lines 2 and 3.*more than once"),
        (WIDE.replace(",S", ",N"), "'N' has more than one column"),
        (LONG + "N,01,9\n", "lines 3 and 8.*more than one value"),
        ("0,5,7\n5,0,3\n7,3,0\n", "needs a first row"),
    ],
)
def test_a_fault_is_named(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)


def test_the_size_limit_lies_above_real_use_and_refuses_before_the_matrix_is_made(tmp_path):
    check_pairs(30_000, 3_000)
    ids = np.arange(100_000)  # the full matrix would take 80 GB
    pd.DataFrame({"zone": ids, "site": ids, "minutes": 1.0}).to_parquet(tmp_path / "m.parquet")
    with pytest.raises(InputError, match="100,000 zones by 100,000 sites"):
        load_region(matrix=tmp_path / "m.parquet")


def test_a_pivot_tables_totals_are_no_site_and_no_zone(write):
    text = "Row Labels,N,S,Grand Total\n01,1,9,5\n02,7,3,5\nGrand Total,4,6,5\n"
    region = load_region(matrix=write(text))
    assert (region.sites.ids, region.minutes.tolist()) == (("N", "S"), [[1, 9], [7, 3]])


@pytest.mark.parametrize("layout", [WIDE, LONG, SAME["turned"]])
def test_durations_are_minutes_whatever_the_unit(load, layout):
    durations = re.sub(r",(\d)\b", r",0:0\1:30", layout)
    region = load(durations, matrix_unit="km")
    assert region.minutes.tolist() == [[1.5, 2.5], [3.5, 4.5], [5.5, 6.5]]


def test_durations_in_the_first_column_are_not_taken_for_ids(load):
    text = "N,S,place\n0:01:30,0:02:00,a\n0:03:00,0:04:00,b\n"
    with pytest.raises(InputError, match=r"columns\['matrix_zone'\]"):
        load(text, zones=None)
    region = load(text, zones=None, columns={"matrix_zone": "place"})
    assert region.minutes.tolist() == [[1.5, 2], [3, 4]]


def test_durations_that_a_spreadsheet_stores(tmp_path):
    book = openpyxl.Workbook()
    for row in (["zone", "N", "S"], ["a", 0, time(1, 2, 30)], ["b", timedelta(minutes=7), None]):
        book.active.append(row)
    book.save(tmp_path / "times.xlsx")
    assert load_region(matrix=tmp_path / "times.xlsx").minutes.tolist() == [[0, 62.5], [7, np.inf]]


@pytest.mark.parametrize("row", ["7:30,8:00", "5,0:08:00", "0:08:00,5"])
def test_durations_in_doubt_are_refused(load, row):
    with pytest.raises(InputError, match=r"line 2.*minutes, seconds or hours"):
        load(f"zone,N,S\n01,{row}\n", zones=None)


def test_far_ends_as_times_do_not_join_near_ends_as_distances(load, write):
    far = write(re.sub(r",(\d)\b", r",0:1\1:00", WIDE), "far.csv")
    assert load(WIDE, far_matrix=far).minutes[0].tolist() == [6, 7]
    with pytest.raises(InputError, match="times and the other distances"):
        load(WIDE, far_matrix=far, matrix_unit="km")
