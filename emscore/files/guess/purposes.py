"""A purpose for each of several files, from its content and its name."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.guess.names import PURPOSE_WORDS, named_purposes
from emscore.files.guess.signs import CERTAIN, CLEAR, POSSIBLE, Sign, signs_in, town_in
from emscore.files.table.input_table import InputTable, Reading
from emscore.messages import Message
from emscore.roads.source import is_street_file
from emscore.run import Run

_HEAD_ROWS = 500
_MOST_PARTS = 12
_NAME_WEIGHT = 3.5  # more than a hint in the content, and less than a certainty


@dataclass(frozen=True, kw_only=True)
class PurposeGuess:
    path: Path
    part: str | None = None  # the sheet or layer, where there are several
    purpose: str | None = None  # a keyword of `load_region`; None if it cannot be told or is taken
    wanted: str | None = None  # the purpose that it suits best, were that free
    reason: str = ""  # a sentence
    is_sure: bool = False
    town: str = ""  # where its rows say that they are


@dataclass(frozen=True)
class _Evidence:
    guess: PurposeGuess
    signs: list[Sign] = field(default_factory=list)

    def weight(self, purpose: str) -> float:
        own = [it.weight for it in self.signs if it.purpose == purpose]
        return max(own, default=0.0) + _NAME_WEIGHT * (purpose == self.named)

    @property
    def named(self) -> str | None:
        """A name counts only for a purpose that the content allows."""
        allowed = {it.purpose for it in self.signs}
        names = (*named_purposes(self.guess.part or ""), *named_purposes(self.guess.path.name))
        return next((it for it in names if it in allowed), None)

    @property
    def best(self) -> str | None:
        purpose = max(reversed(PURPOSE_WORDS), key=self.weight)
        return purpose if self.weight(purpose) else None


def guess_purposes(
    paths: Sequence[Path], *, taken: Collection[str] = (), run: Run | None = None
) -> list[PurposeGuess]:
    """One for each file, or for each of its sheets or layers that has a purpose of its own.

    No two get the same purpose, and none gets one that is `taken`.
    """
    from scipy.optimize import linear_sum_assignment  # slow to load

    found: list[_Evidence] = []
    for path in paths:
        (run or Run()).step(f"Looking at {path.name}")
        found += _evidence_in(path)
    free = [it for it in PURPOSE_WORDS if it not in taken]
    weights = np.array([[_suitability(it, purpose) for purpose in free] for it in found])
    weights = weights.reshape(len(found), len(free))
    # Squared, so that one clear case is not given up for two doubtful ones.
    pairs = zip(*linear_sum_assignment(weights**2, maximize=True), strict=True)
    given = {row: free[column] for row, column in pairs if weights[row, column]}
    if "matrix" not in (*taken, *given.values()):
        given = {row: it.removeprefix("far_") for row, it in given.items()}
    return [_settled(it, given.get(row)) for row, it in enumerate(found)]


def _suitability(evidence: _Evidence, purpose: str) -> float:
    """A second call log is not made into stations because its own purpose is taken."""
    best, weight = evidence.weight(evidence.best or ""), evidence.weight(purpose)
    return weight if weight >= best - POSSIBLE else 0.0


def _settled(evidence: _Evidence, purpose: str | None) -> PurposeGuess:
    guess = replace(evidence.guess, purpose=purpose, wanted=evidence.best)
    if (about := purpose or guess.wanted) is None:
        return replace(guess, reason=guess.reason or "Nothing in it tells what it is.")
    own = (it for it in evidence.signs if it.purpose == about)
    sign = max(own, key=lambda it: it.weight)
    reasons = [f"it has {sign.reason}"] * bool(sign.reason)
    reasons += ["its name says so"] * (about == evidence.named)
    text = ", and ".join(reasons)
    rivals = max(evidence.weight(it) for it in PURPOSE_WORDS if it not in (about, "far_matrix"))
    is_sure = evidence.weight(about) >= max(CLEAR, rivals + POSSIBLE)
    return replace(guess, reason=f"{text[0].upper()}{text[1:]}.", is_sure=is_sure)


def _evidence_in(path: Path) -> list[_Evidence]:
    if is_street_file(path):
        return [_Evidence(PurposeGuess(path=path), [Sign("roads", CERTAIN, "a street map")])]
    reading = Reading()
    whole = _look_at(PurposeGuess(path=path), reading)
    if not (names := reading.parts.get("", [])[:_MOST_PARTS]):
        return [whole]
    parts = [_look_at(PurposeGuess(path=path, part=it), Reading()) for it in names]
    by_purpose: dict[str, _Evidence] = {}
    for part in parts:
        if part.best and (part.weight(part.best) >= CLEAR or not by_purpose):
            by_purpose.setdefault(part.best, part)
    return list(by_purpose.values()) or [_Evidence(PurposeGuess(path=path))]


def _look_at(guess: PurposeGuess, reading: Reading) -> _Evidence:
    source = f"{guess.path}#{guess.part}" if guess.part else guess.path
    try:
        table = read_table(source, "", reading, needed=lambda head: ())
        head = _head_of(table)
        return _Evidence(replace(guess, town=town_in(head)), signs_in(head, len(table)))
    except InputError as error:
        # With a purpose, its preview says what is wrong, and offers the settings that may mend it.
        by_name = [Sign(it, 0.0, "") for it in named_purposes(guess.path.name)]
        return _Evidence(replace(guess, reason=Message(error)), by_name)


def _head_of(table: InputTable) -> InputTable:
    if table.head is not None:
        return replace(table, cells=table.head, head=None, header=tuple(table.head.columns))
    return table.only(np.arange(len(table)) < _HEAD_ROWS)
