"""The roles that a column can play, and the names that suggest each."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Role:
    label: str
    help: str
    names: str  # patterns for a column's `key`, parted by spaces, the surest first


_ID = "(id|code|no|nr|number|index)"
_STATION = "(site|station|facility|base|post(?!code))"
_SITE_ID = f"id site{_ID} site code index {_STATION}{_ID} {_STATION}"
_NAME = "name label|title|nom|nombre|nazov|naam"
_PEOPLE = "(total|tot)?(pop|population|people|persons|residents|inhabitants)(total|est)?"
_TIME = "(travel|drive|driving|response|network|road|total)?"
_UNITS = "(in)?(min|mins|minutes|s|sec|secs|seconds|km|m|metres|meters|mi|miles)?"
_CALL = "(ems|cad|master)?(call|incident|event|case)"
_WHEN = "(date(and)?time|dttm|timestamp|time|dt|ts|at)"


def _event(label: str, meaning: str, words: str) -> Role:
    return Role(label, meaning, f"{_WHEN}?(first)?(unit)?({words}){_WHEN}? ({words})date")


ROLES = {
    "demand": Role(
        "demand",
        "Each zone's demand, such as people or calls",
        rf"demand ({_PEOPLE}|(total|num|n)?(calls|incidents)|callcount|einwohner|poblacion)\d*"
        r" weight|demand\d+",
    ),
    "load": Role("load", "The work that each zone gives a vehicle", "load workload"),
    "district": Role(
        "district",
        "The district that each zone belongs to",
        f"district districtname district{_ID} borough region regionname region{_ID}",
    ),
    "zone_id": Role("zone id", "Each zone's id", f"id zone{_ID} zone code geoid\\d* index"),
    "zone_name": Role("zone name", "Each zone's name", f"zonename {_NAME}"),
    "site_id": Role("site id", "Each candidate site's id", _SITE_ID),
    "site_name": Role(
        "site name", "Each site's or station's name", f"{_STATION}name {_NAME} facilityna"
    ),
    "station_id": Role(
        "station id",
        "The id in the file of today's stations, or the site that each vehicle stands at",
        _SITE_ID,
    ),
    "vehicles": Role(
        "vehicles",
        "The vehicles at each site today: a number, or yes for one",
        "vehicles (num|n|numberof|noof|current)?(vehicles|ambulances)(today|count)? units"
        " existing|today|current",
    ),
    "existing_station": Role(
        "existing station",
        "Yes where a site is a station already, with or without vehicles",
        "existingstation isstation isexisting existing",
    ),
    "required": Role("required", "Yes where a site must be used", "required mandatory|mustopen"),
    "forbidden": Role("forbidden", "Yes where a site may not be used", "forbidden excluded"),
    "status": Role(
        "status",
        "Whether each station or hospital is open, closed or planned",
        r"\w*status(desc(ription)?|name|code|text)?|(operational|operating|lifecycle)state"
        " (is)?(active|inactive|open|closed|operational|inservice|inuse|decommissioned|retired)"
        "(flag|yn|ind)?|is(planned|proposed)",
    ),
    "max_vehicles": Role(
        "vehicle limit",
        "The most vehicles that each site can hold",
        "maxvehicles vehiclelimit|maxambulances|maxpersite capacity|bays",
    ),
    "open_cost": Role(
        "opening cost", "What each vehicle that a site gains costs", "opencost openingcost"
    ),
    "close_cost": Role(
        "closing cost", "What each vehicle that a site loses costs", "closecost closingcost"
    ),
    "hospital_id": Role("hospital id", "Each hospital's id", f"id hospital{_ID} code index"),
    "hospital_name": Role(
        "hospital name", "Each hospital's name", f"hospitalname {_NAME} hospital facility(name|na)?"
    ),
    "preference": Role(
        "preference",
        "The value of each preference block, or of each point of a surface",
        "preference pref(erence)?(value|score)?|suitability value score|mu|rating|level weight",
    ),
    "lat": Role("latitude", "Latitude in degrees", "lat latitude lat(itude)?(dd|deg|wgs84)"),
    "lon": Role(
        "longitude", "Longitude in degrees", "lon longitude|long|lng lon(g|gitude)?(dd|deg|wgs84)"
    ),
    "x": Role("x", "The coordinate that grows eastwards", "x xkm|xcoord(inate)?|pointx|easting"),
    "y": Role("y", "The coordinate that grows northwards", "y ykm|ycoord(inate)?|pointy|northing"),
    "location": Role(
        "location",
        "One column that holds '(lat, lon)' or WKT",
        "wkt geometry geom|thegeom location latlon|latlng|latlong lonlat coordinates|coords point",
    ),
    "matrix_zone": Role(
        "matrix zone",
        "The zone's id in a matrix",
        f"zone zone{_ID}|demand(point|{_ID}) (destination|dest|to)({_ID}|name)?",
    ),
    "matrix_site": Role(
        "matrix site",
        "The site's id in a long matrix",
        f"site {_STATION}({_ID}|name)? (origin|from|source)({_ID}|name)?",
    ),
    "matrix_value": Role(
        "time or distance",
        "The time or distance in a long matrix",
        f"minutes {_TIME}(time|duration|minutes|seconds|distance|dist|length|cost|km|miles|metres"
        f"|meters){_UNITS}|value|min|mins",
    ),
    "road_class": Role(
        "road class", "Each road's class", "highway roadclass|fclass|mtfcc class|roadtype type"
    ),
    "road_speed": Role(
        "road speed",
        "Each road's speed in km/h, or in mph if the column's name says so",
        "postedkmh (max|posted)?speed(limit)?(kmh|kph|mph)?|kmh|kph|mph",
    ),
    "road_oneway": Role("one-way", "Yes where a road is one-way", "oneway"),
    "call_id": Role(
        "call id",
        "The id that the rows of one call share",
        f"callid|callnumber {_CALL}({_ID}|num) id|call|incident",
    ),
    "call_type": Role(
        "call type",
        "The kind of call, such as medical",
        f"calltype (final)?{_CALL}type type|nature|problem|complaint",
    ),
    "priority": Role(
        "priority",
        "Each call's priority",
        f"finalpriority priority {_CALL}priority|urgency|category",
    ),
    "unit_type": Role(
        "unit type",
        "The kind of unit on each row, such as an ambulance or a fire engine",
        "(unit|vehicle|apparatus|resource)(type|class|kind)",
    ),
    "unit": Role(
        "unit",
        "The call sign of the unit on each row",
        "(unit|vehicle|apparatus|resource|ambulance)(id|name|code|no|nr|number)?|callsign",
    ),
    "destination": Role(
        "hospital's name",
        "The hospital that the patient was taken to",
        f"destination (receiving|destination)?(hospital|facility|destination)(name|{_ID})?",
    ),
    "received": Role(
        "time of the call",
        "When the call came in: a date and time, or a time beside a column of dates",
        f"{_WHEN}?(call)?received{_WHEN}? {_CALL}{_WHEN}|timeofcall|(created|reported){_WHEN}?"
        f" {_WHEN}",
    ),
    "call_date": Role(
        "call date",
        "The date of the call, where it has a column of its own",
        f"date {_CALL}date|receiveddate|date(of)?(call|received)|datum",
    ),
    "call_hour": Role(
        "hour of the call",
        "The hour from 0 to 23, where the calls have a date and no time",
        f"hour|hr hourof(day|call)|({_CALL}|received)hour|stunde|hora|heure",
    ),
    "dispatched": _event(
        "time of dispatch", "When the unit was sent", "dispatch(ed)?|assigned|assignment"
    ),
    "en_route": Role(
        "time of setting off",
        "When the unit set off",
        f"{_WHEN}?(unit)?(enroute|mobile|responding){_WHEN}? response(dttm|date(and)?time)",
    ),
    "on_scene": _event(
        "time of arrival", "When the unit arrived", "(arrived)?(on|at)scene|arrived|arrival"
    ),
    "left_scene": _event(
        "time of transport",
        "When the unit left for hospital",
        "(left|depart(ed)?)scene|transport|tohospital",
    ),
    "at_hospital": _event(
        "time at hospital",
        "When the unit reached hospital",
        "(arrived)?(at)?(hospital|destination)(arrival)?",
    ),
    "available": _event(
        "time free again",
        "When the unit was free again",
        "available|clear(ed)?|closed?|(back)?inservice",
    ),
    "response": Role(
        "response time",
        "The minutes from call to arrival, where the log has no clock times for them",
        f"response(time)?{_UNITS}",
    ),
}
MATRIX_ROLES = ("matrix_zone", "matrix_site", "matrix_value")
EVENTS = ("dispatched", "en_route", "on_scene", "left_scene", "at_hospital", "available")
TIME_ROLES = ("received", "call_date", *EVENTS)
NAMING_ROLES = ("unit", "destination")
CALL_ROLES = (
    *("call_id", "call_type", "priority", "unit_type"),
    *(*TIME_ROLES, "call_hour", "response", *NAMING_ROLES),
)
