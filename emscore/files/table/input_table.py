"""What every file becomes: a table whose rows keep their numbers, and how it is being read."""

import codecs
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyproj import CRS

from emscore.arrays import Flags, Floats, Ints, Shapes
from emscore.errors import InputError
from emscore.files.table.dates import DATE_ORDERS
from emscore.region import Note
from emscore.text import listing

TEXT = pd.StringDtype("pyarrow")
NO_COLUMN = ("", "none")
_INVISIBLE = "\x1b\\[[0-9;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\u200b\ufeff]"
_ODD_SPACES = "[\u00a0\u2009\u202f]"


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The user's choices for one set of files, and what came to light while reading them.

    `crs`, `encoding`, `decimal` and `date_order` settle only what a file leaves open. A key of
    `columns` is a role, or a file's purpose and a role, as in "sites.lat".
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    crs: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None  # of the region, for a call log in UTC
    group_columns: str | tuple[str, ...] = ()  # of the zones file
    purpose: str = ""  # "zones", "sites", ...: of the one file that this copy serves
    skipped: Mapping[str, frozenset[int]] = field(default_factory=dict)  # rows, by purpose
    parts: dict[str, list[str]] = field(default_factory=dict)  # sheets or layers, by purpose
    part_read: dict[str, str] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    found: dict[str, dict[str, str]] = field(default_factory=dict)  # file -> role -> column
    decimal_guessed: set[str] = field(default_factory=set)  # the files that have a note on it
    middles: list[tuple[float, float]] = field(default_factory=list)  # each file's, in degrees
    site_of_station: dict[str, str] = field(default_factory=dict)  # by the stations file's id

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ',', not {self.decimal!r}.")
        if self.date_order not in (None, *DATE_ORDERS):
            raise InputError(f"The date order is dmy, mdy or ymd, not {self.date_order!r}.")
        try:
            b"a".decode(codecs.lookup(self.encoding or "utf-8").name, "ignore")
        except (LookupError, UnicodeError):
            raise InputError(
                f"{self.encoding!r} is not an encoding. Give a name such as cp1252 or cp1250."
            ) from None

    def for_file(self, purpose: str) -> "Reading":
        """With that file's own choices of columns. What comes to light is still shared."""
        own = {
            role.partition(".")[2]: name
            for role, name in self.columns.items()
            if role.startswith(f"{purpose}.")
        }
        return replace(self, purpose=purpose, columns={**self.columns, **own})

    def note(self, text: str, *, warning: bool = False, topic: str = "") -> None:
        if (note := Note(text, warning, topic)) not in self.notes:
            self.notes.append(note)

    def warn(self, text: str) -> None:
        self.note(text, warning=True)


class RowError(InputError):
    """A fault in certain rows. It carries all of their numbers, for a preview to mark."""

    def __init__(
        self, cause: str, rows: Sequence[int] = (), column: str | None = None, fix: str = ""
    ) -> None:
        super().__init__(f"{cause} {fix}" if fix else cause)
        self.rows, self.column, self.cause = tuple(rows), column, cause
        self.purpose = ""
        self.skippable: tuple[int, ...] = ()  # the rows without which the fault is gone


