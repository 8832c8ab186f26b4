"""Kinds of vehicle from a table."""

import re
import unicodedata
from dataclasses import replace
from pathlib import Path

import numpy as np

from emscore.files.formats.read import read_table
from emscore.files.places.units import at_row, unguarded
from emscore.files.table.ids import filled_ids
from emscore.files.table.input_table import InputTable, Reading
from emscore.files.table.named_columns import named_columns
from emscore.files.table.options import offering_only
from emscore.files.table.values import flags, flags_of, numbers
from emscore.units import VehicleKind

_NAMES = {
    "kind": "name|(unit|vehicle)?(kind|type)|vehicle",
    "speed_factor": "(relative)?speed(ratio|multiplier)?",
    "transports": "(can)?(transport|carry|carries|conveys?)(s?patients?)?|transporting",
    "priorities": "priority|answers",
    "hourly_cost": "(cost|price|rate)(per|an)(unit)?hour|hourly(rate|price)|cost",
    "service_minutes": "(busy|service)(minutes|time)",
}


@offering_only("encoding", "decimal", instead="Do so in the file of kinds.")
def read_kinds(
    path: str | Path, *, encoding: str | None = None, decimal: str | None = None
) -> tuple[VehicleKind, ...]:
    """Read the kinds of vehicle from a table. The keyword `kinds` also takes the path itself.

    Args:
        path: A row for each `kind`. These may be left out or empty: `speed_factor` (1),
            `transports` (yes), `priorities` (all; or a list, or "top"), `hourly_cost` and
            `service_minutes`.
        encoding: Of a text file that is not UTF-8 or UTF-16, such as "cp1250". Default: a guess.
        decimal: "." or ",", for numbers that could be read with either. Default: as the file shows.

    Returns:
        The kinds in the file's order.

    Raises:
        InputError: The file cannot be read, a kind comes twice, or a value is out of its range.
            The message names the row.
    """
    return kinds_in(read_table(path, "kinds", Reading(encoding=encoding, decimal=decimal)))


def kinds_in(table: InputTable) -> tuple[VehicleKind, ...]:
    columns = named_columns(table, _NAMES, ["kind"])
    names = filled_ids(table, columns["kind"])
    twice = flags_of(names.str.casefold().duplicated(keep=False))
    table.refuse(twice, "the kind is listed more than once.", columns["kind"], "Give it one row.")
    if column := columns.get("hourly_cost"):
        table = _without_currency(table, column)
    speed, cost, busy = (
        _numbers(table, columns.get(it))
        for it in ("speed_factor", "hourly_cost", "service_minutes")
    )
    carries, answers = np.ones(len(table), dtype=bool), [""] * len(table)
    if column := columns.get("transports"):
        blank = flags_of(table.text(column) == "")
        carries = flags(table, column) | blank
        if blank.any() and carries.all() and not blank.all():  # beside ticks, a blank may be a no
            raise table.doubt(blank, "say whether it transports.", column, "Write yes or no.")
    if column := columns.get("priorities"):
        answers = [unguarded(table, it) for it in table.text(column)]
    kinds = []
    for k, name in enumerate(names):
        with at_row(table, k):
            factor = speed[k]
            kinds.append(
                VehicleKind(
                    name=unguarded(table, name),
                    speed_factor=1.0 if factor is None else factor,
                    transports=bool(carries[k]),
                    priorities=priorities_in(answers[k]),
                    hourly_cost=cost[k],
                    service_minutes=busy[k],
                )
            )
    return tuple(kinds)


def priorities_in(text: str) -> tuple[str, ...]:
    """Empty for all. Spaces part them only where each word could be one, as in "A1 A2"."""
    if text.strip().casefold() in ("all", "any", "*"):
        return ()
    names: list[str] = []
    for item in filter(None, map(str.strip, re.split(r"[,;|/+&]|\band\b", text))):
        if span := re.fullmatch(r"(\d) ?[-–] ?(\d)", item):
            low, high = sorted(map(int, span.groups()))
            names += map(str, range(low, high + 1))
        elif all(re.fullmatch(r"[^\W\d]?\d+|\w", word) for word in item.split()):
            names += item.split() if not re.fullmatch(r"[^\W\d] \d+", item) else [item]
        else:
            names.append(re.sub(r"^(\d+)\.0+$", r"\1", item))
    return tuple(dict.fromkeys(names))


def _without_currency(table: InputTable, column: str) -> InputTable:
    def bare(cell: object) -> object:
        if not isinstance(cell, str):
            return cell
        return "".join(it for it in cell if unicodedata.category(it) != "Sc").strip()

    return replace(table, cells=table.cells.assign(**{column: table.cells[column].map(bare)}))


def _numbers(table: InputTable, column: str | None) -> list[float | None]:
    values = numbers(table, column).tolist() if column else [np.nan] * len(table)
    return [None if np.isnan(it) else it for it in values]
