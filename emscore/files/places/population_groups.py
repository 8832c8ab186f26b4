"""Population groups, from columns of the zones file."""

import re
from collections.abc import Iterable

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.table.columns import column_like, its_columns
from emscore.files.table.ids import nearly_alike
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import amounts
from emscore.messages import see

MOST_LABELS = 20
_PERCENT = re.compile(r"%|percent|(?<![a-z])pct(?![a-z])", re.IGNORECASE)


def read_groups(table: InputTable, demand: Floats, *, has_demand: bool) -> dict[str, Floats]:
    """By group, how many of it each row has. A column holds counts, shares or labels."""
    groups: dict[str, Floats] = {}
    for column in _columns(table, table.reading.group_columns):
        text = table.text(column)
        of_demand = True
        if text[text != ""].str.contains(r"[^\W\d_eE]").mean() > 0.5:
            found, holds = _by_label(table, column, demand), "labels: each is a group"
        else:
            values = amounts(table, column, "group's size")
            if _PERCENT.search(column):
                table.refuse(values > 100, "a percentage cannot be above 100.", column)
                found, holds = {column: values * demand / 100}, "percentages of the demand"
            elif (values <= 1).all():
                found, holds = {column: values * demand}, "shares of the demand"
            else:
                found, holds, of_demand = {column: values}, "counts", False
        if not any(it.any() for it in found.values()):
            raise InputError(
                f"{table.name}: the group in column {column!r} has nobody in it. Leave it out "
                f"{see('group_columns')}."
            )
        by_rows = of_demand and not has_demand
        unweighted = " With no demand column, each row counts 1." * by_rows
        table.note(f"the group column {column!r} holds {holds}.{unweighted}", warning=by_rows)
        groups |= found
    return groups


def _columns(table: InputTable, wanted: str | Iterable[str]) -> list[str]:
    """A name with a comma in it is taken whole if the file has such a column."""
    items = [wanted] if isinstance(wanted, str) else wanted
    names = [it for item in items for it in ([item] if item in table.columns else item.split(","))]
    columns = []
    for name in filter(None, map(str.strip, names)):
        column = name if name in table.columns else column_like(table, name)
        if column is None:
            raise InputError(
                f"{table.name} has no column {name!r} for a population group "
                f"{see('group_columns')}. {its_columns(table)}"
            )
        columns.append(column)
    return list(dict.fromkeys(columns))


def _by_label(table: InputTable, column: str, demand: Floats) -> dict[str, Floats]:
    text = table.text(column).replace("", "not given")
    labels = sorted(set(text))
    if len(labels) > MOST_LABELS:
        raise InputError(
            f"{table.name}: column {column!r} has {len(labels):,} different labels, and at most "
            f"{MOST_LABELS} can be groups {see('group_columns')}. Use it as the district instead."
        )
    if alike := nearly_alike(labels):
        table.warn(
            f"the labels {alike} in {column!r} are spelled nearly alike, and count as "
            "different groups. Spell them the same if they are not."
        )
    return {f"{column}: {it}": demand * (text == it).to_numpy(dtype=bool) for it in labels}
