"""What a sweep comes to."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from emscore.errors import InputError
from emscore.messages import marked
from emscore.region import Note, Region
from emscore.scoring.lives_and_cost import ADDED_MEASURES, added_figures, added_measures
from emscore.scoring.measures import EXPECTED_COLUMNS, MEASURES
from emscore.scoring.scenario import Scenario
from emscore.text import listing

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Point:
    """One value of a sweep, and what came of it.

    Attributes:
        value: The swept parameter's value, in that parameter's unit.
        scenario: The plan with its result and scorecard, or None.
        reason: Why there is no plan. None if there is one, or if the sweep stopped first.
        reused: Whether the plan comes from a run that was kept.
    """

    value: float
    scenario: Scenario | None = None
    reason: str | None = None
    reused: bool = False

    @property
    def status(self) -> str:
        """`"optimal"` or `"feasible"` with a plan; otherwise `"no_plan"` or `"unfinished"`."""
        if self.scenario and self.scenario.result:
            return self.scenario.result.status
        return "no_plan" if self.reason else "unfinished"

    def figure(self, key: str) -> float | None:
        """Look up one figure of the plan.

        Args:
            key: A figure of the scorecard, such as `"mean_minutes"` or `"covered_share"`; an
                expected one, such as `"expected.covered_share"`; `"survival"`,
                `"expected_survival"`, `"expected_survivors"` or `"yearly_cost"`; or the
                result's `"objective"`, `"bound"`, `"gap"` or `"seconds"`.

        Returns:
            The figure, unrounded. None without a plan, or where the plan has no such figure.

        Raises:
            AttributeError: There is a plan, and the key is unknown.
        """
        if self.scenario is None:
            return None
        if key in EXPECTED_COLUMNS:
            return EXPECTED_COLUMNS[key].value(self.scenario.scorecard.expected)
        if key in ADDED_MEASURES:
            return ADDED_MEASURES[key].value(added_figures(self.scenario))
        source = self.scenario.scorecard if key in MEASURES else self.scenario.result
        value: float | None = getattr(source, key)
        return value


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep:
    """One model's plans for many values of one parameter, as `sweep` gives them.

    Attributes:
        model: The model's name.
        region: The region that was solved.
        over: The swept parameter's name.
        points: One for each value, in rising order, with or without a plan.
        notes: About the whole sweep, such as runs that were reused or are not proven best.
    """

    model: str
    region: Region
    over: str
    points: tuple[Point, ...]
    notes: tuple[Note, ...] = ()

    @property
    def finished(self) -> int:
        """How many points have a plan, or a reason why there is none."""
        return sum(it.status != "unfinished" for it in self.points)

    @property
    def scenarios(self) -> dict[float, Scenario]:
        """The scored plans by value. Values without a plan are left out."""
        return {it.value: it.scenario for it in self.points if it.scenario}

    @property
    def has_expected(self) -> bool:
        """Whether any plan has figures with busy vehicles."""
        return any(it.scorecard.expected for it in self.scenarios.values())

    @property
    def added_keys(self) -> list[str]:
        """The figures of survival and cost that its plans have."""
        return [it.key for it in added_measures([*self.scenarios.values()])]

    def scenario(self, value: float) -> Scenario:
        """Pick one plan, to export, stress test or save.

        Args:
            value: One of the swept values, exactly.

        Returns:
            Its scored plan.

        Raises:
            InputError: The value has no plan. The message says why, or which values have one.
        """
        if found := self.scenarios.get(value):
            return found
        reason = next((it.reason for it in self.points if it.value == value), None)
        known = f"It has plans for {listing(self.scenarios) or 'no value'}."
        why = marked(reason or known)
        raise InputError(f"The sweep has no plan for {self.over} = {value}. {why}")

    def table(self) -> "pd.DataFrame":
        """Lay the sweep out as a table.

        Returns:
            A row for each point, unrounded: the swept value, `status`, any expected figures (as
            `expected.covered_share` and so on), `objective`, `bound`, the figures with every
            vehicle free, `seconds` and `reason`. Figures are missing where there is no plan.
        """
        import pandas as pd

        keys = ("objective", "bound", *(key for key in MEASURES if key != self.over), "seconds")
        keys = (*(EXPECTED_COLUMNS if self.has_expected else ()), *self.added_keys, *keys)
        return pd.DataFrame(
            {self.over: it.value, "status": it.status}
            | {key: it.figure(key) for key in keys}
            | {"reason": it.reason or ""}
            for it in self.points
        )

    def as_json(self) -> dict[str, Any]:
        """Give what `emscore sweep --json` prints.

        Returns:
            `model`, `region`, `travel`, `over`, `complete`, `notes` and `points`. A point has
            `value`, `status`, `reason` and `reused`, and with a plan every key of
            `emscore solve --json`.
        """
        no_plan = dict.fromkeys(("objective", "expected", "scorecard"))
        points = [
            {"value": it.value, "status": it.status, "reason": it.reason, "reused": it.reused}
            | (it.scenario.as_json() if it.scenario else no_plan)
            for it in self.points
        ]
        return {
            "model": self.model,
            "region": self.region.name,
            "travel": asdict(self.region.travel),
            "over": self.over,
            "complete": self.finished == len(self.points),
            "points": points,
            "notes": [note.text for note in self.notes],
        }
