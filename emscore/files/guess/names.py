"""What a file's name says: its purpose, and perhaps a place."""

import re
from collections import Counter
from collections.abc import Iterable

from emscore.files.table.long_names import says, words

# Of two that a name has, the earlier counts: 'ambulance stations' are stations, not vehicles.
PURPOSE_WORDS = {
    "far_matrix": "far|farthest|furthest",
    "matrix": "matrix|matrices|od|skims?|travel times?|distances?",
    "hospitals": "hospitals?|clinics?|krankenh\\w+|hospitales|h[oô]pita(l|ux)",
    "sites": "candidates?|sites?|potential|proposed",
    "stations": "stations?|bases?|depots?|posts|\\w*wachen?|estaciones|casernes?",
    "calls": "calls?|incidents?|log|dispatch(es)?|cad|arrests?|responses|eins[aä]tze|llamadas",
    "roads": "roads?|streets?|network|highways?|cent(er|re) ?lines?|osm|stra(ss|ß)en|calles",
    "zones": "zones?|demand|tracts?|population|census|wards?|districts?|municipalities|blocks?"
    "|neighbou?rhoods?|lsoas?|areas|grid|cells",
    "boundary": "boundary|boundaries|outline|border|limits?|extent|area",
    "today": "today|vehicles?|ambulances?|units?|fleet|deployment|plan|roster",
}
_NO_PLACE = (
    "data|file|table|sheet|book|export|extract|download|final|copy|new|old|latest|all|my|our|the"
    "|of|and|for|with|by|not|ems|fire|rescue|medical|emergency|cardiac|department|service|list"
    "|existing|current|travel|times?|driving|near|points?|lines?|layer|map|geocoded|clean(ed)?"
    "|sample|test|input|output|upload|untitled|region|coordinates|locations?|lat|lon|long"
    "|reports?|records?|raw|full|version|year|month|week|annual|monthly|minutes|km|city|open"
)


def named_purposes(name: str) -> list[str]:
    """The likeliest first."""
    return [purpose for purpose, pattern in PURPOSE_WORDS.items() if says(name, pattern)]


def place_in(file_names: Iterable[str]) -> str:
    """The words that most names have beside their purpose, as 'Brighton' in brighton_demand.csv."""
    found: Counter[str] = Counter()
    for name in file_names:
        stem = words(name.split(".")[0])
        rest = re.sub(rf"\b({'|'.join(PURPOSE_WORDS.values())}|{_NO_PLACE}|\d+|\w)\b", " ", stem)
        # Without a word for its purpose, the rest of a name may be anything.
        if named_purposes(name) and 0 < len(parts := rest.split()) <= 3:
            found[" ".join(it.upper() if len(it) == 2 else it.title() for it in parts)] += 1
    return max(found, key=found.__getitem__, default="")
