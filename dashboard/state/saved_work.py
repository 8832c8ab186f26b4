"""One browser's regions and scenarios: shared by its tabs, and saved in the background."""

import secrets
import time
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from threading import Lock, Thread
from typing import Any

from dashboard.state.call_log import LogFile
from dashboard.state.pending_region import PendingRegion
from dashboard.wording import explain
from emscore.errors import InputError
from emscore.files.examples import list_examples
from emscore.project.folder import SET_ASIDE, Folder
from emscore.project.project import free_name
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.text import counted, listing

_DESK, _ANSWERS = "desk", "answers-"


class SavedWork:
    def __init__(self, path: Path) -> None:
        self.notices: list[str] = []
        self.failure: str | None = None  # why the last save did not work
        self.fresh_starts = 0
        self.pending = PendingRegion()  # never saved, since it may hold single calls
        self.logs: dict[str, LogFile] = {}  # by region, and never saved either
        self._folder = Folder(path)
        self._examples = [example.name for example in list_examples()]
        self._loaded = False
        self._items: dict[str, Any] = {}  # by file name; replaced, so other tabs can read on
        self._unsaved: dict[str, Any] = {}  # None stands for a file to delete
        self._saver: Thread | None = None
        self._memory, self._disk = Lock(), Lock()

    def load(self) -> None:
        with self._disk:
            if self._loaded:
                return
            kinds = {"region-": Region, "scenario-": Scenario, _ANSWERS: dict, _DESK: dict}
            try:
                self._items, reasons = self._folder.read(kinds)
            except OSError as error:
                raise InputError(
                    f"Your saved work cannot be read: {error.strerror}. Check the permissions of "
                    "the data folder, or name another in EMSCORE_DATA_DIR."
                ) from error
            self._loaded = True
        if reasons:
            files = listing(f"{counted(n, 'file')} {why}" for why, n in Counter(reasons).items())
            self.notices.append(
                f"Some of your saved work could not be opened: {files}. It is set aside, "
                f"untouched, in the folder {SET_ASIDE} of your saved work (see Data, Project). "
                "The rest is as you left it."
            )
        self._mend()

    def _mend(self) -> None:
        """A scenario outlives a damaged region or a withdrawn example, since it carries a copy.

        And two servers that share the folder may each have used a name.
        """
        keys, seen = set(self.keys), set()
        for id_, item in self._items.items():
            if isinstance(item, Scenario):
                if (key := _region_key(id_)) not in keys:
                    keys.add(key)
                    self._change({f"region-{key}": item.region})
                if (key, item.title) in seen:
                    self.put_scenario(key, item, id_)
                seen.add((key, item.title))

    @property
    def regions(self) -> dict[str, Region]:
        named = self._items.items()
        return {name.removeprefix("region-"): it for name, it in named if isinstance(it, Region)}

    @property
    def keys(self) -> list[str]:
        """Of every region that can be chosen."""
        return [*self._examples, *self.regions]

    @property
    def desk(self) -> Mapping[str, Any]:
        """The settings and the result of the tab that changed last."""
        return dict(self._items.get(_DESK, {}))

    def scenarios(self, region_key: str) -> dict[str, Scenario]:
        return {
            name: item
            for name, item in self._items.items()
            if isinstance(item, Scenario) and _region_key(name) == region_key
        }

    def add_region(self, region: Region) -> str:
        key = _new_id()
        self._change({f"region-{key}": region})
        return key

    def remove_region(self, key: str) -> None:
        self.logs.pop(key, None)
        desk = [_DESK] if self.desk.get("region_key") == key else []
        self._change(dict.fromkeys([*desk, *self.scenarios(key), _ANSWERS + key, f"region-{key}"]))

    def put_scenario(self, region_key: str, scenario: Scenario, id_: str | None = None) -> str:
        """Add one, or replace the one with this id. A name that is taken gets a number."""
        id_ = id_ or f"scenario-{_new_id()}-{region_key}"
        taken = [it.title for other, it in self.scenarios(region_key).items() if other != id_]
        self._change({id_: replace(scenario, title=free_name(scenario.title, taken))})
        return id_

    def remove_scenario(self, id_: str) -> None:
        self._change({id_: None})

    def answers(self, region_key: str) -> Mapping[str, Any]:
        """Its plan, stress test, comparison and edits, each from the tab that changed it last."""
        return dict(self._items.get(_ANSWERS + region_key, {}))

    def put_answers(self, region_key: str, answers: Mapping[str, Any]) -> None:
        self._change({_ANSWERS + region_key: dict(answers)})

    def put_desk(self, desk: Mapping[str, Any]) -> None:
        self._change({_DESK: dict(desk)})

    def erase(self) -> None:
        with self._disk, self._memory:
            self._folder.erase()
            self._items, self._unsaved, self.notices, self.failure = {}, {}, [], None
            self.pending, self.logs = PendingRegion(), {}
            self.fresh_starts += 1

    def save(self) -> Thread | None:
        """Start on whatever is not on the disk yet, and give the thread that is doing it."""
        with self._memory:
            if self._unsaved and not self._saver:
                self._saver = Thread(target=self._save_all, daemon=False)  # Ctrl+C waits for it
                self._saver.start()
            return self._saver

    def _change(self, changes: Mapping[str, Any]) -> None:
        with self._memory:
            self._items = {k: it for k, it in {**self._items, **changes}.items() if it is not None}
            self._unsaved |= changes
        self.save()

    def _save_all(self) -> None:
        failed: dict[str, Any] = {}  # tried again at the next redraw
        while True:
            with self._disk:
                with self._memory:
                    batch, self._unsaved = self._unsaved, {}
                    if not batch:
                        if failed and self.failure:  # a fresh start clears the failure
                            self._unsaved = failed
                        else:
                            self.failure = None
                        self._saver = None
                        return
                for name, item in batch.items():
                    failed.pop(name, None)
                    if failure := self._store(name, item):
                        failed[name], self.failure = item, failure

    def _store(self, name: str, item: object) -> str | None:
        try:
            if item is None:
                self._folder.delete(name)
            else:
                self._folder.write(name, item)
        except OSError as error:
            return f"The data folder cannot be written: {error.strerror}."
        except Exception as error:
            return explain(error)
        return None


def _region_key(scenario_id: str) -> str:
    return scenario_id.split("-", 2)[-1]


def _new_id() -> str:
    """Sorts by age, and is never the same in two tabs or servers."""
    return f"{time.time_ns():016x}{secrets.token_hex(4)}"
