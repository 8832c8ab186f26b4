"""What a posting table gains and costs, in figures and words."""

from dataclasses import asdict, dataclass
from typing import Any

from emscore.findings import Cell, Table
from emscore.region import Note
from emscore.scoring.scenario import Scenario
from emscore.text import amount, percent

POLICIES = {
    "home": "Back to their own stations",
    "table": "The posting table",
    "dynamic_mexclp": "Dynamic MEXCLP, a yardstick",
}


@dataclass(frozen=True, kw_only=True)
class Policy:
    """What comes of one way of placing the free ambulances. An overloaded fleet has no times.

    Attributes:
        late_share: Of all calls: not reached within the standard.
        mean_minutes: The mean response time.
        late_saved_share: Of the calls that are late when all go home, those no longer late.
        late_saved_interval: Its 95% interval.
        late_saved_per_year: The same as a number of calls.
        moves_per_shift: In 12 hours on duty, how often a free crew is sent on to another post.
        driving_minutes_per_shift: In 12 hours, a crew's driving while free, with the ways back.
        km_per_shift: The same as a distance. None where only times are known.
    """

    late_share: float | None
    mean_minutes: float | None
    late_saved_share: float | None
    late_saved_interval: tuple[float, float] | None
    late_saved_per_year: float | None
    moves_per_shift: float
    driving_minutes_per_shift: float
    km_per_shift: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class MoveUp:
    """A plan with a posting table, and what the table gains and costs.

    Attributes:
        scenario: The plan, whose `posts` are the table, with its expected figures.
        policies: The figures of going "home", of the "table" and of "dynamic_mexclp".
        notes: What the planner should know about the table.
    """

    scenario: Scenario
    policies: dict[str, Policy]
    notes: tuple[Note, ...] = ()

    @property
    def confirmed(self) -> bool:
        """Whether the table clearly leaves fewer calls late than going home does."""
        interval = self.policies["table"].late_saved_interval
        return bool(interval and interval[0] > 0)

    @property
    def summary(self) -> str:
        """The gain and its price, in words."""
        home, table = self.policies["home"], self.policies["table"]
        if table.late_share is None or home.late_share is None:
            return "The fleet is overloaded, which no posting table can mend."
        price = f"A crew is moved {table.moves_per_shift:.1f} times in a 12-hour shift"
        if table.km_per_shift is not None and home.km_per_shift is not None:
            price += (
                f", and drives {table.km_per_shift:.0f} km while free, in place of "
                f"{home.km_per_shift:.0f}"
            )
        shares = (
            f"{percent(table.late_share)} of calls are late, against {percent(home.late_share)}"
        )
        if not (self.confirmed and table.late_saved_share and table.late_saved_per_year):
            return f"The table does no better than going home: {shares}. {price}."
        return (
            f"The table saves {percent(table.late_saved_share)} of the late calls, about "
            f"{_roughly(table.late_saved_per_year)} a year: {shares}. {price}."
        )

    @property
    def table(self) -> Table:
        """The policies side by side."""
        has_km = self.policies["home"].km_per_shift is not None
        return Table(
            key="move_up",
            title="What move-up gains, and what crews pay",
            columns=(
                "Free ambulances go by",
                f"Later than {self.scenario.terms.standard:g} min",
                "Late calls saved (95% interval)",
                "Saved a year",
                "Mean time",
                "Moves a shift",
                "Driven while free, a shift",
            ),
            rows=[(POLICIES[key], *_cells(it)) for key, it in self.policies.items()],
            word_columns=(0,),
            caption="All on the same simulated calls, with shifts of 12 hours. "
            + "Kilometres are the minutes driven at the mean speed between the posts. " * has_km
            + "Dynamic MEXCLP (Jagtenberg, Bhulai and van der Mei, 2015) sends each ambulance, "
            "once clear, to the post where it adds most cover. It needs a computer at the desk.",
        )

    def as_json(self) -> dict[str, Any]:
        """What `emscore posts --json` prints: the plan's keys, and `move_up`."""
        policies = {key: asdict(it) for key, it in self.policies.items()}
        move_up = {"summary": self.summary, "confirmed": self.confirmed, **policies}
        return self.scenario.as_json() | {"move_up": move_up}


def _cells(it: Policy) -> tuple[Cell, ...]:
    saved = None
    if it.late_saved_share is not None and it.late_saved_interval:
        saved = "{} ({} to {})".format(
            *map(percent, (it.late_saved_share, *it.late_saved_interval))
        )
    minutes = f"{it.driving_minutes_per_shift:.0f} min"
    return (
        "overloaded" if it.late_share is None else percent(it.late_share),
        saved,
        None if it.late_saved_per_year is None else _roughly(it.late_saved_per_year),
        None if it.mean_minutes is None else f"{it.mean_minutes:.2f} min",
        f"{it.moves_per_shift:.1f}",
        minutes if it.km_per_shift is None else f"{it.km_per_shift:.0f} km, {minutes}",
    )


def _roughly(count: float) -> str:
    return amount(round(float(f"{count:.2g}")))
