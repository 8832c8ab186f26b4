"""What mexclp and robust-mexclp share: the chance that a call is reached in time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Ints
from emscore.findings import Figure, Finding, ZoneValues
from emscore.messages import see
from emscore.models.availability.busy_fraction import busy_fraction
from emscore.models.availability.varying_times import site_chances
from emscore.models.base.common import VEHICLES
from emscore.models.base.model import Request
from emscore.region import Note
from emscore.run import Run
from emscore.solvers.coverage.goal import Coverage
from emscore.solvers.rules import SiteRules
from emscore.text import percent

COVER_AXIS = "Cover by formula (%)"
STATIONS_AXIS = "Most stations"
CUT_SHORT = Note(f"The curves lack some points: time ran out. Allow more {see('time_limit')}.")
_STATION_LIMITS = 7


@dataclass(frozen=True, eq=False)
class ExpectedCover:
    coverage: Coverage
    busy: Figure
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, request: Request) -> "ExpectedCover":
        busy, figure, busy_notes = busy_fraction(request)
        chances, notes = site_chances(request)
        region, by_rank = request.region, (1 - busy) * busy ** np.arange(request[VEHICLES])
        coverage = Coverage.of(chances, region.zones.demand, by_rank, region.minutes)
        return cls(coverage, figure, (*busy_notes, *notes))

    def share(self, counts: Ints) -> float:
        return self.coverage.value(counts) / float(self.coverage.demand.sum())

    def findings(self, counts: Ints) -> list[Finding]:
        return [
            self.busy,
            Figure(
                key="expected_covered_share",
                label="Cover by formula"
                if self.coverage.is_plain
                else "Cover by formula, varying times",
                value=self.share(counts),
                text=percent(self.share(counts)),
                meaning="The share of calls that a free vehicle reaches within the standard.",
            ),
            ZoneValues(
                key="coverage_probability_share",
                title="Chance of a vehicle in time",
                values=self.coverage.by_zone(counts),
                better="higher",
                ends=(0.25, 0.5, 0.75, 0.9),
            ),
        ]


def station_limits(rules: SiteRules, run: Run) -> Iterator[tuple[SiteRules, Ints]]:
    """The rules with rising limits on stations, each with a plan that keeps them.

    The planner's own limit is among them. Limits that no plan can keep are passed by.
    """
    assert rules.vehicles is not None
    most = replace(rules, max_stations=None).most_stations
    room = np.cumsum(np.sort(rules.upper)[::-1])
    fewest = max(int(np.searchsorted(room, rules.vehicles)) + 1, int(rules.lower.sum()))
    limits = np.linspace(fewest, most, _STATION_LIMITS).round().astype(int).tolist()
    for limit in sorted({*limits, rules.most_stations}):
        limited = replace(rules, max_stations=limit)
        if (start := limited.any_plan(np.random.default_rng(run.seed))) is not None:
            yield limited, start
