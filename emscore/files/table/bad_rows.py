"""Reading again without the rows at fault."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from emscore.files.table.input_table import Reading, RowError
from emscore.region import Note
from emscore.text import counted

T = TypeVar("T")


def skipping_bad_rows(
    read: Callable[[Reading], T], reading: Reading, faults: list[RowError] | None = None
) -> T:
    """Read afresh after each fault, without its rows. `faults` collects those that were passed."""
    faults = [] if faults is None else faults
    skipped: dict[str, frozenset[int]] = {}
    while True:
        reading.found.clear()
        reading.middles.clear()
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
