"""Plans that are scored on the same travel times and terms, so that they can be compared."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from emscore.findings import Chart, Table
from emscore.region import Note, Region
from emscore.scoring.agreement import shared_stations
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.scoring.trade_off import trade_off


@dataclass(frozen=True, kw_only=True)
class FleetCurves:
    """Coverage against envy, for each model of a comparison at several sizes of fleet.

    Attributes:
        chart: A line for each model.
        table: The same points.
        notes: Why any point is missing.
    """

    chart: Chart
    table: Table
    notes: tuple[Note, ...]


@dataclass(frozen=True, kw_only=True)
class FutureGrid:
    """A comparison's plans in several futures.

    Attributes:
        table: A row for each plan, and a column for each future.
        shares: Its figures by plan and then by future: the share reached within the standard.
        best: The title of the plan that holds up best.
        text: Why, in words.
        notes: What each future is, and what it cuts off.
    """

    table: Table
    shares: Mapping[str, Mapping[str, float]]
    best: str
    text: str
    notes: tuple[Note, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Plans side by side, each with a title of its own.

    Attributes:
        region: With the travel times that every plan is scored on.
        terms: What every plan is counted against.
        solved: The models' plans.
        joined: The plans that were given.
        today: Today's deployment, if there is one and it was wanted.
        failures: By model, why it has no plan.
        settings: What all the models were asked.
        stress_settings: The keywords of `with_expected` that every plan is judged under.
        notes: On settings that not every model could follow.
        futures: The plans in other futures, from `across_futures`, or None.
    """

    region: Region
    terms: Terms
    solved: tuple[Scenario, ...]
    joined: tuple[Scenario, ...] = ()
    today: Scenario | None = None
    failures: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    stress_settings: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    futures: FutureGrid | None = None

    @property
    def plans(self) -> tuple[Scenario, ...]:
        """The models' plans and the given ones, without today's."""
        return (*self.solved, *self.joined)

    @property
    def scenarios(self) -> tuple[Scenario, ...]:
        """Every plan, with today's first."""
        return (self.today, *self.plans) if self.today else self.plans

    @property
    def has_expected(self) -> bool:
        """Whether any plan has figures with busy vehicles."""
        return any(it.scorecard.expected for it in self.scenarios)

    @property
    def expected_notes(self) -> tuple[Note, ...]:
        """What the expected figures assume, then what they say of single plans."""
        return expected_notes(self.scenarios)

    @property
    def plan_notes(self) -> tuple[Note, ...]:
        """What the models said of their plans."""
        return tuple(
            note.about(it.title)
            for it in self.plans
            for note in (it.result.notes if it.result else ())
            if not (it.operations and note in it.operations.notes)
        )

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """The comparison's, the plans', the expected figures' and the region's notes."""
        own = (*self.notes, *self.plan_notes, *self.expected_notes)
        return (*own, *self.region.notes, *self.region.travel_notes)

    @property
    def trade_off(self) -> str:
        """Which plan is expected to do best, and what the plans trade for what."""
        return trade_off(self.plans, self.today)

    def as_json(self) -> dict[str, Any]:
        """What `emscore compare --json` prints."""
        grid = self.futures
        return {
            "region": self.region.name,
            "terms": asdict(self.terms),
            "plans": [{"title": it.title, **it.as_json()} for it in self.plans],
            "today": self.today and self.today.as_json(),
            "failures": dict(self.failures),
            "agreed_stations": shared_stations(self.solved),
            "trade_off": self.trade_off,
            "notes": [note.text for note in self.notes],
            **({"futures": {k: vars(grid)[k] for k in ("shares", "best", "text")}} if grid else {}),
        }


def expected_notes(plans: Iterable[Scenario]) -> tuple[Note, ...]:
    """Those on the operations once, and the others under their plan's title."""
    shared: list[Note] = []
    own: list[Note] = []
    for plan in plans:
        if (expected := plan.scorecard.expected) and (operations := plan.operations):
            shared += operations.notes
            own += [it.about(plan.title) for it in expected.notes if it not in operations.notes]
    return (*dict.fromkeys(shared), *own)
