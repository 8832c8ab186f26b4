"""What is kept of a call log once the single calls are gone."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from emscore.calls import STAGES, CallLog, CallSummary, StageTimes, week_hours

_MOST_LABELS = 40  # more than this is free text, which could describe a single call


def summarise(log: CallLog) -> CallSummary:
    timing: dict[str, Any] = {}
    if log.received is not None and log.watched_hours is not None:
        week = np.bincount(week_hours(log.received), minlength=168).reshape(7, 24)
        days = log.received.astype("datetime64[D]")
        timing = {
            "first_day": str(days.min()),
            "last_day": str(days.max()),
            "calls_per_hour": len(log) / float(log.watched_hours.sum()),
            "watched_hours": log.watched_hours,
            "weekday_calls": week.sum(axis=1),
            "weekday_hour_calls": week if log.has_hours else None,
        }
    priority_shares = _shares(log.priorities)
    return CallSummary(
        name=log.name,
        calls=len(log),
        rows=int(log.units.sum()),
        filters=log.filters,
        priority_shares=priority_shares,
        priority_response=_priority_response(log, priority_shares),
        type_shares=_shares(log.types),
        transported_share=_transported_share(log),
        stages={stage: _stage_times(log, stage) for stage in STAGES if stage in log.minutes},
        **timing,
    )


def _shares(labels: NDArray[Any] | None) -> dict[str, float]:
    if labels is None:
        return {}
    shares = pd.Series(labels, dtype=object).value_counts(normalize=True)
    kept = {name or "Not given": float(share) for name, share in shares[:_MOST_LABELS].items()}
    rest = float(shares[_MOST_LABELS:].sum())
    return kept | ({"All others": rest} if rest else {})


def _priority_response(log: CallLog, names: Collection[str]) -> dict[str, tuple[int, float]]:
    if log.priorities is None or "response" not in log.minutes:
        return {}
    label_of, labels = pd.factorize(log.priorities)
    position = {name: k for k, name in enumerate(names)}
    groups = np.array([position.get(it or "Not given", len(names) - 1) for it in labels])
    times = pd.Series(log.minutes["response"]).groupby(groups[label_of])
    calls, medians = times.count(), times.median()
    return {name: (int(calls[k]), float(medians[k])) for name, k in position.items() if calls[k]}


def _transported_share(log: CallLog) -> float | None:
    if log.transported is None:
        return None
    reached = np.ones(len(log), dtype=bool)
    if "response" in log.minutes:
        reached = ~np.isnan(log.minutes["response"]) | (log.set_aside["response"] > 0)
    reached |= log.transported
    return float(log.transported[reached].mean()) if reached.any() else None


def _stage_times(log: CallLog, stage: str) -> StageTimes:
    minutes = log.minutes[stage][~np.isnan(log.minutes[stage])]
    _, zero, negative, too_long = np.bincount(log.set_aside[stage], minlength=4).tolist()
    some = len(minutes) > 0
    return StageTimes(
        calls=len(minutes),
        missing=len(log) - len(minutes) - zero - negative - too_long,
        zero=zero,
        negative=negative,
        too_long=too_long,
        mean_minutes=float(minutes.mean()) if some else None,
        sd_minutes=float(minutes.std()) if some else None,
        median_minutes=float(np.median(minutes)) if some else None,
        p90_minutes=float(np.quantile(minutes, 0.9)) if some else None,
    )
