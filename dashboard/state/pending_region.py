"""The files and choices for a region that is not built yet. They outlast a page reload."""

import filecmp
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard.state.jobs import Job
from dashboard.state.uploads import new_folder, save_upload
from emscore.files.formats.source import SIDECARS
from emscore.files.guess.names import place_in
from emscore.files.guess.purposes import PurposeGuess, guess_purposes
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
    guess: PurposeGuess | None = None
    unit_types: list[str] = field(default_factory=list)  # all that a call log has, once it is read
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
    spare: list[PendingFile] = field(default_factory=list)  # those that have no purpose
    arrived: list[PendingFile] = field(default_factory=list)  # those that await their guess
    guessing: Job[list[PurposeGuess]] | None = None
    drops: int = 0  # a new key empties the uploader
    shown: str | None = None  # the purpose of the file in the preview
    answers: dict[str, Any] = field(default_factory=dict)  # of the page's inputs, by their keys

    def copy(self) -> "PendingRegion":
        """The files on disk are shared, and the choices are not."""
        files = {purpose: file.copy() for purpose, file in self.files.items()}
        spare, arrived = ([it.copy() for it in some] for some in (self.spare, self.arrived))
        return replace(self, files=files, spare=spare, arrived=arrived, answers=dict(self.answers))

    def add(self, purpose: str, upload: UploadedFile) -> None:
        self.give(_saved(upload), purpose)

    def drop(self, uploads: Sequence[UploadedFile]) -> None:
        """Start to guess what they are for. The loose files of a shapefile stay together."""
        layers = {Path(it.name).stem for it in uploads if it.name.lower().endswith(".shp")}
        beside = [
            it
            for it in uploads
            if Path(it.name).stem in layers and Path(it.name).suffix.lower() in SIDECARS
        ]
        for upload in (it for it in uploads if it not in beside):
            self.arrived.append(file := _saved(upload))
            for other in (it for it in beside if Path(it.name).stem == Path(upload.name).stem):
                save_upload(other, file.path.parent)
        paths, taken = [it.path for it in self.arrived], set(self.files)
        self.guessing = Job(lambda run: guess_purposes(paths, taken=taken, run=run))

    def take_guesses(self) -> None:
        """Once they are made. If that was stopped, the files wait for the planner's choice."""
        guesses = (self.guessing and self.guessing.value) or []
        for arrived in self.arrived:
            own = [it for it in guesses if it.path == arrived.path]
            self.spare += [arrived] * (not own)
            for guess in own:
                file = PendingFile(arrived.folder, arrived.path, part=guess.part, guess=guess)
                self._place(file, guess)
        if any(it.purpose == "calls" for it in guesses):
            self.shown = "calls"
        self.arrived, self.guessing = [], None

    def _place(self, file: PendingFile, guess: PurposeGuess) -> None:
        """A mended file takes the place of its namesake, and keeps the choices made for that."""
        old = self.files.get(guess.wanted or "")
        is_namesake = old and old.path.name == file.path.name
        if old and guess.wanted and is_namesake and not filecmp.cmp(old.path, file.path, False):
            self.remove(old)
            self.give(file, guess.wanted)
            file.columns, file.filters, file.groups = old.columns, old.filters, old.groups
        else:
            self.give(file, None if guess.purpose in self.files else guess.purpose)

    def give(self, file: PendingFile, purpose: str | None) -> None:
        """A file that had this purpose is left without one."""
        self.remove(file)
        file.columns, file.filters, file.groups, file.preview = {}, {}, [], None
        if purpose is None:
            self.spare.append(file)
            return
        if other := self.files.get(purpose):
            self.give(other, None)
        self.files[purpose], self.shown = file, purpose

    def remove(self, file: PendingFile) -> None:
        if file.preview:
            file.preview.stop()
        self.files = {purpose: it for purpose, it in self.files.items() if it is not file}
        self.spare = [it for it in self.spare if it is not file]
        if self.shown not in self.files:
            self.shown = next(reversed(self.files), None)

    def clear(self) -> None:
        for file in (*self.files.values(), *self.spare):
            self.remove(file)

    @property
    def place(self) -> str:
        """Where the files say that they are of; empty if they do not."""
        towns = (it.guess.town for it in self.files.values() if it.guess)
        return next(filter(None, towns), "") or place_in(it.path.name for it in self.files.values())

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


def _saved(upload: UploadedFile) -> PendingFile:
    folder = new_folder()
    return PendingFile(folder, save_upload(upload, Path(folder.name)))
