"""Sizes past which a request is refused, before memory is spent on it."""

from emscore.errors import InputError
from emscore.messages import see

MAX_FILE_BYTES = 2_000_000_000  # as saved, and once unpacked
MAX_TABLE_CELLS = 500_000_000
MAX_SHEET_CELLS = 20_000_000  # a workbook's cells are Python objects while it is read
MAX_PAIRS = 150_000_000  # zones times sites; 1.2 GB of travel times
_FEW_CELLS, _MOST_EMPTY_CELLS = 2_000_000, 100  # the second for each cell that is given


def check_bytes(name: str, size: int, *, packed: bool = False) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"{name} {'unpacks to' if packed else 'holds'} more than the limit of "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB. Leave out the rows and columns that you do not need."
        )


def check_cells(name: str, cells: int, *, sheet: bool = False) -> None:
    most = MAX_SHEET_CELLS if sheet else MAX_TABLE_CELLS
    if cells > most:
        fix = "Save it as CSV" if sheet else "Leave out the rows and columns that you do not need"
        raise InputError(f"{name} has more than the limit of {most:,} cells. {fix}.")


def check_evenness(name: str, cells: int, given: int) -> None:
    """A small file with one very long row would fill a vast table with nothing."""
    if cells > max(_FEW_CELLS, _MOST_EMPTY_CELLS * given):
        raise InputError(
            f"{name} is no table: its rows have too few of their columns in common. Check that it "
            "is the right file."
        )


def check_pairs(zones: int, sites: int) -> None:
    if zones * sites > MAX_PAIRS:
        raise InputError(
            f"{zones:,} zones by {sites:,} sites make {zones * sites:,} travel times, and the "
            f"limit is {MAX_PAIRS:,}. Give fewer candidate sites {see('sites')}, or merge the "
            f"zones into larger grid cells {see('grid', 'cell_km')}."
        )
