"""Plans on the search's own calls, each played once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from emscore.busy.search.plan_search import in_threads
from emscore.busy.search.sample import BLOCKS, Candidate, Sample, margin
from emscore.busy.stress import StressTest
from emscore.plan import Plan
from emscore.run import Run
from emscore.runners.choose import map_for

_LEAST_GAIN = 1e-6


@dataclass(frozen=True)
class Workers:
    """Where large batches of simulations run. With neither given, in this process's threads."""

    workers: int | None = None
    cluster: str | None = None

    def play(
        self, samples: Sequence[Sample], items: Sequence[tuple[int, Plan]], blocks: int, run: Run
    ) -> list[Candidate]:
        """Each item is a sample's position and a plan."""
        work = partial(_played, samples, blocks)
        if self.workers is None and self.cluster is None:
            return in_threads(partial(work, run=run), items)
        return list(map_for(self.workers, self.cluster, run)(work, items))


def _played(samples: Sequence[Sample], blocks: int, item: tuple[int, Plan], run: Run) -> Candidate:
    Run(stop=run.stop).step("")  # ends the batch once it is stopped
    sample, plan = samples[item[0]], item[1]
    return sample.extend(Candidate(plan.counts(sample.region.sites), plan), blocks)


def rank_of(tested: StressTest) -> tuple[float, float]:
    """Higher is better. As in a search, a shortfall weighs ten times as much as room to spare."""
    if tested.score.overloaded:
        return -np.inf, -np.inf
    verdicts = tested.score.verdicts
    margins = (margin(it.standard, it.value) for it in verdicts if it.value is not None)
    return sum(min(it, it / 10) for it in margins), -(tested.score.mean_minutes or 0.0)


@dataclass
class Trials:
    sample: Sample
    _tried: dict[object, Candidate] = field(default_factory=dict)

    def played(self, plans: Sequence[Plan], blocks: int = BLOCKS) -> list[Candidate]:
        sites = self.sample.region.sites
        found = [self._tried.setdefault(it.units, Candidate(it.counts(sites), it)) for it in plans]
        in_threads(lambda it: self.sample.extend(it, blocks), list(dict.fromkeys(found)))
        return found

    def ranking(self, plans: Sequence[Plan], blocks: int = BLOCKS) -> list[int]:
        """Their positions, the best first. The first plan wins a tie."""
        merits = np.array(
            [self.sample.merit(it.sums[:blocks]) for it in self.played(plans, blocks)]
        )
        merits[0] += _LEAST_GAIN
        return sorted(range(len(plans)), key=lambda k: -merits[k])

    def least_margin(self, plan: Plan, spare: Sequence[float] = ()) -> float:
        """The least by which the plan meets a standard, beyond what is to `spare` on each."""
        margins = self.sample.margins(self.played([plan])[0].sums)
        spare = spare if len(spare) == len(margins) else [max(spare, default=0)] * len(margins)
        return min((it - less for it, less in zip(margins, spare, strict=True)), default=0.0)
