"""Made-up calls under the column names of public exports."""

from datetime import datetime, timedelta

import pytest

from emscore import InputError, read_calls
from emscore.files.table.long_names import unit_in

START = datetime(2024, 3, 13, 9, 0, 10)
US, ISO = "%m/%d/%Y %I:%M:%S %p", "%Y-%m-%dT%H:%M:%S.000"
# Minutes after the call: sent 2, away 3, there 9, left 25, at hospital 40, free 70.
STAGES = {
    "response": 9,
    "call_handling": 2,
    "turnout": 1,
    "travel": 6,
    "on_scene": 16,
    "to_hospital": 15,
    "handover": 30,
    "busy": 68,
}
PLACE = {"lat": "40.71", "lon": "-74.01"}
# A number is a time so many minutes after the call.
EXPORTS = {
    "New York": (
        US,
        {
            "CAD_INCIDENT_ID": "{k}",
            "INCIDENT_DATETIME": 0,
            "INITIAL_CALL_TYPE": "SICK",
            "INITIAL_SEVERITY_LEVEL_CODE": "6",
            "FINAL_CALL_TYPE": "CARD",
            "FINAL_SEVERITY_LEVEL_CODE": "2",
            "FIRST_ASSIGNMENT_DATETIME": 2,
            "VALID_DISPATCH_RSPNS_TIME_INDC": "Y",
            "DISPATCH_RESPONSE_SECONDS_QY": "120",
            "FIRST_ACTIVATION_DATETIME": 3,
            "FIRST_ON_SCENE_DATETIME": 9,
            "INCIDENT_RESPONSE_SECONDS_QY": "540",
            "INCIDENT_TRAVEL_TM_SECONDS_QY": "420",
            "FIRST_TO_HOSP_DATETIME": 25,
            "FIRST_HOSP_ARRIVAL_DATETIME": 40,
            "INCIDENT_CLOSE_DATETIME": 70,
            "ZIPCODE": "10007",
        },
        STAGES,
    ),
    "Cincinnati": (
        "%Y %b %d %I:%M:%S %p",
        {
            "ADDRESS_X": "MAIN ST",
            "LATITUDE_X": "40.71",
            "LONGITUDE_X": "-74.01",
            "CREATE_TIME_INCIDENT": 0,
            "EVENT_NUMBER": "CFD{k}",
            "ARRIVAL_TIME_PRIMARY_UNIT": 9,
            "CLOSED_TIME_INCIDENT": 70,
            "DISPATCH_TIME_PRIMARY_UNIT": 2,
        },
        ["response", "call_handling", "busy"],
    ),
    "Austin": (
        ISO,
        {
            "Master_Incident_Number": "24-{k}",
            "Response_Date": 0,
            "Priority_Number": "2",
            "Time_CallEnteredQueue": 1,
            "Time_First_Unit_Assigned": 2,
            "Time_First_Unit_Enroute": 3,
            "Time_First_Unit_Arrived": 9,
            "Time_Depart_Scene": 25,
            "Time_Arrive_Destination": 40,
            "Time_CallClosed": 70,
            "Fixed_Time_CallClosed": 99,
            "Elapsed_CallRcvd2InQueue": "00:01:00",
        },
        STAGES,
    ),
    "national EMS data set": (
        "%m/%d/%y %H:%M:%S",
        {
            "PSAP Call Date/Time (eTimes.01)": 0,
            "Dispatch Notified Date/Time (eTimes.02)": 1,
            "Unit Notified by Dispatch Date/Time (eTimes.03)": 2,
            "Unit En Route Date/Time (eTimes.05)": 3,
            "Unit Arrived on Scene Date/Time (eTimes.06)": 9,
            "Arrived at Patient Date/Time (eTimes.07)": 11,
            "Unit Left Scene Date/Time (eTimes.09)": 25,
            "Patient Arrived at Destination Date/Time (eTimes.11)": 40,
            "Destination Patient Transfer of Care Date/Time (eTimes.12)": 50,
            "Unit Back in Service Date/Time (eTimes.13)": 70,
            "Vehicle Dispatch GPS Latitude": "40.9",
            "Vehicle Dispatch GPS Longitude": "-74.2",
            "Scene GPS Latitude": "40.71",
            "Scene GPS Longitude": "-74.01",
        },
        STAGES,
    ),
    "in sentences": (
        US,
        {
            "Time Call Was Received": 0,
            "Time Vehicle was Dispatched": 2,
            "Time Vehicle was en Route to Scene": 3,
            "Time Arrived on Scene": 9,
            "Time Arrived at Patient": 11,
            "Time Departed from Scene": 25,
            "Time Arrived to Next Destination (i.e., Hospital)": 40,
            "Incident Latitude": "40.71",
            "Incident Longitude": "-74.01",
        },
        list(STAGES)[:6],
    ),
    "ArcGIS Hub": (
        "%Y/%m/%d %H:%M:%S+00",
        {"incident_date": "2024/03/13 05:00:00+00", "alarm_dttm": 0, "arrive_date_time": 9},
        ["response"],
    ),
    "run together": (
        ISO,
        {"TimeCreate": 0, "TimeDispatch": 2, "TimeArrive": 9, "TimeClosed": 70},
        ["response", "call_handling", "busy"],
    ),
    "fire reports": (
        "%H:%M:%S",
        {
            "inci_no": "{k}",
            "alm_date": "2024-03-13T00:00:00.000",
            "alm_time": 0,
            "arv_date": "2024-03-13T00:00:00.000",
            "arv_time": 9,
            "last_updated": "2024-06-01 03:00:00",
        },
        ["response"],
    ),
    "London incidents": (
        "%H:%M:%S",
        {
            "IncidentNumber": "{k}-13032024",
            "DateOfCall": "13-Mar-24",
            "TimeOfCall": 0,
            "HourOfCall": "9",
            "FirstPumpArriving_AttendanceTime": "540",
            "SecondPumpArriving_AttendanceTime": "700",
            "PumpMinutesRounded": "60",
        },
        ["response"],
    ),
    "London mobilisations": (
        "%d/%m/%Y %H:%M:%S",
        {
            "DateAndTimeMobilised": 2,
            "DateAndTimeMobile": 3,
            "DateAndTimeArrived": 9,
            "TurnoutTimeSeconds": "60",
            "DateAndTimeReturned": 90,
        },
        ["turnout", "travel"],
    ),
    "durations named like times": (
        ISO,
        {"call_datetime": 0, "total_response_time": "9.0", "time_on_scene": "16.75"},
        ["response"],
    ),
    "another language": (ISO, {"Einsatzbeginn": 0, "PLZ": "24103"}, []),
}


