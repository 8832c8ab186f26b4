"""The tables of a plan that an export holds beside its stations: the units and the posts."""

import json
from contextlib import suppress
from pathlib import Path

from emscore.errors import InputError
from emscore.files.formats.json_layers import feature_table
from emscore.files.formats.read import read_table
from emscore.files.formats.source import open_source, split_part
from emscore.files.table.input_table import InputTable, Reading


def plan_part(path: str | Path, part: str, reading: Reading) -> InputTable | None:
    """The sheet, layer or JSON list of this name. None if there is none, or the user named one."""
    if split_part(path)[1] is not None:
        return None
    looking = Reading(encoding=reading.encoding)
    source = open_source(path, part, reading.for_file(part))
    with suppress(ValueError, RecursionError, AttributeError, TypeError, KeyError):
        result = json.loads(source.data)
        if isinstance(result["stations"], dict) and (rows := result[part]):
            places = result.get("new_sites", {})
            points = {id_: {"type": "Point", "coordinates": it} for id_, it in places.items()}
            features = [{"properties": it, "geometry": points.get(it["site"])} for it in rows]
            return feature_table(source, list(enumerate(features, 1)), None)
    with suppress(InputError):  # whatever is wrong comes up again when the plan itself is read
        read_table(path, part, looking)
    if looking.part_read.get(part, "").casefold() != part:
        return None
    return read_table(path, part, reading, keep_total=True)
