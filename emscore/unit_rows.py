"""Units and posts as the rows of a plan file, which exports, JSON and editors share."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby

from emscore.calls import WEEKDAYS
from emscore.units import WEEK_HOURS, Unit

UNIT_COLUMNS = ("unit", "site", "kind", "days", "from", "to")
POST_COLUMNS = ("free", "site", "vehicles")
UNNAMED = "unnamed"  # with a number, it ties together the rows of a unit that has no call sign
DAY_SECONDS = 24 * 3600
WEEK_SECONDS = WEEK_HOURS * 3600


def unit_rows(units: Sequence[Unit]) -> list[dict[str, str]]:
    """A row for each unit's shift, in the `UNIT_COLUMNS`. A shared call sign gains a number."""
    uses, rows = Counter(it.name.casefold() for it in units), []
    for k, unit in enumerate(units, 1):
        is_own = unit.name and uses[unit.name.casefold()] == 1
        name = unit.name if is_own else f"{unit.name or UNNAMED} #{k}"
        for shift in shift_texts(unit.hours):
            rows.append(dict(zip(UNIT_COLUMNS, (name, unit.site, unit.kind, *shift), strict=True)))
    return rows


def shift_texts(hours: Iterable[tuple[float, float]]) -> list[tuple[str, str, str]]:
    """Days, from and to. A shift lasts a day at most, and belongs to the day on which it starts."""
    spans = [(round(start * 3600), round(end * 3600)) for start, end in hours]
    if len(spans) > 1 and spans[0][0] == 0 and spans[-1][1] == WEEK_SECONDS:
        spans = [*spans[1:-1], (spans[-1][0], WEEK_SECONDS + spans[0][1])]
    days: dict[tuple[int, int], list[int]] = {}
    for start, end in spans:
        for begin in range(start, end, DAY_SECONDS):
            day, first = divmod(begin % WEEK_SECONDS, DAY_SECONDS)
            last = (first + min(end - begin, DAY_SECONDS)) % DAY_SECONDS or DAY_SECONDS
            days.setdefault((first, last), []).append(day)
    return [(_days_text(on), _clock(first), _clock(last)) for (first, last), on in days.items()]


def _days_text(days: Iterable[int]) -> str:
    parts = []
    for _, run in groupby(enumerate(sorted(days)), lambda it: it[1] - it[0]):
        names = [WEEKDAYS[day][:3].lower() for _, day in run]
        parts += [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names
    return ",".join(parts)


def _clock(seconds: int) -> str:
    minutes, rest = divmod(seconds, 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}" + f":{rest:02d}" * bool(rest)
