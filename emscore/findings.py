"""What a model or an analysis has to show beyond the scorecard, in forms that any page can draw.

Each has a `key`, under which `--json` prints it. Texts are plain, in a planner's words.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from emscore.arrays import Floats, Shapes

Cell: TypeAlias = str | int | float | None


@dataclass(frozen=True, kw_only=True)
class Figure:
    """One number with its meaning.

    Attributes:
        key: Its name in `--json`.
        label: What to call it.
        value: The number itself, unrounded.
        text: The value as it is shown, with its unit.
        meaning: A sentence that explains it.
    """

    key: str
    label: str
    value: Cell
    text: str
    meaning: str


@dataclass(frozen=True)
class Entry:
    """A table's cell that has more to show than its text.

    Attributes:
        text: What it says.
        change: A remark beside it, such as the change from today.
        tone: Whether that remark is "good" or "bad" news.
        best: Whether it is marked as the best of its row.
        meaning: An explanation, shown on pointing at it.
    """

    text: str
    change: str = ""
    tone: Literal["good", "bad", ""] = ""
    best: bool = False
    meaning: str = ""


@dataclass(frozen=True, kw_only=True)
class Table:
    """Rows under headings, for a page, a terminal, a report or a sheet.

    Attributes:
        key: Its name in `--json`, and its sheet's.
        title: Its heading.
        columns: The columns' headings, with their units.
        rows: The cells. Numbers are shown as they are, so round them. None is shown as a dash.
        caption: A sentence that explains it.
        word_columns: The positions of the columns that hold words, not figures. By default, those
            without numbers.
    """

    key: str = ""
    title: str = ""
    columns: tuple[str, ...]
    rows: Sequence[Sequence[Cell | Entry]]
    caption: str = ""
    word_columns: tuple[int, ...] | None = None


@dataclass(frozen=True)
class Series:
    """One line, or one set of points or bars, of a chart.

    Attributes:
        label: Its name in the legend.
        x: Numbers, or for bars their names.
        y: A number for each.
        mark: How it is drawn.
        texts: Written beside the points, which a line then joins in their order.
    """

    label: str
    x: Sequence[float] | Sequence[str]
    y: Sequence[float]
    mark: Literal["line", "steps", "dashes", "points", "bars"] = "line"
    texts: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Chart:
    """Series on one pair of axes.

    Attributes:
        key: Its name in `--json`. With `_by_week_hour` at its end, x counts the hours from the
            start of Monday, and is drawn as days.
        title: Its heading.
        x_label: With its unit.
        y_label: With its unit.
        series: What is drawn.
        caption: A sentence on how to read it.
    """

    key: str
    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    caption: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class ZoneValues:
    """A figure for every zone, which the map offers as a shading.

    Attributes:
        key: Its name in `--json` and the exports. With `_share` at its end, it is a percentage.
        title: Its name in the legend.
        values: In the zones' order, NaN where a zone has none.
        better: Which end is drawn as good.
        ends: Where the classes meet, at most four. By default they follow the values.
    """

    key: str
    title: str
    values: Floats
    better: Literal["higher", "lower"]
    ends: tuple[float, ...] | None = None

    @property
    def kind(self) -> Literal["share", "amount"]:
        """How its values are written."""
        return "share" if self.key.endswith("_share") else "amount"


@dataclass(frozen=True, eq=False, kw_only=True)
class Sketch:
    """Shapes that a model draws for itself, on the map and in the GIS exports.

    Attributes:
        key: The map's layer.
        shapes: In kilometres on the region's plane.
        kinds: For each shape, one of the styles in `render/map/sketches.py`.
        labels: What each shape says on pointing at it.
        values: A number for each shape.
    """

    key: str
    shapes: Shapes
    kinds: tuple[str, ...]
    labels: tuple[str, ...]
    values: Floats


Finding: TypeAlias = Figure | Table | Chart | ZoneValues | Sketch


def findings_as_json(findings: Iterable[Finding], zone_ids: Sequence[str]) -> dict[str, Any]:
    def content(finding: Finding) -> Any:
        match finding:
            case Figure():
                return _plain(finding.value)
            case Table():
                return [_record(finding.columns, row) for row in finding.rows]
            case Chart():
                return {
                    series.label: [
                        [_plain(x), _plain(y)] for x, y in zip(series.x, series.y, strict=True)
                    ]
                    for series in finding.series
                }
            case ZoneValues():
                return _record(zone_ids, finding.values)

    return {it.key: content(it) for it in findings if not isinstance(it, Sketch)}


def _record(names: Iterable[str], values: Iterable[Any]) -> dict[str, Any]:
    return dict(zip(names, map(_plain, values), strict=True))


def _plain(value: Any) -> Any:
    if isinstance(value, Entry):
        return value.text
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not math.isfinite(value) else value
