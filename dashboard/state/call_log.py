"""A call log on disk, and how to read it. It holds single calls, so it is never saved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, Literal

from dashboard.state.pending_region import PendingFile, PendingRegion
from emscore.calls import CallLog
from emscore.files.calls.read import filter_choices, read_calls
from emscore.files.examples import example_log, list_examples
from emscore.files.table.options import reading_from
from emscore.region import Note

FILTERS = {
    "unit_types": "Unit types",
    "call_types": "Types",
    "priorities": "Priorities",
    "weekdays": "Weekdays",
    "hours": "Hours",
}
_CHOICE = (str, list, tuple)
_READING = ("crs", "encoding", "decimal", "date_order", "time_zone")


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

    def choosing(self, inputs: Mapping[str, Any]) -> "LogFile":
        """With the filters among these inputs. An empty one lets all calls pass."""
        given = {name: it for name in FILTERS if isinstance(it := inputs.get(name), _CHOICE)}
        options = {name: it for name, it in self.options.items() if name not in FILTERS}
        for name in FILTERS:
            if it := given.get(name, self.options.get(name)):
                options[name] = it if isinstance(it, str) else tuple(map(str, it))
        return replace(self, options=options)

    @property
    def chosen(self) -> str:
        """The filters, in a few words."""
        filters = {label: it for name, label in FILTERS.items() if (it := self.options.get(name))}
        return "; ".join(
            f"{label}: {it if isinstance(it, str) else ', '.join(it)}"
            for label, it in filters.items()
        )

    @property
    def title(self) -> str:
        return self.file.path.name + f" ({self.chosen})" * bool(self.chosen)

    def choices(self) -> dict[str, list[str]]:
        reading = {name: self.options.get(name) for name in ("columns", *_READING)}
        return filter_choices(self.source, reading_from(**reading))


def log_among(pending: PendingRegion, options: Mapping[str, Any]) -> LogFile | None:
    """As `load_region` reads it with these options, whatever is chosen on that page afterwards."""
    if "calls" not in pending.files:
        return None
    file = pending.files["calls"].copy()
    reading = {name: options[name] for name in (*_READING, "skip_bad_rows")}
    return LogFile(file, file.source, reading | file.filters | {"columns": file.columns}, "region")


@cache
def example_logs() -> Mapping[str, LogFile]:
    """By example, for those that have one."""
    return {
        it.name: LogFile(PendingFile(None, path), str(path), {}, "example")
        for it in list_examples()
        if (path := example_log(it.name))
    }