def export(style, columns, calls=3):
    if not any("atitude" in name.lower() for name in columns):
        columns = columns | PLACE
    rows = [
        [
            it.format(k=k)
            if isinstance(it, str)
            else (START + timedelta(hours=k, minutes=it)).strftime(style)
            for it in columns.values()
        ]
        for k in range(calls)
    ]
    return "".join(",".join(f'"{it}"' for it in row) + "\n" for row in [columns, *rows])


def said(notes, warning=False):
    return " ".join(note.text for note in notes if note.warning or not warning)


@pytest.mark.parametrize("source", EXPORTS)
def test_roles_are_found_inside_long_names(write, source):
    style, columns, stages = EXPORTS[source]
    log, _ = read_calls(write(export(style, columns)))
    assert {it: set(log.minutes[it]) for it in log.minutes} == {it: {STAGES[it]} for it in stages}
    assert log.received[0].item().replace(minute=0) == START
    assert log.lon_lat.tolist() == [[-74.01, 40.71]] * 3


def test_a_long_file_keeps_the_columns_with_long_names_and_reports_the_others(write):
    log, notes = read_calls(write(export(*EXPORTS["New York"][:2], calls=600)))
    assert (set(log.minutes["handover"]), set(log.priorities), set(log.types)) == (
        {30},
        {"2"},
        {"CARD"},
    )
    assert "'INCIDENT_TRAVEL_TM_SECONDS_QY' were not used" in said(notes)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *((it, "s") for it in ("RespTimeSecs", "seconds_to_scene", "Time (s)", "TRAVELSECONDS")),
        *((it, "min") for it in ("Total_Minutes", "Total_Minu", "timeMins", "minutes")),
        *((it, "h") for it in ("DURATION_H", "ResponseHours", "time [hrs]")),
        *(("DIST_KM", "km"), ("Total_Kilometers", "km"), ("Total_Miles", "mi"), ("dist_m", "m")),
        *(("response_ms", "ms"), ("ResponseMilliseconds", "ms")),
        *((it, None) for it in ("min_time", "SecondPump_Time", "km_h", "admin", "HourOfCall")),
    ],
)
def test_the_unit_in_a_name(name, unit):
    assert unit_in(name) == unit


