"""What happened, straight from a call log."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import Any

from emscore.calls import CallLog
from emscore.findings import Finding, ZoneValues, findings_as_json
from emscore.fitted import ResponseFigures, response_figures
from emscore.models.base.common import STANDARD
from emscore.region import Note, Region
from emscore.run import Run
from emscore.standards import Standard, Verdict, plain_standard
from emscore.study.history.causes import cause_findings, split_responses
from emscore.study.history.fleet import logged_fleet
from emscore.study.history.gaps import missing_from, notes_on, set_aside_tables
from emscore.study.history.in_time import in_time_findings, late_maps
from emscore.study.history.judged import judged_calls
from emscore.study.history.units import unit_findings
from emscore.study.history.zones import region_of_calls


@dataclass(frozen=True, eq=False, kw_only=True)
class History:
    """What a call log says of the service. It holds totals, and no single calls.

    Attributes:
        standard_minutes: What the share in `observed` is of.
        observed: From the call to the first arrival, for calls that are not outside the region.
        verdicts: For each standard, on its own clock, priority and district.
        sections: Figures, tables and charts under the headings "In time", "Why calls were late",
            "Units and hospitals" and "Calls set aside". One that the log cannot fill is empty.
        late: The share of each zone's calls that were late. None without places or times.
        region: The one given, or else a grid over the calls with no sites. None with neither.
        missing: What the log or the region lacks, and what cannot be said for that reason.
        notes: What was assumed.
    """

    standard_minutes: float
    observed: ResponseFigures
    verdicts: tuple[Verdict, ...]
    sections: Mapping[str, tuple[Finding, ...]]
    late: ZoneValues | None
    region: Region | None
    missing: tuple[str, ...]
    notes: tuple[Note, ...]

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Those of all sections, in their order."""
        return tuple(it for section in self.sections.values() for it in section)

    def as_json(self) -> dict[str, Any]:
        """What `emscore history --json` prints."""
        return {
            "standard_minutes": self.standard_minutes,
            "observed": asdict(self.observed),
            "standards": [
                asdict(it.standard) | {"value": it.value, "outcome": it.outcome}
                for it in self.verdicts
            ],
            "findings": findings_as_json(
                self.findings, self.region.zones.ids if self.region else ()
            ),
            "missing": list(self.missing),
            "notes": [it.text for it in self.notes],
        }


def history(
    log: CallLog,
    region: Region | None = None,
    *,
    standard: float | None = None,
    standards: Iterable[Standard] | None = None,
    most_urgent: str | None = None,
    run: Run | None = None,
) -> History:
    """Say how many calls were reached in time, why the others were late, and how busy units were.

    A call is late if it passed the shortest time among the standards that apply to it. It goes to
    the cause that cost it most minutes over the usual. A log that lacks times, units or places
    gives what it can. Nothing is simulated, and nothing is random.

    Args:
        log: From `read_calls`, best with `keep_unplaced=True`, so that calls with no place count.
        region: It gives the zones, the districts, and today's stations with their driving times.
            Calls outside it are set aside. Default: a grid over the calls, with no stations. Plain
            x, y that could be degrees are then taken as degrees.
        standard: Minutes from the call, above 0. Default: the region's suggestion, or else 8.
        standards: Default: 90% within `standard`. If all are means, `standard` says what is late.
        most_urgent: Which of the log's priorities is the top: the "lowest", the "highest" or the
            "fastest". Default: a guess from the response times, or else the lowest.
        run: For progress and stopping.

    Returns:
        The figures, and what could not be told.

    Raises:
        InputError: A setting is out of range, a standard is for a priority or a district that does
            not exist, or every call lies outside the region.
    """
    run = run or Run()
    run.step("Placing the calls")
    area = region or region_of_calls(log)
    minutes = STANDARD.default_for(area) if standard is None else STANDARD.read(standard, area)
    plain = plain_standard(minutes)
    calls = judged_calls(log, area, tuple(standards or ()) or (plain,), plain, most_urgent)
    observed, maps = response_figures(calls.response, minutes), late_maps(calls)
    run.step("Following the vehicles")
    fleet = logged_fleet(calls)
    run.step("Finding why calls were late")
    split = split_responses(calls, fleet)
    return History(
        standard_minutes=minutes,
        observed=observed,
        verdicts=calls.verdicts,
        sections={
            "In time": (*in_time_findings(calls, observed, minutes), *(maps or ())),
            "Why calls were late": tuple(cause_findings(calls, split)),
            "Units and hospitals": tuple(unit_findings(calls, fleet)),
            "Calls set aside": tuple(set_aside_tables(calls)),
        },
        late=maps[0] if maps else None,
        region=area if region or area.has_map else None,
        missing=missing_from(calls, fleet, split),
        notes=notes_on(calls, fleet),
    )
