"""The library's messages name command-line flags. On a page they name its inputs."""

import re

from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.files.table.roles import ROLES

INPUTS = {
    "crs": "Coordinate system",
    "encoding": "Encoding",
    "decimal": "Decimal mark",
    "date-order": "Order of dates",
    "time-zone": "Time zone",
    "matrix-unit": "The matrix is in",
}
_ELSEWHERE = {
    "grid": "Divide the area into",
    "cell-km": "Cell width",
    "calls": "Call log",
    "unit-types": "Unit types",
    "sites": "Candidate sites",
    "stations": "Today's stations",
    "hospitals": "Hospitals",
    "travel": "Vehicles travel",
    "directions": "Directions",
    "surface": "Preference surface",
    "peak": "Preference peak",
    "min-preference": "Site preference",
    "fit-from": "Fit from",
    "hold-out-from": "Hold out from",
    "hold-out-share": "Or a share",
    "search-seconds": "Time for trying moves",
    "group-columns": "Population groups",
    "models": "Models to run",
    "fleets": "Fleet sizes",
    "plan": "Score a plan file",
    **{it.flag[2:]: it.label for it in (*OPERATION_PARAMETERS, *RUN_PARAMETERS)},
}
_FLAG = re.compile(r"(?<![\w'-])--([a-z][a-z-]*[a-z])(?: (plane|EPSG:\d+|[.,](?=[ )])))?")
_PART = re.compile(r"after the file's name, as in .*#.*?(?=\.$)")


def role_label(role: str) -> str:
    label = ROLES[role].label
    return label[0].upper() + label[1:]


def for_the_page(text: str) -> str:
    def named(match: re.Match[str]) -> str:
        flag, value = match.groups()
        role = flag.removesuffix("-column").replace("-", "_")
        if flag.endswith("-column") and role in ROLES:
            return f"“{role_label(role)}” under Columns"
        if flag in INPUTS and value:
            return f"“{value}” as the {INPUTS[flag].lower()} under Reading"
        if flag in INPUTS:
            return f"“{INPUTS[flag]}” under Reading"
        return f"“{_ELSEWHERE[flag]}”" if flag in _ELSEWHERE else match[0]

    return _FLAG.sub(named, _PART.sub("under “Sheet or layer”", text))
