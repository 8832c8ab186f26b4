from collections import Counter
from dataclasses import replace

import pandas as pd
import pytest

import emscore
from emscore import InputError, load_region, read_plan, site_table, with_sites
from emscore.files.places.today import with_today
from emscore.files.preview import preview_file
from emscore.files.table.input_table import Reading
from emscore.files.templates import template_bytes
from tests.support import reference_file

ZONES = "id,demand,x,y\n1,5,0,0\n2,7,4,0\n3,1,0,6\n"
STATIONS = "id,name,capacity,x,y\n1,North,2,1,5\n2,South,3,1,1\n3,East,1,5,1\n"


@pytest.fixture
def load(write):
    def region(zones_as_sites=None, columns=None, skip_bad_rows=False, **texts):
        files = {it: write(text, f"{it}.csv") for it, text in ({"zones": ZONES} | texts).items()}
        options = {"columns": columns, "skip_bad_rows": skip_bad_rows}
        return load_region(**files, **options, crs="plane", zones_as_sites=zones_as_sites)

    return region


def fleet(region):
    return {id_: n for id_, n in zip(region.sites.ids, region.sites.today, strict=True) if n}


def existing(region):
    return region.sites.only(region.sites.is_existing).ids


def said(region):
    return " ".join(note.text for note in region.notes)


@pytest.mark.parametrize("purpose", ["stations", "sites"])
@pytest.mark.parametrize("zones_as_sites", [True, False])
def test_edmontons_ambulances_stand_at_their_stations(write, purpose, zones_as_sites):
    path = reference_file("edmonton/ambulances.csv")
    by_hand = Counter(line.split(",")[1] for line in path.read_text().splitlines()[2:] if line)
    region = load_region(
        zones=write("id,demand,lat,lon\n2,5,53.5,-113.5\n8350031.00,5,53.6,-113.5\n"),
        today=path,
        zones_as_sites=zones_as_sites,
        **{purpose: reference_file("edmonton/stations.csv")},
    )
    assert fleet(region) == read_plan(path, region).stations == by_hand
    assert (by_hand.total(), len(region.sites)) == (16, 17 + 2 * zones_as_sites)
    assert "16 vehicles at 11 stations" in said(region)
    assert "each station has one" not in said(region)


@pytest.mark.parametrize(
    "today",
    ["site,vehicles\n1,1\n2,2\n3,0\n", "unit,station\n11,South\n12,North\n13,South\n"],
)
def test_today_replaces_the_assumed_vehicles_and_their_note(load, write, today):
    assumed = load(stations=STATIONS)
    assert "each station has one" in said(assumed)
    earlier = with_today(assumed, write("site\n3\n", "earlier.csv"))
    for region in (
        load(stations=STATIONS, today=today),
        with_today(earlier, write(today, "t.csv")),
    ):
        assert fleet(region) == {"1": 1, "2": 2}
        assert existing(region) == ("1", "2", "3")
        assert "3 vehicles at 2 stations" in said(region)
        assert "each station has one" not in said(region)
        assert "earlier.csv" not in said(region)
    assert fleet(assumed) == {"1": 1, "2": 1, "3": 1}


@pytest.mark.parametrize(
    "today", ["unit,site\n101,1\n102,2\n", "index,station,class\n1,1,1\n2,2,1\n"]
)
def test_numbers_beside_one_vehicle_a_station_are_not_counts(load, today):
    assert fleet(load(stations=STATIONS, today=today)) == {"1": 1, "2": 1}


def test_a_station_is_found_in_capitals_and_as_a_decimal_number(load):
    assert fleet(load(stations=STATIONS, today="site\nNORTH\n2.0\n")) == {"1": 1, "2": 1}


def test_the_stations_own_ids_hold_where_candidates_have_the_same(load, write):
    sites = "id,x,y\n1,9,9\n2,8,8\nK,5,1\n"
    region = load(sites=sites, stations=STATIONS, today="site\n1\n1\n3\n")
    assert fleet(region) == {"station 1": 2, "K": 1}
    assert fleet(with_today(region, write("site\n2\n", "t.csv"))) == {"station 2": 1}


