"""The changes that are being tried, and the future that they make."""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from dashboard.state.answers import Answers
from dashboard.state.workspace import Workspace
from dashboard.wording import explain
from emscore.changes import Changes
from emscore.errors import InputError
from emscore.future.apply import in_future, without_changes
from emscore.future.words import sentences
from emscore.region import Region
from emscore.study.what_if.edits import Place


@dataclass
class WorldEditor:
    answers: Answers  # which keeps the changes
    source: Region  # the edited plan's, which may have changes of its own
    today: Region
    corners: list[Place] = field(default_factory=list)
    seen_clicks: set[str] = field(default_factory=set)
    error: str | None = None
    message: str = ""
    _future: Region | None = None
    _words: dict[Changes, str] = field(default_factory=dict)

    @property
    def changes(self) -> Changes:
        return sum(self.answers.changes, Changes())

    @property
    def future(self) -> Region:
        """Today's world if the changes no longer fit, as after a switch away from the roads."""
        if self._future is None or self._future.changes != self.changes:
            try:
                self._future = in_future(self.today, self.changes)
            except InputError as error:
                self.error = explain(error)
                return self.today
        return self._future

    def words(self, step: Changes) -> str:
        if step not in self._words:
            try:
                self._words[step] = " ".join(sentences(self.today, step))
            except InputError:
                return "A change that does not fit these travel settings."
        return self._words[step]

    def add(self, make: Callable[[Region], Changes]) -> None:
        """`make` is given the future so far. A refused change leaves that, and says why."""
        self.put_down()
        try:
            step = make(self.future)
            self._future = in_future(self.today, self.changes + step)
        except Exception as error:
            self.error = explain(error)
        else:
            self.answers.changes += (step,) * bool(step)

    def undo(self, position: int) -> None:
        self.put_down()
        steps = self.answers.changes
        self.message = f"Undone: {self.words(steps[position])}"
        self.answers.changes = steps[:position] + steps[position + 1 :]

    def start_from(self, changes: Changes) -> None:
        """A step for each kind of change, with the new hospitals before those that name them."""
        self.put_down()
        kinds = sorted(vars(changes).items(), key=lambda it: it[0] != "new_hospitals")
        self.answers.changes = tuple(Changes(**{name: it}) for name, it in kinds if it)

    def put_down(self) -> None:
        """Let go of a half-drawn shape, and of what was last said."""
        self.corners, self.error, self.message = [], None, ""


def open_world(work: Workspace, region: Region) -> WorldEditor:
    editors: dict[str, WorldEditor] = st.session_state.setdefault("what_if_world", {})
    last = editors.get(work.region_key)
    if last and last.source is region and last.answers is work.answers:
        return last
    editor = editors[work.region_key] = WorldEditor(work.answers, region, without_changes(region))
    editor.seen_clicks = last.seen_clicks if last else set()
    if region.changes and not work.answers.changes:
        editor.start_from(region.changes)
    return editor
