"""The options for reading files, and reading again without the rows at fault."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar
from zoneinfo import available_timezones

from emscore.errors import InputError
from emscore.files.table.columns import check_roles
from emscore.files.table.coordinates import PLANE, parse_crs
from emscore.files.table.input_table import Reading, RowError, clean
from emscore.messages import see
from emscore.region import Note
from emscore.text import counted

T = TypeVar("T")


def reading_from(
    columns: Mapping[str, str] | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
) -> Reading:
    check_roles(columns or {})
    if crs is not None and str(crs).strip().lower() == PLANE:
        crs = PLANE
    elif crs is not None:
        parse_crs(crs)
    chosen = {role: clean(name) for role, name in (columns or {}).items() if name is not None}
    return Reading(
        columns=chosen,
        crs=crs,
        encoding=encoding,
        decimal=decimal,
        date_order=date_order,
        time_zone=_known_zone(time_zone) if time_zone else None,
    )


def _known_zone(name: str) -> str:
    wanted = name.strip().casefold().replace(" ", "_")
    for zone in sorted(available_timezones()):
        if zone.casefold() == wanted:
            return zone
    raise InputError(
        f"{name!r} is not a time zone {see('time_zone')}. Give a name such as Europe/Berlin or "
        "America/Los_Angeles."
    )


def skipping_bad_rows(
    read: Callable[[Reading], T], reading: Reading, faults: list[RowError] | None = None
) -> T:
    """Read afresh after each fault, without its rows. `faults` collects those that were passed."""
    faults = [] if faults is None else faults
    skipped: dict[str, frozenset[int]] = {}
    while True:
        reading.found.clear()
        reading.notes[:] = [_left_out(fault) for fault in faults]
        try:
            return read(replace(reading, skipped=skipped, decimal_guessed=set()))
        except RowError as fault:
            before = skipped.get(fault.purpose, frozenset())
            if before.issuperset(fault.skippable):
                raise
            skipped[fault.purpose] = before.union(fault.skippable)
            faults.append(fault.with_traceback(None))  # which would keep the table in memory


def _left_out(fault: RowError) -> Note:
    first = " The first of each stays." * (len(fault.skippable) < len(fault.rows))
    return Note(f"Left out {counted(len(fault.skippable), 'row')}. {fault.cause}{first}", True)
