"""Observed beside predicted on the held-out calls, with a verdict and the doubts."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from emscore.busy.baseline.driving import PARTS_OF_DAY, modelled_drives
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.fleet import TodaysFleet
from emscore.busy.baseline.homes import station_areas
from emscore.busy.baseline.model import FittedModel
from emscore.findings import Cell, Chart, Figure, Finding, Series, Table
from emscore.fitted import ResponseFigures, response_figures
from emscore.region import Region
from emscore.text import counted, listing, percent

# The most that the median and 90th percentile (as shares) and the share in time may be off.
_HOLDS, _ROUGHLY = (0.05, 0.03), (0.15, 0.10)
_FEWEST_IN_A_GROUP, _FEW_CALLS = 30, 300
_LEAST_DRIVE_GAIN, _LEAST_CORRELATION, _MOST_BUSY_ERROR = 0.05, 0.9, 0.1
_Pairs = dict[str, tuple[ResponseFigures, ResponseFigures]]


@dataclass(frozen=True, eq=False)
class Proof:
    region: Region
    model: FittedModel
    fleet: TodaysFleet
    fitted: Evidence
    tried: Evidence
    played: pd.DataFrame
    minutes: float

    @cached_property
    def observed(self) -> ResponseFigures:
        return response_figures(self.tried.response, self.minutes)

    @cached_property
    def predicted(self) -> ResponseFigures:
        return self._per_run(response_figures(self.played.response.to_numpy(), self.minutes))

    @cached_property
    def outcome(self) -> Literal["holds", "roughly", "fails"]:
        if not self._is_within(*_ROUGHLY):
            return "fails"
        return "holds" if self._is_within(*_HOLDS) and self.knows_distance else "roughly"

    def verdict(self, held_out: str) -> str:
        lead = {
            "holds": "The model reproduces the log.",
            "roughly": "The model reproduces the log only roughly.",
            "fails": "The model does not reproduce the log. Do not plan with it as it is.",
        }[self.outcome]
        if self.outcome == "roughly" and self._is_within(*_HOLDS):
            lead = "The model reproduces the log's times, but cannot show what moving would bring."
        seen, ours = _cells(self.observed), _cells(self.predicted)
        return (
            f"{lead} On {counted(self.observed.calls, 'call')} that it never saw ({held_out}), it "
            f"gives {ours[0]} within {self.minutes:g} min, a median of {ours[1]} min and a 90th "
            f"percentile of {ours[2]} min. The log says {seen[0]}, {seen[1]} and {seen[2]}."
        )

    def doubts(self) -> Iterator[str]:
        for title, pairs in self._groups.items():
            if off := [_miss(name, *it) for name, it in pairs.items() if _is_off(*it)]:
                yield f"By {title}, the share in time is not to be trusted for {listing(off)}."
            if unsure := [_miss(name, *it) for name, it in pairs.items() if _is_unproven(*it)]:
                yield (
                    f"By {title}, the share in time is not proven for {listing(unsure)}. With so "
                    "few held-out calls, that may be chance."
                )
        if not (self.knows_distance or self._has_posts):
            yield (
                "For a single call the model is hardly better than a constant guess, so it says "
                "little about what moving a vehicle would bring."
            )
        if self._correlation is not None and self._correlation < _LEAST_CORRELATION:
            yield "The stations' shares of the calls differ from the log's: check their table."
        if (busy := self._busy) and abs(busy[1] - busy[0]) > _MOST_BUSY_ERROR * busy[0]:
            yield f"It keeps {busy[1]:.1f} vehicles busy on average, and the log {busy[0]:.1f}."
        if self.observed.calls < _FEW_CALLS:
            chance = 100 / np.sqrt(self.observed.calls)
            yield f"With so few held-out calls, chance moves a share by up to {chance:.0f} points."

    def findings(self) -> tuple[Finding, ...]:
        every = {"All calls": (self.observed, self.predicted)}
        tables = [self._table("all", "Observed beside predicted", every)]
        tables += [self._table(it, f"By {it}", pairs) for it, pairs in self._groups.items()]
        return (*tables[:1], self._chart(), *self._figures(), *tables[1:], *self._station_tables())

    def _is_within(self, share_of_time: float, points: float) -> bool:
        seen, ours = vars(self.observed), vars(self.predicted)
        return bool(ours["calls"]) and (
            abs(ours["covered_share"] - seen["covered_share"]) <= points
            and all(
                abs(ours[it] - seen[it]) <= share_of_time * seen[it]
                for it in ("median_minutes", "p90_minutes")
            )
        )

    @property
    def _runs(self) -> float:
        return len(self.played) / len(self.tried.log)

    def _per_run(self, figures: ResponseFigures) -> ResponseFigures:
        return ResponseFigures(**vars(figures) | {"calls": round(figures.calls / self._runs)})

    @cached_property
    def _groups(self) -> dict[str, _Pairs]:
        tried, played, districts = self.tried, self.played, self.region.zones.districts
        labels: dict[str, tuple[NDArray[Any], NDArray[Any]]] = {}
        if tried.log.priorities is not None:
            labels["priority"] = tried.priority, played.priority.to_numpy()
        if tried.log.has_hours:
            parts = [f"{a:02d}:00 to {b:02d}:00" for a, b in PARTS_OF_DAY for _ in range(a, b)]
            part = np.array(parts, dtype=object)
            labels["hour"] = part[tried.hour], part[played.hour]
        if areas := districts or station_areas(self.region):
            area, title = np.array(areas, dtype=object), "district" if districts else "station area"
            labels[title] = (
                area[tried.zone],
                area[played.zone],
            )
        groups = {}
        for title, (theirs, ours) in labels.items():
            simulated = {name: it.to_numpy() for name, it in played.response.groupby(ours)}
            groups[title] = {
                str(name): (
                    response_figures(it.to_numpy(), self.minutes),
                    response_figures(simulated.get(name, np.empty(0)), self.minutes),
                )
                for name, it in pd.Series(tried.response).groupby(theirs)
            }
        return groups

    def _table(self, key: str, title: str, pairs: _Pairs) -> Table:
        names = (f"Within {self.minutes:g} min", "Median (min)", "90th percentile (min)")
        return Table(
            key=f"proof_{key.replace(' ', '_')}",
            title=title,
            columns=(
                "Calls" if key == "all" else key.capitalize(),
                "Held out",
                *(f"{name}: {whose}" for name in names for whose in ("log", "model")),
            ),
            rows=[
                (name, seen.calls, *sum(zip(_cells(seen), _cells(ours), strict=True), ()))
                for name, (seen, ours) in pairs.items()
            ],
            word_columns=(0,),
        )

    def _chart(self) -> Chart:
        times = {"The log": self.tried.response, "The model": self.played.response.to_numpy()}
        steps = np.linspace(0, np.ceil(np.nanquantile(self.tried.response, 0.98)), 61)
        series = []
        for label, minutes in times.items():
            known = np.sort(minutes[~np.isnan(minutes)])
            reached = (100 * known.searchsorted(steps, "right") / max(len(known), 1)).round(1)
            mark: Any = "line" if label == "The log" else "dashes"
            series.append(Series(label, steps.round(2).tolist(), reached.tolist(), mark))
        return Chart(
            key="proof_distribution",
            title="How soon the held-out calls were reached",
            x_label="Minutes from the call",
            y_label="Calls reached (%)",
            series=tuple(series),
            caption="The model was given each call's time, place and priority, and nothing else.",
        )

    @cached_property
    def _errors(self) -> tuple[float, float] | None:
        """The mean error of one call's drive, or else its response: the model's, a constant's."""
        model, calls = self.model, self.tried
        modelled = modelled_drives(calls, model.home_of, self.fleet.counts > 0)[0]
        guess = model.driving.usual(modelled, calls.hour)
        if travel := model.stages.get("travel"):
            if not calls.way_there:
                return None
            logged, known = calls.way_there["travel"], self.fitted.way_there["travel"]
            medians = {name: float(np.median(it)) for name, it in travel.steps.items()}
            guess *= pd.Series(calls.priority).map(medians).fillna(medians[""]).to_numpy(float)
        else:
            logged, known = calls.response, self.fitted.response
            usual = modelled_drives(self.fitted, {}, self.fleet.counts > 0)[0]
            guess += np.nanmedian(known - model.driving.usual(usual, self.fitted.hour))
        if not (usable := (logged > 0) & np.isfinite(guess)).any():
            return None
        ours, constant = (
            np.abs(logged - it)[usable] for it in (guess, np.median(known[known > 0]))
        )
        return float(ours.mean()), float(constant.mean())

    @property
    def _has_posts(self) -> bool:
        return bool(self.fleet.homes and not self.fleet.homes.are_real)

    @property
    def knows_distance(self) -> bool:
        errors = None if self._has_posts else self._errors
        return bool(errors and errors[0] <= (1 - _LEAST_DRIVE_GAIN) * errors[1])

    @cached_property
    def _busy(self) -> tuple[float, float] | None:
        """Vehicles on average: the log's, the model's."""
        if not self.tried.jobs:
            return None
        span = max(float(np.ptp(self.tried.received)), 60)
        return self.tried.busy_minutes.sum() / span, self.played.busy.sum() / self._runs / span

    @cached_property
    def _by_station(self) -> pd.DataFrame | None:
        """The calls of each: in the log, and in the model."""
        jobs, home_of, sites = self.tried.jobs, self.model.home_of, self.tried.drives.sites
        if not (jobs and home_of):
            return None
        first = self.tried.first_job  # the model also plays the calls where none arrived
        homes = np.array([*(home_of.get(name, -1) for name in jobs.names), -1])
        station = homes[jobs.unit[first[first >= 0]]]
        logged = np.bincount(station[station >= 0], minlength=len(sites))
        shares = self.played.site.value_counts(normalize=True).reindex(sites, fill_value=0)
        table = pd.DataFrame({"log": logged, "model": logged.sum() * shares}, index=sites)
        return table[table.any(axis=1)]

    @property
    def _correlation(self) -> float | None:
        table = self._by_station
        if table is None or len(table) < 3 or not table.std().all():
            return None
        return float(np.corrcoef(table.to_numpy().T)[0, 1])

    def _station_tables(self) -> Iterator[Table]:
        if (table := self._by_station) is not None:
            labels = list(self.region.sites.distinct_labels.values())
            yield Table(
                key="proof_station",
                title="Calls by station",
                columns=("Station", "Log", "Model"),
                rows=[(labels[j], int(seen), round(ours)) for j, seen, ours in table.itertuples()],
                caption="By the inferred home of the unit that arrived first, or else was sent.",
            )

    def _figures(self) -> Iterator[Figure]:
        what = "drive" if "travel" in self.model.stages else "response"
        rows: list[tuple[str, str, float, str, str]] = []
        if errors := self._errors:
            how = f"The mean error in foretelling one held-out {what}"
            rows += [
                ("drive_error_minutes", f"Error of one {what}", errors[0], " min", f"{how}."),
                (
                    *("constant_error_minutes", "Error of a constant guess", errors[1], " min"),
                    f"{how}, by always guessing the fitted days' median.",
                ),
            ]
        if self._correlation is not None:
            meaning = "The correlation of the stations' calls in the log and the model. 1 is best."
            rows.append(
                ("station_correlation", "Stations' calls: match", self._correlation, "", meaning)
            )
        if busy := self._busy:
            meaning = "On average over the held-out days."
            rows.append(("observed_busy", "Vehicles busy: log", busy[0], "", meaning))
            rows.append(("predicted_busy", "Vehicles busy: model", busy[1], "", meaning))
        for key, label, value, unit, meaning in rows:
            text = f"{value:.2f}{unit}"
            yield Figure(key=key, label=label, value=float(value), text=text, meaning=meaning)