@dataclass(frozen=True, eq=False, kw_only=True)
class InputTable:
    """The index of `cells` holds the row numbers that the user sees in the file.

    A cell is text as it was written, unless the format itself stores it as a number.
    """

    name: str
    cells: pd.DataFrame
    reading: Reading
    row_word: str = "row"
    header: tuple[str, ...] = ()  # the column names as written, blanks and repeats included
    positions: tuple[int, ...] = ()  # of the columns, in a text file or a sheet
    head: pd.DataFrame | None = None  # the first rows in full, where `cells` lacks columns
    separator: str | None = None  # of a text file
    shapes: Shapes | None = None
    ends: tuple[Floats, Floats] | None = None  # where a router put its sources and destinations
    crs: CRS | None = None  # only where the file states one

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def columns(self) -> list[str]:
        return list(self.cells.columns)

    @property
    def rows(self) -> Ints:
        return np.asarray(self.cells.index, dtype=np.int64)

    def text(self, column: str) -> pd.Series:
        """A column as trimmed text, empty where there is no value."""
        return cleaned(self.cells[column])

    def only(self, keep: Flags) -> "InputTable":
        if keep.all():
            return self
        shapes = None if self.shapes is None else self.shapes[keep]
        return replace(self, cells=self.cells[keep], shapes=shapes)

    def without_skipped(self) -> "InputTable":
        return self.only(~np.isin(self.rows, list(self.reading.skipped.get(self.purpose, ()))))

    @property
    def purpose(self) -> str:
        return self.reading.purpose

    def where(self, marked: Flags) -> str:
        """'line 4', or 'lines 4, 9 and 12'."""
        rows = self.rows[marked]
        return f"{self.row_word}{'s' * (len(rows) > 1)} {listing(rows.tolist(), most=5)}"

    @property
    def found(self) -> dict[str, str]:
        """By role, the columns that were settled so far."""
        return self.reading.found.get(self.name, {})

    def use(self, role: str, column: str) -> str:
        self.reading.found.setdefault(self.name, {})[role] = column
        return column

    def is_declined(self, role: str) -> bool:
        """Whether the user said that no column plays this role."""
        return self.reading.columns.get(role, "?").casefold() in NO_COLUMN

    def refuse(self, marked: Flags, problem: str, column: str | None = None, fix: str = "") -> None:
        """Raise the `fault`, if any row is marked."""
        if marked.any():
            raise self.fault(marked, problem, column, fix)

    def fault(
        self,
        marked: Flags,
        problem: str,
        column: str | None = None,
        fix: str = "",
        skip: Flags | None = None,
    ) -> RowError:
        """The error for bad rows, which the user may have left out (or just `skip` of them).

        The note on rows left out gives the `problem` without the `fix`. Where most rows are bad,
        the fault lies with a column or a setting, and none may be left out.
        """
        error = self.doubt(marked, problem, column, fix)
        skip = marked if skip is None else skip
        if 2 * skip.sum() <= len(self):
            error.purpose, error.skippable = self.purpose, tuple(self.rows[skip].tolist())
        return error

    def doubt(
        self, marked: Flags, problem: str, column: str | None = None, fix: str = ""
    ) -> RowError:
        """An error that only the user can settle. With a column, it shows the rows' values."""
        place = f"{self.name}, {self.where(marked)}"
        if column is not None:
            values = cleaned(self.cells[column][marked].iloc[:5]).unique()
            shown = ", ".join(repr(value[:40]) if value else "empty" for value in values)
            place += f", column {column!r} ({shown})"
        return RowError(f"{place}: {problem}", self.rows[marked].tolist(), column, fix)

    def note(self, text: str, *, warning: bool = False) -> None:
        self.reading.note(f"{self.name}: {text}", warning=warning)

    def warn(self, text: str) -> None:
        self.note(text, warning=True)


def clean(value: object) -> str:
    """One cell as trimmed text. A whole number has no '.0', whatever type stored it."""
    text = re.sub(_ODD_SPACES, " ", re.sub(_INVISIBLE, "", written(value)))
    return unicodedata.normalize("NFC", text).strip()


def written(value: object) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else str(value).removesuffix(".0")
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value)


def cleaned(cells: pd.Series) -> pd.Series:
    """`clean` for a whole column, without a Python call per cell where it holds text."""
    if not isinstance(cells.dtype, pd.StringDtype):
        codes, values = pd.factorize(cells.map(written) if cells.dtype == object else cells)
        words = pd.array([*map(clean, values), ""], dtype=TEXT)  # a missing value has code -1
        return pd.Series(words[codes], index=cells.index)
    text = pc.fill_null(pa.array(cells), "")
    if not pc.all(pc.ascii_is_printable(text)).as_py():
        return cleaned(cells.astype("category"))
    return pd.Series(pd.array(pc.ascii_trim_whitespace(text), dtype=TEXT), index=cells.index)


def padded(rows: Mapping[int, Sequence[object]], dtype: object) -> pd.DataFrame:
    """Rows by their numbers, as a grid in which a cell past the end of its row is missing."""
    width = max(map(len, rows.values()), default=0)
    cells = [[*row, *[None] * (width - len(row))] for row in rows.values()]
    return pd.DataFrame(cells, index=np.array(list(rows), dtype=np.int64), dtype=dtype)


def distinct_names(header: Sequence[str]) -> list[str]:
    """Column names in which a blank is 'column 3' and a repeat is 'name (2)'."""
    names: dict[str, None] = {}
    copies: dict[str, int] = {}
    for position, given in enumerate(header, 1):
        name = stem = given or f"column {position}"
        while name in names:
            copies[stem] = copies.get(stem, 1) + 1
            name = f"{stem} ({copies[stem]})"
        names[name] = None
    return list(names)
