import json
from dataclasses import replace

import geopandas
import pandas as pd
import pytest
import shapely

from emscore.errors import InputError
from emscore.files.places.plans import read_plan
from tests.support import matrix_region

STATIONS = {"007": 2, "NA": 1, "=1+1": 1, "'s-Hertogenbosch": 3, "060750479.10": 1, "Total": 8}
BLANK = matrix_region([[1] * 7])
REGION = replace(BLANK, sites=replace(BLANK.sites, ids=(*STATIONS, "7")))
TABLE = pd.DataFrame({"site": list(STATIONS), "vehicles": list(STATIONS.values()), "load": 1.5})
LAYER = geopandas.GeoDataFrame(TABLE, geometry=[shapely.Point(1, 2)] * len(TABLE), crs=4326)


def csv_file(path):
    TABLE.assign(site=TABLE["site"].str.replace(r"^([='])", r"'\1", regex=True)).to_csv(path)


def workbook(path):
    options = {"options": {"strings_to_formulas": False}}
    with pd.ExcelWriter(path, engine="xlsxwriter", engine_kwargs=options) as book:
        TABLE.to_excel(book, sheet_name="Stations", index=False)
        TABLE[:2].to_excel(book, sheet_name="Zones", index=False)


def geopackage(path):
    LAYER[:2].to_file(path, layer="zones")
    LAYER.to_file(path, layer="stations")


def geojson(path):
    pd.concat([LAYER.assign(layer="zones"), LAYER.assign(layer="stations")]).to_file(path)


def result(path):
    path.write_text(json.dumps({"model": "mclp", "stations": STATIONS}))


@pytest.mark.parametrize(
    ("suffix", "save"),
    {
        "csv": csv_file,
        "xlsx": workbook,
        "gpkg": geopackage,
        "geojson": geojson,
        "json": result,
    }.items(),
)
def test_ids_come_back_intact(tmp_path, suffix, save):
    save(tmp_path / f"plan.{suffix}")
    assert read_plan(tmp_path / f"plan.{suffix}", REGION).stations == STATIONS


def test_without_a_count_each_row_is_a_vehicle(write):
    plan = read_plan(write("id,station\n1,007\n2,7\n3,007\n"), REGION)
    assert plan.stations == {"007": 2, "7": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,vehicles\n007,1\n07,1\n", r"line 3, column 'site' \('07'\).*no such site"),
        ("site,vehicles\n007,1\n007,1\n", "lines 2 and 3.*more than once"),
        ("site,vehicles\n007,1.5\n", "line 2.*whole number"),
        ("site,vehicles\n007,-1\n", "line 2.*negative"),
        ("site,vehicles\n007,\nNA,1\n", "line 2.*missing"),
        ("site,how many\n007,2\nNA,3\n", "has numbers in 'how many'"),
        ("NA\n007\n", "starts with the site 'NA'"),
    ],
)
def test_a_fault_is_named(write, text, message):
    with pytest.raises(InputError, match=message):
        read_plan(write(text), REGION)


@pytest.mark.parametrize("column", ["capacity", "weight"])
def test_counts_under_another_roles_name_are_not_taken_for_one_each(write, column):
    with pytest.raises(InputError, match=f"has numbers in '{column}'"):
        read_plan(write(f"site,{column}\n007,2\nNA,3\n"), REGION)
    assert read_plan(write("site,lat,lon\n007,48.1,17.1\n"), REGION).stations == {"007": 1}
