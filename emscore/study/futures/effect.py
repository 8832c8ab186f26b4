"""What a future does to a plan: in all, and zone by zone."""

import numpy as np

from emscore.arrays import Floats
from emscore.findings import Table
from emscore.scoring.in_time import zones_in_time
from emscore.scoring.measures import ALL_FREE, EXPECTED_MEASURES, MEASURES
from emscore.scoring.scenario import Scenario
from emscore.text import amount

_WHEN_FREE = ("covered_share", "mean_minutes", "max_minutes", "unreachable_share")
_Z_95 = 1.96


def before_and_after(before: Scenario, after: Scenario) -> Table:
    rows, minutes = [], after.terms.standard
    if before.operations and after.operations:
        was, now = (24 * it.calls_per_hour for it in (before.operations, after.operations))
        change = f"{now / was - 1:+.1%}" * (now != was)
        rows.append(("Calls a day", amount(was), amount(now), change))
    for measures, how, old, new in (
        (EXPECTED_MEASURES.values(), "", before.scorecard.expected, after.scorecard.expected),
        (map(MEASURES.__getitem__, _WHEN_FREE), f"{ALL_FREE}: ", before.scorecard, after.scorecard),
    ):
        rows += [
            (
                how + (label[0].lower() + label[1:] if how else label),
                it.text(old),
                it.text(new),
                it.change_text(new, old) or "",
            )
            for it in measures
            if old and new and (label := it.label_at(minutes))
        ]
    is_cut = after.scorecard.unreachable_share > 0
    return Table(
        key="before_and_after",
        title="Before and after",
        columns=("Measure", "Today's world", "This future", "Change"),
        rows=rows,
        caption="Calls with no route count as late, but the times leave them out." * is_cut,
        word_columns=(0,),
    )


def in_time_by_zone(before: Scenario, after: Scenario) -> tuple[Floats, Floats, Floats] | None:
    """The expected shares before and after, and the difference that luck alone could make.

    A zone that is new has NaN before. None without figures by zone.
    """
    shares, variances, count = [], [], len(after.region.zones)
    for plan in (before, after):
        if (in_time := zones_in_time(plan)) is None:
            return None
        demand, share = plan.region.zones.demand, in_time.values
        calls = np.maximum(_independent_calls(plan) * demand / demand.sum(), 1e-9)
        lacking = np.full(count - len(share), np.nan)
        shares.append(np.r_[share, lacking])
        variances.append(np.r_[share * (1 - share) / calls, lacking])
    return shares[0], shares[1], _Z_95 * np.sqrt(variances[0] + variances[1])


def _independent_calls(plan: Scenario) -> float:
    """As many as would give the simulation's own interval. The queueing model has no luck."""
    expected = plan.scorecard.expected
    assert expected is not None
    low, high = expected.intervals.get("covered_share", (0, 0))
    share = expected.covered_share or 0.0
    return share * (1 - share) * (2 * _Z_95 / (high - low)) ** 2 if high > low else 1e12
