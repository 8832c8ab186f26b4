"""The id and the name of each row. Ids are text, exactly as written."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection

import numpy as np
import pandas as pd

from emscore.files.table.columns import chosen_column, find_column, key
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import flags_of, holds_numbers
from emscore.text import listing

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


def filled_ids(table: InputTable, column: str) -> pd.Series:
    ids = table.text(column)
    empty = flags_of(ids == "")
    table.refuse(empty, "the id is missing.", column, "Fill it in, or remove the row.")
    return ids


def distinct_ids(
    table: InputTable, column: str, fix: str = "Give each row its own."
) -> tuple[str, ...]:
    ids = filled_ids(table, column)
    if not ids.is_unique:
        repeated, later = flags_of(ids.duplicated(keep=False)), flags_of(ids.duplicated())
        raise table.fault(repeated, "the same id is used more than once.", column, fix, skip=later)
    return tuple(ids.tolist())


def id_column(table: InputTable, role: str, wanted: Collection[str] = ()) -> str | None:
    """Call this after the other columns are found, since they cannot be the id as well."""
    column = chosen_column(table, role)
    if column is None and not table.is_declined(role):
        taken = {name for job, name in table.found.items() if not job.endswith(("_id", "_name"))}
        free = [name for name in table.columns if name not in taken]
        column = _named_id(table, role) or _unique_column(table, free)
        column = best_match(table, [column, *free] if column else free, wanted) or column
    return column and table.use(role, column)


def _named_id(table: InputTable, role: str) -> str | None:
    """A column that is called an id is one. Any other is a guess, which a repeat rules out."""

    def is_distinct(table: InputTable, column: str) -> bool:
        ids = table.text(column)
        repeated = flags_of(ids.duplicated() & (ids != ""))
        # A row that comes twice is a fault, whatever its id.
        others = [it for it in table.columns[:50] if key(it) not in ("column1", *_ROW_COUNTERS)]
        if key(column).endswith("id") or not repeated.any():
            return True
        if pd.DataFrame({it: table.text(it) for it in others}).duplicated().any():
            return True
        table.warn(f"{column!r} repeats on {table.where(repeated)}, so it is not the id.")
        return False

    return find_column(table, role, is_distinct)


def as_whole(id_: str) -> str:
    """'101.0' as '101', since a program that takes ids for numbers writes them so."""
    return id_[:-2] if id_.endswith(".0") and id_[:-2].isdecimal() else id_


def best_match(table: InputTable, columns: list[str], wanted: Collection[str]) -> str | None:
    """The first of the columns that hold the most of these ids, if any holds half of them."""
    if not wanted or not columns:
        return None
    wanted = set(map(as_whole, wanted))
    hits = {name: len(wanted & set(map(as_whole, table.text(name).unique()))) for name in columns}
    best = max(hits, key=hits.__getitem__)
    return best if 2 * hits[best] >= min(len(wanted), len(table)) else None


def _unique_column(table: InputTable, free: list[str]) -> str | None:
    plain = [name for name in free if key(name) not in _ROW_COUNTERS]
    likely = [
        name for name in plain if re.search("(id|(?<!post)(?<!postal)(?<!zip)code)$", key(name))
    ]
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


def nearly_alike(names: Collection[str]) -> str:
    """A list of the distinct names that are one and the same once `folded`, or ''."""
    spellings = Counter(map(folded, names))
    return listing(repr(name) for name in names if spellings[folded(name)] > 1)


def read_names(table: InputTable, role: str) -> tuple[str, ...] | None:
    column = find_column(table, role)
    return tuple(table.text(column).tolist()) if column else None
