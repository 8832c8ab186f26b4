"""Numbers and yes-or-no values, as people write them."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from emscore.arrays import Flags, Floats, Ints
from emscore.errors import InputError
from emscore.files.table.input_table import InputTable, cleaned
from emscore.messages import see

_MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
INFINITE = ("inf", "+inf", "infinity", "∞")
NO_VALUE = _MISSING + INFINITE
_YES = ("yes", "y", "true", "t", "1", "1.0", "x", "ja", "oui", "si", "sí", "áno", "ano", "wahr")
_NO = ("no", "n", "false", "f", "0", "0.0", "nein", "non", "nie", "ne", "falsch", *_MISSING)
_EITHER_WAY = r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}"
TELLING_LETTERS = 120
_MOST_VEHICLES = 1_000_000


def _spelling(decimal: str, thousands: str) -> str:
    grouped = rf"[1-9][0-9]{{0,2}}([{thousands} '’][0-9]{{3}})+"
    lakhs = rf"[1-9][0-9]?([{thousands}][0-9]{{2}})+[{thousands}][0-9]{{3}}"
    whole = rf"([0-9]+|{grouped}|{lakhs})" if decimal == "." else rf"([0-9]+|{grouped})"
    return rf"[+-]?({whole}([{decimal}][0-9]*)?|[{decimal}][0-9]+)(e[+-]?[0-9]+)?"


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def numbers(table: InputTable, column: str, *, degrees: bool = False) -> Floats:
    """NaN where a cell is empty. `degrees` have no thousands, so 48,157 is never in doubt."""
    cells = table.cells[column]
    if pd.api.types.is_numeric_dtype(cells):
        return np.array(cells.to_numpy(dtype=float, na_value=np.nan))
    if isinstance(cells.dtype, pd.StringDtype) and (plain := _plain_numbers(cells)) is not None:
        return plain
    values = np.full(len(cells), np.nan)
    text = _tidy(cleaned(cells))
    stored = np.zeros(len(cells), dtype=bool)
    if cells.dtype == object:
        stored = np.array([type(cell) in (int, float) for cell in cells], dtype=bool)
        values[stored] = cells[stored].to_numpy(dtype=float)
    values[flags_of(text.isin(INFINITE))] = np.inf
    spelled = ~stored & ~flags_of(text.isin(NO_VALUE))
    if degrees:
        text = text.str.replace(",", ".").str.removesuffix("°")
    mark = _decimal_mark(table, column, text.where(spelled, "0"), degrees)
    digits = text[spelled].str.replace(f"[^-+0-9e{mark}]", "", regex=True).str.replace(",", ".")
    values[spelled] = pc.cast(pa.array(digits), pa.float64()).to_numpy(zero_copy_only=False)
    return values


def amounts(table: InputTable, column: str, what: str, *, empty: float | None = None) -> Floats:
    """Finite numbers, 0 or more. An empty cell is a fault unless `empty` stands in for it."""
    values = numbers(table, column)
    missing = np.isnan(values)
    if empty is None:
        table.refuse(missing, f"the {what} is missing.", column, "Fill it in, with 0 for none.")
    table.refuse(values < 0, f"the {what} is negative.", column, "Give 0 or more.")
    if empty != np.inf:
        table.refuse(np.isinf(values), f"the {what} is infinite.", column, "Give a number.")
    return np.where(missing, empty or 0.0, values)


def counts(table: InputTable, column: str, what: str, *, empty: float | None = None) -> Floats:
    values = amounts(table, column, what, empty=empty)
    odd = (values != np.floor(values)) | (np.isfinite(values) & (values > _MOST_VEHICLES))
    table.refuse(odd, f"the {what} must be a whole number, a million at most.", column)
    return values


def vehicle_counts(table: InputTable, column: str, *, empty: float | None) -> Ints:
    """A column of numbers, or of yes for one vehicle and no for none."""
    words = _words(table, column)
    if words.isin(_YES + _NO).all() and not words.isin(("0", "1", "0.0", "1.0", *_MISSING)).all():
        return flags(table, column).astype(np.int64)
    vehicles = counts(table, column, "number of vehicles", empty=empty).astype(np.int64)
    if vehicles.sum() > _MOST_VEHICLES:
        raise InputError(f"{table.name}: {column!r} adds up to over a million vehicles. Check it.")
    return vehicles


def flags(table: InputTable, column: str) -> Flags:
    """Yes or no; an empty cell is no."""
    words = _words(table, column)
    unclear = ~flags_of(words.isin(_YES + _NO))
    table.refuse(unclear, "this is neither yes nor no.", column, "Write yes, no, 1 or 0.")
    return flags_of(words.isin(_YES))


def holds_flags(table: InputTable, column: str) -> bool:
    return bool(_words(table, column).isin(_YES + _NO).all())


def flags_of(tests: pd.Series) -> Flags:
    return np.array(tests.to_numpy(dtype=bool, na_value=False))


def holds_numbers(table: InputTable, column: str, rows: int = 200) -> bool:
    """Whether most of a column's first values are numbers."""
    text = _tidy(cleaned(table.cells[column].iloc[:rows]))
    text = text[~text.isin(NO_VALUE)]
    return bool(2 * text.str.fullmatch("|".join(_SPELLINGS.values())).sum() > len(text))