@pytest.mark.parametrize(
    ("name", "value", "minutes", "warning"),
    [
        ("ResponseTimeHours", "0.15", 9, ""),
        ("Seconds To Scene", "1,080", 18, ""),
        ("Response Time (ms)", "540000", 9, ""),
        ("response time", "540", 9, "read as seconds"),
        ("response time", "0.15", 0.15, "too short"),
        ("response time", "0:09", 0.15, "too short"),
    ],
)
def test_the_unit_of_a_response_time(write, name, value, minutes, warning):
    log, notes = read_calls(write(export(ISO, {"received": 0, name: value})), decimal=".")
    assert log.minutes["response"] == pytest.approx([minutes] * 3)
    assert warning in said(notes, True)
    assert bool(warning) == bool(said(notes, True))


def test_marks_for_no_value_in_a_log(write):
    rows = [f"2024-03-13 09:0{k}:00,300,2024-03-13 09:30:00,40.7,-74" for k in range(4)]
    rows += ["2024-03-13 09:10:00,9999,1900-01-01 00:00:00,40.7,-74"]
    rows += ["2024-03-13 09:11:00,300,,-1,-1"]
    log, notes = read_calls(write("\n".join(["received,response_s,transport,lat,lon", *rows])))
    assert log.minutes["response"] == pytest.approx([5] * 4 + [float("nan")], nan_ok=True)
    assert log.transported.tolist() == [True] * 4 + [False]
    assert "9999 in 'response_s'" in said(notes, True)


def test_a_duration_that_plays_no_part_is_a_warning_where_there_is_no_response_time(write):
    notes = read_calls(write(export(ISO, {"received": 0, "Hilfsfrist_min": "7"})))[1]
    assert "'Hilfsfrist_min' was not used" in said(notes, True)


def pairs(*stems):
    columns = {"received": 0}
    for k, stem in enumerate(stems):
        columns |= {stem.format("Latitude"): f"4{k}.5", stem.format("Longitude"): f"-7{k}.5"}
    return export(ISO, columns)


@pytest.mark.parametrize(
    ("stems", "latitude"),
    [
        (["Unit{}", "Incident{}"], 41.5),
        (["{} permanence", "{} intervention"], 41.5),
        (["{}", "unit_{}"], 40.5),
        (["{}", "incident_{}"], 40.5),
    ],
)
def test_of_two_places_neither_is_taken_silently(write, stems, latitude):
    log, notes = read_calls(write(pairs(*stems)))
    assert log.lon_lat[0, 1] == latitude
    assert "and not of" in said(notes)


@pytest.mark.parametrize(
    ("stems", "words"), [(["A_{}", "B_{}"], "several pairs"), (["Unit {}"], "not where the call")]
)
def test_places_in_doubt_are_refused_and_one_choice_settles_them(write, stems, words):
    with pytest.raises(InputError, match=words):
        read_calls(write(pairs(*stems)))
    log, _ = read_calls(write(pairs(*stems, "{}")), columns={"lat": stems[0].format("Latitude")})
    assert log.lon_lat[0].tolist() == [-70.5, 40.5]


def test_a_guessed_call_id_that_is_the_code_of_a_type(write):
    log, notes = read_calls(write(export(ISO, {"Incident Code": "321", "received": 0}, calls=12)))
    assert len(log) == 12
    assert "it is not the call id" in said(notes, True)


def test_a_log_without_a_header(write):
    rows = "".join(f"FALL,19401,2024-03-13,09:0{k}:00,37.77{k},-122.42\n" for k in range(3))
    log, _ = read_calls(write(rows))
    assert log.lon_lat[1].tolist() == [-122.42, 37.771]
    assert log.received[1] == datetime(2024, 3, 13, 9, 1)
