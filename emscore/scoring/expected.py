"""How a plan fares with busy vehicles, by either method."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from emscore.findings import Finding
from emscore.region import Note
from emscore.standards import Verdict


@dataclass(frozen=True, eq=False, kw_only=True)
class BusyScore:
    """Times run from the call to arrival, over the calls that a vehicle reached.

    Shares are of all calls. An overloaded fleet has no steady state, so it has no times and no
    covered share. `findings` holds only what a method shows beyond these fields.
    """

    method: str  # "hypercube" or "simulation"
    standard_minutes: float  # of `covered_share`
    wait_share: float  # calls that find no vehicle free, whether they then wait or are lost
    mean_utilisation: float  # of the time on duty
    utilisation: Mapping[str, tuple[float, ...]]  # by site id, one for each vehicle
    covered_share: float | None = None
    mean_minutes: float | None = None
    p90_minutes: float | None = None
    max_minutes: float | None = None
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # 95%, by field
    overloaded: bool = False
    verdicts: tuple[Verdict, ...] = ()
    findings: tuple[Finding, ...] = ()
    notes: tuple[Note, ...] = ()
