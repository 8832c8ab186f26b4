"""A posting table: where the ambulances wait, for each number of them that is free."""

from collections.abc import Sequence

import numpy as np

from emscore.errors import InputError
from emscore.files.table.input_table import InputTable
from emscore.files.table.named_columns import named_columns
from emscore.files.table.values import counts
from emscore.units import Post

_NAMES = {
    "free": "(num|n|numberof|noof)?(vehicles|units|ambulances)?(free|available)"
    "(vehicles|units|ambulances)?|level",
    "site": "(site|station|base|post)(id|code|no|name)?",
    "vehicles": "(num|n|numberof|noof)?(vehicles|ambulances|units)|count",
}


def post_columns(table: InputTable) -> dict[str, str]:
    return named_columns(table, _NAMES, ("free", "site"))


def posts_in(table: InputTable, sites: Sequence[str]) -> tuple[Post, ...]:
    """`sites` has each row's id. Without a column of vehicles, a row is one."""
    columns = post_columns(table)
    free = counts(table, columns["free"], "number of free vehicles").astype(np.int64)
    waiting = np.ones(len(table), dtype=np.int64)
    if "vehicles" in columns:
        waiting = counts(table, columns["vehicles"], "number of vehicles").astype(np.int64)
    for level in np.unique(free):
        rows = free == level
        if (placed := waiting[rows].sum()) != level:
            problem = f"with {level:,} free, the table places {placed:,}. Make it {level:,}."
            raise table.doubt(rows, problem)
    if not waiting.any():
        raise InputError(f"{table.name} places no vehicle. Check that it is the right file.")
    posts = zip(free.tolist(), sites, waiting.tolist(), strict=True)
    return tuple(sorted(Post(*it) for it in posts if it[-1]))
