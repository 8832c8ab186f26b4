import numpy as np
import pandas as pd
import pytest
import shapely

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located
from emscore.files.region.load import load_region
from emscore.files.table.input_table import Reading
from emscore.geometry.projection import to_lon_lat

ZONES = "id,demand,lat,lon\na,1,48.15,17.11\nb,1,48.21,17.21\nc,1,48.31,17.05\nd,1,48.12,17.31\n"


def warnings_of(region):
    return " ".join(note.text for note in region.notes if note.warning)


@pytest.mark.parametrize(
    ("text", "crs"),
    [
        ('id,Location\na,"(60.0, 15.0)"\n', None),
        ('id,lon_lat\na,"15, 60"\n', None),
        ("id,shape\na,POINT Z (15 60 100)\n", None),
        ("id;Latitude;Longitude\na;60,000;15,000\n", None),
        ("id,x,y\na,15,60\n", "EPSG:4326"),
        ("id,easting,northing\na,500000,6651411.19\n", "EPSG:32633"),  # on its central meridian
    ],
)
def test_ways_to_write_one_place(write, text, crs):
    region = load_region(zones=write(text), crs=crs)
    assert to_lon_lat(region.zones.xy_km, region.crs)[0] == pytest.approx([15, 60], abs=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,lat,lon\na,-122.4,37.7\n", "line 2: latitude and longitude look swapped"),
        (ZONES.replace("48.31,17.05", "17.05,48.31"), "line 4: latitude and longitude look swap"),
        (ZONES.replace("48.21,17.21", "0,0"), "line 3: the coordinates are 0, 0"),
        (ZONES.replace("48.21", "4821"), "line 3: this is no longitude and latitude"),
        ("id,x,y\na,530000,180000\n", "not longitude and latitude.*crs='EPSG"),
        ("id,x,y\na,1,2\nb,3,4\n", "plain kilometres or degrees"),
        ("id,lat\na,48.1\n", "recognised as the longitude"),
        ('id,wkt\na,"LINESTRING (1 1, 2 2)"\n', "line 2: this is a line"),
        ("id,wkt\na,POINT (1 1)\nb,High Street\n", "line 3.*not a place"),
    ],
)
def test_doubtful_coordinates_are_named(write, text, message):
    with pytest.raises(InputError, match=message):
        load_region(zones=write(text))


def test_a_lost_minus_sign_is_reported(write):
    region = load_region(zones=write(ZONES.replace("17.31", "-17.31")))
    assert "line 5 lies up to 2," in warnings_of(region)


@pytest.mark.parametrize(
    ("place", "message"),
    [("17.15,48.2", "sites.csv lies .* from zones.csv.*swapped"), ("40.4,-3.7", "same area")],
)
def test_layers_far_apart_are_refused(write, place, message):
    with pytest.raises(InputError, match=message):
        load_region(zones=write(ZONES), sites=write(f"id,lat,lon\ns,{place}\n", "sites.csv"))


def test_a_hospital_in_the_next_city_is_only_reported(write):
    hospitals = write("id,lat,lon\nh,49.21,17.05\n", "h.csv")  # 0.9 degrees north of zone c
    assert "h.csv lies 100.1 km" in warnings_of(
        load_region(zones=write(ZONES), hospitals=hospitals)
    )


def test_a_polygon_is_repaired_and_its_point_lies_inside_it(write):
    bow_tie = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))"
    horseshoe = (shapely.box(3, 0, 9, 6) - shapely.box(4, 1, 8, 6)).wkt
    region = load_region(zones=write(f'id,wkt\na,"{horseshoe}"\nb,"{bow_tie}"\n'), crs="plane")
    assert shapely.area(region.zones.shapes).tolist() == [16, 2]
    assert shapely.intersects_xy(region.zones.shapes, region.zones.xy_km).all()
    assert "repaired 1 invalid polygon (line 3)" in warnings_of(region)


def test_a_region_may_cross_the_date_line(write):
    region = load_region(zones=write("id,lat,lon\na,0.01,179.95\nb,0.01,-179.95\n"))
    assert region.minutes[0, 1] == pytest.approx(np.radians(0.1) * 6371.0088, rel=1e-5)


def place_of(write, **cells):
    text = pd.DataFrame([{"id": "a", **cells}]).to_csv(index=False)
    return located(read_table(write(text), "zones", Reading())).shapes[0].coords[0]


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("33.51 S", "70.1 W"),
        ("S33,51", "W070,1"),
        ("33°30'36\"S", "70°06'W"),
        ("33° 30\u2032 36.0\u2033 S", "70° 6\u2032 0\u2033 W"),
        ("S 33° 30.6'", "W 70° 06.000'"),
        ("33 30 36 S", "70 06 00 W"),
    ],
)
def test_compass_points_in_two_columns_or_one(write, lat, lon):
    assert place_of(write, lat=lat, lon=lon) == pytest.approx((-70.1, -33.51))
    for between in (" ", ", "):
        assert place_of(write, location=lat + between + lon) == pytest.approx((-70.1, -33.51))
    north, east = lat.replace("S", "N"), lon.replace("W", "E")
    assert place_of(write, y=north, x=east) == pytest.approx((70.1, 33.51))


def test_a_minus_holds_for_the_minutes_too(write):
    assert place_of(write, lat="51°30'", lon="-0°06'") == pytest.approx((-0.1, 51.5))


@pytest.mark.parametrize(
    ("second", "words"),
    [
        ("70.2 W,33.2 N", "line 3.*look swapped"),
        ("33.2 N,70.2 O", "line 3.*minus for south and west"),  # east in German, west in Spanish
        ("33.2 N,70.2", "line 3.*minus for south and west"),
        ("33.2 N,-70.2 W", "line 3.*minus for south and west"),
        ("33°61'N,70.2 W", "line 3.*minus for south and west"),
        ("33.5°10'N,70.2 W", "line 3.*minus for south and west"),
        ("3312.5N,07012.5W", "line 3.*minus for south and west"),
        (",70.2 W", "line 3.*no coordinates"),
    ],
)
def test_compass_points_in_doubt_are_refused(write, second, words):
    with pytest.raises(InputError, match=words):
        load_region(zones=write(f"id,lat,lon\na,33.1 N,70.1 W\nb,{second}\n"))
