import io
import json
from dataclasses import replace

import geopandas as gpd
import numpy as np
import openpyxl
import pyogrio
import pytest
from PIL import Image

from emscore.errors import InputError
from emscore.files.places.plans import read_plan
from emscore.plan import Result
from emscore.render.export.formats import FORMATS, export, export_bytes
from emscore.scoring.scenario import Scenario
from tests.render.scenarios import AWKWARD_IDS, AWKWARD_NAME, CRS, planned, town
from tests.support import matrix_region, plane_region


def awkward(crs=CRS):
    region = town(crs, name=AWKWARD_NAME, ids=AWKWARD_IDS)
    return planned(region, {j: j + 1 for j in range(len(AWKWARD_IDS))}, title="=SUM(A1)")


@pytest.mark.parametrize("crs", [CRS, None], ids=["earth", "plane"])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg"])
def test_a_plan_reads_back_with_the_same_ids(tmp_path, suffix, crs):
    scenario, path = awkward(crs), tmp_path / f"plan{suffix}"
    export(scenario, path)
    assert read_plan(path, scenario.region) == scenario.plan


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".geojson", ".gpkg"])
@pytest.mark.parametrize(
    "ids", [("007", "1e5", "1.10"), ("2024-01-02", "2024-01-03", "2024-01-04")]
)
def test_ids_that_all_look_like_numbers_or_dates_read_back(tmp_path, suffix, ids):
    scenario, path = planned(town(ids=ids), {0: 1, 1: 2, 2: 1}), tmp_path / f"plan{suffix}"
    export(scenario, path)
    assert read_plan(path, scenario.region) == scenario.plan


def test_csv_opens_in_excel_with_no_formula():
    lines = export_bytes(awkward(), ".csv").decode().split("\r\n")
    assert lines[0].startswith("\ufeffsite,vehicles,")
    ids = [line.split(",")[0] for line in lines[1:9]]
    assert ids == ["007", "'=1+1", "''x", "NA", "1e5", "Žilina ñ", "'-3", "'@a"]


def test_excel_holds_text_as_text_and_figures_as_numbers():
    scenario = awkward()
    book = openpyxl.load_workbook(io.BytesIO(export_bytes(scenario, ".xlsx")))
    assert book.sheetnames == ["Stations", "Scorecard", "Zones", "Districts", "Settings"]
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    assert tuple(cell.value for cell in book["Stations"]["A"][1:]) == AWKWARD_IDS
    scorecard = {row[0]: row[1] for row in book["Scorecard"].values}
    assert scorecard["Covered"] == pytest.approx(scenario.scorecard.covered_share)
    settings = dict(book["Settings"].values)
    assert (settings["Title"], settings["Region"]) == ("=SUM(A1)", AWKWARD_NAME)
    assert settings["Travel"].startswith("Straight-line distance at 60 km/h")


def test_geopackage_layers_are_in_the_right_place(tmp_path):
    path = tmp_path / "plan.gpkg"
    export(planned(town(source="roads")), path)
    found = {name: gpd.read_file(path, layer=name) for name, _ in pyogrio.list_layers(path)}
    assert {name: len(frame) for name, frame in found.items()} == {
        "stations": 2,
        "zones": 25,
        "station_districts": 2,
        "districts": 2,
        "hospitals": 1,
        "hospital_regions": 1,
        "reach": 1,
        "boundary": 1,
    }
    assert {frame.crs.to_epsg() for frame in found.values()} == {4326}
    stations = found["stations"].to_crs(CRS).get_coordinates().to_numpy()
    assert stations == pytest.approx(np.array([[2, 2], [6, 6]]), abs=1e-5)
    districts = found["districts"].to_crs(CRS).set_index("district").area
    assert districts.to_dict() == pytest.approx({"Town east": 60, "Town west": 40}, rel=1e-3)
    described = pyogrio.read_info(path, layer="stations")["dataset_metadata"]
    assert json.loads(described["SETTINGS"])["stations"] == {"z6": 1, "z18": 2}


def test_geojson_is_strict_json_with_the_settings():
    region = town()
    minutes = region.minutes.copy()
    minutes[3] = np.inf
    result = Result(
        model="mclp",
        plan=planned(region).plan,
        status="feasible",
        objective=90.0,
        bound=99.0,
        method="exact",
        seconds=0.1,
        seed=4,
        parameters={"vehicles": np.int64(3), "time_limit": np.inf},
    )
    text = export_bytes(Scenario.of(replace(region, minutes=minutes), result), ".geojson")
    collection = json.loads(text, parse_constant=pytest.fail)
    assert collection["settings"]["parameters"] == {"vehicles": 3, "time_limit": None}
    rows = [feature["properties"] for feature in collection["features"]]
    (cut_off,) = (row for row in rows if row.get("zone") == "z3")
    assert (cut_off["layer"], cut_off["minutes"], cut_off["station"]) == ("zones", None, None)


def test_png_is_a4_at_300_dpi_and_pdf_is_vector():
    picture = Image.open(io.BytesIO(export_bytes(awkward(), ".png")))
    assert picture.size == pytest.approx((3508, 2480), abs=1)
    assert picture.info["dpi"] == pytest.approx((300, 300), abs=0.01)
    assert json.loads(picture.info["Description"])["region"] == AWKWARD_NAME
    pdf = export_bytes(awkward(), ".pdf")
    assert pdf.startswith(b"%PDF")
    assert b"/Subtype /Image" not in pdf


@pytest.mark.parametrize("suffix", FORMATS)
def test_the_least_of_regions(suffix):
    assert export_bytes(planned(plane_region([(5, 5)]), {0: 1}), suffix)
    unmapped = planned(matrix_region([[1, 2], [3, 4]]), {1: 2})
    if suffix in (".csv", ".xlsx"):
        assert export_bytes(unmapped, suffix)
    else:
        with pytest.raises(InputError, match=r"zones have no coordinates.*\.csv or \.xlsx"):
            export_bytes(unmapped, suffix)


def test_a_failed_export_says_why_and_leaves_things_as_they_were(tmp_path, monkeypatch):
    scenario, old = planned(town()), tmp_path / "plan.CSV"
    old.write_text("old")
    with pytest.raises(InputError, match=r"'\.docx'.*\.html"):
        export(scenario, tmp_path / "plan.docx")
    with pytest.raises(InputError, match=r"Cannot write .*absent.*folder exists"):
        export(scenario, tmp_path / "absent" / "plan.csv")

    def fill_the_disk(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        export(scenario, old)
    assert list(tmp_path.iterdir()) == [old]
    assert old.read_text() == "old"