def first_values(table: InputTable, column: str, rows: int = 200) -> list[str]:
    """To tell what a column holds. Each is cut short, since a pattern is slow on a long text."""
    text = cleaned(table.cells[column].iloc[:rows]).tolist()
    return [it[:TELLING_LETTERS] for it in text if it.lower() not in NO_VALUE]


def _words(table: InputTable, column: str) -> pd.Series:
    return _tidy(table.text(column)).str.removesuffix(".")


def _tidy(text: pd.Series) -> pd.Series:
    plain = pd.array(pc.utf8_normalize(pa.array(text), "NFKC"), dtype=text.dtype)
    return pd.Series(plain, index=text.index).str.lower().str.replace("[\u2212–]", "-", regex=True)


def _plain_numbers(cells: pd.Series) -> Floats | None:
    """The fast way, for a column that a program wrote and that can be read in one way only."""
    text = pa.array(cells)
    start = [cell for cell in text[:100].to_pylist() if cell and "." in cell]
    clear = any(not re.fullmatch(_EITHER_WAY, cell) for cell in start)
    if not clear and pc.any(pc.match_substring(text, ".")).as_py():
        return None
    try:
        return as_floats(text)
    except pa.ArrowInvalid:
        return None


def as_floats(text: pa.Array) -> Floats:
    """Numbers as a program writes them, with NaN for empty text."""
    values = pc.cast(pc.if_else(pc.equal(text, ""), None, text), pa.float64())
    return np.array(values.to_numpy(zero_copy_only=False))


def _evidence(text: pd.Series) -> tuple[Flags, Flags]:
    """Which values make sense with a decimal point, and which with a decimal comma."""
    point, comma = (flags_of(text.str.fullmatch(_SPELLINGS[mark])) for mark in ".,")
    return point, comma


def _decimal_mark(table: InputTable, column: str, text: pd.Series, degrees: bool) -> str:
    point, comma = _evidence(text)
    neither = ~point & ~comma
    table.refuse(neither, "this is not a number.", column, "Write digits only, with no unit.")
    if not point.all() and not comma.all():
        fewer = min(~point, ~comma, key=np.count_nonzero)
        problem = "this column mixes decimal points and decimal commas. Use one of them throughout."
        raise table.doubt(fewer, problem, column)
    unclear = flags_of(text.str.fullmatch(_EITHER_WAY))
    if degrees or not (point.all() and comma.all() and unclear.any()):
        return "." if point.all() else ","
    return table.reading.decimal or _mark_from_file(table, column, text, unclear)


def _mark_from_file(table: InputTable, column: str, text: pd.Series, unclear: Flags) -> str:
    """Settle a column that holds nothing but values such as 1.234, by the rest of the file."""
    value = str(text[unclear].iloc[0])
    as_decimal, as_whole = value.replace(",", "."), re.sub("[.,]", "", value)
    # Commas between cells mean a decimal point, unless 987 stands beside 1.234.
    by_commas = table.separator == "," and "." in value
    if by_commas and not text.str.fullmatch("[1-9][0-9]{2}").any():
        return "."
    sample = table.cells.iloc[:200, :50].to_numpy(dtype=object).ravel()
    written = pd.Series([cell for cell in sample if isinstance(cell, str)], dtype=object)
    point, comma = _evidence(cleaned(written))
    points, commas = (point & ~comma).any(), (comma & ~point).any()
    if points == commas and not by_commas:
        raise table.doubt(
            unclear,
            f"{value} could mean {as_whole} or {as_decimal}. Say which mark is the decimal one "
            f"{see('decimal=.', 'decimal=,')}, or save the numbers without thousands separators.",
            column,
        )
    mark = "," if commas and not points else "."
    if table.name not in table.reading.decimal_guessed:
        table.reading.decimal_guessed.add(table.name)
        table.note(
            f"going by the rest of the file, {value} in column {column!r}, {table.row_word} "
            f"{table.rows[unclear][0]} is "
            f"{'a number with decimals' if mark in value else as_whole}. If not, say which mark "
            f"is the decimal one {see('decimal')}.",
            warning=mark in value,
        )
    return mark
