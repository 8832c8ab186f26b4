"""A posting table against going home, with dynamic MEXCLP as a yardstick, on the same calls."""

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from emscore.busy.evaluator import Evaluator
from emscore.busy.simulation.estimates import Estimate
from emscore.findings import Cell, Table
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.scoring.scenario import Scenario
from emscore.text import amount, percent
from emscore.travel.route_speed import km_per_minute

if TYPE_CHECKING:
    from emscore.busy.simulation.simulate import SimulationRuns

_TITLES = {
    "home": "Back to their own stations",
    "table": "The posting table",
    "dynamic_mexclp": "Dynamic MEXCLP, a yardstick",
}
_YEAR_HOURS = 365 * 24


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
        notes: What the planner should know about the search.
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
        shares = f"{percent(table.late_share)} of calls are late, against {percent(home.late_share)}"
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
            rows=[(_TITLES[key], *_cells(it)) for key, it in self.policies.items()],
            word_columns=(0,),
            caption="All on the same simulated calls, with shifts of 12 hours. "
            + "Kilometres are the minutes driven at the mean speed between the posts. " * has_km
            + "Dynamic MEXCLP (Jagtenberg, Bhulai and van der Mei, 2015) sends each ambulance, once "
            "clear, to the post where it adds most cover. It needs a computer at the desk.",
        )

    def as_json(self) -> dict[str, Any]:
        """What `emscore posts --json` prints: the plan's keys, and `move_up`."""
        policies = {key: asdict(it) for key, it in self.policies.items()}
        move_up = {"summary": self.summary, "confirmed": self.confirmed, **policies}
        return self.scenario.as_json() | {"move_up": move_up}


def policies_of(scenario: Scenario, evaluator: Evaluator) -> MoveUp:
    """The scenario's plan has a posting table, and the evaluator simulates."""
    at_home = replace(scenario, plan=replace(scenario.plan, posts=()))
    tested = evaluator.test(scenario, against=at_home)
    assert tested.trial is not None
    assert tested.other is not None
    assert (home := tested.other.trial) is not None
    trials = (home, tested.trial, _by_dynamic_mexclp(tested.trial, home, evaluator))
    speed = km_per_minute(scenario.region, tested.trial.experiment.fleet.sites)
    policies = {key: _policy(it, home, speed) for key, it in zip(_TITLES, trials, strict=True)}
    return MoveUp(scenario=tested.plain, policies=policies)


def _by_dynamic_mexclp(
    table: "SimulationRuns", home: "SimulationRuns", evaluator: Evaluator
) -> "SimulationRuns":
    """At the same posts and stations. Places that the same ones cover count as one zone."""
    from emscore.busy.simulation.fleet import Posting  # Numba is slow to load
    from emscore.busy.simulation.simulate import run_experiment
    from emscore.runners.choose import map_for
    from emscore.travel.call_places import seen_from

    experiment, fleet = table.experiment, table.experiment.fleet
    demand = seen_from(table.region, fleet.sites, experiment.stream.places).zones.demand
    allowed = experiment.standard_minutes - evaluator.operations.delay_minutes("call")
    in_time = fleet.out * fleet.pace[fleet.carries].mean() <= allowed + TOLERANCE_MINUTES
    covers, zone = np.unique(in_time, axis=0, return_inverse=True)
    posting = Posting(
        wanted=fleet.posting.wanted[:0],
        covered=np.ascontiguousarray(covers.T.nonzero()[1]),
        first_covered=np.r_[0, np.cumsum(covers.sum(axis=0))],
        weights=np.bincount(zone.ravel(), demand).astype(float),
        busy=min(home.score.mean_utilisation, 0.99),
    )
    experiment = replace(experiment, fleet=fleet._replace(posting=posting))
    workers = map_for(evaluator.workers, evaluator.cluster, evaluator.run)
    return run_experiment(table.region, experiment, len(table.tallies), evaluator.run, workers)


def _policy(trial: "SimulationRuns", home: "SimulationRuns", speed: float | None) -> Policy:
    def per_shift(key: str) -> float:
        total, shifts = np.sum([it.ratios[key] for it in trial.tallies], axis=0)
        return float(total / shifts)

    operations, fleet = trial.experiment.stream.operations, trial.experiment.fleet
    ours, theirs = trial.score.covered_share, home.score.covered_share
    saved: Estimate | None = None
    if ours is not None and theirs is not None and theirs < 1 and trial is not home:
        saved = trial.less(home)["covered_share"]
    late, driven = 1 - (theirs or 0), per_shift("cruised_per_shift")
    cruising = operations.cruising_speed if operations.sent_from_road else 1
    return Policy(
        late_share=None if ours is None else 1 - ours,
        mean_minutes=trial.score.mean_minutes,
        late_saved_share=saved.value / late if saved else None,
        late_saved_interval=(saved.low / late, saved.high / late) if saved else None,
        late_saved_per_year=saved.value * operations.calls_per_hour * _YEAR_HOURS if saved else None,
        moves_per_shift=per_shift("moves_per_shift"),
        driving_minutes_per_shift=driven * float(fleet.pace.mean()) / cruising,
        km_per_shift=None if speed is None else driven * speed,
    )


def _cells(it: Policy) -> tuple[Cell, ...]:
    saved = None
    if it.late_saved_share is not None and it.late_saved_interval:
        saved = "{} ({} to {})".format(*map(percent, (it.late_saved_share, *it.late_saved_interval)))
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
