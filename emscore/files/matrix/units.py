"""The unit of a matrix, and whether its values make sense in it."""

import re

import numpy as np

from emscore.arrays import Floats
from emscore.files.matrix.long_columns import measure_of
from emscore.files.matrix.read import TravelTable
from emscore.files.table.long_names import PER_MINUTE, UNIT_NAMES, unit_in, words
from emscore.messages import see
from emscore.text import amount, percent

# How many make a minute or a kilometre.
MATRIX_UNITS = {"min": 1.0, "s": 60.0, "h": 1 / 60, "km": 1.0, "m": 1000.0, "mi": 1 / 1.609344}
_LONG_DRIVE, _SHORT_DRIVE, _SHORT_THROUGHOUT = 90, 0.5, 3  # minutes or kilometres
_SAMPLE_ZONES = 2000


def unit_of_matrix(matrix: TravelTable, given: str) -> str:
    """Minutes are the default, so a column that names another unit overrules them."""
    named = unit_in(matrix.value_name)
    if matrix.in_minutes:
        return "min"
    if given != "min" or named == "min" or named not in MATRIX_UNITS:
        return given
    matrix.table.note(
        f"read {matrix.value_name!r} in {UNIT_NAMES[named]}, as its name says. You can choose "
        f"another unit {see('matrix_unit')}."
    )
    return named


def check_values(matrix: TravelTable, values: Floats, unit: str) -> None:
    """`values` are in minutes or kilometres by now, with zones in rows."""
    some = values[:: len(values) // _SAMPLE_ZONES + 1]
    doubt = ("" if matrix.in_minutes else _doubt_by_name(matrix, unit)) or _doubt_by_size(
        some, unit
    )
    is_confirmed = unit != "min" and unit_in(matrix.value_name) == unit
    if doubt and not is_confirmed:
        matrix.table.warn(
            f"the values were read in {unit}, but {doubt}. Check the unit {see('matrix_unit')}."
        )
    zeros = int((some == 0).sum())
    if zeros > max(*some.shape, some.size / 20):  # more than one for each zone or site
        matrix.table.warn(
            f"{percent(zeros / some.size)} of its values are 0, and count as no time at all. If 0 "
            "stands for no route, leave those cells empty."
        )


def _doubt_by_name(matrix: TravelTable, unit: str) -> str:
    # A wide matrix has no column to name its unit, but the file's name may.
    label = matrix.value_name or matrix.table.name
    name = matrix.value_name or "of " + re.sub(r"\b\w\b", "", words(label))
    named, measure = unit_in(name), measure_of(name)
    # Under a file's name, 'times' may be loose talk for distances.
    is_other = measure == "distance" if unit in PER_MINUTE else measure == "time" and name == label
    if (named and named != unit) or is_other:
        return f"the {'column' if matrix.value_name else 'file'} is called {label!r}"
    return ""


def _doubt_by_size(values: Floats, unit: str) -> str:
    real = np.where(values > 0, values, np.inf)  # a zone that is a site says nothing of the unit
    nearest = real.min(axis=1)
    if not np.isfinite(nearest).any():
        return ""
    typical = float(np.median(nearest[np.isfinite(nearest)]))
    far = float(np.quantile(real[np.isfinite(real)], 0.9))
    measure = "minutes" if unit in PER_MINUTE else "km"
    said = f"that puts a typical zone {amount(typical)} {measure} from its nearest site"
    if typical > _LONG_DRIVE or far > 10 * _LONG_DRIVE:
        return said if typical > _LONG_DRIVE else f"many are over {amount(far)} {measure}"
    if far < 1 or (unit in PER_MINUTE and typical < _SHORT_DRIVE and far < _SHORT_THROUGHOUT):
        return said + ", as if they were hours" * (unit == "min")
    return ""
