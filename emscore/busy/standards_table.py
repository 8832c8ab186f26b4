"""Standards to and from a table, whether a file or the dashboard's editor."""

import logging
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.table.columns import key
from emscore.files.table.input_table import Reading, clean
from emscore.messages import marked
from emscore.region import Note, Region
from emscore.standards import PRESETS, Arrival, Clock, Standard, preset_for
from emscore.text import listing

COLUMNS = ("name", "clock", "minutes", "share", "priority", "district", "arrival")
_MOST_STANDARDS = 50
_EDITED = " (edited)"
_ALIASES = {"standard": "name", "clockstarts": "clock", "threshold": "minutes", "target": "share"}
_CLOCKS: dict[str, Clock] = {
    "": "call",
    "call": "call",
    "dispatch": "dispatch",
    "travel": "travel",
    "leaving": "travel",
}
_ARRIVALS: dict[str, Arrival] = {
    "": "first",
    "first": "first",
    "ambulance": "ambulance",
    "transport": "ambulance",
}
_NUMBER = r"\d*[.,]?\d+|\d+[.,]"


def standards_from(
    source: str | Path, region: Region, *, encoding: str | None = None
) -> list[Standard]:
    """Response standards, from a preset or a table.

    Args:
        source: "urban-rural", "nfpa-1710", "nhs-category-1" or "hessen", or else a file with a row
            for each of up to 50 standards. It needs the columns `minutes` (8.5, 8:59 or 240 s) and
            `share` (90%, 0.9, or the word mean), and may have `name`, `clock` (call, dispatch or
            travel), `priority`, `district` and `arrival` (first or ambulance).
        region: A preset's standard for a district that it lacks is applied everywhere.
        encoding: Of a text file, such as "cp1250". By default it is worked out, and a doubt about
            how the file was read is logged as a warning.

    Returns:
        The standards in their order, for `stress_test`, `improve_plan` or `report`.

    Raises:
        InputError: There is no such preset or file, or a column or cell is wrong. The message says
            which.
    """
    if source in PRESETS:
        return list(preset_for(region, str(source)))
    if not Path(source).suffix and not Path(source).exists():
        raise InputError(f"{str(source)!r} is no file, and the presets are {listing(PRESETS)}.")
    standards, notes = read_standards(source, encoding=encoding)
    for note in (it for it in notes if it.warning):
        logging.getLogger(__name__).warning("Warning: %s", note.text)
    return standards


def read_standards(
    path: str | Path, *, encoding: str | None = None
) -> tuple[list[Standard], tuple[Note, ...]]:
    """A row for each standard, in the `COLUMNS`. Only `minutes` and `share` are needed."""
    table = read_table(path, "standards", Reading(encoding=encoding))
    roles = {name: _ALIASES.get(key(name), key(name)) for name in table.columns}
    found = list(roles.values())
    if any(found.count(role) != 1 for role in ("minutes", "share", *set(found) & set(COLUMNS))):
        raise InputError(
            f"{table.name} has the columns {listing(map(repr, table.columns))}. It needs 'minutes' "
            "and 'share', and may have 'name', 'clock', 'priority', 'district' and 'arrival', "
            "each once."
        )
    for name, role in roles.items():
        if role == "minutes" and re.search(r"[(\[]\s*(s|sec|seconds|h|hours)\s*[)\]]", name, re.I):
            raise InputError(f"{table.name}, column {name!r}: give minutes, as 8.5 or 8:30.")
        # A misspelt 'priority' would otherwise hold every call to that priority's standard.
        if role not in COLUMNS and not set(COLUMNS[:-1]) <= set(found):
            raise InputError(
                f"{table.name} has a column {name!r}. Remove it, or call it one of "
                f"{listing(repr(it) for it in COLUMNS if it not in found)}."
            )
    rows = table.cells.rename(columns=roles).iterrows()
    placed = {f"{table.name}, {table.row_word} {k}": row.to_dict() for k, row in rows}
    return standards_in(placed), tuple(table.reading.notes)


def standards_in(rows: Mapping[str, Mapping[str, object]]) -> list[Standard]:
    """The keys say where each row is, for the messages. Blank rows are passed over."""
    standards: list[Standard] = []
    for place, row in rows.items():
        cells = {column: clean(row.get(column)) for column in COLUMNS}
        try:
            if any(cells.values()):
                standards.append(_standard(cells, len(standards) + 1))
        except InputError as error:
            raise InputError(f"{place}: {marked(error)}") from None
    if not 0 < len(standards) <= _MOST_STANDARDS:
        raise InputError(f"Give from 1 to {_MOST_STANDARDS} standards, not {len(standards):,}.")
    return standards


def as_rows(standards: Iterable[Standard]) -> list[dict[str, str]]:
    def time(minutes: float) -> str:
        whole, seconds = divmod(round(minutes * 60), 60)
        exact = seconds and abs(whole + seconds / 60 - minutes) < 1e-9
        return f"{whole}:{seconds:02d}" if exact else f"{minutes:.10g}"

    return [
        {
            "name": it.name,
            "clock": it.clock,
            "minutes": time(it.minutes),
            "share": "mean" if it.share is None else f"{100 * it.share:.10g}%",
            "priority": it.priority or "",
            "district": it.district or "",
            "arrival": it.arrival,
        }
        for it in standards
    ]


def marked_as_edited(standards: Iterable[Standard], before: Sequence[Standard]) -> list[Standard]:
    """A standard that has kept its name, such as a published one's, but not its terms says so."""
    names = {it.name for it in before}

    def named(standard: Standard) -> Standard:
        bare = replace(standard, name=standard.name.removesuffix(_EDITED))
        if bare in before:
            return bare
        return replace(bare, name=bare.name + _EDITED) if bare.name in names else standard

    return [named(it) for it in standards]


def _standard(cells: Mapping[str, str], position: int) -> Standard:
    if (clock := _CLOCKS.get(cells["clock"].lower())) is None:
        raise InputError(f"the clock starts at call, dispatch or travel, not {cells['clock']!r}.")
    if (arrival := _ARRIVALS.get(cells["arrival"].lower())) is None:
        raise InputError(f"the arrival is first or ambulance, not {cells['arrival']!r}.")
    return Standard(
        arrival=arrival,
        name=cells["name"] or f"Standard {position}",
        clock=clock,
        minutes=_minutes(cells["minutes"]),
        share=_share(cells["share"]),
        priority=re.sub(r"^(\d+)[.,]0+$", r"\1", cells["priority"]) or None,
        district=cells["district"] or None,
    )


def _minutes(text: str) -> float:
    # A spreadsheet takes a typed 8:59 for a time of day, and saves it as 08:59:00.
    if parts := re.fullmatch(r"0?0:(\d\d):([0-5]\d)", text) or re.fullmatch(
        r"(\d{1,4}):([0-5]\d)(?::00)?", text
    ):
        return int(parts[1]) + int(parts[2]) / 60
    if parts := re.fullmatch(rf"({_NUMBER}) ?(?:min\w*\.?|(s|sec\w*))?", text, re.I):
        return float(parts[1].replace(",", ".")) / (60 if parts[2] else 1)
    raise InputError(f"write the minutes as 8.5, 8:59 or 240 s, not {text!r}.")


def _share(text: str) -> float | None:
    if text.lower() in ("mean", "average"):
        return None
    if not (parts := re.fullmatch(rf"({_NUMBER}) ?(%?)", text)):
        raise InputError(f"write the share as 90% or 0.9, or the word mean, not {text!r}.")
    number = float(parts[1].replace(",", "."))
    return number / 100 if parts[2] or number > 1 else number
