"""A survival curve from its name or from a table."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.table.input_table import Reading
from emscore.files.table.named_columns import named_columns
from emscore.files.table.options import offering_only
from emscore.files.table.values import amounts
from emscore.messages import see
from emscore.survival import LOGISTIC, Curve, checked_curve
from emscore.text import listing

_NAMES = {
    "minutes": "(response)?(time)?(in)?(min|mins|minutes?)(fromcall)?|(response)?time|t",
    "survival": "(survival|chance|probability|share|p)(of)?(survival|rate|chance|probability)?"
    "(percent|pct)?",
}


@offering_only("encoding", "decimal", "survival", instead="Do so in the survival table.")
def curve_from(
    source: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> Curve:
    """A curve's name, or a file of `minutes` and `survival`, as shares or in percent."""
    if (name := str(source).lower()) in LOGISTIC:
        return name
    if not Path(source).suffix and not Path(source).exists():
        raise InputError(
            f"{str(source)!r} is no file, and the survival curves {see('survival')} are "
            f"{listing(LOGISTIC)}."
        )
    table = read_table(source, "survival", Reading(encoding=encoding, decimal=decimal))
    columns = named_columns(table, _NAMES, _NAMES)
    time, column = columns["minutes"], columns["survival"]
    if any(unit in time.lower() for unit in ("(s)", "[s]", "sec")):
        raise InputError(f"{table.name}, column {time!r}: give minutes, not seconds.")
    minutes, texts = amounts(table, time, "time"), table.text(column)
    is_marked = texts.str.endswith("%").to_numpy(dtype=bool)
    if is_marked.any():
        table = replace(table, cells=table.cells.assign(**{column: texts.str.rstrip("% ")}))
    chance = amounts(table, column, "chance of survival")
    is_percent = "%" in column or (chance > 1).sum() > 1 or "percent" in column.lower()
    chance = np.where(is_marked | is_percent, chance / 100, chance)
    table.refuse(chance > 1, "the chance is above 1.", column, "Write it as 0.12 or 12%.")
    if len(table) < 2:
        raise InputError(f"{table.name} has one row, and a curve needs two or more.")
    order, twice, rises = np.argsort(minutes, kind="stable"), *np.zeros((2, len(table)), dtype=bool)
    twice[order[1:]], rises[order[1:]] = np.diff(minutes[order]) == 0, np.diff(chance[order]) > 0
    table.refuse(twice, "this time has a row already.", time, "Keep one.")
    table.refuse(rises, "the chance is higher than at an earlier minute.", column, "It must fall.")
    return checked_curve(zip(minutes.tolist(), chance.tolist(), strict=True))
