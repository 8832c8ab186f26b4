"""One matrix, as each program would write it."""

import json

import numpy as np
import pytest

from emscore import InputError, load_region, read_plan

MINUTES = np.array([[3.0, 12], [6, 9], [15, 4.5]])
ZONES = "id,demand,lat,lon\n101,1,47.0,9.0\n102,1,47.1,9.0\n103,1,47.2,9.0\n"
SITES = "id,lat,lon\n1,47.05,9.1\n2,47.15,9.1\n"
ZONE_PLACES = [{"location": [9.0, 47.0005 + k / 10]} for k in range(3)]
SITE_PLACES = [{"location": [9.1, 47.0505 + k / 10]} for k in range(2)]


def long(header, row):
    rows = (
        row.format(
            n=3 * j + i,
            z=101 + i,
            s=j + 1,
            i=i + 1,
            j=2 - j,
            min=it,
            sec=60 * it,
            h=it / 60,
            km=it / 2,
        )
        for (j, i), it in np.ndenumerate(MINUTES.T)
    )
    return "\n".join([header, *rows] if header else rows) + "\n"


def router(seconds, sources, destinations):
    ends = {"sources": sources, "destinations": destinations} if sources else {}
    return json.dumps({"code": "Ok", "durations": seconds.tolist(), **ends})


EVERY_PAIR = np.block([[np.zeros((3, 3)), 99 * MINUTES], [60 * MINUTES.T, np.zeros((2, 2))]])
WRITTEN = {
    "ArcGIS layer, with ids of its own": long(
        "ObjectID,Name,OriginID,DestinationID,DestinationRank,Total_TravelTime,Total_Miles,Shape_Length",
        "{n},{s} - {z},{j},{i},{i},{min},{km},{sec}",
    ),
    "ArcGIS tool": long(
        "OID,DestinationRank,Total_Time,Total_Distance,OriginOID,OriginName,DestinationOID,DestinationName",
        "{n},{i},{min},{km},{j},{s},{i},{z}",
    ),
    "ArcGIS shapefile": long(
        "OriginID,Destinatio,Destinat_1,Total_Minu,Total_Kilo", "{s},{z},{i},{min},{km}"
    ),
    "ArcGIS closest facility": long(
        "FacilityID,FacilityRank,IncidentID,Total_Minutes,Total_Kilometers",
        "{s},{j},{z},{min},{km}",
    ),
    "ORS Tools": long("FROM_ID,TO_ID,DURATION_H,DIST_KM", "{s},{z},{h},{km}"),
    "r5py through pandas": long(",from_id,to_id,travel_time", "{n},{z}.0,{s}.0,{min}"),
    "r5r": long("from_id,to_id,travel_time_p25,travel_time_p50", "{s},{z},{km},{min}"),
    "CamelCase": long("SrcIdx,DstIdx,DriveTimeSeconds,DistanceMeters", "{s},{z},{sec},{km}"),
    "no header": long("", "{z},{s},{min}"),
    "wide floats": ",1.0,2.0\n101.0,3,12\n102.0,6,9\n103.0,15,4.5\n",
    "OSRM": router(60 * MINUTES.T, SITE_PLACES, ZONE_PLACES),
    "OSRM from the zones": router(60 * MINUTES, ZONE_PLACES, SITE_PLACES),
    "OSRM without waypoints": router(60 * MINUTES.T, None, None),
    "OSRM, all to all": router(EVERY_PAIR, *[ZONE_PLACES + SITE_PLACES] * 2),
}


@pytest.fixture
def load(write):
    def with_files(matrix, zones=ZONES, sites=SITES, **options):
        files = {"matrix": matrix, "zones": zones, "sites": sites}
        return load_region(**{k: it and write(it, k) for k, it in files.items()}, **options)

    return with_files


def warnings_of(region):
    return " ".join(note.text for note in region.notes if note.warning)


@pytest.mark.parametrize("program", WRITTEN)
def test_each_gives_the_same_minutes(load, program):
    region = load(WRITTEN[program])
    assert region.minutes == pytest.approx(MINUTES)
    assert bool(warnings_of(region)) == (program == "OSRM without waypoints")


@pytest.mark.parametrize(
    ("text", "unit", "doubt"),
    [
        (long("InputID,TargetID,Distance", "{s},{z},{min}e3"), "m", "called 'Distance'"),
        (
            long(
                "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost",
                "{s},{z},1,{min},1,{sec}",
            ),
            "s",
            "from its nearest site",
        ),
        (long("source,destination,duration,distance", "{s},{z},{sec},{min}"), "s", "nearest site"),
        (long("site,zone,time", "{s},{z},{h}"), "h", "as if they were hours"),
    ],
    ids=["QGIS", "QNEAT3", "OSRM as a table", "hours"],
)
def test_a_unit_that_the_file_leaves_open(load, text, unit, doubt):
    assert doubt in warnings_of(load(text))
    region = load(text, matrix_unit=unit)
    assert (region.minutes, warnings_of(region)) == (pytest.approx(MINUTES), "")


def test_the_unit_chooses_between_a_time_and_a_distance(load):
    region = load(WRITTEN["ORS Tools"], matrix_unit="km", speed=15)
    assert region.minutes == pytest.approx(2 * MINUTES)


def test_a_plan_may_use_the_names_in_an_arcgis_layer(load, write):
    text = long("Name,OriginID,DestinationID,Total_Time", "Post {s} - Ward {i},{s},{z},{min}")
    plan = read_plan(write("site,vehicles\nPost 2,1\n"), load(text, None, None))
    assert dict(plan.stations) == {"2": 1}


def test_a_routers_table_that_does_not_fit_the_files(load):
    shuffled = router(60 * MINUTES.T, SITE_PLACES, ZONE_PLACES[::-1])
    assert "Check that the order is the same" in warnings_of(load(shuffled))
    with pytest.raises(
        InputError, match="2 sources and 2 destinations cannot be the 2 sites and 3"
    ):
        load(router(MINUTES[:2], None, None))


@pytest.mark.parametrize("mark", ["9999", "999", "-1", "-9999", "99999.9", "1e+20", "2147483647"])
def test_a_mark_for_no_route(load, mark):
    region = load(f"zone,1,2\n101,3,{mark}\n102,6,9\n103,15,4.5\n")
    assert region.minutes[0].tolist() == [3, np.inf]
    assert "was read as no route, for 1 pair (line 2)" in warnings_of(region)


@pytest.mark.parametrize("largest", [999, 1000])
def test_a_real_time_that_looks_like_a_mark_stays(load, largest):
    region = load(f"zone,1,2\n101,180,{largest}\n102,360,540\n103,900,270\n", matrix_unit="s")
    assert (region.minutes[0, 1], warnings_of(region)) == (pytest.approx(largest / 60), "")


def test_many_zeros_may_be_marks(load):
    assert "If 0 stands for no route" in warnings_of(load("zone,1,2\n101,0,0\n102,0,9\n103,0,4\n"))


@pytest.mark.parametrize(
    ("ours", "theirs", "cause"),
    [("479.10", "479.1", "lost its last zeros"), ("60750479101", "6.07505E+10", "rounded the ids")],
)
def test_ids_that_a_spreadsheet_has_changed_stay_apart(load, ours, theirs, cause):
    with pytest.raises(InputError, match=cause):
        load(f"zone,1,2\n{theirs},3,4\n", zones=f"id\n{ours}\n")