def _cells(figures: ResponseFigures) -> tuple[Cell, Cell, Cell]:
    if figures.covered_share is None:
        return None, None, None
    median, p90 = (f"{it:.1f}" for it in (figures.median_minutes, figures.p90_minutes))
    return percent(figures.covered_share), median, p90


def _is_off(seen: ResponseFigures, ours: ResponseFigures) -> bool:
    """By more than 5 points, and by more than chance would bring."""
    if seen.calls < _FEWEST_IN_A_GROUP or seen.covered_share is None or ours.covered_share is None:
        return False
    chance = 2.5 * np.sqrt(max(ours.covered_share * (1 - ours.covered_share), 0.01) / seen.calls)
    return bool(abs(ours.covered_share - seen.covered_share) > max(0.05, chance))


def _is_unproven(seen: ResponseFigures, ours: ResponseFigures) -> bool:
    """Far off, though chance could explain it."""
    if seen.calls < _FEWEST_IN_A_GROUP or seen.covered_share is None or ours.covered_share is None:
        return False
    return abs(ours.covered_share - seen.covered_share) > _ROUGHLY[1] and not _is_off(seen, ours)


def _miss(name: str, seen: ResponseFigures, ours: ResponseFigures) -> str:
    return f"{name} (the model gives {_cells(ours)[0]}, the log {_cells(seen)[0]})"
