"""What is kept of a fit to a call log: how its times vary, and the proof. No single calls."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.findings import Finding

SPREAD_OF = {
    "dispatch": "delay_spread",
    "turnout": "delay_spread",
    "travel": "travel_spread",
    "on_scene": "stage_spread",
    "handover": "stage_spread",
}


@dataclass(frozen=True, kw_only=True)
class ResponseFigures:
    """From the call to the first arrival, over the calls that have one. None if none has.

    Attributes:
        calls: How many those are.
        covered_share: The share within the response standard, from 0 to 1.
        mean_minutes: The mean.
        median_minutes: The median.
        p90_minutes: The 90th percentile, interpolated linearly.
    """

    calls: int
    covered_share: float | None = None
    mean_minutes: float | None = None
    median_minutes: float | None = None
    p90_minutes: float | None = None


def response_figures(minutes: Floats, standard_minutes: float) -> ResponseFigures:
    """NaN stands for a call with no arrival."""
    if not len(minutes := minutes[~np.isnan(minutes)]):
        return ResponseFigures(calls=0)
    median, p90 = np.quantile(minutes, [0.5, 0.9]).tolist()
    return ResponseFigures(
        calls=len(minutes),
        covered_share=float(np.mean(minutes <= standard_minutes + 1e-9)),
        mean_minutes=float(minutes.mean()),
        median_minutes=median,
        p90_minutes=p90,
    )


@dataclass(frozen=True, kw_only=True)
class FittedTimes:
    """How a log's times lie around their means, which are settings and can be corrected.

    Attributes:
        multiples: By stage (`dispatch`, `turnout`, `travel`, `on_scene`, `handover`) and then by
            priority, with "" for any other: equally likely multiples of the stage's mean, rising.
            They take the place of the stage's spread.
        travel_by_hour: For each hour of the day, a factor on every drive. Empty for none.
    """

    multiples: Mapping[str, Mapping[str, tuple[float, ...]]] = field(default_factory=dict)
    travel_by_hour: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        every = [it for by_priority in self.multiples.values() for it in by_priority.values()]
        if not (
            all(stage in SPREAD_OF and "" in it for stage, it in self.multiples.items())
            and len(self.travel_by_hour) in (0, 24)
            and all(len(it) for it in every)
            and all(0 <= it < np.inf for values in (*every, self.travel_by_hour) for it in values)
        ):
            raise InputError("Fitted times need known stages, 24 hours and multiples of 0 or more.")


@dataclass(frozen=True, eq=False, kw_only=True)
class Baseline:
    """A model of today, and how it did on days of the log that the fit never saw.

    The fitted values themselves are the region's travel settings, vehicles today and `suggested`.

    Attributes:
        log_name: The log's file.
        held_out: Which calls were held out, in words.
        standard_minutes: What the shares in time are of.
        observed: What the log says of those calls.
        predicted: What the model says of them.
        outcome: Whether the model "holds", holds "roughly", or "fails".
        verdict: The same in a sentence or two, with the figures.
        doubts: Where the model is not to be trusted, and what could not be fitted.
        fitted: Tables of the fitted values and the units.
        proof: Observed beside predicted, as figures, tables and charts.
        times: The shapes of the stage times, which every simulation of the region draws from.
        values: The settings as they were proven, by name, to tell later corrections by.
        shows_moves: Whether it told near calls from far ones, as any advice on sites needs.
    """

    log_name: str
    held_out: str
    standard_minutes: float
    observed: ResponseFigures
    predicted: ResponseFigures
    outcome: Literal["holds", "roughly", "fails"]
    verdict: str
    doubts: tuple[str, ...] = ()
    fitted: tuple[Finding, ...] = ()
    proof: tuple[Finding, ...] = ()
    times: FittedTimes = field(default_factory=FittedTimes)
    values: Mapping[str, object] = field(default_factory=dict)
    shows_moves: bool = True
