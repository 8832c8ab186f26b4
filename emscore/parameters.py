"""A parameter is declared once; the sidebar, the flags and the reference come from that."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from emscore.errors import InputError
from emscore.geometry.preference_shapes import PreferenceShapes
from emscore.messages import flag_for, labelled, see
from emscore.region import Region
from emscore.survival import checked_curve
from emscore.text import listing
from emscore.units import VehicleKind

T = TypeVar("T")
Kind = Literal[
    "whole", "number", "numbers", "switch", "choice", "sites", "shapes", "kinds", "curve"
]


@dataclass(frozen=True, eq=False, kw_only=True)
class Parameter(Generic[T]):
    """A value that a model takes: a keyword in Python, a flag, and an input on the page.

    Attributes:
        name: The keyword, such as `"max_moves"`, whose flag is `--max-moves`.
        kind: `"whole"` (an int), `"number"` (a float), `"numbers"` (a tuple of floats, or one of
            `choices`), `"switch"` (a bool), `"choice"` (one of `choices`), `"sites"` (a tuple
            of ids), `"shapes"` (pairs of a value and WKT), `"kinds"` (a tuple of `VehicleKind`) or
            `"curve"` (of survival: a name, or pairs). The first two can be swept.
        label: What planners call it.
        help: A sentence or two on what it does.
        unit: Such as `"minutes"`; none by default.
        default: Its value when none is given, which may be None.
        from_region: Works out a default from the region, or gives None to leave `default`.
        required: Whether to refuse the request when it has neither a value nor a default.
        at_least: The least number allowed. Like the next three, it is unset by default.
        above: A number that every value must pass.
        at_most: The greatest number allowed.
        below: A number that every value must stay under.
        step: The step of its input on the page, and of a `"number"`'s sweep that names none.
        choices: Each choice's label by its value.
        group: The heading that the page folds it under. The main parameters have none.
    """

    name: str
    kind: Kind
    label: str
    help: str
    unit: str = ""
    default: T | None = None
    from_region: Callable[[Region], T | None] | None = None
    required: bool = False
    at_least: float | None = None
    above: float | None = None
    at_most: float | None = None
    below: float | None = None
    step: float | None = None
    choices: Mapping[str, str] = field(default_factory=dict)
    group: str = ""

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return flag_for(self.name)

    @property
    def see(self) -> str:
        """For a message: a pointer to it, in brackets."""
        return see(self.name)

    @property
    def labelled(self) -> str:
        """For a message: its label, with a pointer."""
        return labelled(self.label, self.name)

    @property
    def range_text(self) -> str:
        """The numbers allowed, such as "0 or more and below 1"; empty where all are."""
        ends = {
            "{:g} or more": self.at_least,
            "above {:g}": self.above,
            "at most {:g}": self.at_most,
            "below {:g}": self.below,
        }
        return " and ".join(text.format(end) for text, end in ends.items() if end is not None)

    def default_for(self, region: Region) -> Any:
        """Give its value where the planner gives none.

        Args:
            region: The region to be solved.

        Returns:
            What an example region suggests, or else what `from_region` gives, or else `default`.
        """
        if self.name in region.suggested:
            return self.read(region.suggested[self.name], region)
        value = self.from_region(region) if self.from_region else None
        return self.default if value is None else value

    def read(self, value: object, region: Region) -> Any:
        """Check a value and bring it into its kind's type.

        Args:
            value: The value. Numbers may come as text, and lists as text with commas. No file is
                read here: `solve`, `sweep` and `compare` have done that before.
            region: The region whose site ids are allowed.

        Returns:
            The value as the model gets it.

        Raises:
            InputError: It is of the wrong kind, out of range, or names an unknown site.
        """
        if self.kind == "switch":
            if not isinstance(value, bool):
                raise self._refusal("true or false", value)
            return value
        if self.kind == "choice":
            if not isinstance(value, str) or value not in self.choices:
                raise self._refusal(f"one of {listing(self.choices, most=20)}", value)
            return value
        if self.kind == "sites":
            ids = [
                id_
                for item in _items(value)
                for id_ in ([item] if item in region.sites.ids else _split(str(item)))
            ]
            region.sites.positions(ids)
            return tuple(dict.fromkeys(ids))
        if self.kind == "shapes":
            if isinstance(value, str | Path):
                raise self._refusal("the shapes themselves", value)
            return PreferenceShapes.of(value, self.name)
        if self.kind == "curve":
            return checked_curve(value)
        if self.kind == "kinds":
            kinds = tuple(_items(value))
            names = {it.name.casefold() for it in kinds if isinstance(it, VehicleKind)}
            if len(names) != len(kinds):
                raise self._refusal("kinds of vehicle, each with a name of its own", value)
            return kinds
        if self.kind == "numbers":
            if isinstance(value, str) and value.lower() in self.choices:
                return value.lower()
            if isinstance(value, str) and value.lstrip().startswith(","):
                # A select box drops its old text when the planner types on after it.
                raise self._refusal("a whole list of numbers", value)
            return tuple(
                map(self._number, _split(value) if isinstance(value, str) else _items(value))
            )
        return self._number(value)

    def _number(self, value: object) -> float:
        try:
            is_number = isinstance(value, str | Real) and not isinstance(value, bool)
            number = float(value) if is_number else math.nan  # type: ignore[arg-type]
        except (ValueError, OverflowError):
            number = math.nan
        whole = self.kind == "whole"
        if not (
            math.isfinite(number)
            and (number.is_integer() or not whole)
            and (self.at_least is None or number >= self.at_least)
            and (self.above is None or number > self.above)
            and (self.at_most is None or number <= self.at_most)
            and (self.below is None or number < self.below)
        ):
            what = {"whole": "a whole number", "numbers": "numbers"}.get(self.kind, "a number")
            if self.choices:
                what = f"{', '.join(self.choices)} or {what}"
            raise self._refusal(", ".join(filter(None, [what, self.range_text])), value)
        return int(number) if whole else number

    def _refusal(self, wanted: str, value: object) -> InputError:
        return InputError(f"{self.labelled} must be {wanted}, not {value!r}.")


def _items(value: object) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]
