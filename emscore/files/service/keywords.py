"""The one step at which a path given for `kinds` or `survival` becomes its value."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from emscore.survival import LOGISTIC


def with_tables_read(settings: Mapping[str, Any], **reading: str | None) -> dict[str, Any]:
    """`reading` may have the files' `encoding` and `decimal`."""
    values = dict(settings)
    # Imported only where needed, so that a sweep's workers do not wait for the file readers.
    if isinstance(kinds := values.get("kinds"), str | Path):
        from emscore.files.service.kinds import read_kinds

        values["kinds"] = read_kinds(kinds, **reading)
    if isinstance(curve := values.get("survival"), str | Path) and curve not in LOGISTIC:
        from emscore.files.service.survival_table import curve_from

        values["survival"] = curve_from(curve, **reading)
    return values