@pytest.mark.parametrize(
    ("today", "words"),
    [
        ("site\n1\n9\n", "today.csv, line 3.*'9'.*no such site"),
        ("site\n1\n1\n1\n", r"today.csv has more vehicles .* 3 at North \(room for 2\)"),
        ("site,vehicles\n1,0\n", "has no vehicles"),
        ("site,crews\n1,2\n2,1\n", "numbers in 'crews'"),
    ],
)
def test_a_file_that_cannot_be_today_is_refused(load, today, words):
    with pytest.raises(InputError, match=words):
        load(stations=STATIONS, today=today)


def test_its_columns_can_be_chosen_and_its_bad_rows_left_out(load):
    today, columns = "site,crews\n1,2\n2,1\n9,1\n", {"today.vehicles": "crews"}
    region = load(stations=STATIONS, today=today, columns=columns, skip_bad_rows=True)
    assert fleet(region) == {"1": 2, "2": 1}
    assert "Left out 1 row" in said(region)


def test_an_example_takes_todays_fleet_and_a_new_site(write):
    example = emscore.load_example("grid")
    example = replace(example, suggested={"vehicles": 9})
    place = "lat,lon" if example.crs else "x,y"
    where = ",".join(map(str, site_table(example).loc[0, place.split(",")]))
    region = with_today(example, write(f"site,vehicles,{place}\nnew_1,1,{where}\n"))
    assert fleet(region) == {"new_1": 1}
    assert emscore.solve("p-median", region).plan.vehicles == 1


def test_the_template_and_its_preview(write):
    files = {it: write(template_bytes(it), f"{it}.csv") for it in ("zones", "stations", "today")}
    assert fleet(load_region(**files)) == {"A": 2}
    preview = preview_file("today", files, Reading())
    assert (preview.roles, preview.problems) == ({"station_id": "site", "vehicles": ""}, [])
    bad = preview_file("today", {"today": write("site,vehicles\nA,1\nB,1.5\n")}, Reading())
    assert [it.rows for it in bad.problems] == [(3,)]


@pytest.mark.parametrize(
    ("files", "stations"),
    [
        ({"sites": "id,existing,x,y\nA,yes,1,1\nB,no,2,2\n"}, ("A",)),
        ({"sites": "id,vehicles,existing,x,y\nA,1,no,1,1\nB,0,yes,2,2\nC,0,,3,3\n"}, ("A", "B")),
        ({"sites": "id,x,y\nA,1,1\nB,2,2\n", "stations": "id,vehicles,x,y\nS,0,2,2\n"}, ("B",)),
        ({"sites": "id,x,y\nA,1,1\nB,2,2\n", "stations": "site,vehicles\nB,0\n"}, ("B",)),
        ({"stations": "id,vehicles,x,y\nS,0,2,2\n"}, ("S",)),
    ],
)
def test_existing_stations_survive_joins_and_the_site_table(load, files, stations):
    region = load(zones_as_sites=True, **files)
    table = pd.concat([site_table(region), pd.DataFrame({"x": [7], "y": [7]})])
    assert existing(region) == existing(with_sites(region, table)) == stations
    assert existing(with_sites(region, table.drop(columns="existing_station"))) == stations
    assert existing(with_sites(region, table.assign(vehicles=0, existing_station=False))) == ()


def test_a_mistyped_flag_is_reported(load):
    region = load(sites="id,existing_station,x,y\nA,yse,1,1\nB,no,2,2\n")
    assert "'existing_station' is not yes or no" in said(region)


def test_without_the_zones_the_stations_are_the_only_sites(load):
    assert load(stations=STATIONS, zones_as_sites=False).sites.labels == ("North", "South", "East")


def test_a_zone_without_a_name_is_called_one_as_a_site(load, write):
    region = load(zones="id,name,x,y\n8350031.00,,0,0\n7,Docks,1,1\nWard 5,,2,2\n")
    assert region.sites.labels == ("Zone 8350031.00", "Docks", "Ward 5")
    plan = read_plan(write("site\n8350031.00\nZone 8350031.00\n", "plan.csv"), region)
    assert plan.stations == {"8350031.00": 2}
