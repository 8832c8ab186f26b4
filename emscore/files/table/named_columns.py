"""The columns of a small table whose names are fixed, such as kinds of vehicle."""

import re
from collections.abc import Collection, Mapping
from difflib import get_close_matches

from emscore.errors import InputError
from emscore.files.table.columns import its_columns, key
from emscore.files.table.input_table import InputTable
from emscore.text import listing


def named_columns(
    table: InputTable, patterns: Mapping[str, str], needed: Collection[str]
) -> dict[str, str]:
    """By its proper name, each column that is there. `patterns` has other `key`s for each name."""
    found: dict[str, str] = {}
    for name, pattern in patterns.items():
        alike = [it for it in table.columns if key(it) == key(name)]
        alike = alike or [it for it in table.columns if re.fullmatch(pattern, key(it))]
        if len(alike) > 1:
            raise InputError(f"{table.name}: {listing(map(repr, alike))} could each be {name!r}.")
        found |= dict.fromkeys([name], alike[0]) if alike else {}
    if lacking := [name for name in needed if name not in found]:
        raise InputError(
            f"{table.name} has no column {listing(map(repr, lacking))}. {its_columns(table)}"
        )
    unread = {key(it): it for it in table.columns if it not in found.values()}
    for name in patterns.keys() - found.keys():  # a slip would quietly give the default
        for near in get_close_matches(key(name), unread, 1, 0.75):
            raise InputError(
                f"{table.name} has a column {unread[near]!r}. Call it {name!r}, or remove it."
            )
    return found
