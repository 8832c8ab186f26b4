"""A call log on disk, and how to read it. It holds single calls, so it is never saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from dashboard.state.pending_region import PendingFile, PendingRegion
from emscore.calls import CallLog
from emscore.files.calls.read import read_calls
from emscore.files.examples import example_log, list_examples
from emscore.region import Note

_READING = ("crs", "encoding", "decimal", "date_order", "time_zone", "skip_bad_rows")


@dataclass(frozen=True)
class LogFile:
    file: PendingFile = field(compare=False)  # held, so that it stays on disk while it is read
    source: str
    options: Mapping[str, Any]
    origin: Literal["upload", "region", "example"] = "upload"

    def read(self, **options: Any) -> tuple[CallLog, tuple[Note, ...]]:
        """An option of None leaves the log's own in place."""
        given = {name: it for name, it in options.items() if it is not None}
        return read_calls(self.source, **{**self.options, **given})


def log_among(pending: PendingRegion, options: Mapping[str, Any]) -> LogFile | None:
    """As `load_region` reads it with these options, whatever is chosen on that page afterwards."""
    if "calls" not in pending.files:
        return None
    file = pending.files["calls"].copy()
    reading = {name: options[name] for name in _READING}
    return LogFile(file, file.source, reading | file.filters | {"columns": file.columns}, "region")


@cache
def example_logs() -> Mapping[str, LogFile]:
    """By example, for those that have one."""
    return {
        it.name: LogFile(PendingFile(None, path), str(path), {}, "example")
        for it in list_examples()
        if (path := example_log(it.name))
    }
