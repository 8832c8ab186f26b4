"""Roles inside the long names of dispatch systems and open-data portals.

These count only where no column has one of a role's usual names, and only if its values suit.
"""

from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import says, words

_CALL = "(calls?|incidents?|inci|inc|events?|cad)"
_SENT = "dispatch(ed)?|disp|assign(ed|ment)?|mobili[sz](ed|ation)|allocat(ed|ion)|paged|toned"
_AWAY = "en ?route|enrt?|mobile|responding|activation|rolling"
_ARRIVED = "arriv(e|ed|al|ing)|arr|arv"
_THERE = f"{_ARRIVED}|(on|at) ?scene"
_LEFT = "left|leave|leaving|depart(ed|ure)?"
_HOSPITAL = "hosp(ital)?|dest(ination)?|facility|ed"
_FREE = "avail(able)?|clear(ed)?|clr|in ?service"
_CLOSED = "closed?"
_OTHER_TIME = (
    "second|third|2 nd|stag(e|ed|ing)|cancel(l?ed)?|updated?|modified|edit(ed)?|load(ed)?|as of"
    "|export(ed)?|watch|shift|birth|dob|estimated|eta|expected|scheduled|due|elapsed|onset|record"
    "|at patient|(patient|pt) (contact|side)|home|quarters|station|landing"
)
_EVENT = f"{_SENT}|{_AWAY}|{_THERE}|{_LEFT}|{_HOSPITAL}|{_FREE}|{_CLOSED}|transport|end|completed?"
_CAME_IN = (
    "response date|date response",  # one widespread system's name for the call's own time
    "receiv(e|ed)|rcvd|recd|psap|phone ?pick ?(ed )?up|call (start(ed)?|connect(ed)?|answered)",
    "alarm|alm|creat(e|ed|ion)|reported|opened|clock start",
    _CALL,
)
_NO_NAME = "count|total|num of|number of|desc(ription)?|text|colou?r|time|date"

# By role: the words that suggest it, the surest first, and the words that rule it out.
_HINTS: dict[str, tuple[tuple[str, ...], str]] = {
    "call_id": (
        (f"{_CALL} (id|key|number|num|nbr|no|nr|ref(erence)?)",),
        f"{_NO_NAME}|type|priority|unit|phone|street|related|parent|duplicate",
    ),
    "call_type": (
        (f"final {_CALL} type|final problem", f"{_CALL} (type|group)", "problem|nature|complaint"),
        "location|address|property|unit|id|time|date",
    ),
    "priority": (
        ("final (priority|severity)", "priority|severity|acuity"),
        f"{_NO_NAME}|transport|changed?",
    ),
    "unit_type": (("(unit|vehicle|apparatus|resource) (type|class|kind)",), _NO_NAME),
    "received": (_CAME_IN, f"{_OTHER_TIME}|{_EVENT}"),
    "call_date": (_CAME_IN, f"{_OTHER_TIME}|{_EVENT}"),
    "dispatched": (
        ("unit notified", _SENT),
        f"{_OTHER_TIME}|dispatch notified|{_AWAY}|{_THERE}|{_FREE}|{_CLOSED}",
    ),
    "en_route": ((_AWAY,), f"{_OTHER_TIME}|{_HOSPITAL}|transport"),
    "on_scene": (
        (f"(on|at) ?scene|scene ({_ARRIVED})", _ARRIVED),
        f"{_OTHER_TIME}|{_HOSPITAL}|{_LEFT}|{_FREE}|last|transport|patient",
    ),
    "left_scene": (
        (f"({_LEFT}) (from )?(the )?scene|scene ({_LEFT})", f"to ({_HOSPITAL})|transport(ing)?"),
        f"{_OTHER_TIME}|{_ARRIVED}|{_FREE}|completed?|end",
    ),
    "at_hospital": (
        (
            f"({_ARRIVED}|at)( \\w+)* ({_HOSPITAL})|({_HOSPITAL}|transport) ({_ARRIVED})",
            "hosp(ital)?",
        ),
        f"{_OTHER_TIME}|{_LEFT}|{_FREE}|{_AWAY}|hand ?over|transfer|notified|(?<!arrived )to hosp",
    ),
    "available": ((_FREE, _CLOSED), f"{_OTHER_TIME}|delayed"),
    "response": (
        (
            "(response|rspns|resp) ?(time|tm|interval|duration|seconds|secs?|minutes|mins?|hours)",
            "attendance (time|seconds|minutes)|(time|seconds|minutes) to (scene|arrival|arrive)",
        ),
        "dispatch|second|third|valid|indc|target|goal|standard|met|within|under|over|avg|average"
        "|mean|median|flag|band|category|group|date|travel|turnout",
    ),
    "unit": (("call ?sign|radio name",), _NO_NAME),
}
HINTED_ROLES = tuple(_HINTS)


def hinted(table: InputTable, role: str) -> list[list[str]]:
    """The columns whose words suggest the role, in groups that do so equally, the surest first."""
    hints, against = _HINTS.get(role, ((), ""))
    groups: dict[tuple[int, int], list[str]] = {}
    for column in table.columns:
        rank = next((k for k, hint in enumerate(hints) if says(column, hint)), None)
        if rank is not None and not says(column, against):
            groups.setdefault((rank, _length(column)), []).append(column)
    return [groups[rank] for rank in sorted(groups)]


def _length(column: str) -> int:
    """Each further word narrows the meaning, as in 'Fixed_Time_CallClosed'."""
    return sum(word not in ("first", "primary", "final") for word in words(column).split())
