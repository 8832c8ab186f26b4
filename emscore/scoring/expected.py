"""How a plan fares with busy vehicles, by either method."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from emscore.findings import Finding
from emscore.region import Note
from emscore.standards import Verdict


@dataclass(frozen=True, eq=False, kw_only=True)
class ExpectedFigures:
    """What callers would get, with vehicles out on other calls.

    Shares are of all calls. Times run from the call to arrival, over the calls that a vehicle
    reached. An overloaded fleet has no steady state, so it has no times and no covered share.

    Attributes:
        method: "hypercube" or "simulation".
        standard_minutes: The time that `covered_share` is counted against.
        wait_share: The calls that find no vehicle free, whether they then wait or are lost.
        mean_utilisation: The share of its time on duty that a vehicle is out.
        utilisation: The same for each vehicle, by site id.
        covered_share: The calls that are reached within the standard.
        mean_minutes: The mean response time.
        p90_minutes: Nine answered calls in ten take no longer.
        max_minutes: The longest that was simulated.
        survival: The mean chance of survival at the first arrival, over the most urgent calls.
            None without a curve.
        intervals: The 95% confidence intervals of a simulation, by field.
        overloaded: Whether the queue of calls grows without end.
        least_fleet: For an overloaded fleet, the fewest vehicles that could do the work at all.
            Meeting a standard takes more.
        verdicts: One for each standard of the operations.
        findings: What the method shows beyond these fields.
        notes: What was assumed or left out.
    """

    method: str
    standard_minutes: float
    wait_share: float
    mean_utilisation: float
    utilisation: Mapping[str, tuple[float, ...]]
    covered_share: float | None = None
    mean_minutes: float | None = None
    p90_minutes: float | None = None
    max_minutes: float | None = None
    survival: float | None = None
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    overloaded: bool = False
    least_fleet: int | None = None
    verdicts: tuple[Verdict, ...] = ()
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints under `expected`."""
        figures = ("covered_share", "mean_minutes", "p90_minutes", "mean_utilisation", "wait_share")
        keys = (*figures, "survival", "method", "intervals", "overloaded", "least_fleet")
        return {key: getattr(self, key) for key in keys} | {
            "standards": [
                asdict(it.standard)
                | {"value": it.value, "interval": it.interval, "outcome": it.outcome}
                for it in self.verdicts
            ],
        }
