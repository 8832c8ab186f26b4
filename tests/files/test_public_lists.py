"""Zones, stations, hospitals and roads in the shapes that public lists have."""

import pytest

from emscore import InputError, load_region
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located
from emscore.files.preview import preview_file
from emscore.files.region.streets import streets_in
from emscore.files.table.input_table import Reading

ZONES = "id,demand,lat,lon\nz,1,47.05,9.0\n"


def warnings_of(region):
    return " ".join(note.text for note in region.notes if note.warning)


def listed(column, used, unused):
    return f"id,{column},lat,lon\nA,{used},47.0,9.0\nB,{unused},47.05,9.0\n"


@pytest.mark.parametrize(
    "marks",
    [
        ("STATUS", "OPEN", "CLOSED"),
        ("FacilityStatus", "Active", "Inactive"),
        ("Operational Status", "In service", "Not in service"),
        ("STATN_STATUS", "", "Planned (2027)"),
        ("is_active", "T", "F"),
        ("Active", "", "0"),
        ("Closed", "N", "Y"),
        ("Close Date", "", "20190331"),
        ("Close Date", "2999-01-01", "31/03/2019"),
    ],
)
def test_what_is_closed_or_planned_answers_no_call(write, marks):
    path = write(listed(*marks), "list.csv")
    region = load_region(zones=write(ZONES), stations=path, hospitals=path, zones_as_sites=False)
    assert (region.sites.today.tolist(), region.hospitals.ids) == ([1, 0], ("A",))
    assert region.sites.is_existing.tolist() == [True, False]
    assert f"{marks[0]!r} ({marks[2]!r}), line 3" in warnings_of(region)


def test_a_status_can_be_declined_and_one_that_is_unclear_is_reported(write):
    def load(*marks, **options):
        return load_region(zones=write(ZONES), stations=write(listed(*marks), "s.csv"), **options)

    assert load("status", "open", "closed", columns={"status": "none"}).sites.today.sum() == 2
    assert load("Betrieb", "ja", "nein", columns={"status": "Betrieb"}).sites.today.sum() == 1
    assert "is 'A' and 'C' count as in use" in warnings_of(load("Status Code", "A", "C"))
    assert not warnings_of(load("Status", "M", "M"))


def test_a_retired_vehicle_is_no_part_of_today(write):
    today = write("unit,site,Status\nM1,z,In service\nM2,z,Retired\n", "today.csv")
    assert load_region(zones=write(ZONES), today=today).sites.today.tolist() == [1]


def test_a_hospital_without_an_emergency_department_takes_no_patients(write):
    path = write(listed("Emergency Services", "Yes", "No"), "hospitals.csv")
    assert load_region(zones=write(ZONES), hospitals=path).hospitals.ids == ("A",)
    with pytest.raises(InputError, match="no hospital takes patients"):
        load_region(zones=write(ZONES), hospitals=write(listed("status", "closed", "closed"), "h"))


@pytest.mark.parametrize("column", ["code", "Station", "Post Code", "facility_no", "ZIP_CODE"])
def test_a_guessed_id_that_repeats_is_not_the_id(write, column):
    text = f"{column},name,lat,lon\n7,North,47.0,9.0\n7,South,47.1,9.0\n"
    region = load_region(zones=write(ZONES), sites=write(text, "sites.csv"))
    assert region.sites.ids == ("North", "South")


def test_a_row_that_comes_twice_is_still_refused(write):
    with pytest.raises(InputError, match="more than once"):
        load_region(zones=write("code,demand,lat,lon\n7,1,47.0,9.0\n7,1,47.0,9.0\n"))


@pytest.mark.parametrize(
    "text",
    [
        "INTPTLAT,INTPTLONG\n+37.77,-122.42\n",
        "CENTROID_X,CENTROID_Y,MinX,MinY\n-122.42,37.77,-123,37\n",
        "GEOX,GEOY\n-122.42,37.77\n",
        "Y_LAT,X_LONG\n37.77,-122.42\n",
        'location\n"(-122.42, 37.77)"\n',
        "Base,NULL,37.770,-122.420\n",
        "-122,42;37,77\n",
    ],
)
def test_coordinates_with_one_possible_reading(write, text):
    assert located(read_table(write(text), "sites")).shapes[0].wkt == "POINT (-122.42 37.77)"


@pytest.mark.parametrize("text", ["9.01,47.02\n", "47.02,9.01\n", 'coords\n"9.01, 47.02"\n'])
def test_the_other_files_settle_which_is_the_latitude(write, text):
    region = load_region(zones=write(ZONES), sites=write(text, "sites.csv"))
    assert region.minutes[0, 0] == pytest.approx(3.42, abs=0.01)
    files = {"zones": write(ZONES), "sites": write(text, "sites.csv")}
    assert preview_file("sites", files, Reading()).shapes[0].wkt == "POINT (9.01 47.02)"


def test_an_outline_is_closed_and_one_that_is_cut_short_is_refused(write):
    text = 'id,wkt\na,"POLYGON((1 1,3 1,3 3,1 3{}"\n'
    table = located(read_table(write(text.format("))")), "zones"))
    assert table.shapes[0].area == 4
    assert "closed the outline on line 2" in table.reading.notes[0].text
    with pytest.raises(InputError, match="cut short"):
        located(read_table(write(text.format(",1")), "zones"))


def test_a_row_of_units_may_name_a_currency(write):
    table = read_table(write("kind,speed_factor,hourly_cost\n,-,$/h\ncar,1.2,60\n"), "kinds")
    assert table.text("kind").tolist() == ["car"]


def census(*names):
    others = [f"H{k:03}" for k in range(70)]
    return f"id,lat,lon,{','.join([*others, *names])}\nz,47.05,9.0{',5' * 70}{',80' * len(names)}\n"


@pytest.mark.parametrize("name", ["E_TOTPOP", "Total Population 2020 Census", "AllUsualResidents"])
def test_a_long_name_for_everybody_is_the_demand(write, name):
    region = load_region(zones=write(census("POP_65UP", "pop_density", name)))
    assert region.zones.demand.tolist() == [80]


def test_the_likely_columns_are_offered_for_demand_first(write):
    assert "To use one of 'POP_65UP', " in warnings_of(load_region(zones=write(census("POP_65UP"))))


@pytest.mark.parametrize(
    ("values", "two_way", "warns"),
    [
        (["T", "F", "F"], [False, True, True], True),
        (["T", "F", "B"], [False, False, True], False),
        (["FT", "N", ""], [False, True, True], True),
    ],
)
def test_t_and_f_on_roads(write, values, two_way, warns):
    rows = (f'{it},"LINESTRING(9.{k} 47,9.{k} 47.1)"\n' for k, it in enumerate(values))
    table = located(read_table(write("oneway,wkt\n" + "".join(rows)), "roads"))
    assert streets_in(table).links["two_way"].tolist() == two_way
    assert any(note.warning for note in table.reading.notes) == warns
