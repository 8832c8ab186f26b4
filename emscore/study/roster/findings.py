"""A roster in a planner's words and tables."""

from dataclasses import replace

from emscore.busy.search.confirming import gains_table, judgement, verdict_text
from emscore.busy.simulation.fleet import TAKES_CALL
from emscore.busy.stress import StressTest
from emscore.findings import Cell, Table
from emscore.messages import see
from emscore.region import Note
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.search import ROSTER, ROUND_THE_CLOCK, Outcome
from emscore.study.roster.shifts import shift_words
from emscore.text import amount, counted, listing
from emscore.unit_rows import unit_rows
from emscore.units import WEEK_HOURS


def plan_rows(brief: RosterBrief, outcome: Outcome) -> tuple[dict[str, str], ...]:
    """A row for each crew's shift, so that a vehicle which changes crews has several."""
    names = brief.call_signs(len(outcome.vehicles))
    rows = [
        {"unit": name, "site": it.site, "kind": brief.kind}
        | dict(zip(("days", "from", "to"), shift_words(shift), strict=True))
        for name, it in zip(names, outcome.vehicles, strict=True)
        for shift in it.shifts
    ]
    return (*rows, *unit_rows(brief.kept.units))


def shifts_table(brief: RosterBrief, outcome: Outcome) -> Table:
    labels, names = brief.region.sites.distinct_labels, brief.call_signs(len(outcome.vehicles))
    rows: list[tuple[Cell, ...]] = []
    for name, it in zip(names, outcome.vehicles, strict=True):
        shifts = "; ".join("{} {}–{}".format(*shift_words(shift)) for shift in it.shifts)
        rows.append((name, labels[it.site], shifts, amount(sum(s.weekly_hours for s in it.shifts))))
    return Table(
        key="shifts",
        title="Ambulances and their shifts",
        columns=("Unit", "Station", "Shifts", "Hours a week"),
        rows=rows,
        caption="A shift belongs to the day on which it starts.",
        word_columns=(0, 1, 2),
    )


def against_table(tested: StressTest, title: str = ROSTER) -> Table:
    """The round-the-clock plan's figures, this one's, and what each takes."""
    assert tested.other is not None
    table, both = gains_table(tested), (tested.other, tested)
    sizes: dict[str, list[float]] = {
        "Unit hours a week": [it.plan.unit_hours for it in both],
        "Vehicles": [it.plan.vehicles for it in both],
        "Stations": [len(it.plan.stations) for it in both],
        "Cost a year": [it.cost.total for it in both if it.cost],
    }
    rows = [
        (label, *map(amount, pair), f"{pair[1] - pair[0]:+,.0f}")
        for label, pair in sizes.items()
        if len(pair) == 2
    ]
    columns = (table.columns[0], ROUND_THE_CLOCK, title, table.columns[3])
    return replace(table, columns=columns, rows=[*table.rows, *rows])


def summary_of(outcome: Outcome, *, is_cheapest: bool) -> str:
    tested, level = outcome.tested, outcome.tested.other
    assert level is not None
    plan, score = tested.plan, tested.score
    size = f"{amount(plan.unit_hours)} unit hours a week, on {counted(plan.vehicles, 'vehicle')}"
    size += f", for {amount(tested.cost.total)} a year" if tested.cost else ""
    results = listing(f"{verdict_text(it)} for {it.standard.text}" for it in score.verdicts)
    theirs = f"{counted(level.plan.vehicles, 'vehicle')}, {amount(level.plan.unit_hours)} hours"
    if is_cheapest:
        words = f"The cheapest roster found has {size}. The simulation confirms {results}."
        if outcome.is_level:
            return f"{words} Every ambulance works round the clock: no shifts were found cheaper."
        cost = f", {amount(level.cost.total)} a year" if level.cost else ""
        if any(it.outcome not in ("pass", "no calls") for it in level.score.verdicts):
            return f"{words} No round-the-clock plan was found that does."
        return f"{words} The smallest round-the-clock fleet found that does has {theirs}{cost}."
    if score.overloaded:
        return (
            f"With {size}, the fleet is overloaded: the calls bring more work than it can do. It "
            "needs more hours."
        )
    words = f"With {size}, the simulation gives {results}."
    if outcome.is_level:
        return (
            f"{words} Every ambulance works round the clock: no shifts were found clearly better."
        )
    return f"{words} The best round-the-clock plan found has {theirs}. {gain_words(tested)}"


def gain_words(tested: StressTest) -> str:
    changes = (it for key, it in tested.changes.items() if key.startswith("standard_"))
    if tested.changes and all(it.low <= 0 <= it.high for it in changes):
        return "On the standards, the difference is within chance."
    return judgement(tested)[1]


def overtime_words(tested: StressTest) -> str:
    """Empty where there is none to speak of."""
    assert tested.trial is not None
    tallies, experiment = tested.trial.tallies, tested.trial.experiment
    takers = (experiment.fleet.role == TAKES_CALL).any(axis=0)
    late = sum(it.ratios["load"][0] - it.by_vehicle[0, takers].sum() for it in tallies)
    minutes = len(tallies) * (experiment.stream.end_minutes - experiment.stream.start_minutes)
    if tested.score.overloaded or (hours := round(late / minutes * WEEK_HOURS)) < 1:
        return ""
    return (
        f"Crews finish their last call, which takes about {counted(hours, 'hour')} a week past the "
        "ends of shifts. That is in neither the hours nor the cost."
    )


def notes_of(brief: RosterBrief, outcome: Outcome, *, was_stopped: bool) -> tuple[Note, ...]:
    tested, kept = outcome.tested, brief.kept
    notes = []
    if kept.units:
        kinds = listing(sorted({repr(it.kind) for it in kept.units}))
        text = (
            f"Only the ambulances are rostered. The units of the kind {kinds} keep their sites and "
            f"their {amount(kept.unit_hours)} hours a week, which count among the plan's."
        )
        notes.append(Note(text, warning=True))
    if not outcome.is_level and (overtime := overtime_words(tested)):
        notes.append(Note(overtime))
    if outcome.hours_left >= 24:
        text = (
            f"Of the hours that there are, {amount(outcome.hours_left)} a week are left unused: "
            "the rules leave no room for them, or they gained nothing that could be measured."
        )
        notes.append(Note(text, warning=True))
    if brief.operations.week_pattern is None:
        text = (
            "The calls are taken to come evenly all week, so there is no peak to staff. Give a "
            f"call log with times, or the calls by hour {see('hourly_pattern')}."
        )
        notes.append(Note(text, warning=True))
    if not outcome.level_is_allowed:
        text = (
            "The round-the-clock plan is only a yardstick: it cannot be made of these shifts "
            f"{see('shift_hours')}, or it moves too many vehicles {see('max_moves')}."
        )
        notes.append(Note(text))
    if brief.had_stand_downs:
        text = (
            f"The roster takes the place of the hours off duty in the operations {see('off_duty')}."
        )
        again = " Clear them before this plan is judged again."
        notes.append(Note(text + again * outcome.is_level, warning=outcome.is_level))
    if brief.start.posts:
        notes.append(Note("The posting table is left out: free ambulances return to their sites."))
    if was_stopped:
        notes.append(Note("The search was stopped, and this is its best so far.", warning=True))
    elif outcome.ran_out:
        notes.append(
            Note(f"The search ran out of time, so more may be gained {see('time_limit')}.")
        )
    return tuple(notes)
