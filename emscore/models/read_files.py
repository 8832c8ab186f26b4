"""The one step at which a path becomes a value. Models and workers see only values."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from emscore.files.service.keywords import with_tables_read
from emscore.models.base.model import Model
from emscore.region import Region


def with_files_read(
    models: Iterable[Model], region: Region, given: Mapping[str, Any]
) -> dict[str, Any]:
    """`given`, with each file that one of these models takes replaced by what it holds."""
    values = with_tables_read(given)
    for name in (it.name for model in models for it in model.parameters if it.kind == "shapes"):
        value = region.suggested.get(name) if values.get(name) is None else values[name]
        if isinstance(value, str | Path):
            # Imported here, so that a sweep's workers do not wait for the file readers.
            from emscore.files.places.preferences import as_preferences

            values[name] = as_preferences(value, region, name)
    return values
