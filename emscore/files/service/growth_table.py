"""Growth from a number, or from a table of factors by zone, by district or by area."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from emscore.arrays import Flags
from emscore.changes import MOST_GROWTH, Growth
from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located
from emscore.files.table.columns import its_columns
from emscore.files.table.ids import folded
from emscore.files.table.input_table import InputTable, Reading
from emscore.files.table.named_columns import named_columns
from emscore.files.table.values import amounts, flags_of, numbers
from emscore.region import Region
from emscore.text import listing

_NAMES = {
    "factor": "(growth|demand|call)?(factor|multiplier|ratio)s?",
    "zone": "(zone|tract|area)s?(id|code|no|number)?|id",
    "district": "district(s|id|name|code)?",
}
_AS_A_FACTOR = "Write 1.2 for a fifth more."
_SUSPECT = 5  # a factor this large may have been meant in percent


def growth_in(source: float | str | Path, region: Region, reading: Reading) -> tuple[Growth, ...]:
    if not isinstance(source, str | Path) or re.fullmatch(r"[-+]?[\d.]*\d", str(source)):
        try:
            factor = float(str(source))
        except ValueError:
            raise InputError(f"{source!r} is not a factor. {_AS_A_FACTOR}") from None
        return (Growth(factor),)
    if re.fullmatch(r"[-+]?[\d.,]+ ?%?", str(source)):
        raise InputError(f"{str(source)!r} is not a factor. {_AS_A_FACTOR}")
    table = read_table(source, "growth", reading)
    columns = named_columns(table, _NAMES, ("factor",))
    factors = _factors(table, columns.pop("factor"))
    if not columns:
        return _by_area(located(table), factors)
    zones, blank = region.zones, np.full(len(table), "")
    zone, district = (
        table.text(columns[it]).to_numpy(dtype=str) if it in columns else blank
        for it in ("zone", "district")
    )
    district = np.where(zone == "", district, "")  # beside a zone, it only says where that lies
    table.refuse((zone == "") & (district == ""), "the zone or district is missing.")
    ids = _matched(table, zone, "zone", columns, zones.ids, zones.labels)
    known = sorted(set(zones.districts or ()))
    districts = _matched(table, district, "district", columns, known, known)
    by_factor = defaultdict(list)
    for id_, factor in zip(ids, factors, strict=True):
        if id_:
            by_factor[factor].append(id_)
    return (
        *(Growth(factor, zones=tuple(its)) for factor, its in by_factor.items()),
        *(Growth(factor, district=it) for it, factor in zip(districts, factors, strict=True) if it),
    )


def _factors(table: InputTable, column: str) -> list[float]:
    if re.search("%|percent", column, re.IGNORECASE):
        raise InputError(f"{table.name}, column {column!r}: give no percentages. {_AS_A_FACTOR}")
    in_percent = flags_of(table.text(column).str.contains("%"))
    table.refuse(in_percent, "a percentage could be the growth or the total.", column, _AS_A_FACTOR)
    empty = np.isnan(numbers(table, column))
    table.refuse(empty, "the factor is missing.", column, "Fill it in, with 1 for no change.")
    factors = amounts(table, column, "factor")
    table.refuse(factors > MOST_GROWTH, "the factor is too large.", column, _AS_A_FACTOR)
    if (factors >= _SUSPECT).all() or (factors < 0.5).all():
        how = f"{factors.min():g}" + f" to {factors.max():g}" * bool(np.ptp(factors))
        table.warn(f"demand is multiplied by {how}. Is that meant? {_AS_A_FACTOR}")
    return list(factors.tolist())


def _by_area(table: InputTable, factors: Sequence[float]) -> tuple[Growth, ...]:
    if table.shapes is None:
        raise InputError(
            f"{table.name} needs a column 'zone' or 'district', or polygons. {its_columns(table)}"
        )
    table.refuse(shapely.get_dimensions(table.shapes) < 2, "an area of growth must be a polygon.")
    return tuple(Growth(factor, area=it) for factor, it in zip(factors, table.shapes, strict=True))


def _matched(
    table: InputTable,
    texts: np.ndarray,
    noun: str,
    columns: dict[str, str],
    ids: Sequence[str],
    labels: Sequence[str],
) -> list[str]:
    """Each row's id, or '' for a blank. An id as it is comes first, then any that is no doubt."""
    loose = defaultdict(set)
    for id_, label in zip(ids, labels, strict=True):
        loose[_loosely(id_)].add(id_)
        loose[_loosely(label)].add(id_)
    exact = {"", *ids}
    alike = [{it} if it in exact else loose[_loosely(it)] for it in texts.tolist()]
    unknown: Flags = np.array([len(it) != 1 for it in alike])
    known = f"It has {listing(map(repr, ids), most=5) or 'none'}."
    table.refuse(unknown, f"the region has no such {noun}.", columns.get(noun), known)
    found = [min(it) for it in alike]
    uses = Counter(filter(None, found))
    twice: Flags = np.array([uses[it] > 1 for it in found])
    table.refuse(twice, f"this {noun} has more than one row.", columns.get(noun), "Keep one.")
    return found


def _loosely(text: str) -> str:
    """A spreadsheet drops an id's zeros at the front, or adds some after the point."""
    if re.fullmatch(r"\d+(\.\d+)?", text):
        return (text.rstrip("0").rstrip(".") if "." in text else text).lstrip("0") or "0"
    return folded(text)
