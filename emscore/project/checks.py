"""Whether a record holds together. A file may have been edited, or made by another program."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass
from functools import cache
from numbers import Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from emscore.day_parts import DAY_PARTS
from emscore.models.catalogue import MODELS
from emscore.project.project import Project
from emscore.region import Places, Region, Roads

# PROJ also takes definitions that name files and addresses to read. These have no room for one.
_CRS = re.compile(
    r"EPSG:\d+|\+proj=\w+( \+((lat|lon|x|y|k)_\w+|datum|ellps|units|zone)=[\w.-]+| \+no_defs)*"
)


def check_fields(kind: type, fields: Mapping[str, Any]) -> None:
    hints = _hints(kind)
    for name, value in fields.items():
        if not _fits(value, hints[name]):
            raise ValueError(f"{kind.__name__}.{name} holds the wrong kind of value")
        is_settings = name in ("settings", "parameters", "suggested")
        if is_settings and any(isinstance(value.get(key), str) for key in _shape_names()):
            raise ValueError("a setting names a file, and must hold the shapes themselves")


def _shape_names() -> set[str]:
    return {it.name for model in MODELS.values() for it in model.parameters if it.kind == "shapes"}


def check_record(record: object) -> None:
    if isinstance(record, Places):
        _check_lengths(record, len(record), "names", "xy_km", "demand", "load", "districts")
        _check_lengths(record, len(record), "shapes", "today", "required", "forbidden")
        _check_lengths(record, len(record), "open_cost", "close_cost", "existing")
        if (cells := getattr(record, "call_cells", None)) is not None and not (
            cells.shape[1:] == (4,)
            and np.isfinite(cells).all()
            and np.isin(cells[:, 2], np.arange(len(record))).all()
            and (cells[:, 3] > 0).all()
        ):
            raise ValueError("the places of the calls do not match the zones")
        if (parts := getattr(record, "day_parts", None)) is not None and not (
            parts.shape == (len(record), len(DAY_PARTS)) and ((parts > 0) & (parts < 1e9)).all()
        ):
            raise ValueError("the calls by part of the day do not match the zones")
        if any(len(sizes) != len(record) for sizes in getattr(record, "groups", {}).values()):
            raise ValueError("a population group does not match the zones")
    elif isinstance(record, Roads):
        _check_lengths(record, len(record.start), "end", "two_way", "length_km", "classes")
        _check_lengths(record, len(record.start), "posted_kmh", "lines", "top_kmh")
        for ends in (record.start, record.end):
            if ((ends < 0) | (ends >= len(record.junction_xy_km))).any():
                raise ValueError("a road ends at a junction that does not exist")
        if (closed := record.closed) is not None and not (
            closed.shape[1:] == (3,) and np.isin(closed[:, 0], np.arange(len(record.start))).all()
        ):
            raise ValueError("a closure names a road that does not exist")
        for turn in (*record.banned_turns, *record.forced_turns):
            links = 2 * len(record.start)
            if len(turn) < 2 or not all(isinstance(it, int) and 0 <= it < links for it in turn):
                raise ValueError("a turn restriction names a road that does not exist")
    elif isinstance(record, Project):
        steps = record.what_if
        if steps and (steps[0].start is None or steps[0].is_undone):
            raise ValueError("the what-if edits have no start")
    elif isinstance(record, Region):
        tables = [record.minutes, *([record.matrix.values] if record.matrix else [])]
        if record.matrix and record.matrix.half_width is not None:
            tables.append(record.matrix.half_width)
        if any(table.shape != (len(record.zones), len(record.sites)) for table in tables):
            raise ValueError("the travel times do not match the zones and sites")
        if record.crs is not None and not _CRS.fullmatch(record.crs):
            raise ValueError("the coordinate system is not one that this program writes")


def _check_lengths(record: object, length: int, *names: str) -> None:
    for name in names:
        if (values := getattr(record, name, None)) is not None and len(values) != length:
            raise ValueError(f"{type(record).__name__}.{name} has the wrong length")


@cache
def _hints(kind: type) -> dict[str, Any]:
    return get_type_hints(kind)


def _fits(value: Any, hint: Any) -> bool:
    """As loose as Python is: any number for a number, and any sequence for a sequence."""
    origin, arguments = get_origin(hint) or hint, get_args(hint)
    if origin in (Union, UnionType):
        return any(_fits(value, option) for option in arguments)
    if origin is Literal:
        return value in arguments
    if origin in (int, float, bool):
        return isinstance(value, Real | np.bool_)
    if origin in (tuple, list, Sequence):
        if not isinstance(value, tuple | list | range | np.ndarray):
            return False
        alike = len(arguments) == 1 or ... in arguments
        return not alike or all(_fits(item, arguments[0]) for item in value)
    if origin in (dict, Mapping):
        return isinstance(value, Mapping) and all(
            _fits(key, arguments[0]) and _fits(item, arguments[1]) for key, item in value.items()
        )
    if origin in (str, NoneType, np.ndarray) or is_dataclass(origin):
        return isinstance(value, origin)
    return True
