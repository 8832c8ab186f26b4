"""The year in which growing demand would make a plan miss its standards."""

from dataclasses import dataclass, replace
from typing import Any

from emscore.busy.evaluate import with_expected
from emscore.busy.evaluator import with_saved
from emscore.busy.findings import result_text
from emscore.errors import InputError
from emscore.findings import Table
from emscore.messages import see
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.measures import EXPECTED_MEASURES
from emscore.scoring.scenario import Scenario
from emscore.standards import Verdict
from emscore.text import amount, counted, listing

YEARS = 30
MOST_PERCENT = 20.0
_WHILE_MISSED = (5, 10, 20)


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """How long a plan meets its standards while calls grow.

    Attributes:
        yearly_percent: The growth of the calls.
        failing_year: The first year in which a standard is missed, counted from now, which is 0.
            None if all hold for 30 years.
        text: That in words.
        table: The years that were simulated.
    """

    yearly_percent: float
    failing_year: int | None
    text: str
    table: Table


def outlook(
    scenario: Scenario, yearly_growth: float, *, run: Run | None = None, **settings: Any
) -> Outlook:
    """Find the year in which a plan would first miss a standard, if calls grow evenly everywhere.

    Any changes of its region hold from now on. A year's figures are those of growth by
    `(1 + yearly_growth / 100) ** year`, and about seven years are simulated.

    Args:
        scenario: The plan, whose fleet stays as it is.
        yearly_growth: In percent, above 0 and at most 20.
        run: Takes the progress line, and can stop the work.
        **settings: The keywords of `with_expected`, which fall back on its `stress_settings`.

    Raises:
        InputError: The growth is out of range, or nothing tells the rate of calls.
    """
    if not 0 < yearly_growth <= MOST_PERCENT:
        raise InputError(
            f"The yearly growth {see('yearly_growth')} is in percent, above 0 and at most "
            f"{MOST_PERCENT:g}, not {yearly_growth:g}."
        )
    run = run or Run()
    now = with_expected(scenario, run=replace(run, progress=lambda _: None), **settings)
    if now.operations is None or now.scorecard.expected is None:
        raise InputError(f"Growth by the year needs a rate of calls {see('calls_per_hour')}.")
    operations, years = now.operations, {0: now.scorecard.expected}

    def factor(year: int) -> float:
        return float((1 + yearly_growth / 100) ** year)

    def is_missed(year: int) -> bool:
        if year not in years:
            run.step(f"Simulating year {year}")
            rate = operations.calls_per_hour * factor(year)
            grown: dict[str, Any] = {"calls_per_hour": rate / operations.call_growth}
            if "operations" in now.stress_settings:
                grown = {"operations": replace(operations, calls_per_hour=rate)}
            quiet = replace(run, progress=lambda _: None)
            then = with_expected(now, run=quiet, **with_saved(grown, now.stress_settings))
            assert then.scorecard.expected is not None
            years[year] = then.scorecard.expected
        return bool(_missed(years[year]))

    met, missed = (-1, 0) if is_missed(0) else (0, YEARS + 1)
    while missed - met > 1:  # more calls never help
        year = (met + missed) // 2
        met, missed = (met, year) if is_missed(year) else (year, missed)
    for year in _WHILE_MISSED * (missed == 0):
        if not years[max(years)].overloaded:
            is_missed(year)
    rows = [
        (
            f"In {counted(year, 'year')}" if year else "Now",
            amount(24 * operations.calls_per_hour * factor(year)),
            *(result_text(it) for it in expected.verdicts),
            EXPECTED_MEASURES["mean_utilisation"].text(expected),
            "Missed" if _missed(expected) else "Met",
        )
        for year, expected in sorted(years.items())
    ]
    names = (it.name for it in operations.standards)
    columns = ("Year", "Calls a day", *names, "Time busy", "Verdict")
    return Outlook(
        yearly_percent=yearly_growth,
        failing_year=missed if missed <= YEARS else None,
        text=_text(yearly_growth, missed, years),
        table=Table(
            key="years", title="Year by year", columns=columns, rows=rows, word_columns=(0,)
        ),
    )


def _missed(expected: ExpectedFigures) -> list[Verdict]:
    return [
        it
        for it in expected.verdicts
        if it.overloaded or (it.value is not None and not it.standard.met_by(it.value))
    ]


def _text(percent: float, year: int, years: dict[int, ExpectedFigures]) -> str:
    growth = f"With {percent:g}% more calls each year"
    if year > YEARS:
        return f"{growth}, this plan still meets every standard in {YEARS} years."
    which = listing(
        f"{it.standard.name} ({it.standard.text}: {result_text(it)})" for it in _missed(years[year])
    )
    if not year:
        return f"This plan misses {which} already, before any more growth."
    is_close = any(
        it.outcome == "too close to call" for k in (year - 1, year) for it in years[k].verdicts
    )
    doubt = " That is within the simulation's error, so it may be somewhat sooner or later."
    return f"{growth}, this plan first misses {which} in {counted(year, 'year')}.{doubt * is_close}"
