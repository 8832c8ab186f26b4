"""Messages in the pages' words, with each setting under its input's label."""

import logging

from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.errors import EmsError
from emscore.files.table.roles import ROLES
from emscore.messages import PART, Message, Setting, worded
from emscore.models.catalogue import MODELS
from emscore.models.solve import TIME_LIMIT
from emscore.study.roster.parameters import ROSTER_PARAMETERS

READING_LABELS = {
    "crs": "Coordinate system",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "date_order": "Order of dates",
    "time_zone": "Time zone",
    "matrix_unit": "The matrix is in",
}
OPERATION_LABELS = {
    "calls_per_hour": "Calls a day",
    "delay": "Minutes to leave",
    "job_minutes": "Minutes per job",
    "standard": "Standard (min)",
    "most_urgent": "Most urgent",
}
_LABELS = {
    **{it.name: it.label for it in ROSTER_PARAMETERS},
    **{it.name: it.label for model in MODELS.values() for it in model.parameters},
    **{it.name: it.label for it in (TIME_LIMIT, *OPERATION_PARAMETERS, *RUN_PARAMETERS)},
    **OPERATION_LABELS,
    "growth": "Growth",
    "yearly_growth": "Percent a year",
    "add_zones": "Neighbourhood",
    "close_roads": "Close road",
    "add_hospitals": "New hospital",
    "slower_handover": "Handover",
    "grid": "Divide the area into",
    "cell_km": "Cell width",
    "zones": "Zones or demand",
    "calls": "Call log",
    "unit_types": "Unit types",
    "hours": "Hours",
    "sites": "Candidate sites",
    "stations": "Today's stations",
    "today": "Today's vehicles",
    "hospitals": "Hospitals",
    "place": "Place",
    "roads": "Roads",
    "matrix": "Travel matrix",
    "far_matrix": "Matrix of far ends",
    "travel": "Vehicles travel",
    "directions": "Directions",  # the travel times' input, and the start of minimax's
    "road_speeds": "Speeds in km/h",
    "turn_restrictions": "Turn restrictions",
    "method": "Method",
    "min_preference": "Site preference",
    "fit_from": "Fit from",
    "hold_out_from": "Hold out from",
    "hold_out_share": "Or a share",
    "search_seconds": "Time for trying moves",
    "group_columns": "Population groups",
    "models": "Models to run",
    "fleets": "Fleet sizes",
    "replay": "Replay a call log",
    "over": "Setting to vary",
    "plan": "Score a plan file",
}


def role_label(role: str) -> str:
    label = ROLES[role].label
    return label[0].upper() + label[1:]


def label_of(setting: Setting) -> str | None:
    """None for the server's own settings, and where the sentence has just given the label."""
    name, role = setting.name, setting.name.removesuffix("_column")
    if setting.is_labelled:
        return None
    if name == PART:
        return "under “Sheet or layer”"
    if role != name and role in ROLES:
        return f"“{role_label(role)}” under Columns"
    if name in READING_LABELS and setting.value:
        return f"“{setting.value}” as the {READING_LABELS[name].lower()} under Reading"
    if name in READING_LABELS:
        return f"“{READING_LABELS[name]}” under Reading"
    return f"“{_LABELS[name]}”" if name in _LABELS else None


def page_words(message: object) -> str:
    return worded(message, label_of)


def explain(error: Exception) -> str:
    if isinstance(error, EmsError):
        return Message(error)
    logging.getLogger(__name__).error("Unexpected error", exc_info=error)
    if isinstance(error, MemoryError):
        return "The computer ran out of memory. Try fewer zones or fewer sites."
    return (
        "Something went wrong inside the program; your region and settings are unchanged. "
        "The details are in the window where the dashboard was started."
    )
