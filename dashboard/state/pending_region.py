"""The files and choices for a region that is not built yet. They outlast a page reload."""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard.state.jobs import Job
from dashboard.state.uploads import save_upload
from emscore.files.preview import Preview, preview_file
from emscore.files.region.call_demand import with_calls_as_demand
from emscore.files.table.options import reading_from
from emscore.run import Run

_READING = ("crs", "encoding", "decimal", "date_order", "time_zone")


@dataclass
class PendingFile:
    """Its folder is deleted when nothing refers to it any more."""

    folder: TemporaryDirectory[str] | None  # None for an example's file
    path: Path
    token: str = field(default_factory=lambda: uuid4().hex)
    part: str | None = None  # the sheet or layer
    columns: dict[str, str] = field(default_factory=dict)  # by role; "" for none
    filters: dict[str, Any] = field(default_factory=dict)  # of a call log
    groups: list[str] = field(default_factory=list)  # of a zones file
    previewed: object = None  # what the preview depends on
    preview: Job[Preview] | None = None

    @property
    def source(self) -> str:
        return f"{self.path}#{self.part}" if self.part else str(self.path)

    def copy(self) -> "PendingFile":
        columns, filters, groups = deepcopy((self.columns, self.filters, self.groups))
        return replace(self, columns=columns, filters=filters, groups=groups, preview=None)


@dataclass
class PendingRegion:
    files: dict[str, PendingFile] = field(default_factory=dict)  # by purpose
    uploads: Counter[str] = field(default_factory=Counter)  # a new key empties an uploader
    shown: str | None = None  # the purpose of the file in the preview
    answers: dict[str, Any] = field(default_factory=dict)  # of the page's inputs, by their keys

    def copy(self) -> "PendingRegion":
        """The files on disk are shared, and the choices are not."""
        files = {purpose: file.copy() for purpose, file in self.files.items()}
        return PendingRegion(files, shown=self.shown, answers=dict(self.answers))

    def add(self, purpose: str, upload: UploadedFile) -> None:
        folder = TemporaryDirectory(prefix="emscore-")
        self.files[purpose] = PendingFile(folder, save_upload(upload, Path(folder.name)))
        self.uploads[purpose] += 1
        self.shown = purpose

    def remove(self, purpose: str) -> None:
        if (file := self.files.pop(purpose, None)) and file.preview:
            file.preview.stop()
        if self.shown == purpose:
            self.shown = next(reversed(self.files), None)

    def options(self) -> dict[str, Any]:
        """For load_region."""
        filters = self.files["calls"].filters if "calls" in self.files else {}
        sources = {purpose: file.source for purpose, file in self.files.items()}
        groups = self.files["zones"].groups if "zones" in self.files else []
        return {**sources, **filters, "columns": self._columns(), "group_columns": groups}

    def _columns(self, *purposes: str) -> dict[str, str]:
        return {
            f"{purpose}.{role}": column
            for purpose, file in self.files.items()
            for role, column in file.columns.items()
            if purpose in purposes or not purposes
        }

    def preview(self, purpose: str, options: dict[str, Any]) -> Job[Preview]:
        """Started afresh only when something that it depends on has changed."""
        file, is_matrix = self.files[purpose], purpose.endswith("matrix")
        related = [purpose, "zones", "sites"] if is_matrix else [purpose]
        related += ["zones"] * (purpose in ("sites", "stations", "hospitals"))
        columns = self._columns(*related)
        if purpose == "zones" and "calls" in self.files:
            columns = dict(with_calls_as_demand(columns))
        related += ["matrix"] * (purpose in ("zones", "sites"))
        sources = {it: self.files[it].source for it in related if it in self.files}
        reading = {name: options[name] for name in _READING}
        gridded = purpose == "zones" and bool(options["grid"])
        unit = options["matrix_unit"] if is_matrix else "min"

        kinds = tuple(file.filters.get("unit_types", ()))

        def look(run: Run) -> Preview:
            given = reading_from(columns, **reading)
            return preview_file(
                purpose,
                sources,
                given,
                gridded=gridded,
                matrix_unit=unit,
                unit_types=kinds,
                run=run,
            )

        asked = (sources, columns, reading, gridded, unit, kinds)
        if file.preview is None or file.previewed != asked:
            if file.preview:
                file.preview.stop()
            file.previewed, file.preview = asked, Job(look)
        return file.preview
