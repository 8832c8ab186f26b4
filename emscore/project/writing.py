"""Values as JSON, with arrays and large records in parts that are named by their content."""

import io
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date, datetime
from hashlib import sha256
from importlib.metadata import version
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import shapely

from emscore.errors import InputError
from emscore.messages import Message
from emscore.project import schema
from emscore.project.checks import check_fields, check_record
from emscore.scoring.scenario import Scenario

FORMAT = "emscore project"


class Writer:
    """`put` is given each part's name and content, always before any part that refers to it."""

    def __init__(self, put: Callable[[str, bytes], None]) -> None:
        self._put = put
        self._names = {kind: name for name, kind in schema.TYPES.items()}
        self.written: WeakKeyDictionary[object, str] = WeakKeyDictionary()

    def document(self, content: object) -> bytes:
        try:
            encoded = self._value(content)
        except ValueError as error:  # better now than a file that will not open
            raise InputError(f"This cannot be saved: {error}.") from error
        head = {"format": FORMAT, "version": schema.VERSION, "saved_by": version("emscore")}
        return json.dumps({**head, "content": encoded}, indent=1, allow_nan=False).encode()

    def _value(self, value: Any) -> Any:
        match value:
            case np.generic():
                return self._value(value.item())
            case float() if not math.isfinite(value):
                return {"$": "number", "text": str(value)}
            case Message() if value != value.marked:
                return {"$": "message", "marked": value.marked}
            case None | str() | int() | float():
                return value
            case tuple() | range():
                return [self._value(item) for item in value]
            case list():
                return {"$": "list", "items": self._value(tuple(value))}
            case Mapping() if all(isinstance(key, str) and key != "$" for key in value):
                return {key: self._value(item) for key, item in value.items()}
            case Mapping():
                return {"$": "map", "items": self._value(tuple(value.items()))}
            case date():
                kind = "time" if isinstance(value, datetime) else "date"
                return {"$": kind, "text": value.isoformat()}
            case shapely.Geometry():
                return {"$": "shape", **self._shapes([value])}
            case np.ndarray() if value.dtype == object:
                return {"$": "shapes", **self._shapes(value)}
            case np.ndarray():
                return self._array(value)
        return self._record(value)

    def _record(self, record: Any) -> dict[str, Any]:
        record = record.plain if isinstance(record, Scenario) else record
        name = self._names.get(type(record))
        if name is None:
            raise ValueError(f"a project has no place for a {type(record).__name__}")
        if name in schema.SHARED and record in self.written:
            return {"$": "part", "name": self.written[record]}
        values = {
            field.name: getattr(record, field.name)
            for field in fields(record)
            if field.init and (name, field.name) not in schema.DERIVED
        }
        check_fields(type(record), values)
        check_record(record)
        if isinstance(record, Scenario):
            values["expected"] = record.scorecard.expected
        encoded = {"$": name, **{key: self._value(value) for key, value in values.items()}}
        if name not in schema.SHARED:
            return encoded
        part = self._part(json.dumps(encoded, allow_nan=False).encode(), ".json")
        self.written[record] = part["name"]
        return part

    def _shapes(self, shapes: Any) -> dict[str, Any]:
        if np.ndim(shapes) != 1 or not shapely.is_valid_input(shapes).all():
            raise ValueError("an array of objects must be a row of shapes")
        blobs = [blob or b"" for blob in shapely.to_wkb(shapes, byte_order=1)]
        return {
            "wkb": self._array(np.frombuffer(b"".join(blobs), dtype=np.uint8)),
            "sizes": self._array(np.array([len(blob) for blob in blobs], dtype=np.int64)),
        }

    def _array(self, array: Any) -> dict[str, str]:
        content = io.BytesIO()
        np.lib.format.write_array(content, array, version=(1, 0), allow_pickle=False)
        return self._part(content.getvalue(), ".npy")

    def _part(self, content: bytes, suffix: str) -> dict[str, str]:
        name = sha256(content).hexdigest() + suffix
        self._put(name, content)
        return {"$": "part", "name": name}
