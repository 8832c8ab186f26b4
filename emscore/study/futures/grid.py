"""Plans against futures, and which plan holds up best."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats
from emscore.changes import CHANGES, Changes
from emscore.errors import InputError
from emscore.findings import Entry, Table
from emscore.future.apply import in_future
from emscore.future.words import describe_changes
from emscore.messages import marked
from emscore.region import Note
from emscore.run import Run
from emscore.scoring.comparison import Comparison, FutureGrid
from emscore.scoring.measures import ALL_FREE
from emscore.scoring.scenario import Scenario
from emscore.study.compare.judging import under
from emscore.study.futures.moving import moved_to
from emscore.text import listing, percent

TODAYS_WORLD = "Today's world"
_SHOWN = 0.0005  # a smaller gap rounds to nothing
_OUTCOMES = {"fail": "missed", "too close to call": "too close", "pass": "met"}  # worst first


def across_futures(
    comparison: Comparison, futures: Mapping[str, Changes], *, run: Run | None = None
) -> Comparison:
    """Judge every plan of a comparison in today's world and in each of some futures.

    The plan that holds up best is the one whose largest gap to any future's best plan is least.

    Args:
        comparison: Its operations and standards hold in each future.
        futures: By name. Each takes the place of any changes that the comparison's region has.
        run: Takes the progress line, and can stop the work.

    Returns:
        The comparison with its `futures`, which a report then includes.

    Raises:
        InputError: There is no future, or one of them does not fit the region.
    """
    run, notes = run or Run(), list[Note]()
    named = {name + " (future)" * (name == TODAYS_WORLD): it for name, it in futures.items() if it}
    if not named:
        raise InputError(
            "There is no future to judge the plans in. Give one that changes something."
        )
    columns: dict[str, list[Scenario]] = {}
    for name, changes in {TODAYS_WORLD: Changes(), **named}.items():
        try:
            region = in_future(comparison.region, changes)
        except InputError as error:
            raise InputError(f"{name}: {marked(error)}") from None
        notes += [Note(f"{name}: {' '.join(describe_changes(region))}")] * bool(changes)
        own = (*region.notes, *region.travel_notes)
        notes += [it.about(name) for it in own if it.warning and it.topic == CHANGES]
        columns[name] = []
        for plan in comparison.scenarios:
            run.step(f"{plan.title}: {name}")
            if region is not comparison.region:
                quiet = replace(run, progress=lambda _: None)
                plan, warnings = under(moved_to(plan, region), comparison.stress_settings, quiet)
                notes += [it.about(name) for it in warnings]
            columns[name].append(plan)
    return replace(comparison, futures=_grid(columns, notes))


def _grid(columns: Mapping[str, Sequence[Scenario]], notes: list[Note]) -> FutureGrid:
    by_plan = list(zip(*columns.values(), strict=True))
    is_expected = all(it.scorecard.expected for row in by_plan for it in row)
    shares = np.array([[_share(it, is_expected) for it in row] for row in by_plan])
    behind = shares.max(axis=0) - shares
    order = np.lexsort((-shares.mean(axis=1), behind.max(axis=1).round(3)))
    rows = [
        (
            row[0].title,
            *(_cell(it, is_expected, gap) for it, gap in zip(row, gaps, strict=True)),
            Entry(_points(gaps.max()), best=bool(k == order[0])),
        )
        for k, (row, gaps) in enumerate(zip(by_plan, behind, strict=True))
    ]
    minutes = by_plan[0][0].terms.standard
    caption = (
        f"Calls expected to be reached within {minutes:g} min, and the verdict on the standards."
    )
    if not is_expected:
        caption = (
            f"{ALL_FREE}: demand within {minutes:g} min. More calls alone do not show in this."
        )
    table = Table(
        key="futures",
        title="Plans against futures",
        columns=("Plan", *columns, "Most behind the best"),
        rows=rows,
        caption=f"{caption} ★ marks the best of a column.",
        word_columns=(0,),
    )
    plans = [row[0] for row in by_plan]
    text = _verdict(plans, list(columns), shares, order.tolist())
    if len({it.plan.unit_hours for it in plans}) > 1:
        text += " The plans differ in their vehicles or hours, so more may simply buy more."
    return FutureGrid(
        table=table,
        shares={
            it.title: dict(zip(columns, row, strict=True))
            for it, row in zip(plans, shares.tolist(), strict=True)
        },
        best=plans[order[0]].title,
        text=text,
        notes=tuple(dict.fromkeys(notes)),
    )


def _share(plan: Scenario, is_expected: bool) -> float:
    """An overloaded fleet reaches next to nobody in time."""
    expected = plan.scorecard.expected
    return (
        (expected.covered_share or 0.0)
        if expected and is_expected
        else plan.scorecard.covered_share
    )


def _cell(plan: Scenario, is_expected: bool, behind: float) -> Entry:
    expected, text = plan.scorecard.expected, percent(_share(plan, is_expected))
    if not (expected and is_expected):
        return Entry(text, best=bool(behind < _SHOWN))
    if expected.overloaded:
        return Entry("Overloaded", "missed", "bad")
    outcomes = {it.outcome for it in expected.verdicts}
    word = next((it for outcome, it in _OUTCOMES.items() if outcome in outcomes), "")
    return Entry(
        text,
        word,
        "bad" if word == "missed" else "good" if word == "met" else "",
        bool(behind < _SHOWN),
    )


def _points(gap: float) -> str:
    return f"{100 * gap:.1f} points"


def _verdict(plans: list[Scenario], futures: list[str], shares: Floats, order: list[int]) -> str:
    first, behind = order[0], (shares.max(axis=0) - shares).max(axis=1)
    title, hardest = plans[first].title, int(shares[first].argmin())
    low = f"Its hardest case is “{futures[hardest]}”, at {percent(shares[first, hardest])}."
    if len(plans) == 1:
        return f"{title} is the only plan. {low}"
    lead = f"it is never more than {_points(behind[first])} behind the best plan for any future"
    if behind[first] < _SHOWN:
        lead = "no other plan beats it in any future"
    expected = plans[first].scorecard.expected
    lowest, highest = expected.intervals.get("covered_share", (0, 0)) if expected else (0, 0)
    luck = max((highest - lowest) / 2, _SHOWN)
    close = [plans[k].title for k in order[1:] if behind[k] - behind[first] < luck]
    tie = f" It is too close to call against {listing(close)}." * bool(close)
    return f"{title} holds up best: {lead}.{tie} {low}"
