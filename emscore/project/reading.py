"""Stored values back as they were. Only the types that the schema lists are ever made."""

import io
import json
import math
import re
from collections.abc import Callable
from dataclasses import fields, is_dataclass, replace
from datetime import date, datetime
from hashlib import sha256
from itertools import pairwise
from tokenize import TokenError
from typing import Any

import numpy as np
import shapely

from emscore.errors import EmsError
from emscore.geometry.nesting import is_too_deep
from emscore.messages import Message
from emscore.models.catalogue import MODELS
from emscore.plan import Result
from emscore.project import schema
from emscore.project.checks import check_fields, check_record
from emscore.project.schema import NewerError
from emscore.project.writing import FORMAT
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Scorecard, score

PART_NAME = re.compile(r"[0-9a-f]{64}\.(?:json|npy)")
# What content that is not as we wrote it can raise.
FAULTS = (
    *(ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError),
    *(NotImplementedError, SyntaxError, TokenError),  # a curved shape, an array's header
    *(EmsError, shapely.errors.ShapelyError),
)


class ForeignError(ValueError):
    """Sound, perhaps, but not ours."""


def is_intact(name: str, content: bytes) -> bool:
    return name.startswith(sha256(content).hexdigest())


class Reader:
    """`get` gives a part's content. A part that is used twice comes back as one object."""

    def __init__(self, get: Callable[[str], bytes]) -> None:
        self._get = get
        self._parts: dict[tuple[str, int], Any] = {}
        self._version = schema.VERSION

    def document(self, text: bytes) -> Any:
        document = json.loads(text)
        if not isinstance(document, dict) or document.get("format") != FORMAT:
            raise ForeignError("it is not in this program's format")
        self._version = document["version"]
        if type(self._version) is not int or self._version < 1:
            raise ValueError("its version is not a number from 1 up")
        if self._version > schema.VERSION:
            raise NewerError(f"format version {self._version}")
        return self._value(document["content"])

    def _value(self, stored: Any) -> Any:
        if isinstance(stored, list):
            return tuple(map(self._value, stored))
        if not isinstance(stored, dict):
            return stored
        values = {key: self._value(item) for key, item in stored.items() if key != "$"}
        match stored.get("$"):
            case None:
                return values
            case "number":
                return float(values["text"])
            case "message":
                return Message(values["marked"])
            case "list":
                return list(values["items"])
            case "map":
                return dict(values["items"])
            case "date":
                return date.fromisoformat(values["text"])
            case "time":
                return datetime.fromisoformat(values["text"])
            case "shape":
                return _shapes(**values)[0]
            case "shapes":
                return _shapes(**values)
            case "part":
                return self._part(values["name"])
        return _record(*schema.upgraded(stored["$"], values, self._version))

    def _part(self, name: str) -> Any:
        if not PART_NAME.fullmatch(name):
            raise ValueError("a part's name is not a checksum")
        if (key := (name, self._version)) not in self._parts:
            content = self._get(name)
            if not is_intact(name, content):
                raise ValueError("a part does not match its checksum")
            is_array = name.endswith(".npy")
            part = _array(content) if is_array else self._value(json.loads(content))
            # Lists of parts that are lists of parts would double in size at each step.
            if not is_array and not is_dataclass(part):
                raise ValueError("a part is not a record")
            self._parts[key] = part
        return self._parts[key]


def _record(name: str, values: dict[str, Any]) -> Any:
    if name not in schema.TYPES:
        raise NewerError(f"data of the kind {name!r:.40}")
    kind = schema.TYPES[name]
    expected = values.pop("expected", None) if kind is Scenario else None
    if unknown := values.keys() - {field.name for field in fields(kind)}:
        raise NewerError(f"{min(unknown)!r:.40} in its {name}")
    check_fields(kind, values)
    if kind is Scenario:
        check_fields(Scorecard, {"expected": expected})
        when_free = score(values["region"], values["plan"], values["terms"])
        values["scorecard"] = replace(when_free, expected=expected)
    record = kind(**values)
    check_record(record)
    if isinstance(record, Result) and record.model not in MODELS:
        raise NewerError(f"the model {record.model!r:.40}")
    if isinstance(record, Region):
        record.minutes.setflags(write=False)
    return record


def _array(content: bytes) -> Any:
    """Not np.load, which sets aside as much memory as the header asks for."""
    stream = io.BytesIO(content)
    np.lib.format.read_magic(stream)
    shape, fortran_order, dtype = np.lib.format.read_array_header_1_0(stream)
    size = math.prod(shape) * dtype.itemsize
    if dtype.kind not in "biufUM" or not dtype.itemsize or size != len(content) - stream.tell():
        raise ValueError("an array is not the plain one that its header describes")
    flat = np.frombuffer(content, dtype, offset=stream.tell())
    return flat.reshape(shape, order="F" if fortran_order else "C").astype(dtype.newbyteorder("="))


def _shapes(wkb: Any, sizes: Any) -> Any:
    if (sizes < 0).any() or (sizes > len(wkb)).any() or sizes.sum() != len(wkb):
        raise ValueError("the shapes do not match their sizes")
    content, ends = wkb.tobytes(), [0, *np.cumsum(sizes).tolist()]
    blobs = [content[start:end] or None for start, end in pairwise(ends)]
    if any(blob and is_too_deep(blob) for blob in blobs):
        raise ValueError("a shape has too many others within it")
    return shapely.from_wkb(np.array(blobs, dtype=object))
