"""The id and the name of each row. Ids are text, exactly as written."""

import re
import unicodedata
from collections.abc import Collection

import numpy as np

from emscore.files.table.columns import (
    chosen_column,
    find_column,
    guesses,
    is_declined,
    key,
    use_column,
)
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import flags_of, holds_numbers

_ROW_COUNTERS = ("objectid", "fid", "ogcfid")
_PLAIN_MARKS = str.maketrans("’–", "'-")


def read_ids(table: InputTable, role: str, wanted: Collection[str] = ()) -> tuple[str, ...]:
    """Distinct ids. `wanted` are those that another file refers to, which helps to find them."""
    column = id_column(table, role, wanted)
    if column is None:
        table.note("no column gives each row its own id, so the rows are numbered from 1.")
        # A row that is left out keeps its number, which another file may refer to.
        skipped = sorted(table.reading.skipped.get(table.purpose, ()))
        return tuple(map(str, np.arange(1, len(table) + 1) + np.searchsorted(skipped, table.rows)))
    return distinct_ids(table, column)


def filled_ids(table: InputTable, column: str) -> list[str]:
    ids = table.text(column)
    if (empty := flags_of(ids == "")).any():
        raise table.fault(empty, "the id is missing. Fill it in, or remove the row.", column)
    return list(ids.tolist())


def distinct_ids(
    table: InputTable, column: str, fix: str = "Give each row its own."
) -> tuple[str, ...]:
    ids = filled_ids(table, column)
    if len(set(ids)) < len(ids):
        repeated = flags_of(table.text(column).duplicated(keep=False))
        problem = f"the same id is used more than once. {fix}"
        raise table.fault(repeated, problem, column, skip=flags_of(table.text(column).duplicated()))
    return tuple(ids)


def id_column(table: InputTable, role: str, wanted: Collection[str] = ()) -> str | None:
    """Call this after the other columns are found, since they cannot be the id as well."""
    column = chosen_column(table, role)
    if column is None and not is_declined(table, role):
        found = table.reading.found.get(table.name, {})
        taken = {name for job, name in found.items() if not job.endswith(("_id", "_name"))}
        free = [name for name in table.columns if name not in taken]
        column = find_column(table, role) if guesses(table, role) else _unique_column(table, free)
        column = best_match(table, [column, *free] if column else free, wanted) or column
    return column and use_column(table, role, column)


def best_match(table: InputTable, columns: list[str], wanted: Collection[str]) -> str | None:
    """The first of the columns that hold the most of these ids, if any holds half of them."""
    if not wanted or not columns:
        return None
    wanted = set(wanted)
    hits = {name: len(wanted.intersection(table.text(name).unique())) for name in columns}
    best = max(hits, key=hits.__getitem__)
    return best if 2 * hits[best] >= min(len(wanted), len(table)) else None


def _unique_column(table: InputTable, free: list[str]) -> str | None:
    plain = [name for name in free if key(name) not in _ROW_COUNTERS]
    likely = [name for name in plain if re.search("(id|code)$", key(name))]
    likely += [name for name in plain if key(name).endswith("name")]
    likely += [name for name in plain[:20] if not holds_numbers(table, name)][:1]
    likely += [name for name in free if name not in plain or name == table.columns[0]]
    for name in likely:
        text = table.text(name)
        if text.is_unique and (text != "").all():
            return name
    return None


def folded(text: str) -> str:
    """Text without the differences that typing and word processors make."""
    return unicodedata.normalize("NFKC", text).casefold().translate(_PLAIN_MARKS).removesuffix(".")


def read_names(table: InputTable, role: str) -> tuple[str, ...] | None:
    column = find_column(table, role)
    return tuple(table.text(column).tolist()) if column else None
